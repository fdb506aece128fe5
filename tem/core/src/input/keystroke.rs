//! All that is known of a key's press or release, for the protocols that can say more than a character.

use crate::{Key, Modifiers};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum KeyAction {
    #[default]
    Press,
    Repeat,
    Release,
}

/// A key that sends nothing, unless the program has asked for the kitty protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SilentKey {
    LeftShift,
    LeftCtrl,
    LeftAlt,
    LeftSuper,
    RightShift,
    RightCtrl,
    RightAlt,
    RightSuper,
    AltGr,
    CapsLock,
    NumLock,
    ScrollLock,
    PrintScreen,
    Pause,
}

/// The key of a [`Keystroke`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Struck {
    Key(Key),
    Silent(SilentKey),
}

impl From<Key> for Struck {
    fn from(key: Key) -> Self {
        Self::Key(key)
    }
}

impl From<SilentKey> for Struck {
    fn from(key: SilentKey) -> Self {
        Self::Silent(key)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Keystroke {
    pub key: Struck,
    /// All that are held, Shift too where it made the character. For a modifier key, as they are after the event.
    pub modifiers: Modifiers,
    pub action: KeyAction,
    pub caps_lock: bool,
    pub num_lock: bool,
    /// A text key's character with no modifier. Composed text has none.
    pub unshifted: Option<char>,
    /// Its character with Shift alone.
    pub shifted: Option<char>,
    /// The unshifted character of the same key on a US keyboard.
    pub base: Option<char>,
    /// It is one of the keypad's cursor and editing keys.
    pub on_keypad: bool,
}

impl Keystroke {
    /// A press, with nothing known of the layout.
    pub fn new(key: impl Into<Struck>, modifiers: Modifiers) -> Self {
        Self {
            key: key.into(),
            modifiers,
            action: KeyAction::Press,
            caps_lock: false,
            num_lock: false,
            unshifted: None,
            shifted: None,
            base: None,
            on_keypad: false,
        }
    }
}
