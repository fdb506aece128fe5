//! The kitty keyboard protocol and `modifyOtherKeys`. What is expected leaves out a leading CSI.

use tem_core::KeyAction::{Release, Repeat};
use tem_core::{Key, KeyAction, Keypad, Keystroke, Modifiers, SilentKey, Struck};

use crate::empty;

const NONE: Modifiers = Modifiers::empty();
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL: Modifiers = Modifiers::CTRL;

fn press(key: impl Into<Struck>, modifiers: Modifiers) -> Keystroke {
    Keystroke::new(key, modifiers)
}

/// The key that has the characters `levels`: unshifted, shifted, and on a US keyboard.
fn typed(levels: [char; 3], modifiers: Modifiers) -> Keystroke {
    let mut stroke = press(Key::Char(levels[usize::from(modifiers.contains(SHIFT))]), modifiers);
    [stroke.unshifted, stroke.shifted, stroke.base] = levels.map(Some);
    stroke
}

fn a(modifiers: Modifiers) -> Keystroke {
    typed(['a', 'A', 'a'], modifiers)
}

fn with(mut stroke: Keystroke, change: impl FnOnce(&mut Keystroke)) -> Keystroke {
    change(&mut stroke);
    stroke
}

fn on(action: KeyAction, stroke: Keystroke) -> Keystroke {
    with(stroke, |stroke| stroke.action = action)
}

#[track_caller]
fn check(setup: &str, cases: &[(Keystroke, &str)]) {
    let mut screen = empty();
    screen.feed(setup);
    for (stroke, expected) in cases {
        let mut sent = Vec::new();
        screen.encode_keystroke(stroke, &mut |bytes| sent.extend(bytes));
        let expected = if expected.starts_with('[') { format!("\x1b{expected}") } else { (*expected).into() };
        assert_eq!(String::from_utf8(sent).unwrap(), expected, "{stroke:?}");
    }
}

#[test]
fn with_no_protocol_only_presses_and_repeats_send() {
    let shift = press(SilentKey::LeftShift, SHIFT);
    check("", &[(a(CTRL), "\x01"), (on(Repeat, a(NONE)), "a"), (on(Release, a(NONE)), ""), (shift, "")]);
}

#[test]
fn flag_1_tells_apart_what_was_ambiguous_and_leaves_text_alone() {
    check(
        "\x1b[?1h\x1b[>1u",
        &[
            (a(NONE), "a"),
            (a(SHIFT), "A"),
            (a(CTRL), "[97;5u"),
            (a(ALT), "[97;3u"),
            (a(CTRL | SHIFT), "[97;6u"),
            (on(Repeat, a(CTRL)), "[97;5u"),
            (on(Release, a(CTRL)), ""),
            (press(Key::Char('\t'), CTRL), "[105;5u"),
            (press(Key::Escape, NONE), "[27u"),
            (with(press(Key::Enter, NONE), |stroke| stroke.num_lock = true), "\r"),
            (press(Key::Enter, CTRL), "[13;5u"),
            (press(Key::Tab, SHIFT), "[9;2u"),
            (press(Key::Backspace, NONE), "\x7f"),
            (press(Key::Up, NONE), "[A"),
            (with(press(Key::Up, NONE), |stroke| stroke.caps_lock = true), "[1;65A"),
            (with(press(Key::Up, NONE), |stroke| stroke.on_keypad = true), "[57419u"),
            (press(Key::Function(1), NONE), "[P"),
            (press(Key::Function(3), NONE), "[13~"),
            (press(Key::Function(17), NONE), "[15;2~"),
            (press(Key::Keypad(Keypad::Digit(1)), NONE), "1"),
            (press(Key::Keypad(Keypad::Enter), NONE), "[57414u"),
            (press(SilentKey::LeftCtrl, CTRL), ""),
        ],
    );
}

#[test]
fn flag_2_adds_repeats_and_releases_but_not_of_enter() {
    check(
        "\x1b[>3u",
        &[
            (on(Repeat, a(NONE)), "a"),
            (on(Release, a(NONE)), "[97;1:3u"),
            (on(Repeat, a(CTRL)), "[97;5:2u"),
            (on(Release, press(Key::Left, NONE)), "[1;1:3D"),
            (on(Release, press(Key::Delete, ALT)), "[3;3:3~"),
            (on(Release, press(Key::Enter, NONE)), ""),
        ],
    );
    check(
        "\x1b[>2u",
        &[(a(CTRL), "\x01"), (on(Release, a(CTRL)), "[97;5:3u"), (press(Key::Escape, NONE), "\x1b")],
    );
}

#[test]
fn flag_4_adds_the_shifted_key_and_that_of_a_us_keyboard() {
    let russian = |modifiers| typed(['с', 'С', 'c'], modifiers);
    check(
        "\x1b[>5u",
        &[
            (a(CTRL), "[97;5u"),
            (typed(['=', '+', '='], CTRL | SHIFT), "[61:43;6u"),
            (russian(CTRL), "[1089::99;5u"),
            (russian(CTRL | SHIFT), "[1089:1057:99;6u"),
            (russian(SHIFT), "С"),
        ],
    );
}

#[test]
fn flag_8_reports_every_key_and_flag_16_its_text() {
    let (enter, shift) = (press(Key::Enter, NONE), press(SilentKey::RightShift, SHIFT));
    check("\x1b[>8u", &[(a(NONE), "[97u"), (a(SHIFT), "[97;2u"), (enter, "[13u"), (shift, "[57447;2u")]);
    check(
        "\x1b[>31u",
        &[
            (a(NONE), "[97;;97u"),
            (a(SHIFT), "[97:65;2;65u"),
            (on(Repeat, a(NONE)), "[97;1:2;97u"),
            (on(Release, a(NONE)), "[97;1:3u"),
            (a(CTRL), "[97;5u"),
            (on(Release, enter), "[13;1:3u"),
            (press(Key::Char('É'), NONE), "[233;;201u"),
            (
                with(press(Key::Keypad(Keypad::Digit(1)), NONE), |stroke| stroke.num_lock = true),
                "[57400;129;49u",
            ),
        ],
    );
}

#[test]
fn each_screen_has_a_stack_of_flags() {
    let mut screen = empty();
    for (output, flags) in [
        ("", 0),
        ("\x1b[>1u\x1b[>3u", 3),
        ("\x1b[=8;2u", 11),
        ("\x1b[=1;3u", 10),
        ("\x1b[?1049h", 0),
        ("\x1b[=255u", 31),
        ("\x1b[?1049l", 10),
        ("\x1b[<u", 1),
        (&format!("{}\x1b[<15u", "\x1b[>2u".repeat(99)), 2),
        ("\x1b[<99u", 0),
    ] {
        assert_eq!(screen.feed(output).ask("\x1b[?u"), format!("\x1b[?{flags}u"), "{output:?}");
    }
}

#[test]
fn modify_other_keys_reports_what_would_be_lost_or_all() {
    let (one, enter) = (typed(['1', '!', '1'], CTRL), press(Key::Enter, CTRL));
    let common = [(one, "[27;5;49~"), (enter, "[27;5;13~"), (press(Key::Tab, SHIFT), "[Z"), (a(NONE), "a")];
    for setup in ["\x1b[>4;1m", "\x1b[>4;2m"] {
        check(setup, &common);
    }
    check("\x1b[>4;1m", &[(a(CTRL), "\x01"), (a(ALT), "\x1ba"), (a(SHIFT), "A")]);
    check(
        "\x1b[>4;2m",
        &[
            (a(CTRL), "[27;5;97~"),
            (with(a(CTRL), |stroke| stroke.key = Key::Char('\x01').into()), "[27;5;97~"),
            (a(ALT), "[27;3;97~"),
            (a(CTRL | SHIFT), "[27;6;65~"),
            (typed(['1', '!', '1'], SHIFT), "!"),
            (press(Key::Up, CTRL), "[1;5A"),
        ],
    );
    for end in ["\x1b[>4m", "\x1b[>4;0m", "\x1b[>m", "\x1b[>4n"] {
        assert_eq!(empty().ask(format!("\x1b[>4;2m\x1b[?4m{end}\x1b[?4m")), "\x1b[>4;2m\x1b[>4;0m");
    }
}

#[test]
fn a_reset_or_the_end_of_a_session_ends_both() {
    const BOTH: &str = "\x1b[>4;2m\x1b[>1u\x1b[?1049h\x1b[>1u";
    let ends: [fn(&mut crate::Screen); 3] =
        [|screen| _ = screen.feed("\x1bc"), |screen| _ = screen.feed("\x1b[!p"), |screen| screen.wipe()];
    for end in ends {
        let mut screen = empty();
        end(screen.feed(BOTH));
        for buffer in ["\x1b[?1049h", "\x1b[?1049l"] {
            assert_eq!(screen.feed(buffer).key(Key::Enter, CTRL), "\r");
        }
    }
}
