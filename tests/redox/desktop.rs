//! Orbital on real Redox. The image must have `orbital`, and not start it at boot.

use super::image::{restart, setup_with, start_orbital};
use crate::harness::Picture;

/// The colour that covers most of the display, which under Orbital is not the console's black.
fn background(picture: &Picture) -> u32 {
    picture.at(picture.width * 3 / 4, picture.height * 3 / 4)
}

#[test]
#[ignore = "needs a Redox image"]
fn orbital_gets_its_picture_back_when_vesad_is_killed() {
    let mut console = setup_with("all", start_orbital).boot();
    let before = console.wait_for_pixels("Orbital", |picture| background(picture) != 0);

    restart(&mut console, "vesad");
    console.wait_for_pixels("the same background", |picture| background(picture) == background(&before));
    // It is alive too: it draws the pointer itself.
    let still = console.pixels();
    console.wait_until("the pointer moves", |console| {
        console.hmp("mouse_move 20 20");
        console.pixels() != still
    });
    assert_eq!(background(&console.pixels()), background(&before));
}
