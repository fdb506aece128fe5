//! Keys by position, and their form in an `orbclient` event.

/// A key's position, numbered as in a BSD `.kbd` file.
///
/// A key without a prefix has its set 1 make code. Keys that BSD gives no number, such as the
/// media keys, have 0x80 plus the byte that follows their `E0` prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KeyCode(pub u8);

impl KeyCode {
    pub const ESCAPE: Self = Self(1);
    pub const BACKSPACE: Self = Self(14);
    pub const TAB: Self = Self(15);
    pub const ENTER: Self = Self(28);
    pub const LEFT_CTRL: Self = Self(29);
    pub const LEFT_SHIFT: Self = Self(42);
    pub const RIGHT_SHIFT: Self = Self(54);
    pub const KEYPAD_STAR: Self = Self(55);
    pub const LEFT_ALT: Self = Self(56);
    pub const SPACE: Self = Self(57);
    pub const CAPS_LOCK: Self = Self(58);
    pub const F1: Self = Self(59);
    pub const F2: Self = Self(60);
    pub const F3: Self = Self(61);
    pub const NUM_LOCK: Self = Self(69);
    pub const SCROLL_LOCK: Self = Self(70);
    pub const KEYPAD_7: Self = Self(71);
    pub const KEYPAD_8: Self = Self(72);
    pub const KEYPAD_9: Self = Self(73);
    pub const KEYPAD_MINUS: Self = Self(74);
    pub const KEYPAD_4: Self = Self(75);
    pub const KEYPAD_5: Self = Self(76);
    pub const KEYPAD_6: Self = Self(77);
    pub const KEYPAD_PLUS: Self = Self(78);
    pub const KEYPAD_1: Self = Self(79);
    pub const KEYPAD_2: Self = Self(80);
    pub const KEYPAD_3: Self = Self(81);
    pub const KEYPAD_0: Self = Self(82);
    pub const KEYPAD_PERIOD: Self = Self(83);
    /// Print Screen while Alt is held.
    pub const SYSRQ: Self = Self(84);
    pub const KEYPAD_ENTER: Self = Self(89);
    pub const RIGHT_CTRL: Self = Self(90);
    pub const KEYPAD_SLASH: Self = Self(91);
    pub const PRINT_SCREEN: Self = Self(92);
    pub const RIGHT_ALT: Self = Self(93);
    pub const HOME: Self = Self(94);
    pub const UP: Self = Self(95);
    pub const PAGE_UP: Self = Self(96);
    pub const LEFT: Self = Self(97);
    pub const RIGHT: Self = Self(98);
    pub const END: Self = Self(99);
    pub const DOWN: Self = Self(100);
    pub const PAGE_DOWN: Self = Self(101);
    pub const INSERT: Self = Self(102);
    pub const DELETE: Self = Self(103);
    pub const PAUSE: Self = Self(104);
    pub const LEFT_SUPER: Self = Self(105);
    pub const RIGHT_SUPER: Self = Self(106);
    pub const MENU: Self = Self(107);
    /// Pause while Ctrl is held.
    pub const BREAK: Self = Self(108);
    pub const POWER: Self = Self(109);
    pub const SLEEP: Self = Self(110);
    pub const WAKE: Self = Self(111);
    /// The two extra keys of a Korean keyboard. It sends only one byte for each, which decodes as a release.
    pub const HANJA: Self = Self(0x71);
    pub const HANGUL: Self = Self(0x72);

    /// The keys that are Shift, Ctrl, Alt or Super on an ordinary layout.
    pub const MODIFIERS: [Self; 8] = [
        Self::LEFT_SHIFT,
        Self::RIGHT_SHIFT,
        Self::LEFT_CTRL,
        Self::RIGHT_CTRL,
        Self::LEFT_ALT,
        Self::RIGHT_ALT,
        Self::LEFT_SUPER,
        Self::RIGHT_SUPER,
    ];
}

/// The keys whose `orbclient` scancode is not their number. The first match counts either way.
const ORBITAL: [(KeyCode, u8); 46] = [
    (KeyCode::HOME, 0x47),
    (KeyCode::UP, 0x48),
    (KeyCode::PAGE_UP, 0x49),
    (KeyCode::LEFT, 0x4b),
    (KeyCode::RIGHT, 0x4d),
    (KeyCode::END, 0x4f),
    (KeyCode::DOWN, 0x50),
    (KeyCode::PAGE_DOWN, 0x51),
    (KeyCode::INSERT, 0x52),
    (KeyCode::DELETE, 0x53),
    (KeyCode::KEYPAD_0, 0x70),
    (KeyCode::KEYPAD_1, 0x71),
    (KeyCode::KEYPAD_2, 0x72),
    (KeyCode::KEYPAD_3, 0x73),
    (KeyCode::KEYPAD_4, 0x74),
    (KeyCode::KEYPAD_5, 0x75),
    (KeyCode::KEYPAD_6, 0x76),
    (KeyCode::KEYPAD_7, 0x77),
    (KeyCode::KEYPAD_8, 0x78),
    (KeyCode::KEYPAD_9, 0x79),
    (KeyCode::KEYPAD_PERIOD, 0x7a),
    (KeyCode::KEYPAD_MINUS, 0x7b),
    (KeyCode::KEYPAD_PLUS, 0x7c),
    (KeyCode::KEYPAD_STAR, 0x7d),
    (KeyCode::KEYPAD_SLASH, 0x7e),
    (KeyCode::KEYPAD_ENTER, 0x7f),
    (KeyCode::PRINT_SCREEN, 0x37),
    (KeyCode::LEFT_SUPER, 0x5b),
    (KeyCode::RIGHT_SUPER, 0x5c),
    (KeyCode::MENU, 0x5d),
    (KeyCode::POWER, 0x5e),
    (KeyCode::SLEEP, 0x5f),
    (KeyCode::RIGHT_ALT, 0x64),
    // `orbclient` gives right Ctrl the code of AltGr. Passing it off as left Ctrl keeps its meaning.
    (KeyCode::LEFT_CTRL, 0x1d),
    (KeyCode::RIGHT_CTRL, 0x1d),
    // `orbclient` has no codes for the rest: Wake, Pause, Break, and the Japanese, Brazilian and Korean keys.
    (KeyCode::WAKE, 0x63),
    (KeyCode::PAUSE, 0x65),
    (KeyCode::BREAK, 0x66),
    (KeyCode(0x70), 0x67),
    (KeyCode(0x73), 0x68),
    (KeyCode(0x79), 0x69),
    (KeyCode(0x7b), 0x6a),
    (KeyCode(0x7d), 0x6b),
    (KeyCode(0x7e), 0x6c),
    (KeyCode::HANJA, 0x6d),
    (KeyCode::HANGUL, 0x6e),
];

/// A key going down or up. A keyboard repeats a held key by pressing it again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyEvent {
    pub key: KeyCode,
    pub pressed: bool,
}

impl KeyEvent {
    /// The field `b` of an `orbclient` key event.
    ///
    /// Bits 0 to 8 are `orbclient`'s scancode and press flag. Bits 16 to 23 add the exact key,
    /// since that scancode cannot tell every key apart.
    pub fn to_orbital(self) -> i64 {
        let scancode = ORBITAL.iter().find(|entry| entry.0 == self.key).map_or(self.key.0, |entry| entry.1);
        i64::from_le_bytes([scancode, self.pressed.into(), self.key.0, 0, 0, 0, 0, 0])
    }

    /// Reads the field `b` of an `orbclient` key event from any producer.
    pub fn from_orbital(b: i64) -> Self {
        let [scancode, flags, exact, ..] = b.to_le_bytes();
        let key = match exact {
            0 => ORBITAL.iter().find(|entry| entry.1 == scancode).map_or(KeyCode(scancode), |entry| entry.0),
            _ => KeyCode(exact),
        };
        Self { key, pressed: flags & 1 != 0 }
    }
}

/// A set of keys, such as those that are down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeySet([u64; 4]);

impl KeySet {
    pub fn contains(&self, key: KeyCode) -> bool {
        self.0[usize::from(key.0 / 64)] >> (key.0 % 64) & 1 != 0
    }

    /// Adds a pressed key or removes a released one, and says whether that changed the set.
    pub fn apply(&mut self, event: KeyEvent) -> bool {
        let changed = self.contains(event.key) != event.pressed;
        self.0[usize::from(event.key.0 / 64)] ^= u64::from(changed) << (event.key.0 % 64);
        changed
    }

    pub fn is_empty(&self) -> bool {
        self.0 == [0; 4]
    }

    /// In the order of their numbers.
    pub fn iter(mut self) -> impl Iterator<Item = KeyCode> {
        core::iter::from_fn(move || {
            let (word, first) = self.0.iter_mut().zip([0, 64, 128, 192]).find(|(word, _)| **word != 0)?;
            let key = KeyCode(first + word.trailing_zeros() as u8);
            *word &= *word - 1;
            Some(key)
        })
    }
}
