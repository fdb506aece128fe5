//! Where the mouse's events go.

use super::{Input, KeyboardMode};
use crate::keypad_mouse::Report;
use crate::pointer::Context;
use crate::{Buttons, Geometry, Output, event};

/// The keypad mouse's place among the holders of buttons.
const KEYPAD: usize = 2;
const KEYPAD_STEPS_A_CELL: usize = 4;
/// An absolute position is in this many parts of the display.
const ABSOLUTE_RANGE: usize = 1 << 16;

impl Input {
    fn context(&self) -> Context {
        let wants_mouse = self.program.wants_mouse && self.program.mode == KeyboardMode::Text;
        Context { modifiers: self.keyboard.modifiers(), wants_mouse, now: self.now }
    }

    /// Hands an event to a reader in event mode, and says whether there is one.
    fn pass_on(&mut self, code: i64, a: i64, b: i64) -> bool {
        let is_read = self.program.mode == KeyboardMode::Event;
        self.outputs.extend(is_read.then(|| Output::Event(event::encode(code, a, b))));
        is_read
    }

    fn move_to(&mut self, pixel: (usize, usize)) {
        self.pointer.move_to(pixel, self.context(), &mut self.outputs);
    }

    pub(super) fn move_by(&mut self, dx: i32, dy: i32) {
        self.pass_on(orbclient::EVENT_MOUSE_RELATIVE, dx.into(), dy.into());
        let from = self.position();
        self.move_to((from.x.saturating_add_signed(dx as isize), from.y.saturating_add_signed(dy as isize)));
    }

    pub(super) fn move_to_fraction(&mut self, x: u16, y: u16) {
        self.pass_on(orbclient::EVENT_MOUSE, x.into(), y.into());
        let (width, height) = self.pointer.geometry().display;
        self.move_to((usize::from(x) * width / ABSOLUTE_RANGE, usize::from(y) * height / ABSOLUTE_RANGE));
    }

    pub(super) fn move_to_cell(&mut self, col: usize, row: usize) {
        let Geometry { size, cell, origin, display } = self.pointer.geometry();
        let middle =
            |index: usize, count: usize, cell: usize| index.min(count.saturating_sub(1)) * cell + cell / 2;
        let (x, y) = (origin.0 + middle(col, size.cols, cell.0), origin.1 + middle(row, size.rows, cell.1));
        let fraction = |pixel: usize, extent: usize| (pixel * ABSOLUTE_RANGE / extent.max(1)) as i64;
        self.pass_on(orbclient::EVENT_MOUSE, fraction(x, display.0), fraction(y, display.1));
        self.move_to((x, y));
    }

    pub(super) fn set_buttons(&mut self, holder: usize, buttons: Buttons) {
        self.buttons[holder] = buttons;
        let merged = self.buttons.into_iter().collect();
        if self.program.mode == KeyboardMode::Text {
            self.pointer.set_buttons(merged, self.context(), &mut self.outputs);
        } else {
            self.report_buttons(merged);
            self.pointer.note_buttons(merged);
        }
    }

    fn report_buttons(&mut self, buttons: Buttons) {
        if core::mem::replace(&mut self.reported_buttons, buttons) != buttons {
            self.pass_on(orbclient::EVENT_BUTTON, buttons.bits().into(), 0);
        }
    }

    pub(super) fn withdraw_buttons(&mut self) {
        self.report_buttons(Buttons::empty());
        self.pointer.end_drags(self.context(), &mut self.outputs);
    }

    pub(super) fn wheel(&mut self, x: i32, y: i32) {
        if !self.pass_on(orbclient::EVENT_SCROLL, x.into(), y.into()) {
            self.pointer.wheel(x, y, self.context(), &mut self.outputs);
        }
    }

    pub(super) fn keypad_mouse_did(&mut self, report: Report) {
        self.outputs.push_back(Output::Packet(report.packet()));
        self.outputs.extend(report.sound(self.buttons[KEYPAD]));
        if report.is_movement() {
            let cell = self.pointer.geometry().cell;
            let pixels =
                |steps: i8, cell: usize| i32::from(steps) * cell.div_ceil(KEYPAD_STEPS_A_CELL) as i32;
            self.move_by(pixels(report.steps.0, cell.0), pixels(report.steps.1, cell.1));
        }
        self.set_buttons(KEYPAD, report.buttons);
    }

    /// Lets go of the keypad mouse's buttons once no key could.
    pub(crate) fn settle_keypad_mouse(&mut self) {
        if !self.is_keypad_mouse_active()
            && let Some(report) = self.keypad_mouse.release_all()
        {
            self.keypad_mouse_did(report);
        }
    }
}
