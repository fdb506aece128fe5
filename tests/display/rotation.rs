//! A panel that is mounted sideways.

use super::{MARK, read, set, show_mark};
use crate::harness::{Picture, Setup};

/// What a viewer sees of a panel whose picture is turned clockwise.
fn upright(panel: &Picture) -> Picture {
    let places = (0..panel.width).flat_map(|y| (0..panel.height).map(move |x| (panel.width - 1 - y, x)));
    let rgb = places.flat_map(|(x, y)| panel.at(x, y).to_be_bytes().into_iter().skip(1)).collect();
    Picture(mk_monitor::Picture { width: panel.height, height: panel.width, rgb })
}

#[test]
fn text_the_pointer_and_a_panic_follow_the_rotation() {
    let mut console = Setup::new().mode("800x640x32").boot();
    show_mark(&mut console);
    set(&mut console, "0/rotation", "90");
    console.wait_for_output("cat /scheme/tem/1/size", "80x50\n");
    assert!(console.refused("echo 80x25 > /scheme/visual/0/mode").contains("rotation 0"));
    console.run("kill vesad");
    console.wait_for_output("cat /scheme/visual/0/mode", "640x800x32\n");
    assert_eq!(read(&mut console, "0/rotation"), "90");

    console.run("seq -r 1 60 > /scheme/tem/1/tty");
    console.write(1, format!("{MARK} again\r\n"));
    let panel = console.wait_for_pixels("turned text", |panel| upright(panel).text().contains("fox again"));
    assert_eq!((panel.width, panel.height), (800, 640));
    set(&mut console, "0/pointer", "on 300 500");
    assert_eq!(upright(&console.pixels()).at(302, 506), 0xff_ffff);

    console.start("panic on its side");
    console.wait_for_pixels("a turned panic", |panel| upright(panel).text().contains("on its side"));
}

#[test]
fn a_touch_lands_on_the_cell_under_it() {
    let mut console = Setup::new().mode("800x640x32").boot();
    console.run("echo on > /scheme/ps2/absolute; echo on > /scheme/tem/mouse/pointer");
    for (rotation, cell) in [(90, "0 49"), (180, "99 39"), (270, "79 0"), (0, "0 0")] {
        set(&mut console, "0/rotation", &rotation.to_string());
        let mut jitter = 0;
        console.wait_until(&format!("the panel's top left corner is {cell}"), |console| {
            jitter ^= 64;
            console.place_mouse(jitter, jitter);
            console.run("cat /scheme/tem/mouse/position").trim() == cell
        });
    }
}
