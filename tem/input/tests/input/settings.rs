//! Single keys, strings and chords.

use tem_core::{Key, Modifiers};
use tem_input::{Command, ErrorKind, Input, Keymap, Output, Setting};

use crate::{NONE, Rig, character};

const CTRL_ALT: Modifiers = Modifiers::CTRL.union(Modifiers::ALT);

fn text(bytes: &[u8]) -> Output {
    Output::Text(bytes.into())
}

#[test]
fn single_keys_are_set_and_restored() {
    let mut rig = Rig::new("de");
    rig.set(Setting::Keys, "58 lctrl lctrl lctrl lctrl lctrl lctrl lctrl lctrl O");
    rig.set(Setting::Keys, r#"30 "ls #\r" 'X' nop nop nop nop nop nop O"#);
    assert_eq!(rig.keys("capslock+46 30 lctrl+30"), [character('c', Modifiers::CTRL), text(b"ls #\r")]);
    rig.set(Setting::Keys, "restore 30");
    assert_eq!(rig.text("30"), "a");
    assert_eq!(rig.input.read(Setting::Keys).lines().count(), 1);
    rig.set(Setting::Keys, "restore all");
    assert_eq!(rig.text("capslock 39"), "Ö");
}

#[test]
fn shift_lock_and_the_group_modifiers() {
    let mut rig = Rig::new("ru");
    let all = |key, action: &str| format!("{key} {}O\n", format!("{action} ").repeat(8));
    rig.set(Setting::Keys, &[all(58, "shlock"), all(93, "ashift"), all(90, "rctrla")].concat());
    assert_eq!(rig.text("capslock 30 2 capslock ralt+30 30 rctrl 30"), "A!фaф");
    rig.keys("rctrl");
    assert_eq!(rig.keys("rctrl+30 30"), [character('a', Modifiers::CTRL), character('a', NONE)]);
}

#[test]
fn function_keys_send_their_strings() {
    let mut rig = Rig::new("us");
    rig.set(Setting::Strings, "1 \"\\e[M\\xff\"\nf13 \"é\"");
    assert_eq!(rig.keys("f1 lshift+f1"), [text(b"\x1b[M\xff"), text("é".as_bytes())]);
    rig.set(Setting::Strings, "restore 1");
    assert_eq!(rig.keys("f1"), [Output::Key(Key::Function(1), NONE)]);
}

#[test]
fn chords_are_rebound_by_key_or_by_character() {
    let mut rig = Rig::new("de");
    rig.set(Setting::Chords, "Ctrl+Alt+Z screen 7\nalt+f2 none\nshift+print poweroff");
    let expected = [
        Output::Command(Command::Screen(7)),
        Output::Key(Key::Function(2), Modifiers::ALT),
        Output::Command(Command::PowerOff),
    ];
    assert_eq!(rig.keys("lctrl+lalt+21 lalt+f2 rshift+print"), expected);
}

#[test]
fn a_chord_that_is_off_is_off_in_the_keymap_too() {
    let file =
        b"103 fkey61 fkey61 fkey61 fkey61 fkey61 fkey61 boot boot O\n83 del '.' '.' '.' '.' '.' boot boot N";
    let mut rig = Rig::with(Keymap::parse(file).unwrap());
    let chords = "lctrl+lalt+delete lctrl+ralt+kpperiod lctrl+lalt+lshift+delete";
    assert_eq!(rig.keys(chords), vec![Output::Command(Command::Reboot); 3]);
    for off in ["ctrl+alt+del none", "default\nnone"] {
        rig.set(Setting::Chords, off);
        let outputs = rig.keys(chords);
        assert_eq!(outputs[0], Output::Key(Key::Delete, CTRL_ALT));
        assert!(outputs.iter().all(|output| matches!(output, Output::Key(..))), "{outputs:?}");
    }
}

#[test]
fn what_is_read_can_be_written_back() {
    let values = [
        "16 U+20ac \"a\\\"\\\\\" ''' '#' scr03 lalta dgra fkey96 B\ndgra '`' ( 'x' 'y' )",
        "96 \"\\x00\\x85\\t\"",
        "ctrl++ paste\nalt+02 compose\nalt+2 saver\nctrl+# panic",
        "750 4.3 off",
        "on left=44 sticky=on accel=7",
    ];
    for (setting, value) in Setting::ALL.into_iter().zip(values) {
        let (mut first, mut second) = (Input::new(), Input::new());
        let default = first.read(setting);
        first.write(setting, value.as_bytes()).unwrap();
        assert_ne!(first.read(setting), default);
        second.write(setting, first.read(setting).as_bytes()).unwrap();
        assert_eq!((second.read(setting), second.keymap()), (first.read(setting), first.keymap()));
        first.write(setting, format!("{}{default}", setting.reset_line()).as_bytes()).unwrap();
        assert_eq!(first.read(setting), default);
    }
}

#[test]
fn a_bad_write_changes_nothing_and_says_why() {
    let too_long = format!("1 \"{}\"", "x".repeat(257));
    let too_many: String = (1..=255).map(|key| format!("ctrl+{key:02} paste\n")).collect();
    let cases = [
        (
            Setting::Keys,
            "30 nop nop nop nop nop nop nop nop O\n31 'a' O",
            ErrorKind::Invalid,
            "line 2: key 31 has 1",
        ),
        (
            Setting::Strings,
            "1 \"ok\"\n97 \"x\"",
            ErrorKind::OutOfRange,
            "line 2: expected a function key from 1 to 96",
        ),
        (Setting::Strings, "1 \"a\\q\"", ErrorKind::Invalid, "expected one of \\e"),
        (Setting::Strings, &too_long, ErrorKind::TooLarge, "a key's string is at most 256"),
        (
            Setting::Chords,
            "hyper+f1 paste",
            ErrorKind::Invalid,
            "expected ctrl, alt or shift, found \"hyper\"",
        ),
        (Setting::Chords, &too_many, ErrorKind::TooLarge, "line 216: more than 256 chords"),
        (Setting::Repeat, "10 10", ErrorKind::Invalid, "expected a delay of 250 to 1000"),
        (Setting::KeypadMouse, "on left=kp4", ErrorKind::Invalid, "kp4 cannot be the left button"),
    ];
    for (setting, value, kind, message) in cases {
        let mut input = Input::new();
        let error = input.write(setting, value.as_bytes()).unwrap_err();
        assert!(error.kind == kind && error.to_string().starts_with(message), "{error:?}");
        assert_eq!(input.read(setting), Input::new().read(setting));
    }
}
