//! What programs and the log write to a screen, and Scroll Lock.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use tem_core::{ConsoleRequest, Host, Size, Style, Terminal};
use tem_input::Locks;

use super::Screen;
use crate::effects::{Effect, Effects};
use crate::numbers::ScreenId;
use crate::screens::clients::Interest;
use crate::screens::input_queue::{InputQueue, MAX_REPLY_BYTES, Origin};
use crate::screens::settings::Settings;

/// Scroll Lock gives way once it holds this much, since some writers cannot be made to wait.
const MAX_HELD_BYTES: usize = 256 << 10;

bitflags::bitflags! {
    /// The widths that programs can ask for.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(crate) struct Widths: u8 {
        const NORMAL = 1;
        const WIDE = 2;
    }
}

impl Widths {
    pub(crate) fn of(size: Size) -> Self {
        match size.cols {
            80 => Self::NORMAL,
            132 => Self::WIDE,
            _ => Self::empty(),
        }
    }
}

/// Output that Scroll Lock keeps from the terminal, so that no frame can show it.
pub(crate) enum Held {
    Output(Vec<u8>),
    Message(Style, String),
}

impl Held {
    /// The memory that it takes.
    pub(super) fn cost(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Output(bytes) => bytes.len(),
                Self::Message(_, text) => text.len(),
            }
    }
}

/// What output did besides changing cells.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::screens) struct Outcome {
    replied: bool,
    bell: bool,
    lights: bool,
    pub(in crate::screens) reset: bool,
    /// Those that the program has changed to.
    pub(in crate::screens) widths: Widths,
}

struct Listener<'a> {
    screen: ScreenId,
    effects: &'a mut Effects,
    /// Absent while the program leaves earlier replies unread.
    input: Option<&'a mut InputQueue>,
    requested: &'a mut Option<Size>,
    can_show: &'a dyn Fn(Size) -> bool,
    outcome: Outcome,
}

impl Host for Listener<'_> {
    fn reply(&mut self, bytes: &[u8]) {
        if let Some(input) = &mut self.input {
            self.outcome.replied |= input.push_whole(Origin::Terminal, |send| send(bytes));
        }
    }

    fn bell(&mut self) {
        self.outcome.bell = true;
    }

    fn reset(&mut self) {
        self.outcome.reset = true;
        *self.requested = None;
    }

    fn allow_resize(&mut self, wanted: Size) -> bool {
        let is_allowed = !Widths::of(wanted).is_empty() && (self.can_show)(wanted);
        if is_allowed {
            *self.requested = Some(wanted);
            self.outcome.widths |= Widths::of(wanted);
        }
        is_allowed
    }

    fn set_selection(&mut self, text: &str) {
        let mut copy = String::new();
        if copy.try_reserve_exact(text.len()).is_ok() {
            copy.push_str(text);
            self.effects.push(Effect::SelectionOffered(self.screen, copy));
        }
    }

    fn request(&mut self, request: ConsoleRequest) {
        self.effects.push(Effect::Setterm(self.screen, request));
    }
}

impl Screen {
    /// Runs a program's output through the emulator. `can_show` says whether it may have a size that it asks for.
    #[inline]
    pub(in crate::screens) fn write(
        &mut self,
        bytes: &[u8],
        can_show: impl Fn(&Settings, Size) -> bool,
        effects: &mut Effects,
    ) -> Outcome {
        let outcome = self.listen(can_show, effects, |terminal, host| terminal.write(bytes, host));
        if outcome != Outcome::default() {
            self.report(outcome, effects);
        }
        outcome
    }

    /// Tells the program of another size or background, if it has asked to hear of that.
    pub(super) fn send_notices(&mut self, effects: &mut Effects) {
        let outcome = self.listen(|_, _| false, effects, |terminal, host| terminal.send_notices(host));
        self.report(outcome, effects);
    }

    /// Lets `act` work on the terminal, and gathers what that says to its host.
    #[inline]
    fn listen(
        &mut self,
        can_show: impl Fn(&Settings, Size) -> bool,
        effects: &mut Effects,
        act: impl FnOnce(&mut Terminal, &mut dyn Host),
    ) -> Outcome {
        let leds = self.terminal.leds();
        let mut listener = Listener {
            screen: self.id,
            effects,
            input: Some(&mut self.input).filter(|input| input.len() < MAX_REPLY_BYTES),
            requested: &mut self.choices.requested,
            can_show: &|size| can_show(&self.choices.settings, size),
            outcome: Outcome::default(),
        };
        act(&mut self.terminal, &mut listener);
        Outcome { lights: leds != self.terminal.leds(), ..listener.outcome }
    }

    #[cold]
    fn report(&mut self, outcome: Outcome, effects: &mut Effects) {
        if outcome.reset {
            self.restore_text_keys(effects);
            effects.push(Effect::Erased(self.id));
        }
        if outcome.replied {
            effects.wake_readers(self.clients.with(Interest::Input));
        }
        if outcome.bell {
            effects.push(Effect::Bell(self.id));
        }
        if outcome.lights {
            effects.push(Effect::LightsChanged);
        }
    }

    pub(crate) fn write_message(&mut self, text: &str, style: Style) {
        self.terminal.write_message(text, style);
    }

    /// Does again what output did under the last server, which allowed it these `widths`.
    pub(crate) fn replay(&mut self, bytes: &[u8], widths: Widths) {
        let can_show = |_: &Settings, size| widths.contains(Widths::of(size));
        self.listen(can_show, &mut Effects::default(), |terminal, host| terminal.write(bytes, host));
        // Whoever asked has had the answers, or has gone.
        self.input = InputQueue::default();
    }

    /// Whether Scroll Lock holds the output.
    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.locks.contains(Locks::SCROLL)
    }

    pub(crate) fn held(&self) -> &[Held] {
        &self.held
    }

    pub(crate) fn hold(&mut self, output: Held) {
        self.held_bytes += output.cost();
        self.held.push(output);
    }

    pub(crate) fn holds_too_much(&self) -> bool {
        self.held_bytes > MAX_HELD_BYTES
    }

    pub(crate) fn take_held(&mut self) -> Vec<Held> {
        self.held_bytes = 0;
        mem::take(&mut self.held)
    }
}
