//! A screen's streams.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use daemon::attached::TALLY_CALL;
use daemon::{Refusal, Result};
use syscall::ENOSPC;

use super::file::{File, Opened, take_commands};
use super::visit::Visit;
use crate::console::{PIECE_BYTES, Parts, State};
use crate::screens::{Interest, reports};
use crate::store::Writer;
use crate::system::ROOT;
use crate::{buffer, values};

/// What getty writes, alone and followed by `fsync`, before each login.
const GETTY_RESET: &[u8] = b"\x1bc";

/// What the users of a name for the terminal expect of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Raw,
    /// A line feed also returns, as on a tty.
    Bsd,
    /// A write never waits, and a reset ends the session.
    Getty,
}

pub(super) fn tty(parts: &mut Parts<'_>, visit: Visit, dialect: Dialect) -> Opened {
    let interest = if visit.caller.reads { Interest::Input } else { Interest::Output };
    visit.make_cells(parts)?;
    visit.subscribe(parts, interest);
    Ok(Box::new(Tty { visit, interest, dialect, has_reset: false, writer: None }))
}

struct Tty {
    visit: Visit,
    interest: Interest,
    dialect: Dialect,
    /// The last write was [`GETTY_RESET`].
    has_reset: bool,
    /// The name under which its output is counted.
    writer: Option<Writer>,
}

impl File for Tty {
    fn has_data(&self, state: State<'_>) -> bool {
        self.visit.screen(state).has_input()
    }

    fn read(&mut self, parts: &mut Parts<'_>, buffer: &mut [u8]) -> Result<usize> {
        Ok(parts.env.screens[self.visit.screen].read(buffer, parts.env.effects))
    }

    fn write(&mut self, parts: &mut Parts<'_>, bytes: &[u8]) -> Result<usize> {
        let screen = self.visit.screen;
        match self.dialect {
            Dialect::Getty => self.has_reset = bytes == GETTY_RESET,
            _ if parts.env.screens[screen].is_stopped() => return Err(Refusal::WAIT),
            Dialect::Bsd => return Ok(write_with_returns(parts, self.visit, bytes)),
            Dialect::Raw => {}
        }
        Ok(parts.write(screen, self.writer, bytes))
    }

    fn call(&mut self, parts: &mut Parts<'_>, [call, name, start]: [u64; 3]) -> Result<usize> {
        // With returns added, the screen is given other bytes than the writer counts.
        if call != TALLY_CALL || self.dialect == Dialect::Bsd {
            return Err(Refusal::UNSUPPORTED);
        }
        if !self.visit.caller.writes {
            return Err(Refusal::DENIED);
        }
        let writer = Writer::new(name).ok_or(Refusal::invalid("a writer's name is not 0"))?;
        self.writer = Some(writer);
        Ok(parts.tally(self.visit.screen, writer, start) as usize)
    }

    fn sync(&mut self, parts: &mut Parts<'_>) {
        if mem::take(&mut self.has_reset) && self.visit.caller.is_root() {
            let Parts { env, displays, .. } = parts;
            // Under Scroll Lock the reset itself has been held, and is dropped with the rest.
            env.screens[self.visit.screen].restore_text_keys(env.effects);
            env.screens.end_session(self.visit.screen, ROOT, *displays, env.effects);
        }
    }

    fn close(&mut self, parts: &mut Parts<'_>) {
        self.visit.unsubscribe(parts, self.interest);
    }
}

/// Takes one piece of a write, with a carriage return before each line feed.
#[inline(never)]
fn write_with_returns(parts: &mut Parts<'_>, visit: Visit, bytes: &[u8]) -> usize {
    let taken = &bytes[..bytes.len().min(PIECE_BYTES)];
    let mut output = Vec::with_capacity(taken.len());
    for &byte in taken {
        if byte == b'\n' {
            output.push(b'\r');
        }
        output.push(byte);
    }
    for piece in output.chunks(PIECE_BYTES) {
        parts.write(visit.screen, None, piece);
    }
    taken.len()
}

pub(super) fn keys(parts: &mut Parts<'_>, visit: Visit) -> Opened {
    visit.make_cells(parts)?;
    Ok(Box::new(Keys(visit)))
}

struct Keys(Visit);

impl File for Keys {
    fn write(&mut self, parts: &mut Parts<'_>, bytes: &[u8]) -> Result<usize> {
        let taken = &bytes[..bytes.len().min(PIECE_BYTES)];
        if parts.env.screens[self.0.screen].type_in(|_, send| send(taken), parts.env.effects) {
            Ok(taken.len())
        } else {
            Err(Refusal::new(ENOSPC, "the screen's program has not read its input"))
        }
    }
}

pub(super) fn changes(parts: &mut Parts<'_>, visit: Visit) -> Opened {
    visit.subscribe(parts, Interest::Text);
    Ok(Box::new(Changes { visit, seen: 0, unread: VecDeque::new() }))
}

struct Changes {
    visit: Visit,
    /// The count of changes that was last read, and the rest of its line.
    seen: u64,
    unread: VecDeque<u8>,
}

impl File for Changes {
    fn has_data(&self, state: State<'_>) -> bool {
        self.seen != self.visit.screen(state).changes() || !self.unread.is_empty()
    }

    fn read(&mut self, parts: &mut Parts<'_>, buffer: &mut [u8]) -> Result<usize> {
        if self.unread.is_empty() {
            self.seen = self.visit.screen(parts.state()).changes();
            self.unread.extend(format!("{}\n", self.seen).bytes());
        }
        Ok(buffer::drain(&mut self.unread, buffer))
    }

    fn close(&mut self, parts: &mut Parts<'_>) {
        self.visit.unsubscribe(parts, Interest::Text);
    }
}

pub(super) fn scrollback(_: &mut Parts<'_>, visit: Visit) -> Opened {
    Ok(Box::new(Scrollback { visit, lines: None, unread: VecDeque::new() }))
}

struct Scrollback {
    visit: Visit,
    /// The lines that are still to come, and the text of those before them that has yet to be read.
    lines: Option<Range<u64>>,
    unread: VecDeque<u8>,
}

impl File for Scrollback {
    fn has_data(&self, _: State<'_>) -> bool {
        true
    }

    fn read(&mut self, parts: &mut Parts<'_>, buffer: &mut [u8]) -> Result<usize> {
        if self.unread.is_empty() {
            self.unread = reports::scrollback(self.visit.screen(parts.state()), &mut self.lines)?.into();
        }
        Ok(buffer::drain(&mut self.unread, buffer))
    }
}

pub(super) fn switch(parts: &mut Parts<'_>, visit: Visit) -> Opened {
    parts.seat.focus_mut().hold(visit.screen, visit.caller.handle, visit.caller.is_root())?;
    Ok(Box::new(Switch(visit)))
}

struct Switch(Visit);

impl File for Switch {
    fn has_data(&self, state: State<'_>) -> bool {
        state.seat.focus().has_question(self.0.screen)
    }

    fn read(&mut self, parts: &mut Parts<'_>, buffer: &mut [u8]) -> Result<usize> {
        Ok(parts.seat.focus_mut().read_questions(self.0.screen, buffer))
    }

    fn write(&mut self, parts: &mut Parts<'_>, bytes: &[u8]) -> Result<usize> {
        take_commands(bytes, |answer| {
            let agrees = values::choice(answer, &[("ok", true), ("no", false)])?;
            parts.seat.answer_handshake(&mut parts.env, self.0.screen, agrees)
        })
    }

    fn close(&mut self, parts: &mut Parts<'_>) {
        parts.seat.drop_switch(&mut parts.env, self.0.screen);
    }
}
