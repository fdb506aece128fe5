//! The polled path, on real pixels. Each hard state is tried in another mode, so that between them the tests
//! cover every back end and depth.

use std::process::Command;

use tem_font::builtin;
use visual_io::polled::{Access, Descriptor, Region, RegisterWrite};
use visual_io::{Format, Geometry};

use crate::harness::{Console, Grid, Picture, Setup};

const LOGGED: &str = "last words";
const FAULT: &str = "/scheme/sys/fault";

/// Boots in `mode`, and leaves a line in the log.
fn boot(setup: Setup, mode: &str) -> Console {
    let mut console = setup.mode(mode).boot();
    assert_eq!(console.run("cat /scheme/visual/0/mode").trim(), mode);
    console.run(&format!("echo {LOGGED} > /scheme/log/test"));
    console
}

/// Reads the page as the kernel lays it out for `mode`.
pub(crate) fn read(picture: &Picture, mode: &str) -> String {
    let numbers: Vec<usize> = mode.trim_end_matches("-mono").split('x').map(|n| n.parse().unwrap()).collect();
    picture.text_in(&match numbers[..] {
        [cols, rows] => Grid::text_mode(picture, cols, rows),
        [_, 200, _] => Grid::centred(picture, builtin::SMALL, picture.height / 200),
        [width, height, _] => {
            Grid::centred(picture, builtin::STANDARD, builtin::scale_for(&builtin::STANDARD, width, height))
        }
        _ => panic!("{mode} is not a mode"),
    })
}

/// Waits for the panic, and checks that the display then has its cause, `caller` in the backtrace, and `log`.
#[track_caller]
pub(crate) fn expect_page(console: &mut Console, mode: &str, [cause, caller, log]: [&str; 3]) -> String {
    console.wait_for_panic();
    let page = read(&console.pixels(), mode);
    let whole = page.starts_with(" KERNEL PANIC\n") && page.ends_with('\n') && page.contains("\nmonitor>");
    let in_order =
        [cause, " backtrace", caller, " log ", log].iter().try_fold(page.replace('\n', ""), |rest, part| {
            rest.split_once(part).map(|(_, after)| after.to_owned())
        });
    assert!(whole && in_order.is_some(), "wanted {cause:?}, {caller:?} and {log:?} in:\n{page}");
    page
}

/// The text of the QR code on the display, as `zbarimg` reads it from a screenshot.
pub(crate) fn scan(console: &mut Console) -> Option<String> {
    let path = console.path("page.png");
    console.pixels().save(&path).unwrap();
    let mut zbarimg = Command::new("zbarimg");
    zbarimg.args(["--quiet", "--raw", "--nodbus", "-Sdisable", "-Sqrcode.enable"]).arg(path);
    let output = zbarimg.output().expect("zbarimg is missing: `make test` installs it");
    // It ends each code's text with a line feed of its own.
    String::from_utf8(output.stdout).unwrap().strip_suffix('\n').map(str::to_owned)
}

#[track_caller]
fn panic_shows(mut console: Console, mode: &str) {
    console.start("panic out of tea");
    expect_page(&mut console, mode, ["out of tea", "mk_kernel::", LOGGED]);
}

#[track_caller]
fn fault_shows(mode: &str, fault: &str, cause: &str, caller: &str) -> Console {
    let mut console = boot(Setup::new(), mode);
    console.start(&format!("echo {fault} > {FAULT}"));
    expect_page(&mut console, mode, [cause, caller, LOGGED]);
    console
}

#[test]
fn a_panic_shows_and_its_monitor_works_with_interrupts_off() {
    let mut console = Setup::new().boot();
    console.run("seq 1 150 numbered > /scheme/log/test");
    console.start("panic out of tea");
    let page = expect_page(&mut console, "1024x768x32", ["out of tea", "mk_kernel::", "150 numbered"]);
    assert!(
        page.contains("at mk/embedded/kernel/src/")
            && page.contains(" syscall_entry+")
            && !page.contains("100 numbered"),
        "{page}"
    );
    assert!(console.log().contains("panic: out of tea"));

    let mut after = |keys: &dyn Fn(&mut Console), needle: &str| {
        keys(&mut console);
        let page = console.wait_for_glyphs(needle).text();
        assert!(page.starts_with(" KERNEL PANIC\nout of tea\n"), "{page}");
    };
    after(&|console| console.press("pgup"), "100 numbered");
    after(&|console| console.press("home"), "MiB of memory");
    after(&|console| console.type_text("ps\n"), " vesad\n");
    after(&|console| console.type_text("r\n"), "cr3 0000");
    after(&|console| console.type_text("c\n"), "cannot continue");
    console.type_text("reboot");
    console.hmp("sendkey ret");
    // The launcher keeps a panic on show until the machine is reset.
    let (status, message) = console.wait_for_exit();
    assert!(status != Some(0) && message.contains("out of tea"), "{message}");
}

#[test]
fn the_qr_code_holds_the_cause_the_backtrace_and_the_end_of_the_log() {
    let long_cause = "tea ".repeat(150) + "ends";
    for (mode, cause) in
        [("640x480x1", &*long_cause), ("800x600x8", "out of tea"), ("1920x1080x32", "no tea")]
    {
        let mut console = boot(Setup::new(), mode);
        console.run("seq 1 300 numbered > /scheme/log/test; echo -e 'Жук\\e[2J' > /scheme/log/test");
        console.start(&format!("panic {cause}"));
        expect_page(&mut console, mode, [&cause[..6], "mk_kernel::", "300 numbered"]);
        assert_eq!(
            read(&console.pixels(), mode).replace([' ', '\n'], "").matches("tea").count(),
            cause.matches("tea").count()
        );

        let text = scan(&mut console).unwrap_or_else(|| console.fail(&format!("{mode} has no code")));
        let (head, log) = text.split_once("\nlog:\n").expect(&text);
        assert!(head.starts_with(&format!("panic: {cause}\nat mk/")), "{text}");
        assert!(head.contains("\nbacktrace:\n 0 ") && head.contains(" syscall_entry+"), "{text}");
        assert!(log.contains("test: 300 numbered\n") && log.ends_with("test: Жук^[[2J\n"), "{text}");
        assert!(log.lines().all(|line| line.contains("test: ")), "a line is cut:\n{text}");

        console.press("pgup");
        console.wait_until("the pane has the code's place", |console| scan(console).is_none());
        console.type_text("qr\n");
        console.wait_until("the code is back", |console| scan(console).as_ref() == Some(&text));
    }
}

#[test]
fn the_monitor_takes_commands_on_the_serial_port_of_a_machine_without_a_keyboard() {
    let mut console = Setup::new().qemu(&["-machine", "i8042=off"]).boot();
    console.start("echo enter > /scheme/sys/monitor");
    console.wait_for_log("monitor: entered through /scheme/sys/monitor\nmonitor> ");
    console.type_on_serial("continue\r");
    assert_eq!(console.finish("the monitor").status, 0);

    console.start("panic out of tea");
    console.wait_for_panic();
    console.type_on_serial("ps\r");
    console.wait_for_log(" vesad\n");
    console.type_on_serial("reboot\r");
    assert!(console.wait_for_exit().1.contains("out of tea"));
}

#[test]
fn before_the_display_server_has_started() {
    let mut console = Setup::new().env("KERNEL_FAULT=page").start();
    expect_page(&mut console, "80x25", ["page fault in the kernel", "mk_kernel::", "MiB of memory"]);
}

#[test]
fn with_the_servers_dead() {
    let mut console = boot(Setup::new(), "800x600x24");
    console.run("kill -STOP viskeep viscond; kill vesad tem ps2d");
    assert!(!console.run("ps").contains("vesad"));
    console.start("panic out of tea");
    expect_page(&mut console, "800x600x24", ["out of tea", "mk_kernel::", LOGGED]);
    console.type_text("ps\n");
    console.wait_for_glyphs(" viscond\n");
}

#[test]
fn with_the_servers_hung() {
    let mut console = boot(Setup::new(), "800x600x16");
    console.run("kill -STOP viskeep viscond vesad tem ps2d");
    panic_shows(console, "800x600x16");
}

#[test]
fn in_an_interrupt_that_finds_a_server_in_mid_request() {
    for (server, mode) in [("vesad", "640x480x15"), ("tem", "640x480x8")] {
        let mut console = boot(Setup::new(), mode);
        console.start(&format!("echo interrupt {server} > {FAULT}; seq -r 1 100000000 > /scheme/tem/1/tty"));
        expect_page(&mut console, mode, [&format!("in an interrupt of {server}"), "mk_kernel::", LOGGED]);
    }
}

#[test]
fn in_the_middle_of_a_mode_change() {
    for (old, new) in [("640x480x32", "80x50"), ("80x25", "800x600x16")] {
        let mut console = boot(Setup::new(), old);
        console.start(&format!("echo mode > {FAULT}; echo {new} > /scheme/tem/1/mode"));
        expect_page(&mut console, old, ["in the middle of a mode change", "mk_kernel::", LOGGED]);
    }
}

#[test]
fn in_the_middle_of_the_first_mode_change() {
    let mut console = Setup::new().mode("640x480x32").env("KERNEL_FAULT=mode").start();
    expect_page(
        &mut console,
        "640x480x32",
        ["in the middle of a mode change", "mk_kernel::", "MiB of memory"],
    );
}

#[test]
fn blanked() {
    for mode in ["640x480x32", "80x50"] {
        let mut console = boot(Setup::new(), mode);
        // Until it has been looked at once, QEMU has a notice of its own in place of the picture.
        assert!(console.pixels().rgb.iter().any(|&level| level != 0));
        console.run("echo powersave > /scheme/tem/saver; echo on > /scheme/tem/blanked");
        console.wait_for_pixels("nothing", |picture| picture.rgb.iter().all(|&level| level == 0));
        panic_shows(console, mode);
    }
}

#[test]
fn panned_and_scrolled_back() {
    let mut console = boot(Setup::new(), "640x480x32");
    console
        .run("seq -r 1 60 > /scheme/tem/1/tty; repeat 5 'echo > /scheme/tem/1/tty; sync /scheme/tem/1/tty'");
    console.run("echo 20 > /scheme/tem/1/view; sync /scheme/tem/1/tty");
    console.wait_for_glyphs("\n20\n");
    assert!(!console.run("cat /scheme/visual/0/stats").contains("pans 0"));
    panic_shows(console, "640x480x32");
}

#[test]
fn on_cirrus_with_a_client_holding_the_screen() {
    let mut console = boot(Setup::new().qemu(&["-vga", "cirrus"]), "640x480x16");
    console.run("sleep 1000 < /scheme/visual/0/mapped/1 &");
    console
        .wait_for_pixels("the client's empty buffer", |picture| picture.rgb.iter().all(|&level| level == 0));
    panic_shows(console, "640x480x16");
}

#[test]
fn on_every_head() {
    let mut console = boot(Setup::new().qemu(&["-device", "secondary-vga,id=second"]), "640x480x32");
    console.start("panic out of tea");
    let page = expect_page(&mut console, "640x480x32", ["out of tea", "mk_kernel::", LOGGED]);
    assert_eq!(console.pixels_of("second").text(), page);
}

#[test]
fn with_the_heap_exhausted() {
    fault_shows("640x480x4", "heap", "memory allocation of 8 bytes failed", "alloc");
}

#[test]
fn with_the_heap_locked() {
    let mut console = fault_shows("320x200x8", "lock", "heap's lock held", "mk_kernel::");
    console.type_text("ps\n");
    console.wait_for_pixels("why there is no list", |picture| {
        read(picture, "320x200x8").contains("was changing")
    });
}

#[test]
fn after_a_stack_overflow() {
    fault_shows("132x43", "stack", "stack overflow in the kernel", "faults::recurse");
}

#[test]
fn with_a_second_panic_inside_the_first() {
    let mut console = fault_shows("80x25-mono", "nested", "a message that fails", "faults::provoke");
    assert!(console.pixels().text().contains("second panic: provoked inside the first"));
}

#[test]
fn the_monitor_is_entered_by_its_chord_and_leaves_the_screen_as_it_was() {
    let mut console = Console::boot();
    console.write(1, "\x1b[?25l\x1b]4;2;#00ffff\x07\x1b[32mЖук 漢\x1b[m ╭─╮\r\n");
    for mode in ["640x480x32", "640x480x8", "640x480x4", "80x25"] {
        console.run(&format!("echo {mode} > /scheme/tem/1/mode; sync /scheme/tem/1/tty"));
        let before = console.pixels();
        console.press("ctrl-alt-esc");
        let shows = |picture: &Picture| read(picture, mode).starts_with(" KERNEL MONITOR\n");
        console.wait_for_pixels("the monitor", |picture| {
            shows(picture) && read(picture, mode).contains("\nmonitor>")
        });
        console.type_text("c\n");
        console.wait_for_pixels("the screen as it was", |picture| picture.rgb == before.rgb);
    }
    console.type_text("echo $? unstuck\n");
    console.wait_for_text(1, "\n0 unstuck\n");

    console.run("kill -STOP viskeep viscond vesad tem ps2d");
    console.press("ctrl-alt-esc");
    console.wait_for_glyphs("\nmonitor>");
    console.type_text("c\n");
    console.run("kill -CONT vesad tem ps2d viscond viskeep");
    console.wait_for_glyphs("unstuck");

    console.run("echo ctrl+alt+escape none > /scheme/tem/keyboard/chords");
    console.press("ctrl-alt-esc");
    console.start("echo enter > /scheme/sys/monitor");
    console.wait_for_glyphs("entered through /scheme/sys/monitor");
}

#[test]
fn a_false_descriptor_is_refused_and_the_true_one_stays() {
    let frame = |address, length| {
        Descriptor::new(Region { address, length }, Geometry::packed(640, 480, Format::standard(32)))
    };
    let mut resets = Descriptor::boot_text();
    resets.push(RegisterWrite { access: Access::Port8, address: 0xcf9, value: 6 });
    let false_ones = [
        (frame(0x10_0000, 4 << 20).to_bytes().to_vec(), "overlaps ordinary memory"),
        (frame(0xd000_0000, 4 << 20).to_bytes().to_vec(), "a region is not a display adapter's"),
        (frame(1 << 50, 4 << 20).to_bytes().to_vec(), "a region is not a display adapter's"),
        (frame(0xa_0000, 0x2_0000).to_bytes().to_vec(), "the frame leaves video memory"),
        (resets.to_bytes().to_vec(), "a register is not a display adapter's"),
        (b"VIS".to_vec(), "not a polled descriptor"),
    ];
    let files = false_ones.iter().enumerate();
    let setup =
        files.clone().fold(Setup::new(), |setup, (name, (bytes, _))| setup.file(&name.to_string(), bytes));
    let mut console = boot(setup, "640x480x1");
    for (name, (_, reason)) in files {
        console.refused(&format!("cat /scheme/initfs/files/{name} > /scheme/debug/polled"));
        let logged = console.run("tail -n 1 /scheme/sys/log");
        assert!(logged.contains(reason), "{logged}");
    }
    for file in ["debug/polled", "sys/fault", "sys/monitor", "sys/panic"] {
        assert!(console.refused(&format!("su 1000 'echo > /scheme/{file}'")).contains("ermission"));
    }
    console.refused(&format!("echo teapot > {FAULT}"));
    panic_shows(console, "640x480x1");
}
