//! The pointer, and the packets of the keypad mouse.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::mem;

use daemon::HandleId;
use tem_input::{Event, Geometry};
use visual_io::{Mode, Rotation};

use crate::buffer;
use crate::effects::{Effect, Effects};
use crate::numbers::ScreenId;
use crate::screens::Screen;

const MAX_PACKETS: usize = 256;
/// What the pointer moves over in a text mode, whose own unit is the cell.
const TEXT_CELL: (usize, usize) = (8, 16);

pub(crate) struct Pointer {
    is_enabled: bool,
    /// It shows from its first move until the next key.
    shows: bool,
    /// The glyph that a text mode gives up to it.
    glyph: Option<u8>,
}

impl Default for Pointer {
    fn default() -> Self {
        Self { is_enabled: true, shows: false, glyph: None }
    }
}

impl Pointer {
    pub(crate) fn is_enabled(&self) -> bool {
        self.is_enabled
    }

    /// Says whether that is a change.
    pub(super) fn enable(&mut self, is_enabled: bool) -> bool {
        mem::replace(&mut self.is_enabled, is_enabled) != is_enabled
    }

    #[inline]
    pub(super) fn shows(&self) -> bool {
        self.shows
    }

    /// Shows the pointer where it is now, or hides it.
    pub(super) fn show(&mut self, shows: bool, over: Option<ScreenId>, effects: &mut Effects) {
        let showed = mem::replace(&mut self.shows, shows && self.is_enabled);
        if let Some(screen) = over.filter(|_| self.shows || showed) {
            effects.push(Effect::Redraw(screen));
        }
    }

    #[inline]
    pub(crate) fn glyph(&self) -> Option<u8> {
        self.glyph
    }

    pub(crate) fn set_glyph(&mut self, glyph: Option<u8>, effects: &mut Effects) {
        self.glyph = glyph;
        effects.push(Effect::RedrawAllNow);
    }
}

/// A touch screen or a tablet gives places on the panel, however the picture is turned on that.
pub(crate) fn on_picture(event: Event, rotation: Rotation) -> Event {
    let Event::MoveTo { x, y } = event else { return event };
    match rotation {
        Rotation::Upright => event,
        Rotation::Clockwise => Event::MoveTo { x: y, y: u16::MAX - x },
        Rotation::UpsideDown => Event::MoveTo { x: u16::MAX - x, y: u16::MAX - y },
        Rotation::Anticlockwise => Event::MoveTo { x: u16::MAX - y, y: x },
    }
}

/// Where a screen's cells lie on its display.
pub(super) fn geometry(screen: &Screen) -> Geometry {
    let size = screen.terminal().display_size();
    let Some(Mode::Pixel { width, height, .. }) = screen.layout().mode else {
        return Geometry::filled(size, TEXT_CELL);
    };
    let cell = screen.layout().cell();
    let display = (usize::from(width), usize::from(height));
    let margin = |side: usize, text| side.saturating_sub(text) / 2;
    let origin = (margin(display.0, size.cols * cell.0), margin(display.1, size.rows * cell.1));
    Geometry { size, cell, origin, display }
}

#[derive(Default)]
pub(crate) struct Packets {
    unread: VecDeque<u8>,
    readers: Vec<HandleId>,
}

impl Packets {
    pub(crate) fn add_reader(&mut self, handle: HandleId) {
        self.readers.push(handle);
    }

    pub(crate) fn remove_reader(&mut self, handle: HandleId) {
        self.readers.retain(|&reader| reader != handle);
        if self.readers.is_empty() {
            self.unread.clear();
        }
    }

    pub(super) fn push(&mut self, packet: [u8; 5], effects: &mut Effects) {
        if !self.readers.is_empty() && self.unread.len() < MAX_PACKETS * packet.len() {
            self.unread.extend(packet);
            effects.wake_readers(self.readers.iter().copied());
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.unread.is_empty()
    }

    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> usize {
        buffer::drain(&mut self.unread, buffer)
    }
}
