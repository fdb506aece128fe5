//! The conversations with inputd, DRM drivers and clients, getty and init, on the embedded system.

use crate::harness::{Console, Picture, Setup};

const MAGENTA: u32 = 0xff00ff;

/// Starts the stand-in inputd, and restarts the daemons, which look for it only when they start.
fn start_servers(console: &mut Console) {
    console.run("standin servers &");
    console.wait_for_output("ls /scheme", "input");
    for name in ["vesad", "ps2d", "tem"] {
        console.run(&format!("kill {name}"));
        console.wait_until("the daemon is back", |console| {
            let status = console.run("cat /scheme/viscond/status");
            status
                .lines()
                .any(|line| line.starts_with(&format!("{name} running")) && line.contains("starts=2"))
        });
    }
}

/// Opens a GPU driver's handle, as the driver would.
fn start_gpu(console: &mut Console) {
    console.run("head -c 0 /scheme/input/handle/display.standin");
}

fn wait_for_gpu(console: &mut Console, needle: &str) {
    console.wait_until(&format!("the GPU shows {needle:?}"), |console| {
        Picture::from_ppm(&console.run_bytes("cat /scheme/display.standin/frame"))
            .is_some_and(|picture| picture.text().contains(needle))
    });
}

#[test]
fn the_display_is_shared_with_a_desktop_and_handed_to_a_gpu_driver() {
    let mut console = Console::boot();
    start_servers(&mut console);
    console.wait_for_output("cat /scheme/visual/seat", "/scheme/display.vesa/2");
    console.type_text("echo one\n");
    console.wait_for_glyphs("\none\n");

    // The desktop gets pixels although the console is in a text mode, and the keys too.
    console.run("echo 80x25 > /scheme/tem/1/mode");
    console.run("standin desktop &");
    console
        .wait_for_pixels("the desktop", |picture| picture.width == 1024 && picture.at(500, 500) == MAGENTA);
    console.run("echo on > /scheme/tem/blanked");
    console.type_text("x");
    let picture =
        console.wait_for_pixels("the desktop's answer to a key", |picture| picture.at(5, 0) == 0x00ff00);
    assert_eq!(picture.at(5, 1), MAGENTA);
    console.run("echo off > /scheme/tem/blanked");
    console.refused("su 1000 'head -c 0 /scheme/display.vesa/v2/3'");

    let processes = console.run("ps");
    let desktop = processes.lines().rfind(|line| line.contains("standin")).unwrap().split_whitespace().next();
    console.run(&format!("kill {}", desktop.unwrap()));
    console.wait_for_output("cat /scheme/visual/0/mode", "80x25");
    console.run("echo default > /scheme/tem/1/mode");
    console.type_text("echo two\n");
    console.wait_for_glyphs("\none\n# echo two\ntwo\n");

    start_gpu(&mut console);
    wait_for_gpu(&mut console, "\ntwo\n");
    assert_eq!(console.run("cat /scheme/visual/0/id"), "viscons,drm\n");
}

#[test]
fn with_drmd_a_desktop_outlives_vesad() {
    let mut console = Console::boot();
    console.run("drmd &");
    console.wait_for_output("ls /scheme", "drmd");
    start_servers(&mut console);
    console.wait_for_output("cat /scheme/visual/seat", "/scheme/display.vesa/2");
    console.refused("su 1000 'echo > /scheme/drmd'");
    console.run("echo 800x600x32 > /scheme/tem/1/mode; standin desktop &");
    let is_desktop = |picture: &Picture| picture.width == 1024 && picture.at(1000, 700) == MAGENTA;
    console.wait_for_pixels("the desktop", is_desktop);

    console.run("kill vesad");
    console.wait_for_output("cat /scheme/viscond/status", "starts=3");
    console.wait_for_output("cat /scheme/visual/seat", "/scheme/display.vesa/2");
    console.wait_for_pixels("the desktop again", is_desktop);
    console.type_text("x");
    console.wait_for_pixels("its answer to a key", |picture| {
        is_desktop(picture) && picture.at(5, 0) == 0x00ff00
    });

    console.run("kill $!");
    console.wait_for_output("cat /scheme/visual/0/mode", "800x600x32");
}

#[test]
fn the_33rd_drm_client_is_refused_until_another_leaves() {
    let mut console = Console::boot();
    start_servers(&mut console);
    console.wait_for_output("cat /scheme/visual/seat", "/scheme/display.vesa/2");
    for count in 1..=32 {
        console.run("sleep 1000 < /scheme/display.vesa/v2/3 &");
        console.wait_until("it holds its handle", |console| {
            console.run("ps").matches(" sleep\n").count() == count
        });
    }
    let open = "head -c 0 /scheme/display.vesa/v2/3";
    assert!(console.refused(open).contains("Too many open files"));
    console.run("kill $!");
    console.wait_for_output(&format!("{open} && echo opened"), "opened");
}

#[test]
fn with_no_display_of_its_own_the_console_is_ready_and_then_draws_through_a_driver() {
    let mut console = Setup::new().env("VISCONS_DISPLAY=drm").boot();
    assert_eq!(console.run("ls /scheme/visual"), "");
    start_servers(&mut console);
    start_gpu(&mut console);
    console.type_text("echo one\n");
    wait_for_gpu(&mut console, "\none\n");

    console.run("echo 70 > /scheme/visual/0/backlight; kill vesad");
    console.wait_for_output("cat /scheme/visual/0/backlight", "70");
    console.run("echo 100 > /scheme/visual/0/backlight");
    console.type_text("echo two\n");
    wait_for_gpu(&mut console, "\none\n# echo two\ntwo\n");
    assert!(console.refused("echo /scheme/display.none/2 > /scheme/visual/seat").contains("display.none"));
    assert_eq!(console.run("cat /scheme/visual/seat"), "/scheme/display.standin/2\n");
}

#[test]
fn getty_finds_the_size_and_outlives_tem() {
    let mut console = Console::boot();
    console.run("viscons-session /scheme/initfs/bin/standin getty 3 &");
    let size = console.run("echo 3 > /scheme/tem/active; cat /scheme/tem/3/size");
    let (columns, rows) = size.trim().split_once('x').unwrap();
    console.wait_for_text(3, &format!("size {rows};{columns} login:"));
    console.type_text("be");
    console.wait_for_text(3, "login: be");
    console.run("kill tem");
    console.wait_for_output("cat /scheme/viscond/status", "starts=2");
    console.run("echo -n fore > /scheme/tem/3/keys");
    console.wait_for_glyphs("login: before");
}
