//! Orbital on real Redox. The image must have `orbital`, and not start it at boot.

use super::image::{background, restart, setup_with, start_orbital, wait_for_orbital};

#[test]
#[ignore = "needs a Redox image"]
fn orbital_gets_its_picture_back_when_vesad_is_killed() {
    let mut console = setup_with("all", start_orbital).boot();
    let before = wait_for_orbital(&mut console);

    restart(&mut console, "vesad");
    console.wait_for_pixels("the same background", |picture| background(picture) == background(&before));
    // It is alive too: it draws the pointer itself.
    let still = console.pixels();
    console.wait_until("the pointer moves", |console| {
        console.place_mouse(9000, 9000);
        console.pixels() != still
    });
    assert_eq!(background(&console.pixels()), background(&before));
}
