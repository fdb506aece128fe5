//! The ways into the monitor, and what is put right on the way out.

use core::cell::Cell;

use polled::{Chord, Ports};
use syscall::EINVAL;

use super::hook::PORTS;
use super::{displays, pause};
use crate::file::{Outcome, fail};
use crate::global::{Global, Local, global};

const DATA_PORT: u16 = 0x60;
const STATUS_PORT: u16 = 0x64;
/// What a keyboard sends when it has lost bytes. A driver then takes every key for released.
const OVERRUN: u8 = 0xFF;

static CHORD: Global<Option<Chord>> = global(None);
static CHORD_IS_ON: Local<Cell<bool>> = Local(Cell::new(true));
/// For the keyboard and the mouse: the next interrupt may be for a byte that the monitor has taken.
static AFTER_MONITOR: Local<[Cell<bool>; 2]> = Local([const { Cell::new(false) }; 2]);

/// `/scheme/sys/monitor`.
pub(crate) fn command(command: &str) -> Outcome {
    match command {
        "enter" => enter("entered through /scheme/sys/monitor"),
        "chord on" | "chord off" => CHORD_IS_ON.set(command == "chord on"),
        _ => return fail(EINVAL),
    }
    Ok(0)
}

/// Serves an interrupt of the i8042, and gives the bytes that its driver is to get.
pub(crate) fn receive(is_mouse: bool) -> impl Iterator<Item = u8> {
    let mut ports = PORTS;
    let after_monitor = AFTER_MONITOR[usize::from(is_mouse)].take();
    let has_byte = !after_monitor || ports.read(STATUS_PORT) & 1 != 0;
    let mut byte = has_byte.then(|| ports.read(DATA_PORT));
    let ends_chord =
        |byte: &mut u8| CHORD.borrow_mut().get_or_insert_default().feed(*byte) && CHORD_IS_ON.get();
    if !is_mouse && byte.take_if(ends_chord).is_some() {
        enter("entered by Ctrl+Alt+Esc");
    }
    [(after_monitor && !is_mouse).then_some(OVERRUN), byte].into_iter().flatten()
}

fn enter(reason: &str) {
    pause(format_args!("{reason}"));
    CHORD.take();
    AFTER_MONITOR.iter().for_each(|flag| flag.set(true));
    displays::ask_for_repaint();
}
