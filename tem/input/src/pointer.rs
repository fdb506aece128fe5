//! The merged mouse: where it is, and whether its buttons select text or go to the program.

use core::time::Duration;

use tem_core::{Modifiers, MouseAction, MouseButton, MouseEvent, Size, Unit};

use crate::output::Outputs;
use crate::{Buttons, Command, Output, Selection};

/// Clicks on one cell count as a double or triple click if they come within this of each other.
const CLICK_TIME: Duration = Duration::from_millis(500);
const LINES_A_NOTCH: i32 = 3;
/// The most notches of one event that are reported to a program.
const MAX_NOTCHES: u32 = 127;
const BUTTONS: [(Buttons, MouseButton); 5] = [
    (Buttons::LEFT, MouseButton::Left),
    (Buttons::MIDDLE, MouseButton::Middle),
    (Buttons::RIGHT, MouseButton::Right),
    (Buttons::BACK, MouseButton::Back),
    (Buttons::FORWARD, MouseButton::Forward),
];

/// Where the cells lie on the display. Pairs are across, then down, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub size: Size,
    pub cell: (usize, usize),
    pub origin: (usize, usize),
    pub display: (usize, usize),
}

impl Geometry {
    /// A display that the cells fill. A text mode counts as cells of 8 by 16.
    pub fn filled(size: Size, cell: (usize, usize)) -> Self {
        Self { size, cell, origin: (0, 0), display: (size.cols * cell.0, size.rows * cell.1) }
    }
}

/// The pointer's place: a pixel of the display, and the cell nearest to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub x: usize,
    pub y: usize,
    pub col: usize,
    pub row: usize,
}

/// What the pointer needs to know of the keyboard and the program.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Context {
    pub modifiers: Modifiers,
    pub wants_mouse: bool,
    pub now: Duration,
}

impl Context {
    /// As in xterm, Shift takes the mouse back from the program.
    fn reports(self) -> bool {
        self.wants_mouse && !self.modifiers.contains(Modifiers::SHIFT)
    }
}

#[derive(Clone, Copy, Debug)]
struct Click {
    cell: (usize, usize),
    at: Duration,
    unit: Unit,
}

#[derive(Debug)]
pub(crate) struct Pointer {
    geometry: Geometry,
    position: Position,
    buttons: Buttons,
    /// The buttons whose press went to the program, so that their release must too.
    reported: Buttons,
    /// The buttons that are dragging a selection.
    selecting: Buttons,
    last_click: Option<Click>,
}

impl Pointer {
    pub(crate) fn new() -> Self {
        let geometry = Geometry::filled(Size::new(80, 25), (8, 16));
        let none = Buttons::empty();
        let position = Position::default();
        let mut pointer =
            Self { geometry, position, buttons: none, reported: none, selecting: none, last_click: None };
        pointer.position = pointer.position_at(geometry.display.0 / 2, geometry.display.1 / 2);
        pointer
    }

    pub(crate) fn position(&self) -> Position {
        self.position
    }

    pub(crate) fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// The pointer keeps its place relative to the display.
    pub(crate) fn set_geometry(&mut self, geometry: Geometry) {
        let old = core::mem::replace(&mut self.geometry, geometry).display;
        let x = self.position.x * geometry.display.0 / old.0.max(1);
        let y = self.position.y * geometry.display.1 / old.1.max(1);
        self.position = self.position_at(x, y);
    }

    fn position_at(&self, x: usize, y: usize) -> Position {
        let Geometry { size, cell, origin, display } = self.geometry;
        let (x, y) = (x.min(display.0.saturating_sub(1)), y.min(display.1.saturating_sub(1)));
        let index =
            |offset: usize, cell: usize, count: usize| (offset / cell.max(1)).min(count.saturating_sub(1));
        let col = index(x.saturating_sub(origin.0), cell.0, size.cols);
        Position { x, y, col, row: index(y.saturating_sub(origin.1), cell.1, size.rows) }
    }

    pub(crate) fn move_to(&mut self, (x, y): (usize, usize), context: Context, out: &mut Outputs) {
        let (old, new) = (self.position, self.position_at(x, y));
        if new == old {
            return;
        }
        self.position = new;
        out.push_back(Output::Pointer(new));
        if (new.col, new.row) == (old.col, old.row) {
            return;
        }
        if !self.selecting.is_empty() {
            self.extend(out);
        } else if context.reports() || !self.reported.is_empty() {
            let held = BUTTONS.iter().find(|entry| self.reported.contains(entry.0)).map(|entry| entry.1);
            self.report(MouseAction::Move(held), context, out);
        }
    }

    pub(crate) fn set_buttons(&mut self, buttons: Buttons, context: Context, out: &mut Outputs) {
        let changed = core::mem::replace(&mut self.buttons, buttons) ^ buttons;
        for (bit, button) in BUTTONS.into_iter().filter(|entry| changed.contains(entry.0)) {
            if buttons.contains(bit) {
                self.press(bit, button, context, out);
            } else {
                self.release(bit, button, context, out);
            }
        }
    }

    /// Records buttons that were somebody else's to act on.
    pub(crate) fn note_buttons(&mut self, buttons: Buttons) {
        self.buttons = buttons;
        self.reported &= buttons;
        self.selecting &= buttons;
    }

    /// Ends every drag, as if the buttons had been let go. They do nothing until pressed again.
    pub(crate) fn end_drags(&mut self, context: Context, out: &mut Outputs) {
        self.last_click = None;
        BUTTONS.into_iter().for_each(|(bit, button)| self.release(bit, button, context, out));
    }

    fn press(&mut self, bit: Buttons, button: MouseButton, context: Context, out: &mut Outputs) {
        if context.reports() {
            self.reported |= bit;
            return self.report(MouseAction::Press(button), context, out);
        }
        match button {
            MouseButton::Left => {
                let Position { col, row, .. } = self.position;
                let unit = self.count_click(context.now);
                self.selecting |= bit;
                out.push_back(Output::Selection(Selection::Start { col, row, unit }));
            }
            MouseButton::Right => {
                self.selecting |= bit;
                self.extend(out);
            }
            MouseButton::Middle => out.push_back(Output::Command(Command::Paste)),
            MouseButton::Back => out.push_back(Output::Command(Command::PageUp)),
            _ => out.push_back(Output::Command(Command::PageDown)),
        }
    }

    fn release(&mut self, bit: Buttons, button: MouseButton, context: Context, out: &mut Outputs) {
        if self.reported.contains(bit) {
            self.report(MouseAction::Release(button), context, out);
        } else if self.selecting == bit {
            out.push_back(Output::Selection(Selection::Finish));
        }
        self.reported -= bit;
        self.selecting -= bit;
    }

    fn count_click(&mut self, now: Duration) -> Unit {
        let cell = (self.position.col, self.position.row);
        let previous =
            self.last_click.filter(|click| click.cell == cell && now.saturating_sub(click.at) <= CLICK_TIME);
        let unit = match previous.map(|click| click.unit) {
            Some(Unit::Char) => Unit::Word,
            Some(Unit::Word) => Unit::Line,
            _ => Unit::Char,
        };
        self.last_click = Some(Click { cell, at: now, unit });
        unit
    }

    pub(crate) fn wheel(&self, x: i32, y: i32, context: Context, out: &mut Outputs) {
        if context.reports() {
            let vertical = if y > 0 { MouseButton::WheelUp } else { MouseButton::WheelDown };
            let horizontal = if x > 0 { MouseButton::WheelRight } else { MouseButton::WheelLeft };
            for (button, notches) in [(vertical, y), (horizontal, x)] {
                for _ in 0..notches.unsigned_abs().min(MAX_NOTCHES) {
                    self.report(MouseAction::Press(button), context, out);
                }
            }
        } else if y != 0 {
            out.push_back(Output::Scroll(y.saturating_mul(LINES_A_NOTCH)));
            if !self.selecting.is_empty() {
                self.extend(out);
            }
        }
    }

    fn extend(&self, out: &mut Outputs) {
        out.push_back(Output::Selection(Selection::Extend {
            col: self.position.col,
            row: self.position.row,
        }));
    }

    fn report(&self, action: MouseAction, context: Context, out: &mut Outputs) {
        let Position { col, row, .. } = self.position;
        out.push_back(Output::Mouse(MouseEvent { action, row, col, modifiers: context.modifiers }));
    }
}
