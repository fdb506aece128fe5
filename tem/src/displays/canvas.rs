//! One frame for one head: its screen, a saver or nothing, with the pointer and the power.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use tem_core::{Color, CursorShape};
use tem_draw::{CACHE_BYTES, Painter, Renderer, View, batch_bytes};
use tem_font::{Face, builtin};
use visual_io::{Batch, Cursor, Error, Geometry, Point, Pointer, PointerFields, Power, Request, Transport};

use super::frames::BlinkPhase;
use crate::numbers::ScreenId;
use crate::overlay::Overlay;
use crate::screens::Screen;
use crate::screens::fonts::NamedFont;

/// What is known of a display's pointer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PointerState {
    Unknown,
    Hidden,
    At(Point),
}

pub(super) enum Content<'a> {
    Screen(&'a Screen, BlinkPhase),
    /// The saver's frame of this number.
    Stars(u32),
    Black,
    /// The picture stays as it is, since nobody can see it.
    Unchanged,
}

pub(super) struct Frame<'a> {
    pub(super) content: Content<'a>,
    pub(super) shown: Option<ScreenId>,
    pub(super) overlay: Overlay,
    pub(super) power: Option<Power>,
}

/// What is known of the picture on a head that answers.
pub(super) struct Canvas {
    geometry: Geometry,
    has_pointer: bool,
    pointer: PointerState,
    renderer: Renderer<Vec<u8>>,
    painter: Painter,
    /// The head has yet to be set up for the screen that it is to show.
    is_fresh: bool,
    has_reported_failure: bool,
}

impl Canvas {
    pub(super) fn new(geometry: Geometry) -> Self {
        Self {
            geometry,
            has_pointer: false,
            pointer: PointerState::Unknown,
            renderer: Renderer::new(geometry, vec![0; CACHE_BYTES]),
            painter: Painter::default(),
            is_fresh: true,
            has_reported_failure: false,
        }
    }

    pub(super) fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    pub(super) fn reshape(&mut self, geometry: Geometry, has_pointer: bool) {
        self.geometry = geometry;
        self.has_pointer = has_pointer && !geometry.format.is_text();
        self.renderer.set_geometry(geometry);
        self.start_over();
    }

    pub(super) fn start_over(&mut self) {
        self.is_fresh = true;
    }

    #[inline]
    pub(super) fn is_fresh(&self) -> bool {
        self.is_fresh
    }

    pub(super) fn forget_glyphs(&mut self) {
        self.renderer.forget_glyphs();
        self.start_over();
    }

    /// True only the first time.
    pub(super) fn may_report_failure(&mut self) -> bool {
        !mem::replace(&mut self.has_reported_failure, true)
    }

    /// Takes on the fonts of `screen`, and gives the room that a whole frame of it takes.
    pub(super) fn prepare(&mut self, screen: Option<&Screen>) -> usize {
        match screen.map(Screen::layout) {
            Some(layout) => {
                self.painter.set_fonts(layout.fonts());
                self.painter.batch_bytes(&self.geometry, &layout.font.font(), layout.scale)
            }
            None => batch_bytes(&self.geometry, &tem_draw::automatic_font(&self.geometry).font, 1),
        }
    }

    /// Sends one frame, and says whether anything in it blinks.
    #[inline]
    pub(super) fn draw(
        &mut self,
        frame: &Frame<'_>,
        batch: &mut Batch<'_>,
        transport: &mut impl Transport,
    ) -> Result<bool, Error> {
        if mem::take(&mut self.is_fresh) {
            self.renderer.invalidate();
            batch.push(Request::Show(frame.shown.map_or(0, ScreenId::number).into()))?;
        }
        if let Some(power) = frame.power {
            batch.push(Request::SetPower(power))?;
        }
        let pointer = match frame.overlay.pointer {
            Some(at) => PointerState::At(Point { x: at.x as i16, y: at.y as i16 }),
            None => PointerState::Hidden,
        };
        if self.has_pointer && pointer != self.pointer {
            change_pointer(self.pointer, pointer, batch)?;
        }
        let mut blinks = false;
        match frame.content {
            Content::Screen(screen, phase) => {
                blinks = self.draw_screen(screen, phase, frame, batch, transport)?
            }
            Content::Stars(tick) => {
                let font = NamedFont::Builtin(tem_draw::automatic_font(&self.geometry));
                self.renderer.draw_stars(&View::new(face(&font), 1), tick, batch, transport)?;
            }
            Content::Black => {
                batch.push(Request::Cursor(Cursor::default()))?;
                batch.push(Request::Clear(visual_io::Color::BLACK))?;
                batch.submit(transport)?;
            }
            Content::Unchanged => batch.submit(transport)?,
        }
        if self.has_pointer {
            self.pointer = pointer;
        }
        Ok(blinks)
    }

    #[inline]
    fn draw_screen(
        &mut self,
        screen: &Screen,
        phase: BlinkPhase,
        Frame { overlay, .. }: &Frame<'_>,
        batch: &mut Batch<'_>,
        transport: &mut impl Transport,
    ) -> Result<bool, Error> {
        let settings = screen.settings();
        let is_text = self.geometry.format.is_text();
        let cursor = screen.terminal().display_cursor();
        // A text mode's own cursor is blinked by the adapter. The inverted cell that can stand in
        // for it is the one that shows the mouse, which has the first claim.
        let inverts = is_text
            && settings.inverse_cursor
            && cursor.style.shape == CursorShape::Block
            && overlay.pointer.is_none();
        let cursor_blinks = cursor.style.blinking && cursor.visible && (!is_text || inverts);
        let cursor_on = !(cursor_blinks && phase.cursor_dark);

        let mut view = View::new(face(&screen.layout().font), screen.layout().scale);
        view.border = settings.border.unwrap_or(Color::Default);
        view.reverse = settings.reverse;
        view.cursor_lines = settings.scan_lines;
        view.blink_on = !phase.text_dark;
        view.flash = overlay.flashing == Some(screen.id());
        if inverts {
            view.cursor_on = false;
            view.pointer = (cursor.visible && cursor_on).then_some((cursor.col, cursor.row));
        } else {
            view.cursor_on = cursor_on;
            view.pointer = overlay.pointer.filter(|_| !self.has_pointer).map(|at| (at.col, at.row));
            view.pointer_glyph = overlay.pointer_glyph.filter(|_| is_text);
        }
        self.renderer.draw_with(&mut self.painter, screen.terminal(), &view, batch, transport)?;
        Ok(cursor_blinks || self.renderer.shows_blinking_text())
    }
}

#[inline]
fn face(font: &NamedFont) -> Face<'_> {
    Face { font: font.font(), fallback: Some(&builtin::FALLBACK) }
}

/// The shape stays the display's own, whoever set it.
#[inline(never)]
fn change_pointer(old: PointerState, new: PointerState, batch: &mut Batch) -> Result<(), Error> {
    let (set, enabled, position) = match (old, new) {
        (PointerState::At(_), PointerState::At(position)) => {
            return batch.push(Request::MovePointer(position));
        }
        (_, PointerState::At(position)) => (PointerFields::ENABLED | PointerFields::POSITION, 1, position),
        _ => (PointerFields::ENABLED, 0, Point::default()),
    };
    batch.push(Request::SetPointer(&Pointer { set, enabled, position, ..Pointer::default() }))
}
