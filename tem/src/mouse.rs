//! The pointer, selecting and pasting, and the view into history.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{HandleId, Refusal, Result};
use syscall::EFBIG;
use tem_core::{Point, Unit};
use tem_input::{Geometry, Selection};

use crate::console::Console;
use crate::screen::wake_all;
use crate::system::System;
use crate::{input_queue, refusals};

/// It has to fit in a screen's input, with its brackets.
pub(crate) const MAX_SELECTION_BYTES: usize = input_queue::MAX_BYTES - input_queue::MAX_REPLY_BYTES;
const MAX_PACKETS: usize = 256;
/// What the pointer moves over in a text mode, whose own unit is the cell.
const TEXT_CELL: (usize, usize) = (8, 16);

pub(crate) struct Mouse {
    pub(crate) enabled: bool,
    /// The pointer shows from its first move until the next key.
    pub(crate) shows: bool,
    /// The glyph that a text mode gives up to the pointer.
    pub(crate) glyph: Option<u8>,
    pub(crate) selection: String,
    /// The screen that the selection was taken from.
    origin: Option<usize>,
    anchor: Option<Anchor>,
    pub(crate) packets: VecDeque<u8>,
    pub(crate) packet_readers: Vec<HandleId>,
}

/// Where a selection began.
#[derive(Clone, Copy)]
struct Anchor {
    screen: usize,
    point: Point,
    unit: Unit,
}

impl Default for Mouse {
    fn default() -> Self {
        Self {
            enabled: true,
            shows: false,
            glyph: None,
            selection: String::new(),
            origin: None,
            anchor: None,
            packets: VecDeque::new(),
            packet_readers: Vec::new(),
        }
    }
}

impl Mouse {
    /// Drops what was selected on a screen.
    pub(crate) fn forget(&mut self, screen: usize) {
        self.drop_anchor(screen);
        if self.origin.is_none_or(|origin| origin == screen) {
            self.selection = String::new();
        }
    }

    pub(crate) fn drop_anchor(&mut self, screen: usize) {
        self.anchor.take_if(|anchor| anchor.screen == screen);
    }

    pub(crate) fn set_selection(&mut self, text: String, origin: Option<usize>) -> Result<()> {
        if text.len() > MAX_SELECTION_BYTES {
            return Err(Refusal::new(
                EFBIG,
                format!("a selection holds at most {MAX_SELECTION_BYTES} bytes"),
            ));
        }
        (self.selection, self.origin) = (text, origin);
        Ok(())
    }

    pub(crate) fn queue_packet(&mut self, system: &mut dyn System, packet: [u8; 5]) {
        if !self.packet_readers.is_empty() && self.packets.len() < MAX_PACKETS * packet.len() {
            self.packets.extend(packet);
            wake_all(system, &self.packet_readers);
        }
    }
}

impl Console {
    /// Asks for a frame of a screen whose view has changed.
    pub(crate) fn redraw(&mut self, number: usize) {
        if let Some(head) = self.head_showing(number) {
            self.frames.draw_soon(head);
        }
    }

    /// Tells the pointer where the focused screen's cells lie.
    pub(crate) fn aim_mouse(&mut self) {
        let Some(screen) = self.focus.active.map(|number| &self.screens[number]) else { return };
        let (layout, size) = (&screen.layout, screen.terminal.display_size());
        let geometry = match layout.mode {
            Some(visual_io::Mode::Pixel { width, height, .. }) => {
                let font = layout.font.font();
                let cell = (font.width() * layout.scale, font.height() * layout.scale);
                let display = (usize::from(width), usize::from(height));
                let margin = |side: usize, text| side.saturating_sub(text) / 2;
                let origin = (margin(display.0, size.cols * cell.0), margin(display.1, size.rows * cell.1));
                Geometry { size, cell, origin, display }
            }
            _ => Geometry::filled(size, TEXT_CELL),
        };
        self.input.set_geometry(geometry);
    }

    pub(crate) fn show_pointer(&mut self, shows: bool) {
        let showed = core::mem::replace(&mut self.mouse.shows, shows);
        if let Some(number) = self.focus.active.filter(|_| shows || showed) {
            self.redraw(number);
        }
    }

    pub(crate) fn enable_pointer(&mut self, enabled: bool) {
        if core::mem::replace(&mut self.mouse.enabled, enabled) != enabled {
            self.aim_mouse();
            self.show_pointer(enabled);
            self.unmark();
        }
    }

    /// Takes the highlight off the text that was selected last.
    fn unmark(&mut self) {
        if let Some(anchor) = self.mouse.anchor.take() {
            self.screens[anchor.screen].terminal.set_selection(None);
            self.redraw(anchor.screen);
        }
    }

    pub(crate) fn select(&mut self, system: &mut dyn System, number: usize, step: Selection) {
        if self.mouse.enabled && self.try_select(number, step).is_err() {
            self.ring_bell(system, number);
        }
    }

    fn try_select(&mut self, number: usize, step: Selection) -> Result<()> {
        let (col, row) = match step {
            Selection::Start { col, row, unit } => {
                self.unmark();
                let terminal = &mut self.screens[number].terminal;
                terminal.set_selection(None);
                self.mouse.anchor = Some(Anchor { screen: number, point: terminal.point_at(row, col), unit });
                self.redraw(number);
                if unit == Unit::Char {
                    return Ok(());
                }
                (col, row)
            }
            Selection::Extend { col, row } => (col, row),
            Selection::Finish => {
                let terminal = &self.screens[number].terminal;
                let Some(span) = terminal.selection() else { return Ok(()) };
                return self
                    .mouse
                    .set_selection(terminal.text(span).map_err(refusals::of_terminal)?, Some(number));
            }
        };
        let Some(anchor) = self.mouse.anchor.filter(|anchor| anchor.screen == number) else { return Ok(()) };
        let terminal = &mut self.screens[number].terminal;
        let span = terminal.span(anchor.point, terminal.point_at(row, col), anchor.unit);
        terminal.set_selection(Some(span.map_err(refusals::of_terminal)?));
        self.redraw(number);
        Ok(())
    }

    pub(crate) fn paste(&mut self, system: &mut dyn System) {
        let Some(number) = self.focus.active.filter(|_| !self.mouse.selection.is_empty()) else { return };
        let (text, showed) = (core::mem::take(&mut self.mouse.selection), self.mouse.shows);
        self.type_in(system, number, |terminal, send| terminal.encode_paste(&text, send));
        (self.mouse.selection, self.mouse.shows) = (text, showed);
    }

    /// Moves the view back into history, or forward if `lines` is negative, as far as there is text.
    pub(crate) fn scroll_view(&mut self, number: usize, lines: isize) {
        let terminal = &mut self.screens[number].terminal;
        let offset = terminal.view_offset().saturating_add_signed(lines).min(terminal.history_len());
        // Without the memory to show history, the view stays where it is.
        if offset != terminal.view_offset() && terminal.set_view_offset(offset).is_ok() {
            self.redraw(number);
        }
    }
}
