//! The monitor on a serial port, for a machine whose keyboard is USB or that has no display.
//!
//! It works a line at a time, so the terminal at the other end may be of any kind.

use core::fmt::{self, Write};

use crate::command::{Command, Line, PROMPT, Request, Stop, Topic};
use crate::kernel::{Kernel, write_log};
use crate::report::Report;
use crate::window::Visible;

/// As much of the log as takes about a second at 115,200 baud.
const LOG_BYTES: usize = 12 << 10;

/// A serial port that is polled. Neither method may wait without a bound.
pub trait Serial {
    /// A byte that has arrived, if one has.
    fn receive(&mut self) -> Option<u8>;
    fn send(&mut self, byte: u8);
}

/// No port.
impl Serial for () {
    fn receive(&mut self) -> Option<u8> {
        None
    }

    fn send(&mut self, _byte: u8) {}
}

/// Sends text, with a carriage return before each line feed.
pub(crate) struct Printer<'a>(pub(crate) &'a mut dyn Serial);

impl Write for Printer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            if byte == b'\n' {
                self.0.send(b'\r');
            }
            self.0.send(byte);
        }
        Ok(())
    }
}

/// What the bytes so far mean for the next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Text,
    Return,
    Escape,
    /// The start of a key's control sequence, which is skipped.
    Introducer,
}

pub(crate) struct SerialMonitor<'a> {
    out: Printer<'a>,
    report: &'a Report,
    stop: Stop,
    line: Line,
    after: After,
}

impl<'a> SerialMonitor<'a> {
    pub(crate) fn new(port: &'a mut dyn Serial, report: &'a Report, stop: Stop) -> Self {
        let mut out = Printer(port);
        _ = write!(out, "\n{PROMPT}");
        Self { out, report, stop, line: Line::new(), after: After::Text }
    }

    /// Takes at most one byte, and answers the command that it ends.
    pub(crate) fn poll(&mut self, kernel: &dyn Kernel) -> Option<Request> {
        let byte = self.out.0.receive()?;
        let before = core::mem::replace(&mut self.after, After::Text);
        match (before, byte) {
            (_, 0x1b) => self.after = After::Escape,
            (After::Escape, b'[' | b'O') | (After::Introducer, b' '..=b'?') => self.after = After::Introducer,
            (After::Introducer, b'@'..=b'~') | (After::Return, b'\n') => {}
            (_, b'\r') => {
                self.after = After::Return;
                return self.run_line(kernel);
            }
            (_, b'\n') => return self.run_line(kernel),
            (_, 0x08 | 0x7f) if !self.line.as_str().is_empty() => {
                self.line.pop();
                _ = self.out.write_str("\x08 \x08");
            }
            (_, b' '..=b'~') => {
                _ = self.line.write_char(byte.into()).and_then(|()| self.out.write_char(byte.into()))
            }
            _ => {}
        }
        None
    }

    pub(crate) fn complain(&mut self, complaint: &str) {
        _ = write!(self.out, "{complaint}\n{PROMPT}");
    }

    fn run_line(&mut self, kernel: &dyn Kernel) -> Option<Request> {
        let line = core::mem::replace(&mut self.line, Line::new());
        let out = &mut Visible(&mut self.out);
        _ = writeln!(out);
        _ = match Command::parse(line.as_str(), self.stop) {
            Some(Command::Show(Topic::Log)) => write_log(kernel, LOG_BYTES, out),
            Some(Command::Show(topic)) => topic.write(kernel, self.report, out),
            Some(Command::ShowCode) => writeln!(out, "only a display can show the code"),
            Some(Command::Complain(complaint)) => writeln!(out, "{complaint}"),
            Some(Command::Do(request)) => return Some(request),
            None => Ok(()),
        };
        _ = out.write_str(PROMPT);
        None
    }
}
