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
    for name in Keymap::builtin_names() {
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
    for (theirs, ours) in [("de", "de"), ("fr", "fr"), ("ru", "ru")] {
        let (mut theirs, mut ours) = (Rig::with(ckbcomp(&[theirs]).unwrap()), Rig::new(ours));
        for key in (1..=13).chain(15..=28).chain(30..=41).chain(43..=53).chain(59..=68).chain(94..=101) {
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
#[ignore = "runs ckbcomp some 600 times"]
fn every_layout_and_variant_of_xkb_loads() {
    let list = std::fs::read_to_string("/usr/share/X11/xkb/rules/base.lst").unwrap();
    let section =
        |name: &str| list.split("! ").find_map(|part| part.strip_prefix(name)).unwrap().trim().lines();
    let words = |line| str::split_whitespace(line).map(|word| word.trim_end_matches(':')).collect::<Vec<_>>();
    let layouts = section("layout").map(|line| vec![words(line)[0]]);
    let variants = section("variant").map(|line| vec![words(line)[1], words(line)[0]]);
    let loaded = layouts.chain(variants).filter_map(|arguments| ckbcomp(&arguments)).count();
    println!("{loaded} layouts and variants load");
    assert!(loaded > 500);
}
