//! One frame for one head: its screen, a saver or nothing, with the pointer and the power.

use core::mem;

use tem_core::{Color, CursorShape};
use tem_draw::{MIN_BATCH_BYTES, View, batch_bytes};
use tem_font::{Face, builtin};
use visual_io::{Batch, Cursor, Error, Point, Pointer, PointerFields, Request};

use crate::blanker::Saver;
use crate::console::Console;
use crate::fonts::Named;
use crate::system::{System, transport};

/// A frame that needs more than this takes several calls.
const MAX_BATCH_BYTES: usize = 4 << 20;

/// What is known of a display's pointer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PointerState {
    Unknown,
    Hidden,
    At(Point),
}

impl Console {
    /// Readies a head for its screen: the mode, the font, and room for a frame.
    #[inline(never)]
    pub(crate) fn set_up(&mut self, system: &mut dyn System, head: usize) {
        let shown = self.heads[head].shown.filter(|&number| self.use_screen(system, number).is_ok());
        if let Some(number) = shown {
            self.enter_mode(system, head, number);
        }
        let Some(display) = &mut self.heads[head].display else { return };
        let (geometry, screen) = (display.geometry, shown.map(|number| &self.screens[number]));
        let scan_lines = usize::from(geometry.cell_height);
        let font = match screen {
            Some(screen) if !geometry.format.is_text() => screen.layout.font.clone(),
            Some(screen)
                if screen.settings.font.is_some() && screen.layout.font.suits_text_mode(scan_lines) =>
            {
                screen.layout.font.clone()
            }
            Some(_) => self.fonts.for_text_mode(scan_lines),
            None => Named::Builtin(tem_draw::automatic_font(&geometry)),
        };
        let scale = screen.map_or(1, |screen| screen.layout.scale);
        let (batch, wanted) = (&mut self.frames.batch, batch_bytes(&geometry, &font.font(), scale));
        let wanted = wanted.min(MAX_BATCH_BYTES);
        if wanted > batch.len() {
            let has_room = batch.try_reserve_exact(wanted - batch.len()).is_ok();
            batch.resize(if has_room { wanted } else { batch.len().max(MIN_BATCH_BYTES) }, 0);
        }
        display.font = Some(font);
        display.renderer.invalidate();
    }

    /// Sends one frame, and says whether anything in it blinks.
    #[inline]
    pub(crate) fn draw(
        &mut self,
        system: &mut dyn System,
        head: usize,
        is_fresh: bool,
        even_blanked: bool,
    ) -> Result<bool, Error> {
        let (shown, saver) = (self.heads[head].shown, self.blanker.saver());
        let Some(display) = self.heads[head].display.as_deref_mut() else { return Ok(false) };
        let Some(font) = &display.font else { return Ok(false) };
        let (mut batch, mut transport) = (Batch::new(&mut self.frames.batch), transport(system, head));
        if is_fresh {
            batch.push(Request::Show(shown.unwrap_or(0) as u16))?;
        }
        if let Some(power) = self.blanker.power_due(head) {
            batch.push(Request::SetPower(power))?;
        }
        let mouse = (self.mouse.shows && shown == self.focus.active && saver.is_none())
            .then(|| self.input.position());
        let pointer = mouse
            .map_or(PointerState::Hidden, |at| PointerState::At(Point { x: at.x as i16, y: at.y as i16 }));
        if display.has_pointer && pointer != display.pointer {
            change_pointer(display.pointer, pointer, &mut batch)?;
        }

        let mut view = View::new(Face { font: font.font(), fallback: Some(&builtin::FALLBACK) }, 1);
        let mut blinks = false;
        match (saver, shown.map(|number| &mut self.screens[number]).filter(|screen| screen.used)) {
            (Some(Saver::Stars), _) => {
                let tick = self.blanker.next_star(head, is_fresh);
                display.renderer.draw_stars(&view, tick, &mut batch, &mut transport)?;
            }
            (Some(_), _) if !even_blanked => batch.submit(&mut transport)?,
            (_, None) => {
                batch.push(Request::Cursor(Cursor::default()))?;
                batch.push(Request::Clear(visual_io::Color::BLACK))?;
                batch.submit(&mut transport)?;
            }
            (_, Some(screen)) => {
                let (settings, is_text) = (&screen.settings, display.geometry.format.is_text());
                let cursor = screen.terminal.display_cursor();
                // A text mode's own cursor is blinked by the adapter. The inverted cell that can stand in
                // for it is the one that shows the mouse, which has the first claim.
                let inverts = is_text
                    && settings.inverse_cursor
                    && cursor.style.shape == CursorShape::Block
                    && mouse.is_none();
                let cursor_blinks = cursor.style.blinking && cursor.visible && (!is_text || inverts);
                view.scale = screen.layout.scale;
                view.border = settings.border.unwrap_or(Color::Default);
                (view.reverse, view.cursor_lines) = (settings.reverse, settings.scan_lines);
                view.cursor_on = !(cursor_blinks && self.frames.cursor_dark);
                view.blink_on = !self.frames.text_dark;
                view.flash = self.bell.flashing == shown;
                view.pointer = mouse.filter(|_| !display.has_pointer).map(|at| (at.col, at.row));
                view.pointer_glyph = self.mouse.glyph.filter(|_| is_text);
                if inverts {
                    view.pointer = (cursor.visible && view.cursor_on).then_some((cursor.col, cursor.row));
                    (view.cursor_on, view.pointer_glyph) = (false, None);
                }
                display.renderer.draw(&screen.terminal, &view, &mut batch, &mut transport)?;
                screen.terminal.clear_damage();
                self.frames.count += 1;
                blinks = saver.is_none() && (cursor_blinks || display.renderer.shows_blinking_text());
            }
        }
        self.blanker.power_was_set(head);
        if display.has_pointer {
            display.pointer = pointer;
        }
        Ok(blinks)
    }

    #[cold]
    pub(crate) fn drawing_failed(&mut self, system: &mut dyn System, head: usize, error: Error) {
        let Some(display) = &mut self.heads[head].display else { return };
        match error {
            Error::ModeChanged | Error::NotInitialised => self.mode_changed(system, head),
            Error::Transport(_) => self.lose_display(system, head),
            // Only once, since the line in the log may well cause another frame.
            _ if mem::replace(&mut display.reported_failure, true) => {}
            _ => system.log(format_args!("head {head} refused a frame: {error}")),
        }
    }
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
