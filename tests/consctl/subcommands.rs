//! The subcommands.

use std::io::Cursor;
use std::process::Command;

use serde_json::{Value, json};

use super::{BLUE, YELLOW, striped_font};
use crate::harness::{Console, Grid, Setup};

impl Console {
    #[track_caller]
    fn json(&mut self, command: &str) -> Value {
        serde_json::from_str(&self.run(&format!("consctl --json {command}"))).unwrap()
    }

    /// Presses `keys` after `echo` at the shell on screen 1, which must then print `expected`.
    #[track_caller]
    pub(crate) fn expect_keys_to_type(&mut self, keys: &[&str], expected: &str) {
        self.run("consctl send --screen 1 'echo ='");
        keys.iter().chain(&["ret"]).for_each(|key| self.press(key));
        self.wait_for_text(1, &format!("\n={expected}\n"));
    }
}

#[test]
fn screens_settings_pictures_and_a_screen_reader() {
    let mut console = Console::boot();
    console.run("consctl screen add 20 --emul dumb; consctl screen focus 20");
    console.write(20, "\x1b[1mdumb");
    console.wait_for_glyphs("[1mdumb");
    assert_eq!(console.json("status")["screen"]["emul"], "dumb");
    assert_eq!(console.json("list").as_array().unwrap().last().unwrap()["active"], true);
    console.run("consctl screen delete 20");
    console.refused("cat /scheme/tem/20/text");
    console.refused("consctl screen delete 2");

    console.show_on_screen_3("needle");
    console.run("consctl set 'colors=yellow blue' cursor=steady");
    console.wait_for_cell(0, 'n', YELLOW, BLUE);
    assert_eq!(console.json("get size mode"), json!({ "size": "128x48", "mode": "default" }));
    let mut png = png::Decoder::new(Cursor::new(console.run_bytes("consctl shot"))).read_info().unwrap();
    let mut rgb = vec![0; png.output_buffer_size().unwrap()];
    png.next_frame(&mut rgb).unwrap();
    assert!(rgb == console.pixels().rgb, "the PNG differs from the display");
    console.write(3, "\r\n".repeat(200));
    console.run("consctl screen search needle");
    console.wait_for_glyphs("needle");

    console.start("consctl watch --screen 2 --until heard --json");
    console.press("alt-f2");
    console.type_text("echo -e '\\e[1;31mhea'rd\n");
    let reports = String::from_utf8(console.finish("consctl watch").stdout).unwrap();
    let last: Value = serde_json::from_str(reports.lines().last().unwrap()).unwrap();
    let row = last["changed"].as_array().unwrap().iter().find(|row| row["text"] == "heard").unwrap();
    assert_eq!((&row["runs"][0]["fg"], &row["runs"][0]["attrs"]), (&json!(1), &json!(["bold"])));
    console.run(r"consctl send 'echo an\x73wer\r'");
    console.wait_for_text(2, "\nanswer\n");
}

#[test]
fn fonts_and_keymaps() {
    let french =
        Command::new("ckbcomp").args(["-freebsd", "fr"]).output().expect("'make test' installs ckbcomp");
    let mut console = Setup::new()
        .file("fr.kbd", french.stdout)
        .file("mirrored", Vec::from_iter(striped_font(14).iter().map(|row| row.reverse_bits())))
        .host_file("/usr/share/consolefonts/Uni2-Terminus24x12.psf.gz")
        .boot();
    console.expect_keys_to_type(&["y"], "y");
    console.run("consctl keymap use de");
    console.expect_keys_to_type(&["y", "semicolon"], "zö");
    console.run("consctl keymap load fr");
    console.expect_keys_to_type(&["q", "2"], "aé");
    console
        .run("consctl keymap key 16 U+03bb U+039b nop nop nop nop nop nop C; consctl keymap string 5 five");
    console.expect_keys_to_type(&["q", "f5"], "λfive");
    console.run("consctl keymap restore 16; consctl keymap reset");
    console.expect_keys_to_type(&["q", "q"], "aa");

    console.show_on_screen_3("S");
    console.run("consctl font load mirrored --size 8x14 --bit-order r2l --name stripes --use");
    console.wait_for_stripes(b'S', 14);
    console.run(&format!("consctl font glyph stripes S {}", "c3 ".repeat(14)));
    console.wait_for_stripes(0xc3, 14);
    assert!(console.run("consctl font glyph stripes S").starts_with("c3 ##....##\n"));

    console.run("consctl font use Uni2-Terminus24x12; consctl font delete stripes");
    assert!(console.refused("consctl font use stripes").contains("Uni2-Terminus24x12"));
    let loaded = console.run_bytes("cat /scheme/tem/fonts/Uni2-Terminus24x12").leak();
    let terminus = tem_font::Font::parse(loaded).unwrap();
    console.wait_for_pixels("Terminus", |picture| {
        picture.text_in(&Grid::centred(picture, terminus, 1)).starts_with('S')
    });
}
