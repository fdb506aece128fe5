//! Layouts by name, their groups and options, codes on the keypad, and sticky modifiers.

use tem_core::{Key, Modifiers};
use tem_input::{Command, Keymap, Locks, Output, Setting};

use crate::{NONE, Rig, character};

const ALT_SHIFT: Modifiers = Modifiers::ALT.union(Modifiers::SHIFT);

fn key(key: Key) -> Output {
    Output::Key(key, NONE)
}

#[test]
fn altgr_is_never_alt() {
    let mut de = Rig::new("de");
    assert_eq!(de.text("+ralt 86 space -ralt"), "| ");
    assert_eq!(de.keys("ralt+f2 ralt+left"), [key(Key::Function(2)), key(Key::Left)]);
    assert_eq!(Rig::new("de,ru").text("ralt+lshift lshift+ralt 21"), "z");
}

#[test]
fn a_layout_with_no_alt_key_still_switches_screens() {
    let mut rig = Rig::new("de,lv3:lalt_switch");
    assert_eq!(rig.keys("lalt+space lalt+f2"), [character(' ', NONE), Output::Command(Command::Screen(2))]);
}

#[test]
fn every_group_has_the_latin_controls() {
    for layout in ["ara", "il", "th", "gr", "fr,ru"] {
        let mut rig = Rig::new(layout);
        let controls = ['\x03', '\x04', if layout == "fr,ru" { '\x17' } else { '\x1a' }];
        assert_eq!(
            rig.text("lalt+lshift lctrl+46 lctrl+32 lctrl+44"),
            String::from_iter(controls),
            "{layout}"
        );
    }
    assert_eq!(Rig::new("il").text("lalt+lshift lctrl+16"), "\x11");
}

#[test]
fn what_users_of_some_layouts_type() {
    assert_eq!(Rig::new("us(intl)").text("40 space 40 40 40 18 40 20"), "'´é't");
    assert_eq!(Rig::new("cz").text("capslock 4 lshift+4"), "Š3");
    assert_eq!(Rig::new("gr").text("lalt+lshift 39 lshift+39 23"), "ΐ");
    assert_eq!(Rig::new("DE(NoDeadKeys)").text("41"), "^");
    assert_eq!(
        Rig::new("de(neo)").keys("tab ralt+31 ralt+18"),
        [key(Key::Tab), key(Key::Left), key(Key::Up)]
    );
    assert_eq!(Rig::new("colemak").keys("capslock"), [key(Key::Backspace)]);
    assert_eq!(Rig::new("us").text("menu 12 12 12 menu 12 12 30"), "—–a");
}

#[test]
fn a_toggle_acts_on_release_if_no_key_came_between() {
    let mut ru = Rig::new("ru");
    assert_eq!(
        ru.keys("lalt+lshift+51 lshift+lalt+51"),
        [character('<', ALT_SHIFT), character('<', ALT_SHIFT)]
    );
    assert_eq!(ru.text("30 +lalt +lshift -lalt -lshift 30"), "aф");
}

#[test]
fn every_group_option_changes_the_group() {
    let toggles = "alt_caps_toggle lalt+capslock, alt_shift_toggle ralt+rshift, alt_space_toggle lalt+space, \
        alts_toggle lalt+ralt, caps_toggle capslock, ctrl_alt_toggle lctrl+lalt, ctrl_shift_toggle lshift+rctrl, \
        ctrls_toggle lctrl+rctrl, lalt_lshift_toggle lalt+lshift, lalt_toggle lalt, lctrl_lshift_toggle lctrl+lshift, \
        lctrl_lwin_toggle lctrl+lsuper, lctrl_toggle lctrl, lshift_toggle lshift, lwin_toggle lsuper, menu_toggle menu, \
        rctrl_rshift_toggle rctrl+rshift, rctrl_toggle rctrl, rshift_toggle rshift, rwin_toggle rsuper, \
        sclk_toggle scrolllock, shift_caps_toggle lshift+capslock, shifts_toggle lshift+rshift, toggle ralt, \
        win_space_toggle lsuper+space";
    let held = "caps_switch capslock, lswitch lalt, lwin_switch lsuper, menu_switch menu, rctrl_switch rctrl, \
        rwin_switch rsuper, switch ralt, win_switch rsuper";
    let pairs = "lctrl_rctrl_switch rctrl lctrl, shift_caps_switch lshift+capslock capslock, win_menu_switch menu lsuper";
    let mut tried = 0;
    for (cases, is_held) in [(toggles, false), (held, true), (pairs, false)] {
        for words in cases.split(", ").map(|case| case.split(' ').collect::<Vec<_>>()) {
            let (there, back) = (words[1], words[words.len() - 1]);
            let script =
                if is_held { format!("30 {there}+30 30") } else { format!("30 {there} 30 {back} 30") };
            assert_eq!(Rig::new(&format!("us,ru,grp:{}", words[0])).text(&script), "aфa", "{words:?}");
            tried += 1;
        }
    }
    assert_eq!(tried, Keymap::options().filter(|option| option.starts_with("grp:")).count());
    assert_eq!(Rig::new("us,ru,grp:caps_toggle").text("lalt+lshift 30 lshift+capslock 30"), "aA");
}

#[test]
fn each_screen_has_its_group_and_a_session_starts_in_the_latin_one() {
    let mut rig = Rig::new("ru,us,grp_led:scroll");
    assert_eq!(rig.text("30"), "ф");
    rig.input.set_screen(1);
    assert_eq!(rig.text("30 lalt+lshift 30"), "aф");
    assert_eq!(rig.input.lights(Locks::NUM), Locks::NUM | Locks::SCROLL);
    rig.input.set_screen(2);
    assert_eq!((rig.text("30"), rig.input.lights(Locks::NUM)), ("a".into(), Locks::NUM));
    rig.input.set_screen(1);
    assert_eq!(rig.text("30"), "ф");
    rig.input.end_session(1);
    assert_eq!(rig.text("30"), "a");
}

#[test]
fn a_chord_with_a_latin_letter_works_in_every_group() {
    let mut ru = Rig::new("ru");
    ru.set(Setting::Chords, "ctrl+alt+v paste");
    assert_eq!(ru.keys("lalt+lshift lctrl+lalt+47"), [Output::Command(Command::Paste)]);
}

#[test]
fn a_changed_key_loses_its_special_lines_until_it_is_restored() {
    let mut cz = Rig::new("cz");
    cz.set(Setting::Keys, "4 'x' 'X' nop nop nop nop nop nop C");
    assert_eq!(cz.text("capslock 4"), "X");
    cz.set(Setting::Keys, "restore 4");
    assert_eq!(cz.text("4"), "Š");
}

#[test]
fn a_bad_name_is_refused_with_the_part_at_fault() {
    for (name, part) in [
        ("", "a layout's name"),
        ("us,xx", "layout that 'consctl keymap list' shows, found \"xx\""),
        ("de(typo)", "variant that 'consctl keymap list LAYOUT' shows, found \"de(typo)\""),
        ("de(neo", "\"de(neo\""),
        ("#", "\"#\""),
        ("de,ctrl:typo", "\"ctrl:typo\""),
        ("de,terminate:ctrl_alt_bksp", "X server"),
        ("us,de,fr,it,es", "at most 4"),
    ] {
        let error = Keymap::named(name).unwrap_err().to_string();
        assert!(error.contains(part), "{name}: {error}");
    }
    assert_eq!(Keymap::named("us"), Ok(Keymap::default()));
    assert_eq!(Keymap::named("ru(winkeys)"), Keymap::named("ru"));
}

#[test]
fn alt_with_the_keypad_types_a_code() {
    let mut rig = Rig::new("de");
    let tilde = "+lalt kp1 kp2 kp6 -lalt";
    assert_eq!(rig.text(&format!("{tilde} numlock {tilde} +lalt kp8 kp3 kp6 kp4 -lalt")), "~~€");
    assert_eq!(rig.keys("+lalt kp1 30 -lalt"), [character('a', Modifiers::ALT)]);
    assert_eq!(rig.text(&format!("+lalt {}-lalt", "kp9 ".repeat(12))), "");
    assert_eq!(rig.keys("lctrl+lalt+kp6"), [Output::Command(Command::NextScreen)]);
}

#[test]
fn the_korean_keys_reach_the_layout() {
    let mut rig = Rig::new("kr");
    rig.set(
        Setting::Keys,
        "hangul '한' nop nop nop nop nop nop nop O\nhanja '漢' nop nop nop nop nop nop nop O",
    );
    assert_eq!(rig.text("hangul hanja"), "한漢");
}

#[test]
fn an_option_puts_right_what_usbhidd_makes_of_an_iso_keyboard() {
    assert_eq!(Rig::new("de,usbhidd:iso").text("menu lshift+menu ralt+menu 86 lshift+86"), "<>|#'");
}

#[test]
fn sticky_modifiers_latch_lock_and_let_go() {
    let mut rig = Rig::new("de");
    assert_eq!(rig.text("lshift 30"), "a");
    rig.input.set_sticky(true);
    assert_eq!(rig.text("lshift 30 30 ralt 16 16 lshift lshift 30 30 lshift 30 lshift+30 30"), "Aa@qAAaAa");
    assert_eq!(rig.keys("lctrl lalt f2 f2"), [Output::Command(Command::Screen(2)), key(Key::Function(2))]);
    assert_eq!(rig.text("lalt kp1 kp2 kp6 30"), "~a");
    rig.keys("lctrl +32");
    assert_eq!(rig.wait(500), [character('d', Modifiers::CTRL)]);
    rig.keys("-32 lctrl lctrl");
    rig.input.leave();
    assert_eq!(rig.text("30"), "a");
}

#[test]
fn sticky_modifiers_can_change_the_group() {
    let mut rig = Rig::new("ru");
    rig.input.set_sticky(true);
    assert_eq!(rig.text("lalt lshift 30 lshift 30"), "фФ");
}
