use crate::machine::Machine;

#[test]
fn each_subcommand_writes_its_files() {
    for (line, writes) in [
        ("set cursor BAR blink", "1/cursor=bar blink"),
        ("set Mouse/Pointer=yes bell=visible,440hz", "mouse/pointer=on, bell=visible 440Hz"),
        ("set keyboard.repeat=fast bell=visual", "keyboard/repeat=250 29.4, bell=visible"),
        ("set keyrate=slow saver=green", "keyboard/repeat=1000 2.0, saver=powersave"),
        ("set display.brightness 70", "/scheme/visual/0/brightness=70"),
        ("screen add --emul sun --mode=VGA_80x25", "screens=add 3, 3/emul=sun, 3/mode=80x25"),
        ("screen delete 2 --force --quiet", "screens=delete 2 force quiet"),
        ("screen focus none", "active=none"),
        ("keymap use DE", "keymap=de"),
        ("keymap string 5 \"a\"\\r", r#"keyboard/strings=5 "\x22a\x22\r""#),
        ("send --screen 2 ls\\x20-l\\r", "2/keys=ls -l"),
    ] {
        assert_eq!(Machine::new().writes_of(line), writes, "{line}");
    }
}

#[test]
fn a_glyph_of_a_loaded_font_is_replaced() {
    let mut machine = Machine::new();
    machine.put("flat.fnt", [1; 512]);
    machine.writes_of("font load flat --size 8x2 --encoding iso");
    assert_eq!(machine.writes_of("font glyph flat é ff 00"), "font-edit=glyph flat U+00E9 ff00");
    assert_eq!(machine.output_of("font glyph flat é"), "ff ########\n00 ........\n");
}

#[test]
fn status_says_whether_the_kernel_draws_its_panics() {
    let mut machine = Machine::new();
    machine.put("/scheme/sys/uname", "");
    assert!(machine.output_of("status").contains("  panics: will not show on the display"));
    machine.put("/scheme/sys/monitor", "");
    assert!(machine.output_of("status").contains("  panics: shown\n"));
}

#[test]
fn mistakes_name_the_choices() {
    for (line, message) in [
        ("set blank=60 savor=stars", "set savor: unknown setting 'savor'; did you mean saver?"),
        ("set blank=60 saver=fish", "set saver: 'fish' is not valid; choose blank, powersave or stars"),
        ("set repeat 250 30", "set repeat: unknown setting 'repeat'; did you mean keyboard.repeat?"),
        ("set xyzzy 1", "set xyzzy: unknown setting 'xyzzy'; 'consctl list settings' lists them"),
        ("keymap=de", "'keymap' is a setting; did you mean 'consctl set keymap=de'?"),
        (
            "-l de",
            "-l de: these are kbdcontrol's flags, not vidcontrol's; did you mean 'consctl kbdcontrol -l de'?",
        ),
        ("screen add 2", "screen add 2: screen 2 exists already"),
        ("screen add 3 --emul vt52", "screen add 3: --emul: 'vt52' is not valid; choose vt,"),
        ("screen focus 1 --force", "screen focus 1: --force does not go with this"),
        ("font delete", "font delete: wrong arguments; use 'font delete NAME'"),
        ("font load x --sise", "font: unknown option '--sise'; did you mean --size?"),
        ("list --screen 99", "--screen: '99' is not a screen"),
        ("keymap use xx", "keymap use xx: no such file here or in"),
        ("send \\q", r"send: unknown escape at '\q'"),
    ] {
        let refusal = Machine::new().refusal_of(line);
        assert!(refusal.starts_with(&format!("consctl: {message}")), "{refusal}");
    }
}

#[test]
fn help_fits_the_smallest_screen_and_has_examples() {
    let mut machine = Machine::new();
    machine.writes_of("--help");
    assert!(machine.output.lines().count() < 25);
    let commands = machine.output.lines().find(|line| line.starts_with("  status")).unwrap().to_owned();
    for command in commands.split_whitespace().chain(["help"]) {
        machine.writes_of(&format!("{command} --help"));
        assert!(machine.output.contains("Examples:\n  consctl "), "{command}");
        assert!(machine.output.lines().all(|line| line.len() <= 80), "{command}");
    }
}

#[test]
fn watch_gives_text_attributes_and_cursor_as_json() {
    let mut machine = Machine::new();
    machine.tell("1/colors", "white black");
    machine.tell("1/geometry", "9x2");
    machine.tell("1/tty", "\r\n\"a\" \x1b[1;5;33;48;2;16;32;48mb\x08");
    machine.writes_of("watch --until b --json");
    let expected = r##"{"cols":9,"rows":2,"cursor":{"row":1,"col":4,"visible":true},"changed":[{"row":1,"text":"\"a\" b","runs":[
        {"col":0,"fg":"default","bg":"default","attrs":[],"text":"\"a\" "},
        {"col":4,"fg":3,"bg":"#102030","attrs":["bold","blink"],"text":"b"}]}]}"##;
    assert_eq!(machine.output.trim_end(), expected.replace("\n        ", ""));
}
