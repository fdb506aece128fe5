//! Each back end at each of its depths.

use std::fs;

use super::{MARK, conforms, read, set, show_mark, shows_a_panic};
use crate::harness::{Console, Picture, Setup};

const LINEAR_MODES: [&str; 5] = ["400x300x8", "400x300x15", "400x300x16", "400x300x24", "400x300x32"];

#[test]
fn dispi_conforms_at_every_depth() {
    let mut console =
        Setup::new().mode("640x480x32").qemu(&["-global", "VGA.xres=1440", "-global", "VGA.yres=900"]).boot();
    assert_eq!(read(&mut console, "0/id"), "viscons,dispi");
    assert_eq!(
        read(&mut console, "0/modes").lines().next(),
        Some("1440x900x32"),
        "the EDID's preferred mode"
    );
    assert!(console.run_bytes("cat /scheme/visual/0/edid").starts_with(b"\0\xff\xff\xff\xff\xff\xff\0"));
    show_mark(&mut console);
    for mode in LINEAR_MODES.into_iter().chain(["132x43", "640x480x4"]) {
        conforms(&mut console, 0, mode);
    }
    assert!(!read(&mut console, "0/stats").contains("pans 0\n"));
    console.wait_for_glyphs(MARK);
}

#[test]
fn a_plain_vga_conforms_in_text_and_graphics_and_its_memory_is_never_read() {
    let setup = Setup::new().mode("80x25").env("VISCONS_DISPLAY=vga").qemu(&["-D", "trace"]);
    let mut console = setup.boot();
    assert_eq!(read(&mut console, "0/id"), "viscons,vga");
    assert!(console.refused("echo 132x25 > /scheme/visual/0/mode").contains("no such mode"));
    for mode in ["40x25", "80x28", "90x30", "80x35", "40x40", "80x50", "90x60", "80x25-mono"] {
        conforms(&mut console, 0, mode);
    }

    // QEMU sees every access to the VGA's window, though not to a linear frame.
    console.hmp("trace-event memory_region_ops_read on");
    for mode in ["80x43", "640x480x4", "640x480x1", "320x200x8"] {
        conforms(&mut console, 0, mode);
    }
    let reads = |path| fs::read_to_string(path).unwrap().matches("'vga-lowmem'").count();
    assert_eq!(reads(console.path("trace")), 0);
    console.hmp("xp /1b 0xb8000");
    assert_eq!(reads(console.path("trace")), 1, "the trace would have shown a read");
    console.hmp("trace-event memory_region_ops_read off");

    set(&mut console, "0/mode", "640x480x4");
    show_mark(&mut console);
    shows_a_panic(&mut console);
}

/// QEMU blinks the cursor, and draws no border and no monochrome attributes, so those are read from the registers.
#[test]
fn text_modes_have_a_cursor_a_border_and_monochrome_attributes() {
    fn attribute_register(console: &mut Console, index: u8) -> u8 {
        console.hmp("i /b 0x3da");
        console.hmp(&format!("o /b 0x3c0 {}", index | 0x20));
        u8::from_str_radix(console.hmp("i /b 0x3c1").trim().rsplit("0x").next().unwrap(), 16).unwrap()
    }
    let mut console = Setup::new().mode("80x25").boot();
    console.write(1, "\x1b[2J\x1b[3;5H\x1b[4 q");
    let lit = |picture: &Picture| (32..48).filter(|&y| picture.at(4 * 9, y) != 0).collect::<Vec<_>>();
    let lines = lit(&console.wait_for_pixels("the cursor", |picture| !lit(picture).is_empty()));
    assert!(lines.len() <= 3 && lines[0] >= 44, "an underline, not {lines:?}");

    set(&mut console, "0/border", "4");
    assert_eq!(attribute_register(&mut console, 0x11), 4);
    assert!(console.refused("echo 16 > /scheme/visual/0/border").contains("from 0 to 15"));
    set(&mut console, "0/mode", "80x25-mono");
    assert_eq!(attribute_register(&mut console, 0x10) & 0x02, 0x02);
}

#[test]
fn cirrus_conforms_at_every_depth() {
    // A processor without AVX2, so that the SSE2 routines run in a guest too.
    let mut console = Setup::new().qemu(&["-vga", "cirrus", "-cpu", "qemu64"]).boot();
    assert_eq!(read(&mut console, "0/mode"), "1024x768x24", "the default mode gives way");
    assert_eq!(read(&mut console, "0/id"), "viscons,cirrus");
    for mode in LINEAR_MODES.into_iter().chain(["80x25"]) {
        conforms(&mut console, 0, mode);
    }
    console.run("seq -r 1 100 > /scheme/tem/1/tty");
    show_mark(&mut console);
    shows_a_panic(&mut console);
}
