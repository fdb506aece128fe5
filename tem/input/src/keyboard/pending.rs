//! Characters that wait for the next key: accents and compose sequences.

use tem_core::{Key, Modifiers};

use crate::keymap::{Accent, compose};
use crate::output::Outputs;
use crate::{Keymap, Output};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Pending {
    #[default]
    Nothing,
    Accent(Accent),
    Compose,
    ComposeAfter(char),
}

impl Pending {
    pub(super) fn dead_key(&mut self, accent: Accent, keymap: &Keymap, out: &mut Outputs) {
        match *self {
            Self::Nothing => *self = Self::Accent(accent),
            Self::Accent(waiting) => {
                out.push_back(text(keymap.spacing(waiting)));
                *self = if waiting == accent { Self::Nothing } else { Self::Accent(accent) };
            }
            Self::Compose | Self::ComposeAfter(_) => {
                self.key(Key::Char(keymap.spacing(accent)), Modifiers::empty(), keymap, out);
            }
        }
    }

    /// Passes a key on, joined with whatever waits for it. Characters that do not join are all sent.
    pub(super) fn key(&mut self, key: Key, modifiers: Modifiers, keymap: &Keymap, out: &mut Outputs) {
        let waiting = core::mem::take(self);
        if waiting == Self::Nothing || modifiers.intersects(Modifiers::CTRL | Modifiers::ALT) {
            return out.push_back(Output::Key(key, modifiers));
        }
        let c = match key {
            Key::Char(c) if !c.is_control() => c,
            Key::Backspace | Key::Escape => return,
            _ => return out.push_back(Output::Key(key, modifiers)),
        };
        let (first, joined) = match waiting {
            Self::Accent(accent) if c == ' ' => return out.push_back(text(keymap.spacing(accent))),
            Self::Accent(accent) => (keymap.spacing(accent), keymap.accented(accent, c)),
            Self::ComposeAfter(first) => (first, compose(first, c)),
            Self::Compose | Self::Nothing => return *self = Self::ComposeAfter(c),
        };
        match joined {
            Some(joined) => out.push_back(text(joined)),
            None => out.extend([text(first), text(c)]),
        }
    }
}

fn text(c: char) -> Output {
    Output::Key(Key::Char(c), Modifiers::empty())
}
