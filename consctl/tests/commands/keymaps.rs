//! Layouts by their many names, and `.kbd` files in their character sets.

use crate::machine::Machine;

const LONG: &str = "us(altgr-intl),ru(phonetic),grp:alt_shift_toggle,grp_led:scroll,compose:rwin,ctrl:nocaps";
const KOI8: &str = "030 0xc6 0xe6 nop nop nop nop nop nop C\n";

#[test]
fn a_name_gives_the_whole_layout_that_it_means() {
    for (name, layout) in [
        ("gb", "gb"),
        ("de(nodeadkeys) ctrl:nocaps", "de(nodeadkeys),ctrl:nocaps"),
        ("us,ru(phonetic),grp:caps_toggle", "us,ru(phonetic),grp:caps_toggle"),
        (LONG, LONG),
        ("us.dvorak.kbd", "us(dvorak)"),
        ("/usr/share/vt/keymaps/fr.bepo.kbd", "fr(bepo)"),
        ("de.noacc.kbd", "de(nodeadkeys)"),
        ("us.ctrl.kbd", "us,ctrl:nocaps"),
        ("german.iso.kbd", "de"),
        ("pl_PL.ISO8859-2.kbd", "pl"),
        ("ru.koi8-r.win", "ru"),
        ("uk.iso-ctrl.kbd", "gb,ctrl:nocaps"),
        ("de-latin1", "de"),
        ("de-latin1-nodeadkeys", "de(nodeadkeys)"),
        ("fr_CH-latin1.map.gz", "ch(fr)"),
        ("la-latin1", "latam"),
        ("us-altgr-intl", "us(altgr-intl)"),
    ] {
        assert_eq!(Machine::new().writes_of(&format!("keymap use {name}")), format!("keymap={layout}"));
    }
    let mut machine = Machine::new();
    assert!(machine.run("keymap use et") && machine.errors.contains("Estonian is ee"));
    machine.run("keymap use german.iso.kbd");
    assert!(machine.errors.contains("no such file, so the built-in layout de is used"), "{}", machine.errors);
}

#[test]
fn a_name_is_never_cut_down_and_a_near_miss_gets_the_nearest() {
    for (name, end) in [
        ("de.typo.kbd", "'consctl keymap list de' shows the variants of de"),
        ("us.unix.kbd", "shows the variants of us"),
        ("ru.shift.kbd", "shows the variants of ru"),
        ("us.dvroak.kbd", "did you mean us(dvorak)?"),
        ("de(nodeadkey)", "did you mean de(nodeadkeys)?"),
        ("dvorka", "did you mean dvorak?"),
        ("Greek", "did you mean gr?"),
        ("us,qqqqq", "there is no layout 'qqqqq'; 'consctl keymap list' shows the layouts"),
        ("us,ctrl:nocap", "did you mean ctrl:nocaps?"),
        ("us,terminate:ctrl_alt_bksp", "ends an X server, and there is none"),
        ("/home/de.kbd", "/scheme/initfs/files/"),
    ] {
        let refusal = Machine::new().refusal_of(&format!("keymap use {name}"));
        assert!(refusal.contains(name) && refusal.ends_with(end), "{refusal}");
    }
}

#[test]
fn a_file_is_read_in_the_character_set_of_its_name_or_option_and_a_guess_is_announced() {
    let quoted = b"# \xf2\xd5\xd3\n030 '\xc6' '\xe6' nop nop nop nop nop nop C\n";
    for (file, content, option, first, is_guess) in [
        ("ru.koi8-r.kbd", KOI8.as_bytes(), "", "U+0444", false),
        ("ru.koi8-r.kbd", quoted, "", "U+0444", false),
        ("ru.koi8-r.kbd", KOI8.as_bytes(), " --encoding cp1251", "U+0416", false),
        ("mine.kbd", KOI8.as_bytes(), " --encoding koi8-r", "U+0444", false),
        ("mine.kbd", KOI8.as_bytes(), "", "U+00c6", true),
        ("mine.kbd", quoted, "", "U+00c6", true),
        ("mine.kbd", "030 'ф' U+00e6 nop nop nop nop nop nop C".as_bytes(), "", "U+0444", false),
    ] {
        let mut machine = Machine::new();
        machine.put(file, content);
        machine.writes_of(&format!("keymap load {file} --name x{option}"));
        let stored = machine.ask("keymaps/x");
        assert!(stored.contains(&format!("\n030  {first} ")), "{file}{option}");
        assert_eq!(machine.errors.contains("read as ISO 8859-1"), is_guess, "{file}{option}");
        machine.writes_of(&format!("keymap check {file}{option}"));
        assert_eq!(machine.output.trim_end(), stored);
    }
}

#[test]
fn a_configuration_reads_a_file_in_its_character_set_too() {
    for entry in ["[console]\nkeymap = \"ru.koi8-r.kbd\"", "[keymap.\"ru.koi8-r\"]\nfile = \"ru.koi8-r.kbd\""]
    {
        let mut machine = Machine::new();
        machine.put("ru.koi8-r.kbd", KOI8);
        machine.put("mine.toml", format!("version = 1\n{entry}\n"));
        machine.writes_of("config apply mine.toml");
        assert!(machine.ask("keymaps/ru.koi8-r").contains("030  U+0444"));
    }
}

#[test]
fn a_linux_keymap_is_told_its_layout() {
    let mut machine = Machine::new();
    machine.put("de-latin1.map", "keymaps 0-2\nkeycode 2 = one exclam\n");
    assert!(machine.refusal_of("keymap load de-latin1.map").ends_with("consctl keymap use 'de'"));
}

#[test]
fn reset_restores_the_defaults_with_or_without_a_ps2_keyboard() {
    let defaults =
        "keyboard/key=restore all, keyboard/strings=restore all, keyboard/repeat=500 30 on, 1/locks=none";
    let mut machine = Machine::new();
    let names = ["keyboard/key", "keyboard/strings", "keyboard/repeat", "1/locks"];
    let before = names.map(|name| machine.ask(name));
    names
        .iter()
        .zip([KOI8, "1 \"x\"", "250 10 off", "caps"])
        .for_each(|(name, value)| machine.tell(name, value));
    assert_eq!(machine.writes_of("keymap reset"), format!("{defaults}, /scheme/ps2/reset=keyboard"));
    assert_eq!(names.map(|name| machine.ask(name)), before);
    machine.refused = Some("/scheme/ps2/reset");
    assert_eq!(machine.writes_of("keymap reset"), defaults);
    assert!(machine.errors.contains("no PS/2 keyboard was reset"));
}

#[test]
fn keys_have_names_and_layouts_can_be_listed_and_shown() {
    let mut machine = Machine::new();

    for (line, part) in [
        ("keymap key capslock", "058  clock "),
        ("keymap key kp7", "071+num  '7' "),
        ("keymap list", "\nlatam"),
        ("keymap list de", "de(neo) "),
        ("keymap list options", "\nctrl:nocaps\n"),
        ("keymap show de(neo)", "+level5 "),
    ] {
        machine.writes_of(line);
        assert!(machine.output.contains(part), "{line}: {}", machine.output);
    }
    assert!(
        machine.writes_of("keymap key capslock esc esc esc esc esc esc esc esc O").contains("capslock esc")
    );
    assert!(machine.refusal_of("keymap delete gr").ends_with("gr is built in"));
}
