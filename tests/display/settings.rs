//! The files under a head, by their effect on the display.

use super::{MARK, read, set, show_mark};
use crate::harness::{Console, Picture, Setup};

fn brightest(picture: &Picture) -> u8 {
    picture.rgb.iter().copied().max().unwrap()
}

fn wait_for_same(console: &mut Console, what: &str, expected: &Picture) {
    console.wait_for_pixels(what, |picture| picture == expected);
}

#[test]
fn going_through_every_kind_of_mode_leaves_the_text_as_it_was() {
    let mut console = Setup::new().mode("800x600x32").boot();
    console.write(1, "a line that is longer than the narrowest of the modes, and so is wrapped in them\r\n");
    let (picture, text) = (show_mark(&mut console), console.text(1));
    for (mode, reason) in
        [("801x600x32", "no such mode"), ("8000x8000x32", "video memory"), ("big", "WIDTHxHEIGHTxDEPTH")]
    {
        assert!(console.refused(&format!("echo {mode} > /scheme/visual/0/mode")).contains(reason), "{mode}");
        assert!(console.pixels() == picture);
    }
    // The sizes above these differ in nothing but the time that they take.
    let modes = read(&mut console, "0/modes");
    let small = |mode: &&str| mode.split('x').next().unwrap().parse::<u32>().unwrap() <= 640;
    for mode in modes.lines().filter(small).chain(["3840x2160x8", "800x600x32"]) {
        console.run(&format!("echo {mode} > /scheme/visual/0/mode && sync /scheme/tem/1/tty"));
        assert_eq!(read(&mut console, "0/mode"), mode);
    }
    wait_for_same(&mut console, "the first picture again", &picture);
    assert_eq!(console.text(1), text);
}

#[test]
fn settings_take_effect_and_outlive_vesad() {
    let mut console = Setup::new().mode("640x480x32").boot();
    let plain = show_mark(&mut console);
    // The link to the guest is slow, so only the lines that have text in them are fetched.
    let top = [&b"P6\n640 480\n255\n"[..], &plain.rgb[..640 * 3 * 32]].concat();
    assert!(console.run_bytes(&format!("head -c {} /scheme/visual/0/image", top.len())) == top);

    for state in ["blank", "off"] {
        set(&mut console, "0/power", state);
        console.wait_for_pixels("black", |picture| brightest(picture) == 0);
        set(&mut console, "0/power", "on");
        wait_for_same(&mut console, "the text again", &plain);
    }

    set(&mut console, "0/pointer", "on 300 300");
    assert_eq!(console.pixels().at(302, 306), 0xff_ffff);
    set(&mut console, "0/pointer", "off");
    assert!(console.pixels() == plain);

    set(&mut console, "0/backlight", "50");
    assert_eq!(brightest(&console.pixels()), brightest(&plain) / 2);
    set(&mut console, "0/backlight", "100");

    set(&mut console, "0/mode", "800x600x8");
    console.wait_for_pixels("the new mode", |picture| picture.width == 800 && picture.text().contains(MARK));
    set(&mut console, "0/brightness", "60");
    assert_eq!(console.pixels().at(799, 599), 0x19_1919);
    set(&mut console, "0/cmap", "0 #102030");
    let tinted = console.pixels();
    assert_eq!(tinted.at(799, 599), 0x29_3949);

    console.run("kill vesad");
    console.wait_for_output("cat /scheme/visual/0/stats", "modesets 1\n");
    console.run("sync /scheme/tem/1/tty");
    wait_for_same(&mut console, "the same picture from a new vesad", &tinted);
}
