//! The page that a stopped kernel shows, and what keys do to it.
//!
//! From the top: a title, the cause, the backtrace, a pane that pages through the log or a command's answer,
//! and the prompt. Only the pane ever scrolls. A QR code may take the lower right corner, until the pane is used.

use core::fmt::Write;
use core::ops::Range;

use ps2_protocol::polled::Key;
use tem_core::Terminal;
use tem_draw::Layout;

use crate::command::{Command, Line, PROMPT, Request, Stop, Topic};
use crate::kernel::{Kernel, write_backtrace};
use crate::qr::Corner;
use crate::report::Report;
use crate::window::{Source, Window, measure, show};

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
    /// The place that is kept for the QR code, if this page has one.
    corner: Option<Corner>,
    shows_code: bool,
    line: Line,
    complaint: Option<&'static str>,
}

/// Fills the page from the top.
struct Sections<'t, 'a> {
    terminal: &'t mut Terminal<'a>,
    next_row: usize,
}

impl Sections<'_, '_> {
    /// Adds as many rows as `source` needs, up to `most`.
    fn add(&mut self, style: &str, most: usize, cols: usize, source: Source) {
        let end = (self.next_row + measure(source, cols).min(most)).min(self.terminal.size().rows);
        show(self.terminal, Window { rows: self.next_row..end, cols }, style, source, 0);
        self.next_row = end;
    }
}

impl<'a> Monitor<'a> {
    /// Writes the part of the page that never changes. `pixels` is the layout of a display that can show a code.
    pub(crate) fn new(
        terminal: &mut Terminal,
        pixels: Option<&Layout>,
        kernel: &dyn Kernel,
        report: &'a Report,
        stop: Stop,
    ) -> Self {
        let size = terminal.size();
        let (title, title_style) = match stop {
            Stop::Panic => (" KERNEL PANIC", "97;41"),
            Stop::Monitor => (" KERNEL MONITOR", "97;44"),
        };
        let cause: Source = &|out| out.write_str(report.message());
        let cause_rows = size.rows.div_ceil(3);
        let hint = if measure(cause, size.cols) > cause_rows { ": type message for all of it" } else { "" };

        let mut sections = Sections { terminal, next_row: 0 };
        // On a screen of very few rows the cause needs them more.
        sections.add(title_style, (size.rows / 4).min(1), size.cols, &|out| write!(out, "{title}{hint}"));
        sections.add(CAUSE_STYLE, cause_rows, size.cols, cause);
        sections.add(CAUSE_STYLE, size.rows / 6, size.cols, &|out| report.write_second_cause(out));

        let mut corner = None;
        if stop == Stop::Panic {
            corner = pixels.and_then(|layout| Corner::find(layout, sections.next_row..size.rows - 1));
            sections.add(BAR_STYLE, size.rows / 16, size.cols, &|out| out.write_str(" backtrace"));
            let most = size.rows / 4;
            let beside = corner.filter(|corner| corner.row < sections.next_row + most);
            let cols = beside.map_or(size.cols, |corner| corner.col);
            sections.add("", most, cols, &|out| write_backtrace(kernel, report.backtrace(), out));
        }
        Monitor {
            report,
            stop,
            topic: Topic::Log,
            first_row: usize::MAX,
            pane: sections.next_row..(size.rows - 1).max(sections.next_row),
            pane_is_stale: true,
            corner,
            shows_code: true,
            line: Line::new(),
            complaint: None,
        }
    }

    /// Where the QR code is to be now.
    pub(crate) fn code(&self) -> Option<Corner> {
        self.corner.filter(|_| self.shows_code)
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
            Key::Char(ch) => _ = self.line.write_char(ch),
            Key::Backspace => self.line.pop(),
            Key::Enter => return self.run_line(),
            // It must not leave: it is part of the chord, and may still be repeating.
            Key::Escape => self.line = Line::new(),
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

    /// Writes what the last key changed, and says whether that was more than the prompt.
    pub(crate) fn update(&mut self, terminal: &mut Terminal, kernel: &dyn Kernel) -> bool {
        let writes_pane = core::mem::take(&mut self.pane_is_stale) && !self.pane.is_empty();
        if writes_pane {
            self.write_pane(terminal, kernel);
        }
        let size = terminal.size();
        let prompt = Window { rows: self.pane.end..(self.pane.end + 1).min(size.rows), cols: size.cols };
        show(terminal, prompt, "", &|out| write!(out, "{PROMPT}{}", self.line.as_str()), 0);
        writes_pane
    }

    fn write_pane(&mut self, terminal: &mut Terminal, kernel: &dyn Kernel) {
        let page_cols = terminal.size().cols;
        let bar = Window { rows: self.pane.start..self.pane.start + 1, cols: page_cols };
        let cols = self.code().map_or(page_cols, |corner| corner.col);
        let text = Window { rows: bar.rows.end..self.pane.end, cols };
        let source: Source = &|out| self.topic.write(kernel, self.report, out);
        let total = measure(source, cols);
        let first_row = self.first_row.min(total.saturating_sub(text.rows.len()));
        let first = total.min(first_row + 1);
        let last = total.min(first_row + text.rows.len());
        let hint = match self.stop {
            Stop::Panic if cols < page_cols => "PgUp, or help",
            Stop::Panic => "PgUp, PgDn, or a command: help",
            Stop::Monitor => "PgUp, PgDn, or a command: continue, help",
        };
        let status: Source = &|out| match self.complaint {
            Some(complaint) => write!(out, " {complaint}"),
            None => write!(out, " {} {first}-{last} of {total}   {hint}", self.topic.name()),
        };
        show(terminal, bar, BAR_STYLE, status, 0);
        show(terminal, text, "", source, first_row);
        self.first_row = first_row;
    }

    fn scroll_to(&mut self, row: usize) {
        self.first_row = row;
        self.pane_is_stale = true;
        self.shows_code = false;
        self.complaint = None;
    }

    fn turn_to(&mut self, topic: Topic) {
        self.topic = topic;
        self.scroll_to(if topic == Topic::Log { usize::MAX } else { 0 });
    }

    fn run_line(&mut self) -> Option<Request> {
        let line = core::mem::replace(&mut self.line, Line::new());
        match Command::parse(line.as_str(), self.stop)? {
            Command::Show(topic) => self.turn_to(topic),
            Command::ShowCode if self.corner.is_some() => {
                self.turn_to(Topic::Log);
                self.shows_code = true;
            }
            Command::ShowCode => self.complain("only a panic has one, from 640x480 pixels up"),
            Command::Complain(complaint) => self.complain(complaint),
            Command::Do(request) => return Some(request),
        }
        None
    }
}
