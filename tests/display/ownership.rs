//! Screens that a client maps, and what users may do.

use super::{MARK, read, show_mark};
use crate::harness::{Picture, Setup};

/// The example's picture is navy in its corners, where the console is black.
fn is_the_picture(picture: &Picture) -> bool {
    [picture.at(0, 0), picture.at(picture.width - 1, picture.height - 1)]
        .iter()
        .all(|corner| corner & 0xff == 96)
}

#[test]
fn a_client_has_a_screen_until_it_dies_and_no_text_is_lost() {
    let mut console = Setup::new().mode("640x480x32").boot();
    show_mark(&mut console);
    for kind in ["mapped", "dumbfb"] {
        console.run(&format!("vispicture 1000 /scheme/visual/0/{kind}/1 &"));
        console.wait_for_pixels("the picture", is_the_picture);
        assert_eq!(read(&mut console, "0/leases"), format!("1 {kind}"));
        assert!(console.refused("vispicture 0").contains("busy"));

        console.write(1, format!("written behind {kind}\r\n"));
        assert!(is_the_picture(&console.pixels()));
        console.write(3, "another screen");
        console.run("echo 3 > /scheme/tem/active");
        console.wait_for_glyphs("another screen");
        console.run("echo 1 > /scheme/tem/active");
        console.wait_for_pixels("the picture again", is_the_picture);

        console.run("kill vispicture");
        assert!(console.wait_for_glyphs(&format!("written behind {kind}")).text().contains(MARK));
    }

    // A client draws and flushes a screen that is not showing.
    let before = console.pixels();
    console.run("vispicture 1000 /scheme/visual/0/dumbfb/3 &");
    console.run("vispicture 0 /scheme/visual/0/mapped/2");
    assert!(console.pixels() == before);

    assert_eq!(console.run("su 1000 'cat /scheme/visual/0/mode'"), "640x480x32\n");
    for line in
        ["vispicture 0", "vischeck 0", "cat /scheme/visual/0/image", "echo off > /scheme/visual/0/power"]
    {
        assert!(
            console.refused(&format!("su 1000 '{line}'")).to_lowercase().contains("permission"),
            "{line}"
        );
    }
}
