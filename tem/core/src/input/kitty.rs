//! The kitty keyboard protocol: `CSI code:shifted:base ; modifiers:action ; text u`, and its short forms.

use core::fmt;

use super::encode_key::fold_function_key;
use super::protocol::KittyFlags;
use crate::terminal::FUNCTION_KEY_CODES;
use crate::{Key, KeyAction, Keypad, Keystroke, Modifiers, SilentKey, Struck};

const CAPS_LOCK: u32 = 64;
const NUM_LOCK: u32 = 128;

/// What the protocol makes of a keystroke.
pub(super) enum Encoding {
    /// What the key sends without the protocol.
    Legacy,
    Nothing,
    Report(Report),
}

/// A control sequence, without its CSI.
pub(super) struct Report {
    code: u32,
    shifted: Option<char>,
    base: Option<char>,
    modifiers: u32,
    action: KeyAction,
    text: Option<char>,
    last: char,
}

pub(super) fn encode(stroke: &Keystroke, flags: KittyFlags) -> Encoding {
    let mut stroke = *stroke;
    if let Struck::Key(key) = stroke.key {
        let (key, modifiers) = fold_function_key(key, stroke.modifiers);
        (stroke.key, stroke.modifiers) = (key.into(), modifiers);
    }
    if !flags.contains(KittyFlags::EVENT_TYPES) {
        if stroke.action == KeyAction::Release {
            return Encoding::Nothing;
        }
        stroke.action = KeyAction::Press;
    }
    let tells_keypad = flags.intersects(KittyFlags::DISAMBIGUATE | KittyFlags::ALL_KEYS);
    match code(&stroke, tells_keypad).filter(|_| is_reported(&stroke, flags)) {
        Some((code, last)) => Encoding::Report(Report::new(&stroke, flags, code, last)),
        None => Encoding::Legacy,
    }
}

fn is_reported(stroke: &Keystroke, flags: KittyFlags) -> bool {
    let disambiguates = flags.contains(KittyFlags::DISAMBIGUATE);
    let is_press = stroke.action == KeyAction::Press;
    match stroke.key {
        _ if flags.contains(KittyFlags::ALL_KEYS) => true,
        _ if !flags.intersects(KittyFlags::DISAMBIGUATE | KittyFlags::EVENT_TYPES) => false,
        Struck::Silent(key) => matches!(key, SilentKey::PrintScreen | SilentKey::Pause),
        _ if text(stroke).is_some() => stroke.action == KeyAction::Release,
        // So that `reset` can still be typed after a program has died with the protocol on.
        Struck::Key(Key::Enter | Key::Tab | Key::Backspace) => !stroke.modifiers.is_empty(),
        Struck::Key(Key::Char(_) | Key::Escape | Key::Keypad(_)) => disambiguates || !is_press,
        Struck::Key(_) => true,
    }
}

/// The character that the keystroke types, if it types one.
fn text(stroke: &Keystroke) -> Option<char> {
    let ch = match stroke.key {
        Struck::Key(Key::Char(ch)) => ch,
        Struck::Key(Key::Keypad(key)) => key.codes().0,
        _ => return None,
    };
    (!ch.is_control() && (stroke.modifiers - Modifiers::SHIFT).is_empty()).then_some(ch)
}

/// The key's number, and the last character of its report. The keys of a Sun keyboard have none.
fn code(stroke: &Keystroke, tells_keypad: bool) -> Option<(u32, char)> {
    let key = match stroke.key {
        Struck::Key(key) => key,
        Struck::Silent(key) => return Some((silent_code(key), 'u')),
    };
    if let Some(code) = keypad_code(key, stroke.on_keypad).filter(|_| tells_keypad) {
        return Some((code, 'u'));
    }
    Some(match key {
        Key::Char(ch) => {
            (stroke.unshifted.unwrap_or_else(|| guess_unshifted(ch, stroke.modifiers)).into(), 'u')
        }
        Key::Keypad(key) => (key.codes().0.into(), 'u'),
        Key::Escape => (27, 'u'),
        Key::Enter => (13, 'u'),
        Key::Tab => (9, 'u'),
        Key::Backspace => (127, 'u'),
        Key::Menu => (57363, 'u'),
        Key::Up => (1, 'A'),
        Key::Down => (1, 'B'),
        Key::Right => (1, 'C'),
        Key::Left => (1, 'D'),
        Key::Begin => (1, 'E'),
        Key::End => (1, 'F'),
        Key::Home => (1, 'H'),
        Key::Insert => (2, '~'),
        Key::Delete => (3, '~'),
        Key::PageUp => (5, '~'),
        Key::PageDown => (6, '~'),
        // F3 is not among these: `CSI R` is a report of the cursor's position.
        Key::Function(number @ (1 | 2 | 4)) => (1, char::from(b'O' + number)),
        Key::Function(number @ 3..=12) => (FUNCTION_KEY_CODES[usize::from(number - 1)] as u32, '~'),
        _ => return None,
    })
}

fn guess_unshifted(ch: char, modifiers: Modifiers) -> char {
    match ch {
        '\0' if modifiers.contains(Modifiers::CTRL) => ' ',
        ..' ' if modifiers.contains(Modifiers::CTRL) => char::from(ch as u8 + b'@').to_ascii_lowercase(),
        _ => ch.to_lowercase().next().unwrap_or(ch),
    }
}

fn keypad_code(key: Key, on_keypad: bool) -> Option<u32> {
    Some(match key {
        Key::Keypad(Keypad::Digit(digit)) => 57399 + u32::from(digit.min(9)),
        Key::Keypad(Keypad::Decimal) => 57409,
        Key::Keypad(Keypad::Divide) => 57410,
        Key::Keypad(Keypad::Multiply) => 57411,
        Key::Keypad(Keypad::Minus) => 57412,
        Key::Keypad(Keypad::Plus) => 57413,
        Key::Keypad(Keypad::Enter) => 57414,
        Key::Keypad(Keypad::Equal) => 57415,
        Key::Keypad(Keypad::Comma) => 57416,
        _ if !on_keypad => return None,
        Key::Left => 57417,
        Key::Right => 57418,
        Key::Up => 57419,
        Key::Down => 57420,
        Key::PageUp => 57421,
        Key::PageDown => 57422,
        Key::Home => 57423,
        Key::End => 57424,
        Key::Insert => 57425,
        Key::Delete => 57426,
        _ => return None,
    })
}

fn silent_code(key: SilentKey) -> u32 {
    match key {
        SilentKey::CapsLock => 57358,
        SilentKey::ScrollLock => 57359,
        SilentKey::NumLock => 57360,
        SilentKey::PrintScreen => 57361,
        SilentKey::Pause => 57362,
        SilentKey::LeftShift => 57441,
        SilentKey::LeftCtrl => 57442,
        SilentKey::LeftAlt => 57443,
        SilentKey::LeftSuper => 57444,
        SilentKey::RightShift => 57447,
        SilentKey::RightCtrl => 57448,
        SilentKey::RightAlt => 57449,
        SilentKey::RightSuper => 57450,
        SilentKey::AltGr => 57453,
    }
}

impl Report {
    fn new(stroke: &Keystroke, flags: KittyFlags, code: u32, last: char) -> Self {
        let has_alternates =
            flags.contains(KittyFlags::ALTERNATE_KEYS) && matches!(stroke.key, Struck::Key(Key::Char(_)));
        let alternate = |ch: Option<char>| ch.filter(|ch| has_alternates && u32::from(*ch) != code);
        let has_text =
            flags.contains(KittyFlags::ALL_KEYS | KittyFlags::TEXT) && stroke.action != KeyAction::Release;
        let locks = CAPS_LOCK * u32::from(stroke.caps_lock) + NUM_LOCK * u32::from(stroke.num_lock);
        Self {
            code,
            shifted: alternate(stroke.shifted).filter(|_| stroke.modifiers.contains(Modifiers::SHIFT)),
            base: alternate(stroke.base),
            modifiers: 1 + u32::from(stroke.modifiers.bits()) + locks,
            action: stroke.action,
            text: text(stroke).filter(|_| has_text),
            last,
        }
    }
}

/// Each field is left out where it has its default value.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { code, shifted, base, modifiers, action, text, last } = *self;
        let has_modifiers = modifiers != 1 || action != KeyAction::Press;
        if code != 1 || has_modifiers || last == 'u' {
            write!(f, "{code}")?;
        }
        match (shifted.map(u32::from), base.map(u32::from)) {
            (Some(shifted), Some(base)) => write!(f, ":{shifted}:{base}")?,
            (Some(shifted), None) => write!(f, ":{shifted}")?,
            (None, Some(base)) => write!(f, "::{base}")?,
            (None, None) => {}
        }
        match action {
            KeyAction::Press if has_modifiers => write!(f, ";{modifiers}")?,
            KeyAction::Press if text.is_some() => f.write_str(";")?,
            KeyAction::Press => {}
            KeyAction::Repeat => write!(f, ";{modifiers}:2")?,
            KeyAction::Release => write!(f, ";{modifiers}:3")?,
        }
        if let Some(text) = text {
            write!(f, ";{}", u32::from(text))?;
        }
        write!(f, "{last}")
    }
}
