//! The console in place of Redox's own: mixed stacks, the stock tools, devices, and the installation.

use std::fs;

use super::image::{OVMF, image, log_in, reboot, restart, run_typed, setup};
use super::processes::PROCESSES;
use crate::harness::{Console, Picture, viscons};

/// A user's day: a command, another screen, consctl, each daemon's death, and the logout.
fn session(console: &mut Console, daemons: &[&str]) {
    log_in(console);
    run_typed(console, "let word = kept; echo $word", "kept");

    console.press("alt-f2");
    console.wait_for_pixels("screen 2", |picture| {
        !picture.text().contains("kept") && picture.text().contains("login:")
    });
    console.press("alt-f1");

    run_typed(console, "consctl -h 123; cat /scheme/tem/1/history", "123");
    run_typed(console, "cat /scheme/tem/2/text || echo denied", "denied");

    for name in daemons {
        restart(console, name);
        run_typed(console, &format!("echo $word {name}"), &format!("kept {name}"));
    }

    console.run("echo marker > /scheme/log/test");
    console.wait_for_text(12, "test: marker");

    console.type_text("exit\n");
    console.wait_until("the session is over", |console| console.run("cat /scheme/tem/1/owner") == "0\n");
    assert!(!console.run("cat /scheme/tem/1/scrollback /scheme/tem/1/text").contains("kept"));
}

#[test]
#[ignore = "needs a Redox image"]
fn tem_replaces_fbcond_on_the_stock_drivers() {
    let mut console = setup("fbcond").boot();
    assert_eq!(console.run("cat /scheme/visual/0/id"), "viscons,drm\n");
    session(&mut console, &["vesad", "tem"]);
}

#[test]
#[ignore = "needs a Redox image"]
fn the_whole_stack_replaces_the_stock_one() {
    let mut console = setup("all").boot();
    assert_ne!(console.run("cat /scheme/visual/0/id"), "viscons,drm\n");
    session(&mut console, &["vesad", "ps2d", "tem"]);
}

#[test]
#[ignore = "needs a Redox image"]
fn the_stock_file_tools_work_on_the_consoles_files() {
    let mut console = setup("all").boot();
    let listing = console.run("ls -lR /scheme/tem/1 /scheme/visual /scheme/ps2 /scheme/viscond");
    let tty = listing.lines().find(|line| line.ends_with(" tty"));
    assert!(tty.is_some_and(|line| line.starts_with("crw-------")), "{listing}");

    console.run("echo 59 > /tmp/lines && cp /tmp/lines /scheme/tem/1/history");
    console.run("cp /scheme/tem/1/history /scheme/tem/2/history");
    assert!(console.refused("cp /etc/passwd /scheme/tem/2/history").contains("Invalid argument"));
    assert!(console.refused("chmod 666 /scheme/tem/2/history").contains("not supported"));
    assert_eq!(console.run("cd /scheme/tem/2 && cat history"), "59\n");

    console.run("cp /scheme/tem/fonts/8x8 /tmp/font && cp /tmp/font /scheme/tem/fonts/copy");
    let sums = console.run("sha256sum /scheme/tem/fonts/8x8 /scheme/tem/fonts/copy");
    let sums: Vec<_> = sums.lines().map(|line| &line[..64]).collect();
    assert_eq!(sums[0], sums[1]);

    let status = console.run("cat /scheme/tem/1/status");
    let last = console.run("tail -n 1 /scheme/tem/1/status");
    assert_eq!(console.run("head -n -1 /scheme/tem/1/status") + &last, status);
}

#[test]
#[ignore = "needs a Redox image"]
fn the_console_carries_on_when_a_gpu_driver_takes_over() {
    let mut console = setup("all").qemu(&["-vga", "virtio"]).boot();
    console.wait_for_output("cat /scheme/visual/seat", "display.virtio-gpu");
    log_in(&mut console);
    run_typed(&mut console, "echo one", "one");
    restart(&mut console, "vesad");
    run_typed(&mut console, "echo two", "two");
}

#[test]
#[ignore = "needs a Redox image"]
fn the_stock_console_runs_on_our_vesad_and_on_our_ps2d() {
    for name in ["vesad", "ps2d"] {
        // fbcond's font is not the harness's, so it is known by a colour.
        let mut console = setup(name).file("magenta", "\x1b[48;2;255;0;255m\x1b[2J").boot();
        assert!(console.run("cat /scheme/viscond/status").contains(&format!("{name} running")));
        console.wait_for_log("login:");
        console.type_text("user\n");
        console.wait_for_output(PROCESSES, " 1000 ");
        let is_magenta = |picture: &Picture| picture.at(900, 700) == 0xff00ff;
        console.wait_until("fbcond shows a colour", |console| {
            console.run("cat /scheme/initfs/files/magenta > /scheme/fbcon/2");
            is_magenta(&console.pixels())
        });

        console.press("meta_l-f1");
        console.wait_for_pixels("the boot log", |picture| {
            !is_magenta(picture) && (0..200).any(|y| (0..200).any(|x| picture.at(x, y) != 0))
        });
        console.press("meta_l-f2");
        console.wait_for_pixels("fbcond again", is_magenta);
    }
}

#[test]
#[ignore = "needs a Redox image"]
fn a_usb_keyboard_types_and_repeats() {
    let mut console =
        setup("all").qemu(&["-machine", "i8042=off", "-device", "qemu-xhci", "-device", "usb-kbd"]).boot();
    console.wait_for_output(PROCESSES, "usbhidd");
    // Keys are lost until the driver has set the device up.
    console.wait_until("the keyboard switches screens", |console| {
        console.press("alt-f2");
        console.run("cat /scheme/tem/active") == "2\n"
    });
    // QEMU queues only 16 events, so each key is awaited.
    let mut shown = String::from("login: ");
    for key in "Usb-1".chars() {
        console.type_text(&key.to_string());
        shown.push(key);
        console.wait_for_text(2, &format!("{shown}\n"));
    }

    // usbhidd reports a held key once, so the rest are tem's.
    console.key_down("x");
    console.wait_for_glyphs("Usb-1xxxxxxxx");
    console.key_up("x");
    console.type_text("=");
    console
        .wait_until("the next key follows the repeats", |console| console.text(2).trim_end().ends_with('='));
}

#[test]
#[ignore = "needs a Redox image"]
fn under_uefi_each_display_of_the_boot_loader_is_a_head() {
    let mut console = setup("all").qemu(&["-bios", OVMF, "-device", "secondary-vga,id=second"]).boot();
    assert!(console.run("cat /scheme/sys/env").contains("FRAMEBUFFER1="));
    log_in(&mut console);
    run_typed(&mut console, "echo first", "first");
    let wait_for_second = |console: &mut Console, needle: &str| {
        console.wait_until(&format!("the second head shows {needle:?}"), |console| {
            console.pixels_of("second").text().contains(needle)
        });
    };
    wait_for_second(&mut console, "\nfirst\n");
    console.run("echo 1 > /scheme/tem/3/head && echo apart > /scheme/tem/3/tty");
    wait_for_second(&mut console, "apart");
    console.wait_for_glyphs("\nfirst\n");
}

#[test]
#[ignore = "needs a Redox image"]
fn setup_installs_survives_a_new_initfs_and_removes_on_a_running_system() {
    let mut console = setup("fbcond").qemu(&["-action", "reboot=reset"]).boot();
    // The launcher has installed already. Its programs are kept as a user's copy, which its agent then runs from.
    console.run("mkdir /copy");
    for path in ["viscond", "viskeep", "drmd", "vesad", "ps2d", "tem", "viscons-session"]
        .map(|name| format!("lib/viscons/{name}"))
        .into_iter()
        .chain(["bin/consctl".into(), "bin/viscons-setup".into()])
    {
        console.run(&format!("cp /usr/{path} /copy/{}", path.rsplit('/').next().unwrap()));
    }
    console.run("echo requires_weak 30_console > /etc/init.d/99_viscons-host");
    console.run("echo nowait /copy/viscons-session host >> /etc/init.d/99_viscons-host");
    console.run("viscons-setup remove && cp /usr/lib/boot/initfs /copy/initfs");
    let expect_stock = |console: &mut Console| {
        let processes = reboot(console);
        assert!(processes.contains("fbcond") && !processes.contains("viscons/tem"), "{processes}");
        console.wait_until("a user logs in on fbcond", |console| {
            console.type_text("user\n");
            console.run(PROCESSES).contains(" 1000 ")
        });
    };
    let expect_ours = |console: &mut Console, has_drivers: bool| {
        let processes = reboot(console);
        assert_eq!(processes.matches("viscons/tem").count(), 1, "{processes}");
        assert_eq!(processes.contains("viscons/ps2d"), has_drivers, "{processes}");
        assert_eq!(console.run("cat /scheme/visual/0/id") != "viscons,drm\n", has_drivers);
        log_in(console);
        run_typed(console, "echo up", "up");
        console.run("echo marker > /scheme/log/test");
        assert_eq!(console.wait_for_text(12, "test: marker").matches("test: marker").count(), 1);
    };
    expect_stock(&mut console);

    console.run("/copy/viscons-setup install");
    expect_ours(&mut console, true);

    // As an upgrade of `base` does.
    console.run("cp /copy/initfs /usr/lib/boot/initfs");
    expect_ours(&mut console, false);

    console.run("viscons-setup install");
    expect_ours(&mut console, true);

    console.run("viscons-setup remove");
    expect_stock(&mut console);
}

#[test]
#[ignore = "needs a Redox image"]
fn exec_passes_files_and_statuses_and_leaves_the_image_alone() {
    let image = image();
    let (before, folder) = (fs::read(&image).unwrap(), tempfile::tempdir().unwrap());
    let bytes: Vec<u8> = (0..=255).cycle().take(3000).collect();
    fs::write(folder.path().join("data"), &bytes).unwrap();
    fs::write(folder.path().join("config.toml"), "version = 1\n[console]\nblank = 77\n").unwrap();
    let output = (viscons().current_dir(&folder).args(["exec", "--redox"]).arg(&image))
        .args(["--file", "data", "--config", "config.toml", "--mode", "800x600x32", "--timeout", "0"])
        .args([
            "cat /scheme/initfs/files/data",
            "cat /scheme/tem/blank /scheme/visual/0/mode",
            "exit 3",
            "echo no",
        ])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(3), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(output.stdout, [&bytes, &b"77\n800x600x32\n"[..]].concat());
    assert!(fs::read(&image).unwrap() == before);
}

#[test]
#[ignore = "needs a Redox image"]
fn a_layout_of_xkb_from_another_systems_file_types_through_inputd() {
    let setup = setup("all").config("XKBLAYOUT=\"de\"\nXKBVARIANT=\"nodeadkeys\"\n");
    let mut console = setup.boot();
    console.wait_for_output("cat /scheme/tem/keymap", "de(nodeadkeys)");
    console.wait_for_text(1, "login:");
    console.press("y");
    console.key_down("alt_r");
    console.press("less");
    console.press("spc");
    console.key_up("alt_r");
    console.press("semicolon");
    console.wait_for_text(1, "login: z| ö\n");

    console.run("consctl keymap use ru");
    console.press("r");
    console.press("alt-shift");
    console.press("r");
    console.wait_for_text(1, "login: z| örк\n");
}
