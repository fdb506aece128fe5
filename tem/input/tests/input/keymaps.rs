//! `.kbd` files: ours, and those of Debian's `ckbcomp`.

use std::process::{Command, Stdio};

use tem_core::{Key, Modifiers};
use tem_input::{ErrorKind, Keymap, MAX_KEYMAP_BYTES, Output};

use crate::{NONE, Rig, character};

const SAMPLE: &str = "\
# Größe
  000   nop    nop    nop    nop    nop    nop    nop    nop     O
  016   'ä'    196    dc1    dc1    '@'    0x23   nul    nul     C  # the Q key
  017   dacu   '#'    ns     ' '    nscr   U+0416 '('    susp    O
  dacu  180  ( 'ä' 'x' ) ( 'b' U+1e03 )
             ('c' 263)
";

#[test]
fn every_built_in_layout_loads_and_is_shown_as_it_is() {
    let others = [
        "de(neo)",
        "lv(apostrophe)",
        "kh",
        "us,ru,gr,ara,grp:win_space_toggle,grp_led:scroll",
        "ru,ua,by,kz",
    ];
    for name in Keymap::builtin_names().chain(others) {
        let keymap = Keymap::builtin(name).unwrap_or_else(|| panic!("{name}"));
        assert_eq!(Keymap::parse(keymap.to_string().as_bytes()), Ok(keymap), "{name}");
    }
}

#[test]
fn a_classic_bsd_keymap_works_and_keeps_the_keys_it_leaves_out() {
    let mut rig = Rig::with(Keymap::parse(SAMPLE.as_bytes()).unwrap());
    assert_eq!(rig.text("16 lshift+16 lalt+16 ralt+lshift+17 17 16 17 46 17 18"), "äÄ@Жxćé");
    assert_eq!(
        rig.keys("lalt+17 enter"),
        [Output::Command(tem_input::Command::NextScreen), Output::Key(Key::Enter, NONE)]
    );
}

#[test]
fn a_keymap_is_the_same_however_it_was_saved() {
    let windows = SAMPLE.replace('\n', "\r\n");
    let files = [
        format!("\u{feff}{windows}").into_bytes(),
        format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        SAMPLE.trim_end().chars().map(|c| c as u8).collect(),
        SAMPLE.replace("  ", "\t").into_bytes(),
        SAMPLE
            .replace("nop", "NOP")
            .replace("dacu", "Dacu")
            .replace("U+", "u+")
            .replace(" C ", " c ")
            .into_bytes(),
    ];
    for file in files {
        assert_eq!(Keymap::parse(&file), Ok(Keymap::parse(SAMPLE.as_bytes()).unwrap()));
    }
}

#[test]
fn a_bad_keymap_is_refused_with_its_line_and_cause() {
    let cases = [
        ("# nothing\n", "no key is defined"),
        ("keymaps 0-127", "line 1: expected a key's number or an accent's name, as in a BSD .kbd keymap"),
        ("\n256 nop nop nop nop nop nop nop nop O", "line 2: expected a key's number from 0 to 255"),
        (
            "1 nop nop nop nop nop nop nop nop",
            "line 1: expected a lock flag (C, N, B or O) after 8 actions, found nothing",
        ),
        ("1 nop nop U+d800 nop nop nop nop nop O", "line 1: expected an action"),
        ("( 'a' 'b' )", "line 1: expected an accent's name"),
        ("dgra '`' ( 'a' )", "line 1: expected a character"),
    ];
    for (file, message) in cases {
        let error = Keymap::parse(file.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
    assert_eq!(Keymap::parse(&vec![b' '; MAX_KEYMAP_BYTES + 1]).unwrap_err().kind, ErrorKind::TooLarge);
}

/// Nothing if `ckbcomp` itself fails on the layout.
fn ckbcomp(arguments: &[&str]) -> Option<Keymap> {
    let output = Command::new("ckbcomp").arg("-freebsd").args(arguments).stderr(Stdio::null()).output();
    let output = output.expect("ckbcomp is in the package console-setup");
    let parse = || Keymap::parse(&output.stdout).unwrap_or_else(|error| panic!("{arguments:?}: {error}"));
    output.status.success().then(parse)
}

#[test]
fn ckbcomp_s_layouts_load_and_agree_with_ours() {
    for name in ["de", "fr", "ru"] {
        let (mut theirs, mut ours) = (Rig::with(ckbcomp(&[name]).unwrap()), Rig::new(name));
        ours.keys(if name == "ru" { "lalt+lshift" } else { "lshift" });
        // Key 9 is left out: `ckbcomp` gives Alt its third level in `ru`.
        for key in
            (1..=8).chain(10..=13).chain(15..=28).chain(30..=41).chain(43..=53).chain(59..=68).chain(94..=101)
        {
            let script = format!("{key} space lshift+{key} space lalt+{key} escape");
            assert_eq!(theirs.keys(&script), ours.keys(&script), "{script}");
        }
        let expected = [Output::Key(Key::Backspace, NONE), character('c', Modifiers::CTRL)];
        assert_eq!(theirs.keys("backspace lctrl+46"), expected);
    }
}

#[test]
fn ckbcomp_s_altgr_and_second_group_work() {
    let mut rig = Rig::with(ckbcomp(&["de,ru", "-option", "grp:caps_toggle"]).unwrap());
    assert_eq!(rig.keys("lalt+16"), [character('q', Modifiers::ALT)]);
    assert_eq!(rig.text("ralt+16 13 18 capslock 16"), "@éй");
}

#[test]
fn a_file_without_latin_letters_gets_them_and_their_controls() {
    let keymap = ckbcomp(&["ara"]).unwrap();
    assert_eq!(Keymap::parse(keymap.to_string().as_bytes()).as_ref(), Ok(&keymap));
    let mut rig = Rig::with(keymap);
    assert_eq!(rig.text("46"), "ؤ");
    rig.input.end_session(0);
    assert_eq!(rig.text("19 24 24 20 lalt+lshift 46"), "rootؤ");
    assert_eq!(
        rig.keys("lctrl+46 lctrl+32 lctrl+44"),
        ['c', 'd', 'z'].map(|c| character(c, Modifiers::CTRL))
    );
}

#[test]
fn a_toggle_in_the_alt_columns_waits_for_the_release() {
    let file =
        "042 lshift lshift lshift lshift alock alock lshift lshift O\n158 'ф' 'Ф' soh soh 'ф' 'Ф' soh soh C";
    let mut rig = Rig::with(Keymap::parse(file.as_bytes()).unwrap());
    assert_eq!(rig.keys("lalt+lshift+51"), [character('<', Modifiers::ALT | Modifiers::SHIFT)]);
    assert_eq!(rig.text("30 lalt+lshift 30"), "aф");
}

#[test]
fn numbers_follow_the_file_s_character_set_and_keys_have_names() {
    let koi8 =
        |code| [(0xc6, 'ф'), (0xe6, 'Ф')].into_iter().find(|entry| entry.0 == code).map(|entry| entry.1);
    let file = b"030 0xc6 230 nop nop U+00c6 nop nop nop C\ncapslock esc esc esc esc esc esc esc esc O";
    let mut rig = Rig::with(Keymap::parse_with(file, &koi8).unwrap());
    assert_eq!(rig.text("30 lshift+30 lalt+30"), "фФÆ");
    assert_eq!(rig.keys("capslock"), [Output::Key(Key::Escape, NONE)]);
    let error = Keymap::parse_with(b"030 200 nop nop nop nop nop nop nop C", &koi8).unwrap_err();
    assert_eq!(error.to_string(), "line 1: expected a code that the character set has, found \"200\"");
}
