//! Servers that hang, die together, or keep crashing.

use super::{bars, expect_unharmed, pid_of, status};
use crate::harness::{Console, Setup, viscons};

#[test]
fn a_hung_display_server_is_replaced_and_its_writer_sees_no_error() {
    let mut console = Console::boot();
    console.run("echo 3 > /scheme/tem/active; kill -STOP vesad");
    console.run("seq -r 1 300 > /scheme/tem/3/tty; sync /scheme/tem/3/tty");
    let text = console.run("cat /scheme/tem/3/scrollback /scheme/tem/3/text");
    assert!(text.split_whitespace().eq((1..=300).map(|number| number.to_string()).collect::<Vec<_>>()));
    console.wait_for_log("killing it");
    assert!(status(&mut console, "vesad").contains("starts=2"));
    console.write(3, "\x1b[?25l");
    assert_eq!(console.pixels().text(), console.text(3));

    // The input driver is called for the lights, which is when its hang is found.
    console.run("kill -STOP ps2d; echo caps > /scheme/tem/3/locks");
    console.wait_for_output("cat /scheme/ps2/leds /scheme/ps2/status", "caps\ncontroller");
    console.wait_for_output("cat /scheme/ps2/status", "reader: events");
    console.run("sleep 10000 < /scheme/tem/3/tty &");
    console.wait_for_output("cat /scheme/tem/3/status", "open: 1");
    console.press("a");
    assert_eq!(console.run("head -c 1 /scheme/tem/3/tty"), "A");
}

#[test]
fn mode_font_colour_map_and_lights_come_back_when_two_or_all_servers_die() {
    let mut console = Setup::new().file("bars", bars(8, 16, 26)).boot();
    console.run("cat /scheme/initfs/files/bars > /scheme/tem/fonts/bars; echo 3 > /scheme/tem/active");
    console.run("echo 800x600x8 > /scheme/tem/3/mode; echo bars > /scheme/tem/3/font");
    console.run("echo num > /scheme/tem/3/locks");
    console.write(3, "\x1b[?25lSOME \x1b[31;44mBARS");
    console.run("echo '0 #102030' > /scheme/visual/0/cmap");
    let before = console.pixels();
    assert_eq!((before.width, before.at(799, 599)), (800, 0x10_2030));

    for (servers, starts) in [("vesad ps2d", "starts=2"), ("vesad ps2d tem", "starts=3")] {
        console.run(&format!("kill {servers}"));
        console.wait_until("the successors", |console| {
            ["vesad", "ps2d"].iter().all(|server| status(console, server).contains(starts))
        });
        console.wait_for_output("cat /scheme/visual/0/stats", "modesets 1\n");
        console.run("sync /scheme/tem/3/tty");
        console.wait_for_pixels("the same picture", |picture| *picture == before);
        assert_eq!(console.run("cat /scheme/ps2/leds"), "num\n");
    }
}

#[test]
fn a_server_that_keeps_crashing_is_backed_off_and_reported() {
    let mut console = Console::boot();
    // Any signal but KILL counts as a crash. The guest's own loop outruns a busy host.
    console.run("repeat 100000 'kill -TERM vesad 2>&1; sleep 0.02' > /scheme/null &");
    console.wait_for_log("it has crashed 8 times in a row, next try in 200ms");
    console.type_text("echo meanwhile\n");
    console.wait_for_text(1, "\nmeanwhile\n");
    console.run("kill $!");
    console.wait_for_glyphs("\nmeanwhile\n");
    console.wait_for_text(12, "times in a row");
}

#[test]
fn the_supervisor_and_its_keeper_die_unnoticed_and_the_next_death_of_each_server_loses_nothing() {
    let mut console = Setup::new().file("bars", bars(8, 16, 26)).boot();
    console.run("cat /scheme/initfs/files/bars > /scheme/tem/fonts/bars; echo bars > /scheme/tem/3/font");
    console.run("echo 9000 > /scheme/tem/3/history; seq -r 1 5000 > /scheme/tem/3/tty");
    console.run("echo 60 > /scheme/visual/0/backlight; echo on > /scheme/ps2/absolute");
    console.type_text("WORD=kept\n");
    // This one has a handle of its own, which no restart of tem would leave it.
    console.run("cat /scheme/tem/4/tty > /scheme/tem/5/tty &");
    console.wait_for_output("cat /scheme/tem/4/status", "open: 1");
    for name in ["viscond", "viskeep", "viscond", "viscond", "viskeep", "viskeep", "viscond"] {
        let old = pid_of(&mut console, name);
        console.run(&format!("kill {name}; echo -n {name} > /scheme/tem/3/tty"));
        console
            .wait_until("its successor", |console| pid_of(console, name).is_some_and(|new| Some(new) != old));
    }
    console.run("echo -n passed > /scheme/tem/4/keys");
    console.wait_for_text(5, "passed");
    expect_unharmed(&mut console, "seven");

    let state = "cat /scheme/tem/3/scrollback /scheme/tem/3/text /scheme/tem/3/font /scheme/tem/fonts/bars \
                 /scheme/visual/0/backlight /scheme/ps2/absolute";
    let before = console.run_bytes(state);
    console.run("kill vesad; kill ps2d; kill tem");
    assert!(console.run_bytes(state) == before);
    // The session is idle, and has only the supervisor's word that tem is new.
    console.run(r"echo -ne 'echo $WORD\r' > /scheme/tem/1/keys");
    console.wait_for_glyphs("\nkept\n");
    assert_eq!(console.run("ps | grep -c viskeep; grep -c starts=2 /scheme/viscond/status"), "1\n3\n");
}

#[test]
fn what_is_stored_while_there_is_no_supervisor_reaches_the_next() {
    let mut console = Console::boot();
    // The handle is opened first, and the keeper cannot act until the write has been answered.
    console.run(
        "sh -c 'kill -STOP viskeep; kill viscond; echo 777; kill -CONT viskeep' > /scheme/tem/3/history",
    );
    console.wait_for_output("grep -c running /scheme/viscond/status", "3\n");
    console.run("kill tem");
    assert_eq!(console.run("cat /scheme/tem/3/history"), "777\n");
}

#[test]
fn reboot_boots_the_guest_again() {
    let lines = [
        "echo before > /tmp/mark",
        "reboot",
        "cat /tmp/mark 2>/scheme/null || echo fresh",
        "reboot",
        "echo again",
    ];
    let output = viscons().arg("exec").args(lines).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(output.stdout, b"fresh\nagain\n");
}

/// The kernel is no kinder than Redox's, so the tests above show the supervisor's own work.
#[test]
fn a_caller_stays_blocked_if_nobody_is_left_to_fail_it_but_not_that_of_a_getty() {
    let mut console = Console::boot();
    console.run("cat /scheme/tem/5/tty &");
    console.wait_for_output("cat /scheme/tem/5/status", "open: 1");
    let shells = console.run("ps | grep -c ' sh'");
    let old = pid_of(&mut console, "tem");
    console.run("kill -STOP viskeep; kill viscond viskeep");
    console.wait_until("a new console", |console| pid_of(console, "tem").is_some_and(|new| Some(new) != old));
    console.wait_for_text(1, "#");
    console.wait_for_text(2, "#");
    console.wait_for_output("ps | grep -c ' sh'", &shells);
    console.run("kill $!");
}
