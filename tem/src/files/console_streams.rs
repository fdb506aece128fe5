//! The console's streams: the log, injected events and the packets of the keypad mouse.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use daemon::{HandleId, Result};
use tem_input::{Event, Source};

use super::file::{Caller, File, Opened, take_commands};
use crate::console::{PIECE_BYTES, Parts, State};
use crate::refusals;

/// A longer line of the log is broken.
const MAX_LOG_LINE_BYTES: usize = 4096;

type Parsed = Result<Vec<Event>, tem_input::Error>;

pub(super) fn log(_: &mut Parts<'_>, _: Caller) -> Opened {
    Ok(Box::new(Log { line: Vec::new() }))
}

pub(super) fn key_events(_: &mut Parts<'_>, _: Caller) -> Opened {
    Ok(Box::new(Injector(Event::parse_keys)))
}

pub(super) fn mouse_events(_: &mut Parts<'_>, _: Caller) -> Opened {
    Ok(Box::new(Injector(Event::parse_mouse)))
}

pub(super) fn packets(parts: &mut Parts<'_>, caller: Caller) -> Opened {
    parts.seat.packets_mut().add_reader(caller.handle);
    Ok(Box::new(PacketReader(caller.handle)))
}

pub(super) fn inject(parts: &mut Parts<'_>, events: Parsed) -> Result<()> {
    let now = parts.env.system.now();
    for event in events.map_err(refusals::of_input)? {
        parts.seat.feed(&mut parts.env, Source::Injected, event, now);
        parts.carry_out();
    }
    Ok(())
}

struct Log {
    /// The start of a line whose end has yet to come.
    line: Vec<u8>,
}

impl File for Log {
    fn write(&mut self, parts: &mut Parts<'_>, bytes: &[u8]) -> Result<usize> {
        let taken = &bytes[..bytes.len().min(PIECE_BYTES)];
        for piece in taken.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(piece);
            if self.line.ends_with(b"\n") || self.line.len() >= MAX_LOG_LINE_BYTES {
                parts.write_log(&mem::take(&mut self.line))?;
            }
        }
        Ok(taken.len())
    }

    fn close(&mut self, parts: &mut Parts<'_>) {
        if !self.line.is_empty() {
            // A close has nobody to hear of a failure.
            let _ = parts.write_log(&self.line);
        }
    }
}

struct Injector(fn(&str) -> Parsed);

impl File for Injector {
    fn write(&mut self, parts: &mut Parts<'_>, bytes: &[u8]) -> Result<usize> {
        take_commands(bytes, |text| inject(parts, self.0(text)))
    }
}

struct PacketReader(HandleId);

impl File for PacketReader {
    fn has_data(&self, state: State<'_>) -> bool {
        !state.seat.packets().is_empty()
    }

    fn read(&mut self, parts: &mut Parts<'_>, buffer: &mut [u8]) -> Result<usize> {
        Ok(parts.seat.packets_mut().read(buffer))
    }

    fn close(&mut self, parts: &mut Parts<'_>) {
        parts.seat.packets_mut().remove_reader(self.0);
    }
}
