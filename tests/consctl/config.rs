//! The configuration at boot, and the printed state.

use super::{BLUE, YELLOW, striped_font};
use crate::harness::Setup;

const CONFIGURATION: &str = r#"version = 1
[console]
keymap = "de"
saver = "fish"
[screen.3]
colors = "yellow blue"
"#;

#[test]
fn a_configuration_is_applied_at_boot_and_the_printed_state_comes_back() {
    let from_windows = format!("\u{feff}{}", CONFIGURATION.replace('\n', "\r\n"));
    let mut console = Setup::new()
        .config(Vec::from_iter(from_windows.encode_utf16().flat_map(u16::to_le_bytes)))
        .file("stripes.fnt", striped_font(14))
        .file("next.scm", Vec::from_iter((0..=255u8).map(|code| if code == b'U' { code + 1 } else { code })))
        .file("tiny.kbd", "021 'ж' 'Ж' nop nop nop nop nop nop C\n028 cr cr nl nl cr cr nl nl O\n")
        .boot();
    console.wait_for_log("line 4: saver: 'fish' is not valid");
    console.expect_keys_to_type(&["y"], "z");
    console.show_on_screen_3("U");
    console.wait_for_cell(0, 'U', YELLOW, BLUE);

    console.run(
        "consctl -f stripes -l next -h 77 -c blink -r red green -m on -t 900 white black && \
         consctl keymap load tiny && consctl keymap string 5 five && consctl screen delete 5 && \
         consctl screen add 14 --mode 80x50 --emul sun && consctl keymap key 30 98 66 nop nop nop nop nop nop C && \
         consctl set 'palette=1 #123456' 'keyboard.chords=alt+f9 none' 'keyboard.repeat=750 10' bell=visible && \
         consctl -S off",
    );
    let state = console.run("consctl config show");
    let mut console = Setup::new().config(&state).boot();
    assert!(!console.log().contains("consctl:"), "{}", console.log());
    assert_eq!(console.run("consctl config show"), state);
    console.write(3, "\x1b[?25lU");
    console.wait_for_stripes(b'V', 14);
    console.run("consctl config apply --strict");
    assert_eq!(console.run("consctl config show"), state);
    console.run("consctl -S on -s 1");
    console.expect_keys_to_type(&["y", "a"], "жb");
}

#[test]
fn config_goes_by_its_own_name_and_brings_the_files_that_it_names() {
    let folder = tempfile::tempdir().unwrap();
    let file = "allscreens_flags=\"-f stripes 1360x768\"\nkeymap=\"maps/tiny\"\nsaver=\"fish\"\n";
    std::fs::create_dir(folder.path().join("maps")).unwrap();
    for (name, content) in [
        ("mine.conf", file.into()),
        ("stripes-8x16.fnt", striped_font(16)),
        ("maps/tiny.kbd", "021 'ж' 'Ж' nop nop nop nop nop nop C\n".into()),
        ("private", "not named".into()),
    ] {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    let mut console = Setup::new().mode("800x600").option("--config", folder.path().join("mine.conf")).boot();
    console.wait_for_log("mine.conf: line 3: saver: 'fish' is not valid");
    assert!(!console.log().contains("viscons.toml"), "{}", console.log());
    assert_eq!(console.run("consctl get font mode"), "font=stripes-8x16\nmode=1360x768x32\n");
    assert_eq!(console.run("cat /scheme/visual/0/mode"), "1360x768x32\n");
    console.refused("cat /scheme/initfs/files/private");
    console.expect_keys_to_type(&["y"], "ж");
    console.run("kbdcontrol -l de -r fast -b visual && consctl default");
    assert_eq!(console.run("consctl get keyboard.repeat"), "250 30\n");
    assert_eq!(console.run("cat /scheme/visual/0/mode"), "800x600x32\n");
    console.expect_keys_to_type(&["y"], "z");
}

#[test]
fn an_rc_conf_is_applied_with_no_display_attached() {
    let rc_conf = "keymap=\"de\"\nallscreens_flags=\"green\"\n";
    let mut console = Setup::new().config(rc_conf).qemu(&["-vga", "none"]).boot();
    console.expect_keys_to_type(&["y"], "z");
    assert_eq!(console.run_bytes("consctl -p --screen 3")[13], 0x02);
    for line in ["consctl -i adapter", "consctl -i mode", "consctl shot", "consctl set display.power off"] {
        assert!(console.refused(line).ends_with(": there is no display\n"), "{line}");
    }
}
