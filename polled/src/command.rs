//! The monitor's commands, and the texts that answer them.

use core::fmt::{self, Write};

use crate::kernel::{Kernel, write_backtrace, write_log};
use crate::report::{Report, Text};

pub(crate) const PROMPT: &str = "monitor> ";
pub(crate) const REBOOT_FAILED: &str = "the machine did not restart";

/// A line being typed. No command is as long, so what does not fit may be dropped.
pub(crate) type Line = Text<24>;

/// Why the kernel has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// For good.
    Panic,
    /// Because someone asked; `continue` goes back.
    Monitor,
}

/// What a command asks of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    Reboot,
    Leave,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Log,
    Processes,
    Registers,
    Backtrace,
    Message,
    Help,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Command {
    Show(Topic),
    ShowCode,
    Do(Request),
    Complain(&'static str),
}

/// A command may be cut to any prefix; the first that has it is meant.
const COMMANDS: [(&str, Command, &str); 11] = [
    ("log", Command::Show(Topic::Log), "the kernel's log"),
    ("ps", Command::Show(Topic::Processes), "every process"),
    ("processes", Command::Show(Topic::Processes), "the same"),
    ("registers", Command::Show(Topic::Registers), "the processor's state"),
    ("backtrace", Command::Show(Topic::Backtrace), "all calls that led here"),
    ("message", Command::Show(Topic::Message), "the whole cause"),
    ("qr", Command::ShowCode, "the panic's QR code again"),
    ("help", Command::Show(Topic::Help), "this list"),
    ("continue", Command::Do(Request::Leave), "go back, unless in a panic"),
    ("exit", Command::Do(Request::Leave), "the same"),
    ("reboot", Command::Do(Request::Reboot), "restart the machine"),
];

impl Command {
    /// What `line` asks for. An empty one asks for nothing.
    pub(crate) fn parse(line: &str, stop: Stop) -> Option<Command> {
        let word = Some(line.trim()).filter(|word| !word.is_empty())?;
        let begins =
            |name: &str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        Some(match COMMANDS.iter().find(|(name, ..)| begins(name)) {
            Some((_, Command::Do(Request::Leave), _)) if stop == Stop::Panic => {
                Command::Complain("cannot continue after a panic: reboot")
            }
            Some(&(_, command, _)) => command,
            None => Command::Complain("no such command: try help"),
        })
    }
}

impl Topic {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Topic::Log => "log",
            Topic::Processes => "processes",
            Topic::Registers => "registers",
            Topic::Backtrace => "backtrace",
            Topic::Message => "message",
            Topic::Help => "help",
        }
    }

    pub(crate) fn write(self, kernel: &dyn Kernel, report: &Report, out: &mut dyn Write) -> fmt::Result {
        match self {
            Topic::Log => write_log(kernel, usize::MAX, out),
            Topic::Processes => kernel.processes(out),
            Topic::Registers => kernel.registers(out),
            Topic::Backtrace => write_backtrace(kernel, report.backtrace(), out),
            Topic::Message => report.write_cause(out),
            Topic::Help => {
                COMMANDS.iter().try_for_each(|(name, _, meaning)| writeln!(out, "{name:10} {meaning}"))
            }
        }
    }
}
