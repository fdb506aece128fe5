//! The page that a stopped kernel shows, and what keys do to it.
//!
//! From the top: a title, the cause, the backtrace, a pane that pages through the log or a command's answer,
//! and the prompt. Only the pane ever scrolls.

use core::fmt::{self, Write};
use core::ops::Range;

use ps2_protocol::polled::Key;
use tem_core::Terminal;

use crate::kernel::{Kernel, write_backtrace, write_log};
use crate::report::{Report, Text};
use crate::window::{Source, measure, show};

/// Why the kernel has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// For good.
    Panic,
    /// Because someone asked; `continue` goes back.
    Monitor,
}

/// What a key asks for beyond a change to the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    Reboot,
    Leave,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Topic {
    Log,
    Processes,
    Registers,
    Backtrace,
    Message,
    Help,
}

#[derive(Clone, Copy)]
enum Command {
    Show(Topic),
    Do(Request),
}

/// A command may be cut to any prefix; the first that has it is meant.
const COMMANDS: [(&str, Command, &str); 10] = [
    ("log", Command::Show(Topic::Log), "the kernel's log"),
    ("ps", Command::Show(Topic::Processes), "every process"),
    ("processes", Command::Show(Topic::Processes), "the same"),
    ("registers", Command::Show(Topic::Registers), "the processor's state"),
    ("backtrace", Command::Show(Topic::Backtrace), "all calls that led here"),
    ("message", Command::Show(Topic::Message), "the whole cause"),
    ("help", Command::Show(Topic::Help), "this list"),
    ("continue", Command::Do(Request::Leave), "go back, unless in a panic"),
    ("exit", Command::Do(Request::Leave), "the same"),
    ("reboot", Command::Do(Request::Reboot), "restart the machine"),
];

const PROMPT: &str = "monitor> ";
const TITLE_STYLES: [&str; 2] = ["97;41", "97;44"];
const CAUSE_STYLE: &str = "97";
const BAR_STYLE: &str = "30;47";

pub(crate) struct Monitor<'a> {
    report: &'a Report,
    stop: Stop,
    topic: Topic,
    /// The first row of the topic that the pane shows; drawing brings it into range.
    first_row: usize,
    pane: Range<usize>,
    pane_is_stale: bool,
    line: Text<24>,
    complaint: Option<&'static str>,
}

impl<'a> Monitor<'a> {
    /// Writes the part of the page that never changes.
    pub(crate) fn new(terminal: &mut Terminal, kernel: &dyn Kernel, report: &'a Report, stop: Stop) -> Self {
        let size = terminal.size();
        let mut next = 0;
        let mut section = |style: &str, most: usize, source: Source| {
            let end = (next + measure(source, size.cols).min(most)).min(size.rows);
            show(terminal, next..end, style, source, 0);
            next = end;
        };
        let title = if stop == Stop::Panic { " KERNEL PANIC" } else { " KERNEL MONITOR" };
        let (cause, cause_rows): (Source, _) =
            (&|out| out.write_str(report.message()), size.rows.div_ceil(3));
        let is_cut = measure(cause, size.cols) > cause_rows;
        let hint = if is_cut { ": type message for all of it" } else { "" };
        // On a screen of very few rows the cause needs them more.
        section(TITLE_STYLES[stop as usize], (size.rows / 4).min(1), &|out| write!(out, "{title}{hint}"));
        section(CAUSE_STYLE, cause_rows, cause);
        section(CAUSE_STYLE, size.rows / 6, &|out| write_second_message(report, out));
        if stop == Stop::Panic {
            section(BAR_STYLE, size.rows / 16, &|out| out.write_str(" backtrace"));
            section("", size.rows / 4, &|out| write_backtrace(kernel, report.backtrace(), out));
        }
        let pane = next..(size.rows - 1).max(next);
        let (topic, line) = (Topic::Log, Text::new());
        Monitor {
            report,
            stop,
            topic,
            first_row: usize::MAX,
            pane,
            pane_is_stale: true,
            line,
            complaint: None,
        }
    }

    pub(crate) fn press(&mut self, key: Key) -> Option<Request> {
        let page = self.pane.len().saturating_sub(2).max(1);
        match key {
            Key::Up => self.scroll_to(self.first_row.saturating_sub(1)),
            Key::Down => self.scroll_to(self.first_row.saturating_add(1)),
            Key::PageUp => self.scroll_to(self.first_row.saturating_sub(page)),
            Key::PageDown => self.scroll_to(self.first_row.saturating_add(page)),
            Key::Home => self.scroll_to(0),
            Key::End => self.scroll_to(usize::MAX),
            // No command is as long as the line.
            Key::Char(ch) => _ = self.line.write_char(ch),
            Key::Backspace => self.line.pop(),
            Key::Enter => return self.run_line(),
            // It must not leave: it is part of the chord, and may still be repeating.
            Key::Escape => self.line = Text::new(),
            Key::CtrlAltDelete => return Some(Request::Reboot),
            Key::Tab | Key::Left | Key::Right => {}
        }
        None
    }

    /// Puts `complaint` in the pane's bar until the next command.
    pub(crate) fn complain(&mut self, complaint: &'static str) {
        self.complaint = Some(complaint);
        self.pane_is_stale = true;
    }

    /// Writes what the last key changed.
    pub(crate) fn update(&mut self, terminal: &mut Terminal, kernel: &dyn Kernel) {
        if core::mem::take(&mut self.pane_is_stale) && !self.pane.is_empty() {
            self.write_pane(terminal, kernel);
        }
        let prompt = self.pane.end..(self.pane.end + 1).min(terminal.size().rows);
        show(terminal, prompt, "", &|out| write!(out, "{PROMPT}{}", self.line.as_str()), 0);
    }

    fn write_pane(&mut self, terminal: &mut Terminal, kernel: &dyn Kernel) {
        let (bar, text) = (self.pane.start..self.pane.start + 1, self.pane.start + 1..self.pane.end);
        let (topic, report) = (self.topic, self.report);
        let source: Source = &|out| topic.write(kernel, report, out);
        let total = measure(source, terminal.size().cols);
        self.first_row = self.first_row.min(total.saturating_sub(text.len()));
        let (first, last) = (total.min(self.first_row + 1), total.min(self.first_row + text.len()));
        let hint = match self.stop {
            Stop::Panic => "PgUp, PgDn, or a command: help",
            Stop::Monitor => "PgUp, PgDn, or a command: continue, help",
        };
        let status: Source = &|out| match self.complaint {
            Some(complaint) => write!(out, " {complaint}"),
            None => write!(out, " {} {first}-{last} of {total}   {hint}", topic.name()),
        };
        show(terminal, bar, BAR_STYLE, status, 0);
        show(terminal, text, "", source, self.first_row);
    }

    fn scroll_to(&mut self, row: usize) {
        (self.first_row, self.pane_is_stale, self.complaint) = (row, true, None);
    }

    fn run_line(&mut self) -> Option<Request> {
        let line = core::mem::replace(&mut self.line, Text::new());
        let word = Some(line.as_str().trim()).filter(|word| !word.is_empty())?;
        let begins =
            |name: &str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        match COMMANDS.iter().find(|(name, ..)| begins(name)).map(|&(_, command, _)| command) {
            Some(Command::Show(topic)) => {
                self.topic = topic;
                self.scroll_to(if topic == Topic::Log { usize::MAX } else { 0 });
            }
            Some(Command::Do(Request::Leave)) if self.stop == Stop::Panic => {
                self.complain("cannot continue after a panic: reboot");
            }
            Some(Command::Do(request)) => return Some(request),
            None => self.complain("no such command: try help"),
        }
        None
    }
}

impl Topic {
    fn name(self) -> &'static str {
        match self {
            Topic::Log => "log",
            Topic::Processes => "processes",
            Topic::Registers => "registers",
            Topic::Backtrace => "backtrace",
            Topic::Message => "message",
            Topic::Help => "help",
        }
    }

    fn write(self, kernel: &dyn Kernel, report: &Report, out: &mut dyn Write) -> fmt::Result {
        match self {
            Topic::Log => write_log(kernel, out),
            Topic::Processes => kernel.processes(out),
            Topic::Registers => kernel.registers(out),
            Topic::Backtrace => write_backtrace(kernel, report.backtrace(), out),
            Topic::Message => {
                writeln!(out, "{}", report.message()).and_then(|()| write_second_message(report, out))
            }
            Topic::Help => {
                COMMANDS.iter().try_for_each(|(name, _, meaning)| writeln!(out, "{name:10} {meaning}"))
            }
        }
    }
}

fn write_second_message(report: &Report, out: &mut dyn Write) -> fmt::Result {
    match report.second_message() {
        "" => Ok(()),
        message => write!(out, "second panic: {message}"),
    }
}
