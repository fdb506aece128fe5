use crate::machine::Machine;

const VERSION_1: &str = include_str!("../fixtures/version-1.toml");
const RC_CONF: &str = include_str!("../fixtures/rc.conf");

fn apply(file: impl Into<Vec<u8>>) -> Machine {
    let mut machine = Machine::new();
    machine.put("file", file);
    let succeeded = machine.run("config apply file");
    assert_eq!(succeeded, machine.errors.is_empty());
    machine
}

#[test]
fn a_version_1_file_means_what_it_always_did() {
    let machine = apply(VERSION_1);
    assert!(
        machine.errors.contains("line 14: font: '12x24': the text mode 80x50 needs"),
        "{}",
        machine.errors
    );
    assert_eq!(machine.errors.lines().count(), 2);
    let expected = "fonts/dot, keymaps/tiny, screens=add 3, screens=delete 2 quiet, /scheme/visual/0/brightness=60, \
        3/emul=sun, 1/mode=80x50, 1/lines24=off, 3/screenmap, 1/history=5000, 3/history=5000, defaults/history=5000, \
        1/palette=default, 1/palette=1 #ff5555\n2 #55ff55, 1/colors=lightgreen black bold, \
        defaults/colors=lightgreen black bold, 3/colors=yellow blue, \
        bell=visible 100ms, blank=600, keymap=tiny, active=3, \
        keyboard/strings=restore all, keyboard/strings=1 \"é\\r\", keyboard/repeat=250 30, mouse/pointer=on";
    assert_eq!(machine.writes.join(", "), expected);
}

#[test]
fn rc_conf_gives_its_console_variables() {
    let machine = apply(RC_CONF);
    assert_eq!(machine.errors, "");
    let expected = "1/font=8x16, 2/font=8x16, defaults/font=8x16, keymap=de, keyboard/repeat=250 29.4, \
        bell=audible 440Hz 100ms, keyboard/strings=1 \"ls -l\", blank=300, saver=stars, mouse/pointer=on, \
        1/cursor=inverse blink, 1/colors=green black bold, 2/cursor=inverse blink, 2/colors=green black bold, \
        defaults/cursor=inverse blink, defaults/colors=green black";
    assert_eq!(machine.writes.join(", "), expected);
}

#[test]
fn how_a_file_was_saved_makes_no_difference() {
    for clean in [VERSION_1, RC_CONF] {
        let windows = format!("\u{feff}{}", clean.trim_end().replace('\n', "\r\n"));
        let shouted = clean.replace("blank", "BLANK").replace("true", "True").replace("[mouse", "[Mouse");
        for file in [
            windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            windows.into_bytes(),
            clean.chars().map(|c| c as u8).collect(),
            clean.replace(" = ", "\t=\t").into_bytes(),
            shouted.replace("yellow", "Yellow").into_bytes(),
        ] {
            assert_eq!(apply(file).writes, apply(clean).writes);
        }
    }
}

#[test]
fn a_bad_entry_is_reported_with_its_line_and_costs_only_itself() {
    for (entry, message) in [
        ("saver = \"fish\"", "saver: 'fish' is not valid; choose blank, powersave or stars"),
        ("savor = \"stars\"", "unknown key 'savor'; did you mean saver?"),
        ("colors = \"red\"", "'colors' belongs under [screen.all] or [screen.N]"),
        ("saver = stars", "'saver = stars': "),
        ("saver = “stars”", "curly quotes"),
        ("saver = \"stars", "string"),
        ("saver", "value"),
        ("bell = [\n\"off\",", "array"),
        ("bell = [\n\"off\"\n\"both\"\n]", "comma"),
        ("blank = 5", "duplicate key"),
        ("BLANK = 5", "is set a second time"),
        ("saver = 1979-05-27", "give a string"),
        ("keymap = \"gone\"", "keymap: 'gone': "),
        ("[screen.0]\nborder = \"red\"", "'0' is not a screen"),
        ("[screen.2\nsaver = \"stars\"", "this table is left out"),
        ("[sound]\nvolume = 3", "unknown table 'sound'"),
    ] {
        let tail = if entry.starts_with('[') { "[mouse]\npointer = true" } else { "active = 2" };
        let machine = apply(format!("version = 1\n[console]\nblank = 60\n{entry}\n{tail}\n"));
        let lines: Vec<&str> = machine.errors.lines().collect();
        assert!(
            lines[0].starts_with("consctl: file: line 4: ") && lines[0].contains(message),
            "{entry}: {lines:?}"
        );
        assert_eq!(lines[1..], ["consctl: file: 1 bad entry; the rest was applied"], "{entry}");
        assert_eq!((machine.writes.len(), &*machine.writes[0]), (2, "blank=60"), "{entry}");
    }
}

#[test]
fn a_server_s_refusal_has_its_line_too() {
    let mut machine = Machine::new();
    machine.refused = Some("/scheme/tem/blank");
    machine.put("file", "version = 1\n[console]\nblank = 60\nsaver = 'stars'\n");
    assert!(!machine.run("config apply file"));
    assert!(machine.errors.starts_with("consctl: file: line 3: blank: '60': the display cannot do that\n"));
    assert_eq!(machine.writes, ["saver=stars"]);
}

#[test]
fn check_strict_and_a_newer_version_change_nothing() {
    let mut machine = Machine::new();
    machine.put("good", VERSION_1);
    assert_eq!(machine.writes_of("config check good"), "");
    machine.put("bad", "version = 1\n[console]\nblank = 60\nsaver = 3\n");
    assert!(machine.refusal_of("config check bad").contains("line 4"));
    assert!(machine.refusal_of("config apply bad --strict").ends_with("nothing was changed"));
    machine.put("newer", "version = 2\n[console]\nblank = 60\n");
    assert!(machine.refusal_of("config apply newer").contains("reads only 'version = 1'"));
}

#[test]
fn the_default_emulation_is_set_before_screens_are_added() {
    let machine = apply("version = 1\n[screen.5]\n[console]\ndefault-emul = 'sun'\n");
    assert_eq!(machine.writes, ["default-emul=sun", "screens=add 5"]);
}

#[test]
fn a_file_past_a_limit_is_refused_whole() {
    let tables = String::from_iter((0..5000).map(|number| format!("[font.f{number}]\n")));
    for (filling, message) in [(tables, "5000 keys"), ("?\n".repeat(21), "20 such")] {
        let machine = apply(format!("version = 1\n[console]\nblank = 60\n{filling}"));
        assert!(machine.errors.contains(message) && machine.writes.is_empty(), "{}", machine.errors);
    }
}

#[test]
fn rc_conf_is_never_run() {
    let machine = apply("keymap=\"$(reboot)\"\nblanktime=\"5\n");
    assert!(machine.errors.contains("line 1: keymap: '$' would need a shell"));
    assert!(machine.errors.contains("line 2: blanktime: the closing \" is missing"));
}
