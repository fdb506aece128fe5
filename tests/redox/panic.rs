//! The panic page on Redox's own kernel, read back from QEMU's pixels.
//!
//! `VISCONS_REDOX_KERNEL` names a kernel that was built after `viscons redox hook`.

use std::fs;

use viscons_redox::{Changes, Content, Image, Root};

use super::image::{
    OVMF, background, log_in, path_in, run_typed, setup_with, start_orbital, wait_for_orbital,
};
use super::processes::pid_of;
use crate::harness::{Console, Picture, Setup};
use crate::panic::{expect_page, read, scan};

const MODE: &str = "1024x768x32";
const LOGGED: &str = "last words";
const PANIC: &str = "echo out of tea > /scheme/sys/panic";
const INITFS: &str = "usr/lib/boot/initfs";

/// A copy of the image with the hooked kernel, and whatever else `change` does to it.
fn hooked_and(replace: &str, change: impl FnOnce(&mut Image, &mut Changes)) -> Setup {
    let kernel = Content::data(fs::read(path_in("VISCONS_REDOX_KERNEL")).unwrap());
    setup_with(replace, |root, changes| {
        changes.insert("usr/lib/boot/kernel".into(), Some(kernel));
        change(root, changes);
    })
}

fn hooked(replace: &str) -> Setup {
    hooked_and(replace, |_, _| {})
}

/// Boots, and leaves a line in the kernel's log.
fn boot(setup: Setup) -> Console {
    let mut console = setup.boot();
    console.run(&format!("echo {LOGGED} > /scheme/debug"));
    console
}

#[track_caller]
fn panic_shows(console: &mut Console, mode: &str) -> String {
    console.start(PANIC);
    expect_page(console, mode, ["out of tea", "kernel::viscons::files::panic", LOGGED])
}

fn is_black(picture: &Picture) -> bool {
    picture.rgb.iter().all(|&level| level == 0)
}

#[test]
#[ignore = "needs a Redox image"]
fn a_fault_of_the_kernels_own_shows_with_names_a_code_and_a_monitor() {
    let mut console = boot(hooked("all"));
    assert!(console.run("consctl status").contains("shown"));
    assert!(!console.log().contains("will not show"));
    // This kernel slices the name without looking at its length.
    console.start("cat /scheme/irq/cpu-");
    let page = expect_page(&mut console, MODE, ["at src/scheme/irq.rs", "kernel::scheme::irq", LOGGED]);
    assert!(page.contains("on processor 0 of 1, in ") && !page.contains("panic_handler"), "{page}");
    assert!(
        scan(&mut console).is_some_and(|text| text.contains("kernel::syscall::") && text.contains(LOGGED))
    );

    console.type_text("ps\n");
    console.wait_for_glyphs(" /scheme/initfs/bin/init\n");
    console.type_text("r\n");
    console.wait_for_glyphs("cr3 0000");
    console.type_on_serial("ps\r");
    console.wait_for_log("  PID   UID STATE");
    console.type_text("reboot");
    console.hmp("sendkey ret");
    assert!(console.wait_for_exit().1.contains("panicked"));
}

#[test]
#[ignore = "needs a Redox image"]
fn on_any_of_several_processors_with_the_others_stopped() {
    for (processor, count) in [(0, 2), (1, 2), (3, 4)] {
        let mut console = boot(hooked("all").qemu(&["-smp", &count.to_string()]));
        // The write is refused until the scheduler has put the writer on that processor.
        let write = "tee /scheme/sys/fault < /tmp/fault";
        console.run(&format!("echo processor {processor} > /tmp/fault"));
        // A scheduler may leave a lone writer where it is, so there are enough to need every processor.
        let writer = format!("ion -c 'while true; {write} &> /scheme/null; end' &> /scheme/null &! ");
        console.start(&writer.repeat(2 * count));
        expect_page(
            &mut console,
            MODE,
            [&format!("on processor {processor} of {count}"), "kernel::", LOGGED],
        );
        console.wait_until("the others have halted", |console| {
            console.hmp("info registers -a").matches("HLT=1").count() == count - 1
        });
        console.type_text("ps\n");
        console.wait_for_glyphs(" /scheme/initfs/bin/init\n");
    }
}

#[test]
#[ignore = "needs a Redox image"]
fn after_a_page_fault_a_double_fault_a_second_panic_and_with_locks_held() {
    for (fault, cause) in [
        ("page", "page fault in the kernel"),
        ("double", "double fault in the kernel"),
        ("nested", "second panic: provoked inside the first"),
        ("lock", "the log and the serial port held"),
    ] {
        let mut console = boot(hooked("all"));
        console.start(&format!("echo {fault} > /scheme/sys/fault"));
        expect_page(&mut console, MODE, [cause, "kernel::viscons::files::fault", LOGGED]);
    }
}

#[test]
#[ignore = "needs a Redox image"]
fn before_vesad_has_started() {
    /// Where the initfs holds the address at which the first process starts. The kernel refuses 0.
    const ENTRY_POINT: std::ops::Range<usize> = 0x1a..0x22;
    let setup = hooked_and("all", |root, changes| {
        let mut initfs = root.read(INITFS).unwrap().unwrap();
        initfs[ENTRY_POINT].fill(0);
        changes.insert(INITFS.into(), Some(Content::data(initfs)));
    });
    expect_page(&mut setup.start(), MODE, ["at src/syscall/process.rs", "kernel::", ""]);
}

#[test]
#[ignore = "needs a Redox image"]
fn with_our_daemons_dead_in_a_mode_that_was_not_the_boot_loaders() {
    let mut console = boot(hooked("all"));
    console.run("echo 800x600x16 > /scheme/tem/1/mode");
    console.wait_for_pixels("the new mode", |picture| picture.width == 800);
    let ours = |console: &mut Console| -> Vec<String> {
        let names = ["viskeep", "viscond", "drmd", "vesad", "ps2d", "tem"];
        names.iter().filter_map(|name| pid_of(console, name)).map(|pid| pid.to_string()).collect()
    };
    let processes = ours(&mut console).join(" ");
    console.run(&format!("kill -STOP {processes}; kill -9 {processes}"));
    console.wait_until("they are gone", |console| ours(console).is_empty());
    panic_shows(&mut console, "800x600x16");
    console.type_text("help\n");
    console.wait_for_glyphs("restart the machine");
}

#[test]
#[ignore = "needs a Redox image"]
fn blanked() {
    let mut console = boot(hooked("all"));
    console.wait_for_glyphs("login:");
    console.run("echo powersave > /scheme/tem/saver; echo on > /scheme/tem/blanked");
    console.wait_for_pixels("nothing", is_black);
    panic_shows(&mut console, MODE);
}

#[test]
#[ignore = "needs a Redox image"]
fn panned() {
    let mut console = boot(hooked("all"));
    console.wait_until("the display has panned", |console| {
        console.run("seq 1 5 > /scheme/tem/1/tty");
        !console.run("cat /scheme/visual/0/stats").contains("pans 0")
    });
    panic_shows(&mut console, MODE);
}

#[test]
#[ignore = "needs a Redox image"]
fn in_a_text_mode() {
    let mut console = boot(hooked("all"));
    console.run("echo 80x50 > /scheme/tem/1/mode");
    console.wait_for_pixels("the text mode", |picture| picture.width == 720);
    panic_shows(&mut console, "80x50");
}

#[test]
#[ignore = "needs a Redox image"]
fn with_orbital_showing_which_the_monitor_gives_back() {
    let mut console = boot(hooked_and("all", start_orbital));
    let desktop = wait_for_orbital(&mut console);
    console.press("ctrl-alt-esc");
    console.wait_for_glyphs("\nmonitor>");
    console.type_text("c\n");
    console.wait_for_pixels("Orbital again", |picture| {
        background(picture) == background(&desktop) && !picture.text().contains("monitor>")
    });
    panic_shows(&mut console, MODE);
}

#[test]
#[ignore = "needs a Redox image"]
fn under_uefi() {
    panic_shows(&mut boot(hooked("all").qemu(&["-bios", OVMF])), MODE);
}

#[test]
#[ignore = "needs a Redox image"]
fn the_chord_enters_the_monitor_and_the_session_goes_on_also_with_only_fbcond_replaced() {
    for replace in ["all", "fbcond"] {
        let mut console = boot(hooked(replace).qemu(&["-smp", "2"]));
        log_in(&mut console);
        for word in ["first", "second"] {
            console.press("ctrl-alt-esc");
            let page = console.wait_for_glyphs("\nmonitor>");
            assert!(read(&page, MODE).starts_with(" KERNEL MONITOR\nentered by Ctrl+Alt+Esc\n"));
            console.type_text("c\n");
            console.wait_for_pixels("the session", |picture| {
                picture.text().contains("login: user") && !picture.text().contains("monitor>")
            });
            run_typed(&mut console, &format!("echo {word}"), word);
        }
        console.run("echo ctrl+alt+escape none > /scheme/tem/keyboard/chords");
        console.press("ctrl-alt-esc");
        console.run(&format!("echo {LOGGED} > /scheme/debug"));
        panic_shows(&mut console, MODE);
    }
}
