//! Layouts, modifiers, locks, repeat, and the raw and event modes.

use std::time::Duration;

use tem_core::{Key, Keypad, Modifiers};
use tem_input::{Command, Event, KeyCode, KeyEvent, KeyboardMode, Locks, Output, Program, Setting, Source};

use crate::{NONE, Rig, character};

const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::CTRL;
const ALT: Modifiers = Modifiers::ALT;

#[test]
fn each_layout_has_its_own_letters_and_signs() {
    let row = "16 17 18 19 20 21 39 lshift+3 lshift+4";
    let cases = [
        ("us", "qwerty;@#"),
        ("uk", "qwerty;\"£"),
        ("de", "qwertzö\"§"),
        ("fr", "azertym23"),
        ("es", "qwertyñ\"·"),
        ("it", "qwertyò\"£"),
        ("ru", "qwerty;@#"),
        ("dvorak", "',.pyfs@#"),
    ];
    for (layout, text) in cases {
        assert_eq!(Rig::new(layout).text(row), text);
    }
}

#[test]
fn altgr_chooses_the_third_level_and_alt_is_the_program_s() {
    let mut de = Rig::new("de");
    assert_eq!(de.text("ralt+16 ralt+18 ralt+8 ralt+lshift+4"), "@€{£");
    assert_eq!(de.keys("lalt+16 lalt+ralt+16"), [character('q', ALT), character('@', ALT)]);
    assert_eq!(Rig::new("us").keys("ralt+16"), [character('q', ALT)]);
}

#[test]
fn caps_lock_changes_letters_only() {
    assert_eq!(Rig::new("de").text("capslock 30 39 2 12 lshift+30 ralt+16 ralt+24 capslock 30"), "AÖ1ẞa@Øa");
}

#[test]
fn russian_has_a_latin_group_and_latin_controls() {
    let mut ru = Rig::new("ru");
    assert_eq!(ru.text("30 lalt+lshift 30 lshift+lalt 30 lalt+lshift"), "aфa");
    assert_eq!(ru.keys("lctrl+46"), [character('\x03', NONE)]);
}

#[test]
fn dead_keys() {
    let mut de = Rig::new("de");
    assert_eq!(de.text("13 18 lshift+13 lshift+30 41 24"), "éÀô");
    assert_eq!(de.text("41 space 41 41 41 45"), "^^^x");
    assert_eq!(de.text("41 backspace 30"), "a");
    assert_eq!(de.keys("41 lctrl+46 30"), [character('c', CTRL), character('a', NONE)]);
}

#[test]
fn compose() {
    let mut us = Rig::new("us");
    assert_eq!(
        us.text("menu 40 18 menu 18 40 menu 31 31 menu 13 18 menu 53 24 menu 24 46 menu 46 31"),
        "ééß€ø©š"
    );
    assert_eq!(us.text("menu 16 17 menu escape 30"), "qwa");
}

#[test]
fn special_keys_carry_their_modifiers() {
    let cases = [
        ("enter", Key::Enter, NONE),
        ("rctrl+50", Key::Char('m'), CTRL),
        ("lctrl+space", Key::Char(' '), CTRL),
        ("lctrl+lalt+30", Key::Char('a'), CTRL | ALT),
        ("lctrl+53", Key::Char('\x1f'), NONE),
        ("lalt+backspace", Key::Backspace, ALT),
        ("lshift+tab", Key::Tab, SHIFT),
        ("lctrl+lshift+f5", Key::Function(5), CTRL | SHIFT),
        ("f12", Key::Function(12), NONE),
        ("lctrl+left", Key::Left, CTRL),
        ("kp8", Key::Up, NONE),
        ("lshift+kp8", Key::Up, SHIFT),
        ("kpenter", Key::Keypad(Keypad::Enter), NONE),
    ];
    for (script, key, modifiers) in cases {
        assert_eq!(Rig::new("us").keys(script), [Output::Key(key, modifiers)], "{script}");
    }
}

#[test]
fn num_lock_turns_the_keypad_to_digits() {
    let digit = Output::Key(Key::Keypad(Keypad::Digit(4)), NONE);
    let expected = [Output::Locks(Locks::NUM), digit, Output::Key(Key::Left, NONE)];
    assert_eq!(Rig::new("us").keys("numlock kp4 lshift+kp4"), expected);
}

#[test]
fn a_modifier_held_across_a_switch_counts_and_does_not_stick() {
    let mut rig = Rig::new("us");
    assert_eq!(rig.keys("+lalt f2"), [Output::Command(Command::Screen(2))]);
    rig.input.leave();
    rig.input.enter(Program::default(), Locks::CAPS);
    assert_eq!(rig.keys("f12 -lalt 30"), [Output::Command(Command::Screen(12)), character('A', NONE)]);
}

#[test]
fn keyboards_are_merged() {
    let mut rig = Rig::new("us");
    rig.feed(Source::Injected, Event::parse_keys("press lshift").unwrap());
    assert_eq!(rig.text("30 lshift 30"), "AA");
    rig.input.release_all(Source::Injected);
    assert_eq!(rig.text("30"), "a");
}

#[test]
fn keys_whose_releases_go_elsewhere_do_not_stick() {
    let mut rig = Rig::new("us");
    assert_eq!(rig.keys("+lctrl +lalt +escape"), [Output::Command(Command::Debug)]);
    assert_eq!(rig.text("30 +lctrl +lsuper 30"), "aa");
    rig.keys("+30 -rshift");
    assert_eq!(rig.wait(2000), []);
}

#[test]
fn a_held_key_repeats_at_one_rate_whether_or_not_the_keyboard_does() {
    let mut rig = Rig::new("us");
    rig.set(Setting::Repeat, "250 10");
    assert_eq!(rig.text("+30 +30 +30"), "a");
    assert_eq!(rig.wait(249), []);
    assert_eq!(rig.wait(901), vec![character('a', NONE); 10]);
    rig.keys("+lshift");
    assert_eq!(rig.wait(100), [character('A', SHIFT)]);
    rig.keys("-30");
    assert_eq!(rig.input.next_deadline(), None);
}

#[test]
fn a_stalled_machine_waits_once_for_the_release_before_it_repeats() {
    let mut rig = Rig::new("us");
    rig.keys("+30");
    rig.input.tick(Duration::from_secs(3));
    assert_eq!(rig.outputs(), []);
    rig.input.tick(Duration::from_secs(6));
    assert_eq!(rig.outputs(), [character('a', NONE)]);
}

#[test]
fn what_does_not_repeat() {
    let mut rig = Rig::new("de");
    for script in ["+capslock +capslock", "+41", "+lalt +f1"] {
        rig.keys(script);
        assert_eq!(rig.wait(2000), [], "{script}");
    }
    assert_eq!(rig.input.locks(), Locks::CAPS);
    rig.input.set_program(Program { auto_repeat: false, ..Program::default() });
    rig.keys("+30");
    assert_eq!(rig.wait(2000), []);
    rig.input.set_program(Program::default());
    rig.keys("+31");
    rig.set(Setting::Repeat, "off");
    assert_eq!(rig.wait(2000), []);
}

fn raw(outputs: Vec<Output>) -> Vec<u8> {
    let bytes = |output| if let Output::Raw(codes) = output { codes.as_bytes().to_vec() } else { vec![0xff] };
    outputs.into_iter().flat_map(bytes).collect()
}

#[test]
fn a_raw_reader_sees_a_release_for_every_press_across_switches() {
    let mut rig = Rig::new("us");
    let program = Program { mode: KeyboardMode::Raw, ..Program::default() };
    rig.keys("+enter");
    rig.input.set_program(program);
    assert_eq!(
        raw(rig.keys("-enter lalt+f4 up +rctrl +lalt")),
        b"\x38\x3e\xbe\xb8\xe0\x48\xe0\xc8\xe0\x1d\x38"
    );
    assert_eq!(rig.keys("f2"), [Output::Command(Command::Screen(2))]);
    rig.input.leave();
    assert_eq!(raw(rig.outputs()), b"\xb8\xe0\x9d");
    rig.input.enter(Program::default(), Locks::empty());
    assert_eq!(rig.keys("-rctrl"), []);
    rig.input.leave();
    rig.input.enter(program, Locks::empty());
    assert_eq!(raw(rig.keys("-lalt")), b"\x38\xb8");
}

#[test]
fn events_carry_the_key_and_its_character_and_repeat() {
    let mut rig = Rig::new("de");
    rig.input.set_program(Program { mode: KeyboardMode::Event, ..Program::default() });
    let [Output::Event(bytes)] = rig.keys("+39")[..] else { panic!() };
    assert_eq!(Event::decode(&bytes), Some(Event::Key(KeyEvent { key: KeyCode(39), pressed: true })));
    assert_eq!(bytes[8], 0xf6);
    assert_eq!(rig.wait(500), [Output::Event(bytes)]);
}
