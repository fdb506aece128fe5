//! pcvt's mouse emulator: while Num Lock is on, the keypad moves the pointer and three keys are its buttons.

use core::fmt;
use core::time::Duration;

use crate::key_name::{self, Named};
use crate::text::{lookup, number_in};
use crate::{Buttons, Error, ErrorKind, KeyCode, Output};

const FAST_STEPS: i8 = 6;
const MAX_ACCEL_MICROSECONDS: u32 = 60_000_000;
const BUTTONS: [(&str, Buttons); 3] =
    [("left", Buttons::LEFT), ("middle", Buttons::MIDDLE), ("right", Buttons::RIGHT)];
const SWITCH: [(&str, bool); 2] = [("on", true), ("off", false)];
const PLING: Output = Output::Beep { hertz: 1500, milliseconds: 50 };
const PLONG: Output = Output::Beep { hertz: 500, milliseconds: 50 };

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub enabled: bool,
    /// In the order of `BUTTONS`.
    keys: [KeyCode; 3],
    sticky: bool,
    accel: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        let keys = [KeyCode::F1, KeyCode::F2, KeyCode::F3];
        Self { enabled: false, keys, sticky: false, accel: Duration::from_millis(500) }
    }
}

impl Settings {
    pub(crate) fn updated(mut self, text: &str) -> Result<Self, Error> {
        const FORM: &str = "on, off, left=KEY, middle=KEY, right=KEY, sticky=on|off or accel=MICROSECONDS";
        for word in text.split_whitespace().chain(text.trim().is_empty().then_some("")) {
            let Some((name, value)) = word.split_once('=') else {
                self.enabled = lookup(&SWITCH, word).ok_or_else(|| Error::expected(FORM, word))?;
                continue;
            };
            if let Some(index) = BUTTONS.iter().position(|entry| entry.0.eq_ignore_ascii_case(name)) {
                self.keys[index] = key_name::parse(value)?;
            } else if name.eq_ignore_ascii_case("sticky") {
                self.sticky = lookup(&SWITCH, value).ok_or_else(|| Error::expected("on or off", value))?;
            } else if name.eq_ignore_ascii_case("accel") {
                self.accel = Duration::from_micros(
                    number_in(value, 0..=MAX_ACCEL_MICROSECONDS, "microseconds")?.into(),
                );
            } else {
                return Err(Error::expected(FORM, word));
            }
        }
        for (index, &key) in self.keys.iter().enumerate() {
            if self.keys[..index].contains(&key) || key == KeyCode::NUM_LOCK || direction(key).is_some() {
                let cause = format_args!(
                    "{} cannot be the {} button: it has other work",
                    Named(key),
                    BUTTONS[index].0
                );
                return Err(Error::new(ErrorKind::Invalid, cause));
            }
        }
        Ok(self)
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let switch = |on| if on { "on" } else { "off" };
        f.write_str(switch(self.enabled))?;
        for ((name, _), key) in BUTTONS.iter().zip(self.keys) {
            write!(f, " {name}={}", Named(key))?;
        }
        write!(f, " sticky={} accel={}", switch(self.sticky), self.accel.as_micros())
    }
}

/// Which way a keypad key points, downwards positive.
fn direction(key: KeyCode) -> Option<(i8, i8)> {
    Some(match key {
        KeyCode::KEYPAD_7 => (-1, -1),
        KeyCode::KEYPAD_8 => (0, -1),
        KeyCode::KEYPAD_9 => (1, -1),
        KeyCode::KEYPAD_4 => (-1, 0),
        KeyCode::KEYPAD_6 => (1, 0),
        KeyCode::KEYPAD_1 => (-1, 1),
        KeyCode::KEYPAD_2 => (0, 1),
        KeyCode::KEYPAD_3 => (1, 1),
        _ => return None,
    })
}

/// One thing that the emulated mouse did.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Report {
    pub steps: (i8, i8),
    pub buttons: Buttons,
}

impl Report {
    /// In the Mouse Systems protocol a button that is down has its bit clear, and upwards is positive.
    pub(crate) fn packet(self) -> [u8; 5] {
        let up = |button, bit: u8| if self.buttons.contains(button) { 0 } else { bit };
        let header = 0x80 | up(Buttons::LEFT, 4) | up(Buttons::MIDDLE, 2) | up(Buttons::RIGHT, 1);
        [header, self.steps.0 as u8, -self.steps.1 as u8, 0, 0]
    }

    pub(crate) fn is_movement(self) -> bool {
        self.steps != (0, 0)
    }

    /// The sound of going from `before` to these buttons.
    pub(crate) fn sound(self, before: Buttons) -> Option<Output> {
        (self.buttons != before).then(|| if before.contains(self.buttons) { PLONG } else { PLING })
    }
}

#[derive(Debug, Default)]
pub(crate) struct KeypadMouse {
    pub settings: Settings,
    buttons: Buttons,
}

impl KeypadMouse {
    /// What a key does that has been down for `held_for`, if it is one of the mouse's.
    pub(crate) fn press(&mut self, key: KeyCode, held_for: Duration) -> Option<Report> {
        if let Some((dx, dy)) = direction(key) {
            let steps = if held_for >= self.settings.accel { FAST_STEPS } else { 1 };
            return Some(Report { steps: (dx * steps, dy * steps), buttons: self.buttons });
        }
        let button = self.button(key)?;
        self.set(match self.settings.sticky {
            true => button - self.buttons,
            false => button | self.buttons,
        })
    }

    pub(crate) fn release(&mut self, key: KeyCode) -> Option<Report> {
        let button = self.button(key).filter(|_| !self.settings.sticky)?;
        self.set(self.buttons - button)
    }

    pub(crate) fn release_all(&mut self) -> Option<Report> {
        self.set(Buttons::empty())
    }

    fn button(&self, key: KeyCode) -> Option<Buttons> {
        self.settings.keys.iter().position(|&bound| bound == key).map(|index| BUTTONS[index].1)
    }

    fn set(&mut self, buttons: Buttons) -> Option<Report> {
        (core::mem::replace(&mut self.buttons, buttons) != buttons)
            .then_some(Report { steps: (0, 0), buttons })
    }
}
