//! The files in which other systems keep their console's settings.

use crate::machine::Machine;

const WSCONS: &str = include_str!("../fixtures/wscons.conf");
const WSCONSCTL: &str = include_str!("../fixtures/wsconsctl.conf");
const LOADER: &str = include_str!("../fixtures/loader.conf");
const VCONSOLE: &str = include_str!("../fixtures/vconsole.conf");
const KEYBOARD: &str = include_str!("../fixtures/keyboard");
const CONSOLE_SETUP: &str = include_str!("../fixtures/console-setup");
const PALETTE: &str = include_str!("../fixtures/vtrgb");

/// Applies a file under a name that says nothing of its kind.
fn apply(file: impl Into<Vec<u8>>) -> (bool, Machine) {
    let mut machine = Machine::new();
    machine.put("/home/small.808", [1; 2048]);
    machine.put("/home/file", file);
    (machine.run("config apply /home/file"), machine)
}

#[track_caller]
fn writes(file: &str) -> String {
    let (succeeded, machine) = apply(file);
    assert!(succeeded && machine.errors.is_empty(), "{file}: {}", machine.errors);
    machine.writes.join(", ")
}

#[test]
fn vconsole_conf_gives_its_layout_and_its_font() {
    assert_eq!(writes(VCONSOLE), "keymap=de, 1/font=12x24, 2/font=12x24, defaults/font=12x24");
}

#[test]
fn no_is_norwegian_on_linux_and_nothing_on_bsd() {
    assert_eq!(writes("KEYMAP=no"), "keymap=no");
    assert_eq!(writes("keymap=\"NO\""), "");
    assert!(apply("keymap=no").1.errors.contains("Norwegian is no.kbd"));
}

#[test]
fn debian_s_two_files_give_the_layout_and_the_font() {
    assert_eq!(writes(KEYBOARD), "keymap=de");

    let (succeeded, mut machine) = apply(CONSOLE_SETUP);
    assert!(succeeded);
    let note = "line 6: FONTSIZE: note: there is no file Lat15-Terminus24x12.psf.gz; the built-in 12x24 font";
    assert!(machine.errors.contains(note), "{}", machine.errors);
    assert_eq!(machine.writes, ["1/font=12x24", "1/encoding=utf-8"]);

    machine.put("/home/file", CONSOLE_SETUP.replace("12x24", "8x16"));
    machine.put("/home/Lat15-Terminus16.fnt", [1; 4096]);
    assert!(
        machine
            .writes_of("config apply /home/file")
            .starts_with("fonts/Lat15-Terminus16, 1/font=Lat15-Terminus16")
    );
}

#[test]
fn each_system_s_name_for_a_layout_becomes_xkb_s() {
    for (file, layout) in [
        (
            "XKBLAYOUT=us,ru\nXKBVARIANT=,phonetic\nXKBOPTIONS=grp:caps_toggle",
            "us,ru(phonetic),grp:caps_toggle",
        ),
        ("KEYMAP=de-latin1\nKEYMAP_TOGGLE=ru", "de,ru"),
        ("keymap=german.iso.kbd", "de"),
        ("keyboard.encoding=de.nodead", "de(nodeadkeys)"),
        ("keyboard.encoding=sf.nodead", "ch(fr_nodeadkeys)"),
        ("encoding uk.dvorak.swapctrlcaps", "gb(dvorak),ctrl:swapcaps"),
        ("encoding sv", "se"),
    ] {
        let (succeeded, mut machine) = apply(file);
        assert!(succeeded, "{file}: {}", machine.errors);
        assert_eq!(machine.ask("keymap"), layout);
    }
}

#[test]
fn an_unknown_option_does_not_cost_the_layout() {
    let (succeeded, mut machine) =
        apply("XKBLAYOUT=de\nXKBOPTIONS=fish:on,ctrl:nocaps,terminate:ctrl_alt_bksp");
    assert!(
        !succeeded && machine.errors.contains("line 2: XKBOPTIONS: ") && machine.errors.contains("fish:on")
    );
    assert_eq!(machine.ask("keymap"), "de,ctrl:nocaps");
}

#[test]
fn wscons_conf_counts_screens_from_0_and_finds_its_font_beside_it() {
    let expected = "fonts/small, 2/emul=vt100, screens=add 3, 3/mode=80x50, 3/emul=sun, keymap=de, bell=off, \
        keyboard/repeat=250 30.0, keyboard/repeat=250 25.0, 3/font=small, log-colors=green default";
    assert_eq!(writes(WSCONS), expected);
}

#[test]
fn wsconsctl_conf_builds_a_setting_from_several_variables() {
    let expected = "keymap=de, bell=440Hz, keyboard/repeat=500 20.0, \
        keyboard/key=58 lctrl lctrl lctrl lctrl lctrl lctrl lctrl lctrl O, blank=60000ms, saver=powersave, \
        blank-wake=keyboard output, blank-wake=keyboard, /scheme/visual/0/brightness=75";
    assert_eq!(writes(WSCONSCTL), expected);
}

#[test]
fn loader_conf_gives_mode_font_colours_bell_and_chords() {
    let on_all = ["mode=1280x800x32", "font=12x24", "palette=1 #c80a00", "palette=15 #f0f0f0"];
    let on_all = on_all.map(|write| format!("1/{write}, 2/{write}, defaults/{write}")).join(", ");
    assert_eq!(writes(LOADER), format!("{on_all}, bell=off, keyboard/chords=ctrl+alt+delete none"));
}

#[test]
fn both_forms_of_a_palette_give_the_same_colours() {
    let written = writes(PALETTE);
    assert!(written.starts_with("1/palette=0 #000102\n1 #aa0000\n2 #00aa00\n3 #aa5500\n"), "{written}");
    assert!(written.ends_with("\n15 #fffffe"));
    let colors = written.split(", ").next().unwrap().lines().map(|line| line.split_once(' ').unwrap().1);
    assert_eq!(writes(&colors.collect::<Vec<_>>().join("\n").to_uppercase()), written);
}

#[test]
fn rc_conf_takes_the_usual_values() {
    assert_eq!(writes("allscreens_kbdflags=\"-b quiet.off -r slow\""), "bell=off, keyboard/repeat=1000 2.0");
    assert_eq!(writes("hostname=a; saver=star blanktime=5 # both"), "blank=5, saver=stars");
    assert_eq!(writes("allscreens_flags=\"-t 5 \\\n  -m on\"\nx=\"a\n b\""), "blank=5, mouse/pointer=on");
    assert_eq!(
        writes("if [ -r /etc/defaults/rc.conf ]; then\n. /etc/defaults/rc.conf\nfi\nsaver=blank"),
        "saver=blank"
    );
}

#[test]
fn a_substitute_is_announced_and_is_no_failure() {
    for (file, note, writes) in [
        ("saver=\"daemon\"", "line 1: saver: note: there is no saver 'daemon'; 'stars' takes", "saver=stars"),
        ("keybell=quiet.normal", "the bell of a hidden screen sounds too", "bell=audible 800Hz 50ms"),
        ("keyboard.repeat.del1=200", "a delay of 250 ms", "keyboard/repeat=250 30.0"),
        ("hostname=\"a\"\nsshd_enable=\"YES\"", "file: note: it has no console settings", ""),
        ("# keyboard.encoding=ru", "it has no console settings", ""),
    ] {
        let (succeeded, machine) = apply(file);
        assert!(succeeded && machine.errors.contains(note), "{file}: {}", machine.errors);
        assert_eq!((machine.errors.lines().count(), &*machine.writes.join(", ")), (1, writes));
    }
}

#[test]
fn an_entry_that_cannot_be_honoured_is_named_and_costs_only_itself() {
    for (entry, message) in [
        ("keyboard=/dev/kbd1", "keyboard: '/dev/kbd1': all keyboards are merged"),
        ("kern.vt.fb.modes.LVDS-1=800x600", "kern.vt.fb.modes.LVDS-1: '800x600': displays have no connector"),
        ("kern.vt.color.16.rgb=\"#000000\"", "'16' is not valid"),
        ("kern.vt.splash_cpu=1", "kern.vt.splash_cpu: '1': this console has no such setting"),
        ("mouse.tp.tapping=1", "mouse.tp.tapping: '1': this console has no such"),
        ("FONT=ter-v32n", "FONT: 'ter-v32n': no such file"),
        ("FONTSIZE=huge", "FONTSIZE: 'huge' is not a size"),
        ("CHARMAP=VISCII", "CHARMAP: 'VISCII': a screen takes"),
        ("XKBVARIANT=,phonetic", "no layout for the variant 'phonetic'"),
        ("keymapp=de", "unknown variable 'keymapp'; did you mean keymap?"),
        ("keymap de", "'keymap de' is not NAME=VALUE"),
        ("history=100", "'history' is a setting, not a variable"),
        ("keymap+=de", "+= is not read"),
        ("true && keymap=de", "only a shell could tell"),
        ("if true; then keymap=de; fi", "only a shell could tell"),
    ] {
        let (succeeded, machine) = apply(format!("hostname=a\n{entry}\nblanktime=60\n"));
        let first = machine.errors.lines().next().unwrap_or_default();
        assert!(
            first.starts_with("consctl: /home/file: line 2: ") && first.contains(message),
            "{entry}: {first}"
        );
        assert!(!succeeded && machine.errors.lines().count() == 2, "{entry}: {}", machine.errors);
        assert_eq!(machine.writes, ["blank=60"], "{entry}");
    }
}

#[test]
fn a_file_of_unknown_form_gets_one_line() {
    let short_palette = PALETTE.replace(",254", "");
    for (file, message) in [
        (include_str!("../../../README.md"), "no configuration that consctl knows"),
        (include_str!("../../Cargo.toml"), "no configuration that consctl knows"),
        (include_str!("../../src/lib.rs"), "no configuration that consctl knows"),
        ("{\"version\": 1}", "no configuration that consctl knows"),
        (&short_palette, "line 3: a palette has 16 numbers a line, and this has 15"),
    ] {
        let (succeeded, machine) = apply(file);
        assert!(!succeeded && machine.writes.is_empty());
        assert!(
            machine.errors.contains(message) && machine.errors.lines().count() == 1,
            "{}",
            machine.errors
        );
    }
}

#[test]
fn toml_without_its_version_is_not_taken_for_a_script() {
    let (succeeded, machine) = apply("keymap = \"de\"\nblank = 600\n");
    assert!(!succeeded && machine.errors.contains("must start with 'version = 1'"), "{}", machine.errors);
}

#[test]
fn how_a_file_was_saved_makes_no_difference() {
    for clean in [WSCONS, WSCONSCTL, LOADER, VCONSOLE, KEYBOARD, PALETTE] {
        let windows = format!("\u{feff}{}", clean.trim_end().replace('\n', " \r\n\r\n"));
        for file in [
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.into_bytes(),
            clean.replace('\n', "\n  ").replace(',', ", ").into_bytes(),
        ] {
            assert_eq!(apply(file).1.writes.join(", "), writes(clean));
        }
    }
}

#[test]
fn a_copy_goes_by_the_name_of_its_original() {
    let mut machine = Machine::new();
    machine.put("/etc/viscons.toml", "version = 1\n[console]\nkeymap = 'gone'\n[screen.1]\nfont = 'f/a.fnt'");
    machine.put("/etc/viscons.toml.copied-from", "mine.toml\n");
    machine.put("/scheme/initfs/files/f/a.fnt", [1; 4096]);
    assert!(!machine.run("config apply"));
    assert!(machine.errors.contains("consctl: mine.toml: line 3: keymap: 'gone'"), "{}", machine.errors);
    assert!(machine.errors.ends_with("consctl: mine.toml: 1 bad entry; the rest was applied\n"));
    assert_eq!(machine.writes, ["fonts/a", "1/font=a"]);
}
