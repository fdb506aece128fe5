//! Keys, after the layout has been applied.

bitflags::bitflags! {
    /// The modifiers held. One more than the bits is xterm's modifier parameter.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Modifiers: u8 {
        const SHIFT = 1;
        const ALT = 2;
        const CTRL = 4;
        const META = 8;
    }
}

/// A key of the numeric keypad that is not acting as a cursor or editing key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Keypad {
    /// 0 to 9.
    Digit(u8),
    Decimal,
    Comma,
    Plus,
    Minus,
    Multiply,
    Divide,
    Equal,
    Enter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// Text, with Shift already applied. Ctrl makes a control of it if it is not one yet.
    Char(char),
    Enter,
    Tab,
    Backspace,
    Escape,
    Up,
    Down,
    Right,
    Left,
    Home,
    End,
    PageUp,
    PageDown,
    Insert,
    Delete,
    /// The middle of the keypad, without Num Lock.
    Begin,
    /// F1 to F63. Beyond F12 they are what terminfo means: F13 is Shift+F1, F25 is Ctrl+F1.
    Function(u8),
    Keypad(Keypad),
    Menu,
    // The keys at the left of a Sun keyboard.
    Help,
    Again,
    Props,
    Undo,
    Front,
    Copy,
    Open,
    Paste,
    Find,
    Cut,
}
