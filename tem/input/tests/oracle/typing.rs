//! What a key types, here and in XKB, in one form.

use std::time::Duration;

use tem_core::{Key, Keypad, Modifiers};
use tem_input::{Event, Input, KeyCode, KeyEvent, Keymap, Output, Setting, Source};
use xkbcommon::xkb::{Keysym, keysym_get_name};

use xkb_reference::{self as xkb, Compose};

/// Numbers that no keyboard has, and what they type.
const SPARE_KEYS: [(u8, char); 8] =
    [(116, '\x1b'), (117, ' '), (118, 'a'), (119, 'b'), (120, 'e'), (122, 'α'), (124, 'h'), (127, 'は')];

pub(crate) struct Typist(pub Input);

impl Typist {
    /// With no chords, which are no part of a layout, and with spare keys for [`Self::complete`].
    pub(crate) fn new(keymap: Keymap) -> Self {
        let mut input = Input::new();
        input.set_keymap(keymap);
        input.write(Setting::Chords, b"none").unwrap();
        let spare = SPARE_KEYS.map(|(key, c)| line(key, &u32::from(c).to_string()));
        input.write(Setting::Keys, spare.concat().as_bytes()).unwrap();
        Self(input)
    }

    pub(crate) fn key(&mut self, key: u8, pressed: bool) -> String {
        self.0.feed(Source::Devices, Event::Key(KeyEvent { key: KeyCode(key), pressed }), Duration::ZERO);
        std::iter::from_fn(|| self.0.next_output()).map(spell).collect()
    }

    pub(crate) fn tap(&mut self, key: u8) -> String {
        self.key(key, true) + &self.key(key, false)
    }

    /// Which of Ctrl and Alt a program is told of with a key.
    pub(crate) fn modifiers(&mut self) -> Modifiers {
        let event = |pressed| Event::Key(KeyEvent { key: KeyCode(SPARE_KEYS[0].0), pressed });
        [true, false]
            .into_iter()
            .for_each(|pressed| self.0.feed(Source::Devices, event(pressed), Duration::ZERO));
        let Some(Output::Key(_, modifiers)) = self.0.next_output() else { return Modifiers::empty() };
        modifiers - Modifiers::SHIFT
    }

    /// Types `text` on the spare keys, whatever the level, and then cancels what may still wait.
    pub(crate) fn complete(&mut self, text: &str) -> String {
        let key = |c| SPARE_KEYS.iter().find(|entry| entry.1 == c).unwrap().0;
        let typed = text.chars().map(|c| self.tap(key(c))).collect();
        self.tap(key('\x1b'));
        typed
    }

    /// Binds a row of keys to these `.kbd` actions, and taps them.
    pub(crate) fn type_actions(&mut self, actions: &[String]) -> String {
        let lines: String = (2..).zip(actions).map(|(key, action)| line(key, action)).collect();
        self.0.write(Setting::Keys, lines.as_bytes()).unwrap();
        (2..).zip(actions).map(|(key, _)| self.tap(key)).collect::<String>() + &self.complete("")
    }
}

fn line(key: u8, action: &str) -> String {
    format!("{key} {} O\n", [action; 8].join(" "))
}

/// Text as it is, and other keys by the names of their keysyms.
fn spell(output: Output) -> String {
    match output {
        Output::Key(Key::Char(c), _) => c.into(),
        Output::Key(Key::Keypad(key), _) => match key {
            Keypad::Digit(digit) => digit.to_string(),
            Keypad::Decimal => ".".into(),
            Keypad::Comma => ",".into(),
            Keypad::Plus => "+".into(),
            Keypad::Minus => "-".into(),
            Keypad::Multiply => "*".into(),
            Keypad::Divide => "/".into(),
            Keypad::Equal => "=".into(),
            Keypad::Enter => "<Enter>".into(),
        },
        Output::Key(Key::Function(number), _) => format!("<F{number}>"),
        Output::Key(key, _) => format!("<{key:?}>"),
        Output::Text(bytes) => String::from_utf8_lossy(&bytes).into(),
        Output::Locks(_) => String::new(),
        _ => format!("{output:?}"),
    }
}

/// What a terminal should make of a keysym. Nothing is a keysym that no terminal has a sequence for.
pub(crate) fn expected(keysym: Keysym, compose: &mut Compose) -> String {
    let text = xkb::character(keysym).or_else(|| xkb::bare_capital(keysym));
    match text {
        Some('\u{17fb}'..='\u{17ff}') => return compose.result(&[keysym]).unwrap(),
        Some(c) if !c.is_control() => return c.into(),
        _ => {}
    }
    let name = keysym_get_name(keysym);
    let key = match name.trim_start_matches("KP_") {
        "Return" => "Enter",
        "BackSpace" => "Backspace",
        "ISO_Left_Tab" => "Tab",
        "Prior" => "PageUp",
        "Next" => "PageDown",
        key @ ("Enter" | "Tab" | "Escape" | "Up" | "Down" | "Left" | "Right" | "Home" | "End" | "Insert"
        | "Delete" | "Begin" | "Menu") => key,
        key if key.strip_prefix('F').is_some_and(|digits| matches!(digits.parse(), Ok(1..=12))) => key,
        _ => return text.map(String::from).unwrap_or_default(),
    };
    format!("<{key}>")
}
