//! The files that are streams, and the lists of handles that wait for events.

use alloc::format;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use daemon::{EventFlags, HandleId, Refusal, Result, value};
use syscall::{EFBIG, ENOSPC};
use tem_input::Event;

use super::{Handle, Kind};
use crate::console::Console;
use crate::fonts::Named;
use crate::reports;
use crate::screen::ROOT;
use crate::system::System;

/// What getty writes, alone and followed by `fsync`, before each login.
const GETTY_RESET: &[u8] = b"\x1bc";
/// Of the log and of typed bytes, one write takes no more than this.
const MAX_TAKEN_BYTES: usize = 4096;
const MAX_EVENT_TEXT_BYTES: usize = 64 << 10;

#[derive(Clone, Copy)]
pub(super) enum Stream {
    Tty,
    Changes,
    Scrollback,
    /// A font that is only read, which needs no copy for each reader.
    Font,
    Keys,
    Switch,
    Log,
    Inject(fn(&str) -> Result<Vec<Event>, tem_input::Error>),
    Packets,
}

pub(super) struct State {
    is_gettys: bool,
    /// The last write was [`GETTY_RESET`].
    has_reset: bool,
    /// The count of changes that was last read.
    seen: u64,
    /// Text in between: a line of the log that has yet to end, or lines that have yet to be read.
    line: Vec<u8>,
    /// The lines of history that are still to come.
    unread: Option<Range<u64>>,
    /// The font as it was at the open, and how much of it has been read.
    font: Option<(Named, usize)>,
}

impl State {
    pub(super) fn new(is_gettys: bool, font: Option<Named>) -> Self {
        Self {
            is_gettys,
            has_reset: false,
            seen: 0,
            line: Vec::new(),
            unread: None,
            font: font.map(|font| (font, 0)),
        }
    }
}

impl Console {
    /// The list that a handle is on while it is open, so that it can be woken.
    fn waiters(&mut self, handle: &Handle) -> Option<&mut Vec<HandleId>> {
        if let Kind::Stream(Stream::Packets) = handle.file.kind {
            return Some(&mut self.mouse.packet_readers);
        }
        if handle.screen == 0 && handle.reads && matches!(handle.file.name, "active" | "screens") {
            return Some(&mut self.focus.watchers);
        }
        let screen = self.screens.get_mut(handle.screen).filter(|screen| screen.born <= handle.epoch)?;
        match handle.file.kind {
            Kind::Stream(Stream::Tty) => Some(&mut screen.ttys),
            Kind::Stream(Stream::Changes) | Kind::Content(_) => Some(&mut screen.text_watchers),
            _ if handle.file.name == "size" => Some(&mut screen.size_watchers),
            _ => None,
        }
    }

    pub(super) fn attach(&mut self, system: &mut dyn System, handle: &Handle) -> Result<()> {
        match handle.file.kind {
            Kind::Stream(Stream::Tty | Stream::Keys) | Kind::Content(_) => {
                self.use_screen(system, handle.screen)?
            }
            Kind::Graphics => self.lend(system, handle.screen, handle.uid)?,
            Kind::Stream(Stream::Switch) => self.hold_switch(handle.screen, handle.id, handle.uid == ROOT)?,
            _ => {}
        }
        if let Some(waiters) = self.waiters(handle) {
            waiters.push(handle.id);
        }
        if handle.is_owners {
            self.screens[handle.screen].owners_handles.push(handle.id);
        }
        Ok(())
    }

    pub(crate) fn close(&mut self, system: &mut dyn System, handle: Handle) {
        if self.check(&handle).is_err() {
            return;
        }
        if let Some(waiters) = self.waiters(&handle) {
            waiters.retain(|&waiter| waiter != handle.id);
        }
        if handle.is_owners {
            self.screens[handle.screen].owners_handles.retain(|&other| other != handle.id);
        }
        match handle.file.kind {
            Kind::Stream(Stream::Tty) if self.screens[handle.screen].ttys.is_empty() => {
                self.restore_text_keys(system, handle.screen);
            }
            Kind::Graphics => self.take_back(system, handle.screen),
            Kind::Stream(Stream::Switch) => self.drop_switch(system, handle.screen),
            Kind::Stream(Stream::Packets) if self.mouse.packet_readers.is_empty() => {
                self.mouse.packets.clear()
            }
            // A close has nobody to hear of a failure.
            Kind::Stream(Stream::Log) if !handle.stream.line.is_empty() => {
                _ = self.show_log_line(system, &handle.stream.line);
            }
            _ => {}
        }
    }

    fn has_data(&self, handle: &Handle) -> bool {
        let screen = || &self.screens[handle.screen];
        match handle.file.kind {
            Kind::Stream(Stream::Tty) => screen().input.len() > 0,
            Kind::Stream(Stream::Changes) => {
                handle.stream.seen != screen().changes || !handle.stream.line.is_empty()
            }
            Kind::Stream(Stream::Switch) => {
                screen().arbiter.as_ref().is_some_and(|it| !it.questions.is_empty())
            }
            Kind::Stream(Stream::Scrollback | Stream::Font) => true,
            Kind::Stream(Stream::Packets) => !self.mouse.packets.is_empty(),
            _ => false,
        }
    }

    pub(crate) fn ready(&self, handle: &Handle) -> EventFlags {
        let mut flags = EventFlags::EVENT_WRITE;
        flags.set(EventFlags::EVENT_READ, self.check(handle).is_err() || self.has_data(handle));
        flags
    }

    pub(crate) fn read_stream(&mut self, handle: &mut Handle, buffer: &mut [u8]) -> Result<usize> {
        self.check(handle)?;
        if buffer.is_empty() {
            return Ok(0);
        }
        if !self.has_data(handle) {
            return Err(Refusal::WAIT);
        }
        let (room, state) = (buffer.len(), &mut handle.stream);
        Ok(match (handle.file.kind, self.screens.get_mut(handle.screen)) {
            (Kind::Stream(Stream::Tty), Some(screen)) => screen.input.read(buffer),
            (Kind::Stream(Stream::Changes), Some(screen)) => {
                if state.line.is_empty() {
                    (state.seen, state.line) = (screen.changes, format!("{}\n", screen.changes).into());
                }
                fill(buffer, state.line.drain(..room.min(state.line.len())))
            }
            (Kind::Stream(Stream::Scrollback), Some(screen)) => {
                if state.line.is_empty() {
                    state.line = reports::scrollback(screen, &mut state.unread)?;
                }
                fill(buffer, state.line.drain(..room.min(state.line.len())))
            }
            (Kind::Stream(Stream::Font), _) => state.font.as_mut().map_or(0, |(font, offset)| {
                let count = fill(buffer, font.font().bytes()[*offset..].iter().copied());
                *offset += count;
                count
            }),
            (Kind::Stream(Stream::Switch), Some(screen)) => screen.arbiter.as_mut().map_or(0, |arbiter| {
                fill(buffer, arbiter.questions.drain(..room.min(arbiter.questions.len())))
            }),
            _ => fill(buffer, self.mouse.packets.drain(..room.min(self.mouse.packets.len()))),
        })
    }

    #[inline]
    pub(crate) fn write_stream(
        &mut self,
        system: &mut dyn System,
        handle: &mut Handle,
        bytes: &[u8],
    ) -> Result<usize> {
        self.check(handle)?;
        if !matches!(handle.file.kind, Kind::Stream(Stream::Tty)) {
            return self.write_other_stream(system, handle, bytes);
        }
        // getty cannot wait, so under Scroll Lock its output is taken and not drawn.
        if handle.stream.is_gettys {
            handle.stream.has_reset = bytes == GETTY_RESET;
        } else if self.is_stopped(handle.screen) {
            return Err(Refusal::WAIT);
        }
        Ok(self.write(system, handle.screen, bytes))
    }

    #[inline(never)]
    fn write_other_stream(
        &mut self,
        system: &mut dyn System,
        handle: &mut Handle,
        bytes: &[u8],
    ) -> Result<usize> {
        let taken = &bytes[..bytes.len().min(MAX_TAKEN_BYTES)];
        match handle.file.kind {
            Kind::Stream(Stream::Log) => {
                self.write_log(system, &mut handle.stream.line, taken).map(|()| taken.len())
            }
            Kind::Stream(Stream::Keys) if self.type_in(system, handle.screen, |_, send| send(taken)) => {
                Ok(taken.len())
            }
            Kind::Stream(Stream::Keys) => {
                Err(Refusal::new(ENOSPC, "the screen's program has not read its input"))
            }
            _ if bytes.len() > MAX_EVENT_TEXT_BYTES => {
                Err(Refusal::new(EFBIG, format!("one write holds at most {MAX_EVENT_TEXT_BYTES} bytes")))
            }
            kind => {
                // Copied, because on Redox the writer could change the bytes once they have passed as text.
                let copy = bytes.to_vec();
                match (kind, value::text(&copy)?) {
                    (_, "") => Ok(()),
                    (Kind::Stream(Stream::Inject(parse)), text) => self.inject(system, parse(text)),
                    (_, text) => self.answer_handshake(system, handle.screen, text),
                }?;
                Ok(bytes.len())
            }
        }
    }

    #[inline]
    pub(crate) fn sync(&mut self, system: &mut dyn System, handle: &mut Handle) -> Result<()> {
        if matches!(handle.file.kind, Kind::Stream(Stream::Tty)) {
            self.check(handle)?;
            if mem::take(&mut handle.stream.has_reset) && handle.uid == ROOT {
                self.end_session(system, handle.screen, ROOT);
            }
        }
        self.flush(system, handle.id)
    }
}

fn fill(buffer: &mut [u8], bytes: impl Iterator<Item = u8>) -> usize {
    buffer.iter_mut().zip(bytes).map(|(place, byte)| *place = byte).count()
}
