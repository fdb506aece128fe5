//! Whether the console has the keyboard, on Redox, whose `inputd` gives keys only to the VT that shows.
//!
//! `inputd` tells of switches only to display drivers. One that opens as an early driver, under the name of the
//! display that is in charge, hears of them too and takes nothing over.

use alloc::format;

use daemon::{Context, File};
use syscall::{O_NONBLOCK, O_RDONLY};

const WORD_BYTES: usize = size_of::<usize>();
/// The kind of the event that says which VT shows now.
const ACTIVATE: usize = 0;

pub(crate) struct VtWatch {
    switches: File,
    ours: usize,
}

impl VtWatch {
    /// `seat` is the path of the console's consumer, such as `/scheme/display.vesa/2`.
    pub(crate) fn open(context: &mut Context, seat: &str, token: usize) -> Option<Self> {
        let (display, vt) = seat.strip_prefix("/scheme/")?.split_once('/')?;
        let path = format!("/scheme/input/handle_early/{display}");
        let switches = context.open_lasting(&path, O_RDONLY | O_NONBLOCK).ok()?;
        context.watch(&switches, token).ok()?;
        Some(Self { switches, ours: vt.parse().ok()? })
    }

    /// Whether another VT has shown since the last call, even if only for a moment.
    pub(crate) fn has_left(&self) -> bool {
        let mut has_left = false;
        let mut event = [[0; WORD_BYTES]; 2];
        while self.switches.read(event.as_flattened_mut()) == Ok(2 * WORD_BYTES) {
            let [kind, vt] = event.map(usize::from_ne_bytes);
            has_left |= kind == ACTIVATE && vt != self.ours;
        }
        has_left
    }
}
