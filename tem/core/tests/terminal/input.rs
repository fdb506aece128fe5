//! What keys, the mouse and pasting send. `terminfo` covers the keys that an entry lists.

use tem_core::MouseAction::{Move, Press, Release};
use tem_core::MouseButton::{Back, Left, Right, WheelUp};
use tem_core::{Defaults, Emulation, Key, Keypad, Modifiers, MouseAction, MouseEvent};

use crate::{empty, emulating, latin1, screen};

const NONE: Modifiers = Modifiers::empty();
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL: Modifiers = Modifiers::CTRL;

/// A test for each line: `name: output, key, modifiers => what it then sends, as Latin-1`.
macro_rules! keys {
    ($($name:ident: $output:expr, $key:expr, $modifiers:expr => $sent:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(empty().feed($output).key($key, $modifiers), $sent);
        }
    )*};
}

keys! {
    text_is_utf_8: "", Key::Char('é'), NONE => "\u{c3}\u{a9}";
    text_is_latin_1_outside_utf_8: "\x1b%@", Key::Char('é'), NONE => "é";
    national_mode_sends_national_codes: "\x1b[?42h\x1b(K", Key::Char('ä'), NONE => "{";
    ctrl_makes_controls: "", Key::Char('c'), CTRL => "\x03";
    ctrl_space_is_nul: "", Key::Char(' '), CTRL => "\0";
    alt_sends_escape_first: "", Key::Char('x'), ALT => "\x1bx";
    readline_does_not_turn_that_off: "\x1b[?1034h", Key::Char('x'), ALT => "\x1bx";
    alt_sets_the_eighth_bit_on_request: "\x1b%@\x1b[?1034h\x1b[?1036l", Key::Char('x'), ALT => "ø";
    enter_in_new_line_mode: "\x1b[20h", Key::Enter, NONE => "\r\n";
    backspace_can_send_bs: "\x1b[?67h", Key::Backspace, NONE => "\x08";
    ctrl_backspace_sends_the_other: "", Key::Backspace, CTRL => "\x08";
    cursor_keys_in_normal_mode: "", Key::Up, NONE => "\x1b[A";
    keypad_in_numeric_mode: "", Key::Keypad(Keypad::Digit(7)), NONE => "7";
    eight_bit_keys: "\x1b G", Key::Delete, NONE => "\u{9b}3~";
    vt52_cursor_keys: "\x1b[?2l", Key::Left, NONE => "\x1bD";
    vt52_keypad: "\x1b[?2l\x1b=", Key::Keypad(Keypad::Enter), NONE => "\x1b?M";
    a_locked_keyboard_sends_nothing: "\x1b[2h", Key::Char('x'), NONE => "";
    a_defined_key: "\x1bP1;1|17/6869\x1b\\", Key::Function(6), SHIFT => "hi";
    a_defined_key_needs_shift: "\x1bP1;1|17/6869\x1b\\", Key::Function(6), NONE => "\x1b[17~";
    a_defined_f20: "\x1bP1;1|34/21\x1b\\", Key::Function(8), SHIFT | CTRL => "!";
    defining_clears_other_keys: "\x1bP1;1|17/41\x1b\\\x1bP0;1|18/42\x1b\\", Key::Function(6), SHIFT => "\x1b[17;2~";
    locked_keys_stay: "\x1bP|17/41\x1b\\\x1bP|17/42\x1b\\", Key::Function(6), SHIFT => "A";
    a_faulty_definition_changes_no_key: "\x1bP1;1|17/41;18/4\x1b\\", Key::Function(6), SHIFT => "\x1b[17;2~";
    a_reset_forgets_defined_keys: "\x1bP|17/41\x1b\\\x1bc", Key::Function(6), SHIFT => "\x1b[17;2~";
}

#[test]
fn the_owner_can_choose_the_eighth_bit() {
    let mut screen = empty();
    screen.set_defaults(Defaults { meta_eighth_bit: true, ..Defaults::STANDARD });
    assert_eq!(screen.key(Key::Char('x'), ALT), latin1("ø".as_bytes()));
}

#[test]
fn a_dumb_keyboard_has_only_ascii_keys() {
    let screen = emulating(Emulation::Dumb, 5, 2);
    let sent = [Key::Char('a'), Key::Up, Key::Function(1), Key::Enter].map(|key| screen.key(key, NONE));
    assert_eq!(sent, ["a", "", "", "\r"]);
}

fn mouse(modes: &str, action: MouseAction, col: usize, modifiers: Modifiers) -> Option<String> {
    let mut sent = Vec::new();
    let event = MouseEvent { action, row: 1, col, modifiers };
    let reported =
        screen(300, 4).feed(format!("\x1b[?{modes}h")).encode_mouse(event, &mut |bytes| sent.extend(bytes));
    assert_eq!(reported, !sent.is_empty());
    reported.then(|| latin1(&sent))
}

#[test]
fn each_mouse_mode_reports_its_own_events() {
    let actions = [Press(Left), Release(Left), Move(Some(Left)), Move(None), Release(WheelUp)];
    for (mode, wanted) in [("1006", 0), ("9", 1), ("1000", 2), ("1002", 3), ("1003", 4)] {
        let reported = actions.map(|action| mouse(mode, action, 0, NONE).is_some());
        assert_eq!(reported, std::array::from_fn(|index| index < wanted), "{mode}");
    }
}

#[test]
fn mouse_reports_come_in_four_encodings() {
    let reports = [
        ("1000", Press(Right), 2, CTRL, "\x1b[M2#\""),
        ("1000", Release(Right), 299, NONE, "\x1b[M#ÿ\""),
        ("9", Press(Left), 0, CTRL, "\x1b[M !\""),
        ("1000;1005", Press(Left), 299, NONE, "\x1b[M \u{c5}\u{8c}\""),
        ("1000;1006", Release(Right), 299, SHIFT | ALT, "\x1b[<14;300;2m"),
        ("1003;1006", Move(None), 0, NONE, "\x1b[<35;1;2M"),
        ("1000;1006", Press(Back), 0, NONE, "\x1b[<128;1;2M"),
        ("1000;1015", Press(WheelUp), 0, NONE, "\x1b[96;1;2M"),
        ("1007;1049", Press(WheelUp), 0, NONE, "\x1b[A"),
    ];
    for (modes, action, col, modifiers, report) in reports {
        assert_eq!(mouse(modes, action, col, modifiers).as_deref(), Some(report));
    }
}

#[test]
fn focus_is_reported_on_request() {
    let (mut screen, mut sent) = (empty(), Vec::<u8>::new());
    screen.encode_focus(true, &mut |bytes| sent.extend(bytes));
    screen.feed("\x1b[?1004h");
    [false, true]
        .into_iter()
        .for_each(|focused| screen.encode_focus(focused, &mut |bytes| sent.extend(bytes)));
    assert_eq!(sent, b"\x1b[O\x1b[I");
}

fn paste(output: &str, text: &str) -> String {
    let mut sent = Vec::new();
    empty().feed(output).encode_paste(text, &mut |bytes| sent.extend(bytes));
    String::from_utf8(sent).unwrap()
}

#[test]
fn pasted_text_carries_no_controls_and_cannot_end_its_brackets() {
    let text = "a\x1b[201~\u{9b}201~\x03\x7f\tb\r\nc\n";
    assert_eq!(paste("", text), "a[201~201~\tb\rc\r");
    assert_eq!(paste("\x1b[?2004h", text), "\x1b[200~a[201~201~\tb\rc\r\x1b[201~");
}

#[test]
fn a_long_paste_comes_whole() {
    let text = "a漢".repeat(1000);
    assert_eq!(paste("", &text), text);
}
