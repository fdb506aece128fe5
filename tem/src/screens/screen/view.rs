//! Changes to a screen's terminal that do not come from its program.

use alloc::format;
use core::ops::Range;

use daemon::Result;
use tem_core::{Emulation, Modes, Point, Size, Span, Terminal};

use super::Screen;
use crate::effects::{Effect, Effects};
use crate::refusals;

impl Screen {
    /// Moves the view back into history, or forward if `lines` is negative, as far as there is text.
    pub(crate) fn scroll_view(&mut self, lines: isize, effects: &mut Effects) {
        let terminal = &mut self.terminal;
        let offset = terminal.view_offset().saturating_add_signed(lines).min(terminal.history_len());
        // Without the memory to show history, the view stays where it is.
        if offset != terminal.view_offset() && terminal.set_view_offset(offset).is_ok() {
            effects.push(Effect::Redraw(self.id));
        }
    }

    /// Moves the view so that a line shows.
    pub(crate) fn reveal(&mut self, line: u64, effects: &mut Effects) -> Result<()> {
        effects.push(Effect::Redraw(self.id));
        self.terminal.reveal(line).map_err(refusals::of_terminal)
    }

    pub(crate) fn highlight(&mut self, span: Option<Span>, effects: &mut Effects) {
        self.terminal.set_selection(span);
        effects.push(Effect::Redraw(self.id));
    }

    /// The numbers of the lines that are in view.
    pub(crate) fn shown_lines(&self) -> Range<u64> {
        let end = self.terminal.lines().end - self.terminal.view_offset() as u64;
        end - self.terminal.size().rows as u64..end
    }

    /// Shows as much of `text` as fits in place of a row, and the cursor at `cursor`.
    pub(crate) fn show_banner(
        &mut self,
        row: usize,
        text: &str,
        cursor: Point,
        effects: &mut Effects,
    ) -> Result<()> {
        const REVERSE_WITHOUT_WRAP: &str = "\x1b[7m\x1b[?7l";
        let cols = self.terminal.size().cols;
        // A terminal of its own lays the text out, one column wider for the excess to pile up in.
        let size = Size::new((cols + 1).min(Size::MAX.cols), 1);
        let mut line = Terminal::new(size, Emulation::Vt).map_err(refusals::of_terminal)?;
        line.write(format!("{REVERSE_WITHOUT_WRAP}{text}{:cols$}", "").as_bytes(), &mut ());
        effects.push(Effect::Redraw(self.id));
        self.terminal.show_banner(row, &line.row(0), cursor).map_err(refusals::of_terminal)
    }

    pub(crate) fn remove_banner(&mut self, effects: &mut Effects) {
        self.terminal.remove_banner();
        effects.push(Effect::Redraw(self.id));
    }

    pub(crate) fn clear_history(&mut self, effects: &mut Effects) {
        self.terminal.clear_history();
        effects.push(Effect::Redraw(self.id));
        effects.push(Effect::SaveScreen(self.id));
    }

    pub(crate) fn shows_controls(&self) -> bool {
        self.terminal.modes().contains(Modes::DISPLAY_CONTROLS)
    }

    pub(crate) fn set_display_controls(&mut self, on: bool, effects: &mut Effects) -> Result<()> {
        self.make_cells(effects)?;
        self.terminal.set_display_controls(on);
        effects.push(Effect::Redraw(self.id));
        effects.push(Effect::SaveScreen(self.id));
        Ok(())
    }

    /// Rewraps a slice of the history that the last resize has left as it was.
    pub(in crate::screens) fn rewrap_more(&mut self, effects: &mut Effects) {
        self.terminal.rewrap_more();
        if self.terminal.view_offset() > 0 {
            effects.push(Effect::Redraw(self.id));
        }
    }

    /// A frame has shown all changes so far.
    #[inline]
    pub(crate) fn was_drawn(&mut self) {
        self.terminal.clear_damage();
    }
}
