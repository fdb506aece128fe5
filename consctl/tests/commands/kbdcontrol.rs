use crate::machine::Machine;

#[test]
fn each_flag_writes_its_file() {
    for (line, writes) in [
        ("-l de", "keymap=de"),
        ("-r fast -b visual", "keyboard/repeat=250 29.4, bell=visible"),
        ("-r500.100 -b 30.440", "keyboard/repeat=500 10.0, bell=audible 440Hz 30ms"),
        ("-Ff 10 ls", "keyboard/strings=restore all, keyboard/strings=10 \"ls\""),
        ("-l tiny -P /maps", "keymaps/tiny, keymap=tiny"),
    ] {
        let mut machine = Machine::new();
        machine.put("/maps/tiny.kbd", "030 'b' 'B' nop nop nop nop nop nop C\n");
        assert_eq!(machine.writes_of(&format!("kbdcontrol {line}")), writes, "{line}");
    }
}

#[test]
fn one_bad_flag_is_named_and_nothing_is_written() {
    for (line, message) in [
        ("-r quick", "-r quick: 'quick' is not valid; choose slow, normal, fast or"),
        ("-b loud", "-b loud: 'loud' is not valid; choose normal, visual, off or"),
        ("-f 10", "-f needs N TEXT; see 'kbdcontrol --help'"),
        ("-k /dev/kbd1", "-k /dev/kbd1: all keyboards are merged"),
        ("de", "'de' is not a flag; a layout goes after -l"),
    ] {
        let refusal = Machine::new().refusal_of(&format!("kbdcontrol -b off {line}"));
        assert!(refusal.starts_with(&format!("consctl: {message}")), "{refusal}");
    }
}

#[test]
fn a_hexadecimal_dump_is_the_same_layout() {
    let mut machine = Machine::new();
    let map = "030 ''' '#' '\"' \"it's 'a'\" ' ' 'ж' nop nop C\n";
    machine.put("odd.kbd", map);
    machine.writes_of("kbdcontrol -l odd -d");
    let plain = tem_input::Keymap::parse(machine.output.as_bytes()).unwrap();
    machine.writes_of("kbdcontrol -dx");
    assert!(machine.output.contains("0x27") && machine.output.contains("\"it's 'a'\""), "{}", machine.output);
    assert_eq!(tem_input::Keymap::parse(machine.output.as_bytes()).unwrap().to_string(), plain.to_string());
}
