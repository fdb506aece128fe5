//! What programs and the log write to screens.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::Result;
use tem_core::Style;
use tem_input::{KeyboardMode, Locks};

use crate::blanker::Activity;
use crate::console::Console;
use crate::journal::Kind;
use crate::layout::Layout;
use crate::screen::Effects;
use crate::screens::DEFAULT_SCREENS;
use crate::system::System;

/// A write up to this long is always taken whole: getty does not retry a short one.
const PIECE_BYTES: usize = 4096;
/// A longer write is cut short after this time, so that keys and other screens get their turn.
pub(crate) const TIME_SLICE: Duration = Duration::from_millis(8);
/// A longer line of the log is broken.
const MAX_LOG_LINE_BYTES: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LogTarget {
    Screen(usize),
    Active,
    Nowhere,
}

pub(crate) struct Log {
    pub(crate) target: LogTarget,
    pub(crate) style: Style,
}

impl Default for Log {
    fn default() -> Self {
        Self { target: LogTarget::Screen(DEFAULT_SCREENS), style: Style::PLAIN }
    }
}

impl Console {
    /// Takes a program's output, and says how much of it. That much outlives the server.
    #[inline]
    pub(crate) fn write(&mut self, system: &mut dyn System, number: usize, bytes: &[u8]) -> usize {
        if bytes.len() <= PIECE_BYTES {
            self.write_piece(system, number, bytes);
            return bytes.len();
        }
        let (stop, mut taken) = (system.now() + TIME_SLICE, 0);
        for piece in bytes.chunks(PIECE_BYTES) {
            self.write_piece(system, number, piece);
            taken += piece.len();
            if system.now() >= stop {
                break;
            }
        }
        taken
    }

    fn write_piece(&mut self, system: &mut dyn System, number: usize, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        let (heads, fonts, screen) = (&self.heads, &self.fonts, &mut self.screens[number]);
        let leds = screen.terminal.leds();
        let effects = screen.write(bytes, |settings, size| {
            Layout::choose(settings, Some(size), heads[settings.head].offer(), fonts).size == size
        });
        let leds_changed = leds != screen.terminal.leds();
        // Recording comes second, so that bytes which kill the server cannot kill its successor too.
        match effects.widths {
            0 => self.record(system, Kind::Output, number, bytes),
            widths => self.record(system, Kind::Resizing, number, &[&[widths], bytes].concat()),
        }
        self.output_arrived(number, bytes.len());
        if effects != Effects::default() || leds_changed {
            self.carry_out(system, number, effects);
        }
    }

    #[inline]
    fn output_arrived(&mut self, number: usize, count: usize) {
        self.text_changed(number);
        if let Some(head) = self.head_showing(number) {
            self.blanker.note(Activity::OUTPUT);
            if !self.is_stopped(number) {
                self.frames.add_output(head, count);
            }
        }
    }

    /// Whether Scroll Lock holds a screen's output.
    #[inline]
    pub(crate) fn is_stopped(&self, number: usize) -> bool {
        self.journal.locks(number).contains(Locks::SCROLL)
    }

    #[cold]
    fn carry_out(&mut self, system: &mut dyn System, number: usize, effects: Effects) {
        if effects.widths != 0 || effects.reset {
            self.refit(system, number);
        }
        if effects.reset {
            self.mouse.forget(number);
            self.restore_text_keys(system, number);
        }
        if effects.replied {
            self.screens[number].wake_readers(system);
        }
        if effects.bell {
            self.ring_bell(system, number);
        }
        self.tell_keyboard(system);
    }

    /// Ends raw or event mode, whose program has gone.
    pub(crate) fn restore_text_keys(&mut self, system: &mut dyn System, number: usize) {
        let screen = &mut self.screens[number];
        if screen.settings.keyboard != KeyboardMode::Text {
            (screen.settings.keyboard, screen.baseline.keyboard) = (KeyboardMode::Text, KeyboardMode::Text);
            self.save_screen(system, number);
        }
    }

    /// Takes part of the log. `line` holds the start of a line whose end has yet to come.
    pub(crate) fn write_log(
        &mut self,
        system: &mut dyn System,
        line: &mut Vec<u8>,
        bytes: &[u8],
    ) -> Result<()> {
        for piece in
            bytes.split_inclusive(|&byte| byte == b'\n').flat_map(|text| text.chunks(MAX_LOG_LINE_BYTES))
        {
            line.extend_from_slice(piece);
            if line.ends_with(b"\n") || line.len() >= MAX_LOG_LINE_BYTES {
                let shown = self.show_log_line(system, line);
                line.clear();
                shown?;
            }
        }
        Ok(())
    }

    pub(crate) fn show_log_line(&mut self, system: &mut dyn System, line: &[u8]) -> Result<()> {
        let target = match self.log.target {
            LogTarget::Screen(number) => self.screens.get(number).map(|_| number),
            LogTarget::Active => self.focus.active,
            LogTarget::Nowhere => None,
        };
        let Some(number) = target else { return Ok(()) };
        self.use_screen(system, number)?;
        let text = String::from_utf8_lossy(line);
        let text = text.trim_end_matches(['\n', '\r']);
        self.screens[number].terminal.write_message(text, self.log.style);
        let record = [&self.log.style.bits().to_le_bytes(), text.as_bytes()].concat();
        self.record(system, Kind::Message, number, &record);
        self.output_arrived(number, line.len());
        Ok(())
    }
}
