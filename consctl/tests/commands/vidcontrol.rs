use crate::machine::Machine;

#[test]
fn each_flag_and_operand_writes_its_file() {
    for (line, writes) in [
        ("-b LightBlue", "1/border=lightblue"),
        ("-C -h 500", "1/history=500, 1/history=clear"),
        ("-cblink", "1/cursor=inverse blink"),
        ("-g 100x37", "1/geometry=100x37"),
        ("-LC", "1/screenmap, 1/history=clear"),
        ("-M 0xd0 -m on", "mouse/char=208, mouse/pointer=on"),
        ("-r black cyan", "1/reverse-colors=black cyan"),
        ("-s2 -S off green", "active=2, switching=off, 1/colors=green black bold"),
        ("yellow blue -t off", "blank=off, 1/colors=yellow blue bold"),
        ("-g 80x20 VGA_90x60", "1/geometry=auto, 1/mode=90x60, 1/geometry=80x20"),
        ("EGA_80x43", "1/geometry=auto, 1/mode=80x43"),
        ("MODE_280", "1/geometry=auto, 1/mode=1024x768x32"),
        ("1360x768x32", "1/geometry=auto, 1/mode=1360x768x32"),
        ("VESA_800x600", "1/geometry=auto, 1/mode=800x600x32"),
        ("MODE_513", "1/geometry=auto, 1/mode=1280x800x32"),
        ("-f 12x24 --screen=2", "2/font=12x24"),
    ] {
        assert_eq!(Machine::new().writes_of(line), writes, "{line}");
    }
}

#[test]
fn standard_input_names_the_screen() {
    let on_2 = ["/scheme/tem/2/tty", "/scheme/tem/2/tty-crlf", "tem:2/tty", "fbcon:2", "/scheme/fbcon/2"];
    for (input, screen) in on_2.map(|input| (input, 2)).into_iter().chain([("/scheme/pty/2", 1)]) {
        let mut machine = Machine::new();
        machine.input = Some(input);
        assert_eq!(machine.writes_of("-b red"), format!("{screen}/border=red"));
    }
}

#[test]
fn one_bad_argument_is_named_with_the_choices_and_nothing_is_written() {
    for (bad, message) in [
        ("-c blinky", "-c blinky: 'blinky' is not valid; choose normal, blink or destructive"),
        ("-s 7", "-s 7: there is no screen 7; choose 1 or 2"),
        ("-h many", "-h many: 'many' is not valid; choose 0 to "),
        ("-h 99999999999", "-h 99999999999: '99999999999' is not valid"),
        ("-i cpu", "-i cpu: 'cpu' is not valid; choose adapter, mode or active"),
        ("-r red", "-r needs FOREGROUND BACKGROUND"),
        ("-z", "unknown flag -z; the flags are -bCcdf"),
        ("red bleu", "unknown colour 'bleu'; did you mean blue?"),
        ("red red red", "'red' is a third colour"),
        ("stats", "'stats' is not a command, a mode or a colour; did you mean status?"),
        ("81x25", "81x25: the display has no mode '81x25'; choose 80x25, 80x43,"),
        ("999x999", "999x999: the display has no mode '999x999'; choose 1024x768, 1280x800 or 640x480"),
        ("1024x768x7", "1024x768x7: the display has no mode '1024x768x7'; choose 1024x768x32"),
        ("MODE_9", "MODE_9: there is no mode numbered '9'"),
        ("-f 8x16 gone", "-f 8x16 gone: no such file here or in /usr/share/syscons/fonts/,"),
        ("-l \x1b[2J", r"-l \x1b[2J: no such file"),
    ] {
        let refusal = Machine::new().refusal_of(&format!("-C -t 60 -b blue {bad}"));
        assert!(refusal.starts_with(&format!("consctl: {message}")), "{refusal}");
    }
}

#[test]
fn a_server_s_refusal_undoes_the_rest_and_spares_the_history() {
    let mut machine = Machine::new();
    machine.refused = Some("/scheme/tem/1/border");
    machine.put("new.fnt", [1; 4096]);
    assert!(!machine.run("-C -f new -t 60 -b blue -P"));
    let guess =
        "consctl: new.fnt: taking this font to be in iso-8859-1; 'font load --encoding' sets another\n";
    assert_eq!(machine.errors, format!("{guess}consctl: -b blue: the display cannot do that\n"));
    assert_eq!(machine.output, "");
    let undone = ["blank=off", "1/font=auto", "font-edit=delete new"];
    assert_eq!(machine.writes, [["fonts/new", "1/font=new", "blank=60"], undone].concat());
}

#[test]
fn the_manual_s_abbreviations_find_the_same_files() {
    for directory in ["/usr/share/syscons/fonts", "/scheme/initfs/files"] {
        for arguments in ["8x16 /usr/share/syscons/fonts/iso-8x16.fnt", "8x16 iso-8x16", "iso-8x16", "iso"] {
            let mut machine = Machine::new();
            machine.put(&format!("{directory}/iso-8x16.fnt"), [1; 4096]);
            machine.put(&format!("{directory}/iso-8x8.fnt"), [1; 2048]);
            assert_eq!(machine.writes_of(&format!("-f {arguments}")), "fonts/iso-8x16, 1/font=iso-8x16");
        }
    }
}

#[test]
fn a_screen_map_is_found_loaded_and_printed() {
    let mut machine = Machine::new();
    machine.put("/usr/share/syscons/scrnmaps/iso-8859-1_to_cp437.scm", Vec::from_iter((0..=255).rev()));
    machine.writes_of("-l iso-8859-1_to_cp437 -d");
    assert!(machine.output.starts_with(" 255 254 253"));
    machine.writes_of("-dx");
    assert_eq!(machine.output.lines().nth(15), Some(" 0f 0e 0d 0c 0b 0a 09 08 07 06 05 04 03 02 01 00"));
}

#[test]
fn a_text_mode_keeps_a_font_of_another_height_for_later() {
    let mut machine = Machine::new();
    machine.tell("1/mode", "80x25");
    machine.put("small.fnt", [1; 2048]);
    machine.put("tall.fnt", [1; 4096]);
    assert_eq!(machine.writes_of("-f 8x16 tall -f 8x8 small"), "fonts/tall, fonts/small, 1/font=tall");
    assert!(machine.refusal_of("-f 12x24").contains("set a pixel mode first"));
}
