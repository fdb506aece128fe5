//! All keyboards and mice as one, seen from the screen that has the focus.

mod keys;
mod mouse;

use core::time::Duration;

use ps2_protocol::KeySet;
use tem_core::Modifiers;

use self::keys::Repeating;
use crate::chord::{Binding, Trigger};
use crate::keyboard::Keyboard;
use crate::keypad_mouse::KeypadMouse;
use crate::output::Outputs;
use crate::pointer::Pointer;
use crate::{
    Buttons, Command, Effect, Event, Geometry, KeyCode, KeyEvent, Keymap, Locks, Output, Position, Repeat,
    Source,
};

/// What a screen's reader is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KeyboardMode {
    #[default]
    Text,
    /// XT scancodes.
    Raw,
    /// `orbclient` events, of the mouse as well.
    Event,
}

/// What the program on the focused screen has asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Program {
    pub mode: KeyboardMode,
    /// DECARM.
    pub auto_repeat: bool,
    pub wants_mouse: bool,
}

impl Default for Program {
    fn default() -> Self {
        Self { mode: KeyboardMode::Text, auto_repeat: true, wants_mouse: false }
    }
}

/// Turns [`Event`]s into [`Output`]s.
///
/// After each call that takes `&mut self`, act on every [`next_effect`](Self::next_effect) before
/// feeding another event: a command may move the focus. Times are on any one monotonic clock.
#[derive(Debug)]
pub struct Input {
    /// The keymap as it was loaded, from which single keys are restored.
    pub(crate) layout: Keymap,
    pub(crate) keyboard: Keyboard,
    pub(crate) repeat: Repeat,
    pub(crate) keypad_mouse: KeypadMouse,
    pointer: Pointer,
    /// By source, and last the keypad mouse's.
    buttons: [Buttons; 3],
    program: Program,
    repeating: Option<Repeating>,
    /// The keys that a reader in raw or event mode believes to be down.
    reported_keys: KeySet,
    reported_buttons: Buttons,
    now: Duration,
    outputs: Outputs,
}

impl Default for Input {
    fn default() -> Self {
        Self::new()
    }
}

impl Input {
    /// With the US layout and the default chords.
    pub fn new() -> Self {
        let layout = Keymap::default();
        Self {
            keyboard: Keyboard::new(layout.clone()),
            layout,
            repeat: Repeat::default(),
            keypad_mouse: KeypadMouse::default(),
            pointer: Pointer::new(),
            buttons: Default::default(),
            program: Program::default(),
            repeating: None,
            reported_keys: KeySet::default(),
            reported_buttons: Buttons::empty(),
            now: Duration::ZERO,
            outputs: Outputs::default(),
        }
    }

    pub fn feed(&mut self, source: Source, event: Event, now: Duration) {
        self.now = now;
        let held = self.buttons[source as usize];
        match event {
            Event::Key(event) => self.key(source, event),
            Event::MoveBy { dx, dy } => self.move_by(dx, dy),
            Event::MoveTo { x, y } => self.move_to_fraction(x, y),
            Event::MoveToCell { col, row } => self.move_to_cell(col, row),
            Event::Buttons(buttons) => self.set_buttons(source as usize, buttons),
            Event::Press(buttons) => self.set_buttons(source as usize, held | buttons),
            Event::Release(buttons) => self.set_buttons(source as usize, held - buttons),
            Event::Wheel { x, y } => self.wheel(x, y),
            Event::Paste => self.outputs.push_back(Output::Command(Command::Paste)),
            Event::Repeat(repeat) => self.repeat = repeat,
        }
    }

    /// As [`next_effect`](Self::next_effect), but passes over releases, modifier keys and controls.
    pub fn next_output(&mut self) -> Option<Output> {
        core::iter::from_fn(|| self.next_effect()).find_map(Effect::into_output)
    }

    pub fn next_effect(&mut self) -> Option<Effect> {
        // Text among scancodes or events would be read as keys that nobody pressed.
        let takes_text = self.program.mode == KeyboardMode::Text;
        core::iter::from_fn(|| self.outputs.take_first())
            .find(|effect| takes_text || *effect != Effect::Output(Output::Command(Command::Paste)))
    }

    /// Lets go of a source's keys and buttons: its driver died, or its releases went elsewhere.
    pub fn release_all(&mut self, source: Source) {
        self.keyboard.interrupt();
        for key in self.keyboard.held.keys_of(source).iter() {
            self.key(source, KeyEvent { key, pressed: false });
        }
        self.set_buttons(source as usize, Buttons::empty());
    }

    /// Call it before the focus moves. The outputs are for the screen that loses it, whose
    /// program sees every key and button released.
    pub fn leave(&mut self) {
        self.repeating = None;
        self.keyboard.leave(&mut self.outputs);
        self.withdraw_keys();
        self.withdraw_buttons();
    }

    /// Call it when the focus has moved. The outputs are for the screen that gains it, where
    /// modifiers that are still held still count.
    pub fn enter(&mut self, program: Program, locks: Locks) {
        self.program = program;
        self.set_locks(locks);
        self.report_modifiers();
    }

    /// Call it before feeding events or ticking, whenever the focused program may have changed its modes.
    pub fn set_program(&mut self, program: Program) {
        let changes_mode = program.mode != self.program.mode;
        self.program = program;
        if changes_mode {
            // The reader now expects another form, so it is not told of releases in the old one.
            (self.reported_keys, self.reported_buttons, self.repeating) = Default::default();
            self.keyboard.forget_strokes();
            self.report_modifiers();
        }
    }

    /// Call it with [`set_program`](Self::set_program). On the alternate screen, which has no history,
    /// Shift+PgUp and Shift+PgDn go to the program.
    pub fn set_alternate_screen(&mut self, is_alternate: bool) {
        self.keyboard.is_alternate_screen = is_alternate;
    }

    /// Call it before [`enter`](Self::enter): each screen has its own group of the layout.
    pub fn set_screen(&mut self, screen: usize) {
        self.keyboard.groups.focus(screen);
    }

    /// Puts a screen back in the Latin group, in which the next user can log in.
    pub fn end_session(&mut self, screen: usize) {
        self.keyboard.end_session(screen);
    }

    /// The command that a chord is bound to.
    pub fn command_of(&self, modifiers: Modifiers, key: KeyCode) -> Option<Command> {
        match self.keyboard.chords.find(modifiers, Trigger::Key(key))? {
            Binding::Command(command) => Some(command),
            _ => None,
        }
    }

    /// The lights for a screen with these locks: a layout may use one to show its group.
    pub fn lights(&self, locks: Locks) -> Locks {
        self.keyboard.lights(locks)
    }

    pub fn is_sticky(&self) -> bool {
        self.keyboard.latches.is_sticky()
    }

    /// With sticky modifiers a tap of one counts for the next key, and two taps count until a third.
    pub fn set_sticky(&mut self, is_sticky: bool) {
        self.keyboard.latches.set_sticky(is_sticky);
    }

    pub fn locks(&self) -> Locks {
        self.keyboard.locks
    }

    pub fn set_locks(&mut self, locks: Locks) {
        self.keyboard.locks = locks;
        self.settle_keypad_mouse();
    }

    pub fn repeat(&self) -> Repeat {
        self.repeat
    }

    /// The layout in use, with the changes made to single keys.
    pub fn keymap(&self) -> &Keymap {
        &self.keyboard.keymap
    }

    /// Changes the layout, and drops the changes made to single keys.
    pub fn set_keymap(&mut self, keymap: Keymap) {
        self.keyboard.set_keymap(keymap.clone());
        self.layout = keymap;
    }

    pub fn position(&self) -> Position {
        self.pointer.position()
    }

    pub fn set_geometry(&mut self, geometry: Geometry) {
        self.pointer.set_geometry(geometry);
    }
}
