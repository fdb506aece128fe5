//! Clients that are hostile or careless, and memory that runs out.

use super::{bars, expect_unharmed};
use crate::harness::{Console, Setup};

/// Starts a line that prints `holding ...` on screen 4 and then stays. Gives the rest of that line.
#[track_caller]
fn hold(console: &mut Console, line: &str) -> String {
    console.write(4, "\x1b[H\x1b[2J");
    console.run(&format!("{line} > /scheme/tem/4/tty 2>&1 &"));
    console.wait_for_text(4, "holding ").trim().trim_start_matches("holding ").into()
}

#[test]
fn bad_clients_hold_up_no_key_and_kill_no_server() {
    let mut console = Console::boot();
    let rights = console.run("cat /scheme/sys/rights");
    for line in [" null yes vesad\n", " null yes ps2d\n", " null no tem\n"] {
        assert!(rights.contains(line), "{rights}");
    }

    for path in ["visual/0", "tem/3/tty", "tem/active", "ps2/leds"] {
        assert_eq!(console.run(&format!("misbehave calls /scheme/{path} 300")), "300 refused\n", "{path}");
    }
    expect_unharmed(&mut console, "calls");

    console.run("echo 1000 > /scheme/tem/3/owner");
    console.write(3, "\x1b[31mx\x1b[32mx".repeat(2000));
    let held = hold(&mut console, "su 1000 'misbehave hoard -r /scheme/tem/3/cells'");
    assert!(held.starts_with("8 handles: users are in the middle of"), "{held}");
    for path in ["tem/active", "visual/0/mode", "ps2/leds", "viscond/status"] {
        let held = hold(&mut console, &format!("su 1001 'misbehave hoard /scheme/{path}'"));
        assert!(held.starts_with("256 handles: Too many"), "{held}");
        console.run(&format!("su 1002 'cat /scheme/{path}'"));
    }
    expect_unharmed(&mut console, "handles");

    // One floods and never reads its replies; others are killed while they wait, write or gather.
    console.run("su 1000 'seq 1 100000000 \"\x1b[6n\" > /scheme/tem/3/tty' &");
    console.run("echo scroll > /scheme/tem/6/locks");
    for line in
        ["head -c 1 /scheme/tem/5/tty", "echo x > /scheme/tem/6/tty", "seq 1 9999999 > /scheme/tem/keymaps/x"]
    {
        console.run(&format!("{line} & sleep 0.1; kill $!"));
    }
    console.wait_for_output("cat /scheme/tem/5/status", "open: 0");
    console.wait_for_output("cat /scheme/tem/6/status", "open: 0");
    expect_unharmed(&mut console, "flood");
}

#[test]
fn running_out_of_memory_fails_requests_and_no_server() {
    let font = bars(64, 128, 12_000);
    let mut console = Setup::new().qemu(&["-m", "128"]).file("large", font).boot();
    hold(&mut console, "su 1000 'misbehave hog'");
    console.run("echo 1280x1024x32 > /scheme/tem/2/mode; echo default > /scheme/tem/2/mode");
    expect_unharmed(&mut console, "user");

    console.run("echo 3 > /scheme/tem/active; echo 1000000 > /scheme/tem/3/history");
    hold(&mut console, "misbehave hog");
    for line in
        ["cat /scheme/initfs/files/large > /scheme/tem/fonts/large", "echo 1920x1080x32 > /scheme/tem/3/mode"]
    {
        assert!(console.refused(line).contains("memory"), "{line}");
    }
    assert_eq!(console.run("cat /scheme/tem/3/size"), "128x48\n");
    console.run(&format!("seq -r 1 10000 {} > /scheme/tem/3/tty", "x".repeat(100)));
    console.wait_for_glyphs("\n10000 x");
    // Each of these may go either way.
    for line in
        ["echo 6x12 > /scheme/tem/3/font", "echo 40x10 > /scheme/tem/3/size", "echo top > /scheme/tem/3/view"]
    {
        console.try_run(line);
    }
    for number in 5..=11 {
        console.try_run(&format!("echo text > /scheme/tem/{number}/tty"));
    }
    console.press("alt-f1");
    expect_unharmed(&mut console, "root");

    console.run("kill misbehave");
    console.wait_until("the font to load", |console| {
        console.try_run("cat /scheme/initfs/files/large > /scheme/tem/fonts/large").status == 0
    });
}

#[test]
fn no_user_can_use_up_the_kernels_memory() {
    let mut console = Console::boot();
    console.run("echo 1000 > /scheme/tem/3/owner; echo scroll > /scheme/tem/3/locks");
    console.run("seq 1 1000 > /scheme/log/filler");
    // Each stays blocked in its report, with all that it has taken.
    for (count, kind) in
        [(200, "hoard /scheme/viscond/status"), (4, "hoard /scheme/sys/log"), (2, "pipes"), (2, "alarms")]
    {
        console.try_run(&format!("su 1000 'repeat {count} \"misbehave {kind} > /scheme/tem/3/tty &\"'"));
        console.wait_until("all are refused", |console| {
            !console.run("ps -l | grep -v ' ps'").contains(" 1000 ready ")
        });
        console.run("cat /scheme/sys/log /scheme/tem/3/text > /scheme/null");
        console.run("kill misbehave");
        console.wait_until("a user can work again", |console| {
            console.try_run("su 1000 'cat /scheme/viscond/status | head'").status == 0
        });
    }
    expect_unharmed(&mut console, "kernel");
}

#[test]
fn the_kernel_tells_a_user_nothing_that_moves_with_anothers_keys() {
    let mut console = Console::boot();
    let figures =
        "su 1000 'ps -l | grep \" 0 - \"; cat /scheme/viscond/status; grep -v free /scheme/sys/memory'";
    // The last of root's processes is this `su`.
    let lasting =
        |report: String| report.lines().filter(|line| !line.ends_with(" su")).collect::<Vec<_>>().join("\n");
    let before = lasting(console.run(figures));
    assert!(before.contains(" 0 - 0 0 ps2d"), "{before}");
    console.type_text("secret");
    console.wait_for_text(1, "secret");
    assert_eq!(lasting(console.run(figures)), before);
    assert!(console.refused("su 1000 'cat /scheme/sys/work'").contains("Permission denied"));
}
