//! Login sessions on real Redox: what a shell gets of the console.

use super::image::{compile, log_in, restart, run_typed, setup};
use super::processes::{lineage, processes, runs};
use crate::harness::Console;

const FLOODS: [&str; 2] = ["cat /scheme/rand", "while true; echo flood; end"];

/// Waits until a screen shows nothing of a session but a login prompt, and is root's.
fn wait_for_fresh_prompt(console: &mut Console, screen: usize) {
    console.wait_until("the screen has a new prompt", |console| {
        let text = console.run(&format!("cat /scheme/tem/{screen}/scrollback /scheme/tem/{screen}/text"));
        text.trim_end().ends_with("login:") && !text.contains('$')
    });
    assert_eq!(console.run(&format!("cat /scheme/tem/{screen}/owner")), "0\n");
}

#[test]
#[ignore = "needs a Redox image"]
fn the_pty_follows_each_change_of_size_with_a_signal() {
    let mut console = setup("all").file("winsize", compile(include_str!("winsize.c"))).boot();
    console.run("cp /scheme/initfs/files/winsize /usr/bin/winsize && chmod 755 /usr/bin/winsize");
    log_in(&mut console);
    console.type_text("winsize\n");
    console.wait_for_text(1, "cells 128x48");
    console.run("echo 8x8 > /scheme/tem/1/font");
    console.wait_for_text(1, "cells 128x96");
    restart(&mut console, "tem");
    console.run("echo 100x30 > /scheme/tem/1/geometry");
    let text = console.wait_for_text(1, "cells 100x30");
    // The ptyd of July 2026 has no room for pixels.
    assert!(text.contains("100x30 pixels 800x240") || text.contains("128x48 pixels 0x0"), "{text}");
    console.run("echo auto > /scheme/tem/1/geometry && echo auto > /scheme/tem/1/font");
    console.press("ctrl-c");
    console.wait_until("the program has ended", |console| !runs(console, "winsize"));

    // The shell's editor draws a line again at each key, from the row on which it thinks that the line began.
    console.type_text("consctl 80x25\n");
    console.wait_for_output("cat /scheme/tem/1/size", "80x25");
    console.wait_until("consctl has ended", |console| !runs(console, "consctl"));
    console.type_text(&format!("echo start{}end", "-".repeat(87)));
    console.wait_for_text(1, "-end");
    assert_eq!(
        console.run("cat /scheme/tem/1/scrollback /scheme/tem/1/text").matches("echo start").count(),
        1
    );
}

/// Types a flood's command on screen 1, and returns once its output has scrolled the screen.
fn start_flood(console: &mut Console, command: &str) {
    console.type_text(&format!("{command}\n"));
    console.wait_until("the flood shows", |console| !console.text(1).contains("Welcome"));
}

#[test]
#[ignore = "needs a Redox image"]
fn other_shells_answer_during_a_flood_and_ctrl_c_ends_it() {
    let mut console = setup("all").boot();
    for (round, flood) in FLOODS.into_iter().enumerate() {
        log_in(&mut console);
        start_flood(&mut console, flood);
        console.press("alt-f2");
        console.type_text(&format!("nobody{round}\n"));
        console.wait_for_text(2, &format!("nobody{round}\n\nLogin incorrect"));
        console.type_on_serial(&format!("serial{round}\n"));
        console.wait_until("the serial login answers", |console| {
            console.log().matches("Login incorrect").count() > round
        });

        console.press("alt-f1");
        console.press("ctrl-c");
        // Random bytes leave the terminal in any state, and its replies on the command line.
        console.wait_until("the shell takes a command", |console| {
            console.press("ctrl-u");
            console.type_text(&format!("\ntouch /tmp/{round}\n"));
            console.try_run(&format!("test -e /tmp/{round}")).status == 0
        });
        console.type_text("exit\n");
        wait_for_fresh_prompt(&mut console, 1);
    }
}

#[test]
#[ignore = "needs a Redox image"]
fn scroll_lock_holds_a_program_and_loses_none_of_its_output() {
    let mut console = setup("all").boot();
    log_in(&mut console);
    console.run("echo 30000 > /scheme/tem/1/history && echo scroll > /scheme/tem/1/locks");
    console.run("echo 'seq 20000; touch /tmp/done' > /scheme/tem/1/keys");
    console.wait_until("the keys have reached the shell", |console| {
        runs(console, "seq") || console.try_run("test -e /tmp/done").status == 0
    });
    assert!(!console.text(1).contains("seq"));
    console.run("echo none > /scheme/tem/1/locks");
    console.wait_for_text(1, "\n20000\n");
    let numbers: String = (1..=20000).map(|number| format!("{number}\n")).collect();
    assert!(console.run("cat /scheme/tem/1/scrollback /scheme/tem/1/text").contains(&numbers));
}

#[test]
#[ignore = "needs a Redox image"]
fn a_login_starts_at_the_first_switch_to_a_free_screen() {
    let mut console = setup("all").boot();
    for screen in 3..=11 {
        assert!(console.run(&format!("cat /scheme/tem/{screen}/status")).contains("\nopen: 0\n"));
        console.press(&format!("alt-f{screen}"));
        console.wait_for_text(screen, "login:");
    }
    console.type_text("user\n");
    console.wait_for_text(11, "$");
    run_typed(&mut console, "consctl -h 77; cat /scheme/tem/11/history", "77");
    console.press("alt-f12");
    console.run("echo marker > /scheme/log/test");
    assert!(!console.wait_for_text(12, "test: marker").contains("login:"));
}

#[test]
#[ignore = "needs a Redox image"]
fn the_configuration_chooses_the_logins_and_their_users() {
    let config = "version = 1\n[screen.1]\nautologin = 'user'\n[screen.3]\nlogin = 'off'\n\
        [screen.4]\nlogin = 'boot'\nautologin = 'root'\n[screen.5]\nlogin = 'boot'\nautologin = 'nobody'\n";
    let mut console = setup("all").config(config).boot();
    console.wait_for_text(1, "$");
    run_typed(
        &mut console,
        "cat /scheme/tem/1/owner; test -e /scheme/input || echo confined",
        "1000\nconfined",
    );
    console.wait_for_text(4, "root:~#");
    console.wait_for_text(5, "login:");
    console.wait_for_log("does not log nobody in: there is no such user");

    // A change reaches a prompt that is waiting.
    console.press("alt-f3");
    console.run("echo user > /scheme/tem/2/autologin && echo off > /scheme/tem/5/login");
    console.wait_for_text(2, "$");
    console.wait_for_output("cat /scheme/tem/5/status", "\nopen: 0\n");
    assert!(console.run("cat /scheme/tem/3/status").contains("\nopen: 0\n"));
}

#[test]
#[ignore = "needs a Redox image"]
fn term_and_colorterm_follow_the_screen() {
    const SHOW: &str = "echo $TERM $or($COLORTERM none)";
    let mut console = setup("all").boot();
    log_in(&mut console);
    run_typed(&mut console, SHOW, "xterm-256color truecolor");
    console.type_text("exit\n");
    wait_for_fresh_prompt(&mut console, 1);
    // What is typed at the old prompt goes when that starts again.
    console.type_text("stale");
    console.wait_for_text(1, "stale");
    console.run("echo sun > /scheme/tem/1/emul");
    wait_for_fresh_prompt(&mut console, 1);
    log_in(&mut console);
    run_typed(&mut console, SHOW, "sun-color none");
}

#[test]
#[ignore = "needs a Redox image"]
fn a_host_program_gets_the_screens_terminal() {
    let script = "echo $TERM $COLORTERM; trap 'stty size' WINCH; while :; do sleep 0.1; done";
    let mut console = setup("all").command(&["sh", "-c", script]).boot();
    console.wait_for_text(1, "xterm-256color truecolor\n");
    console.run("echo 100x30 > /scheme/tem/1/geometry");
    assert!(!console.wait_for_text(1, "30 100\n").contains("login"));
}

#[test]
#[ignore = "needs a Redox image"]
fn a_killed_session_is_wiped_and_a_killed_manager_costs_no_session() {
    let mut console = setup("all").boot();
    let start_job = |console: &mut Console| {
        log_in(console);
        console.type_text("tail -f /etc/issue\n");
        let line = lineage(console, "tail");
        let names: Vec<_> = line.iter().map(|process| process.name.as_str()).collect();
        assert_eq!(
            names[..6],
            ["tail", "ion", "login", "viscons-session", "viscons-session", "viscons-session"]
        );
        line
    };
    let (login, session, manager, keeper) = (2, 3, 4, 5);
    for victim in [session, login] {
        let line = start_job(&mut console);
        console.run(&format!("kill -9 {}", line[victim].pid));
        wait_for_fresh_prompt(&mut console, 1);
        console.wait_until("the session's programs have ended", |console| {
            processes(console).iter().all(|process| process.session != Some(line[session].pid))
        });
    }
    for (victim, other_screen) in [(manager, 3), (keeper, 4)] {
        let line = start_job(&mut console);
        console.run(&format!("kill -9 {}", line[victim].pid));
        console.press(&format!("alt-f{other_screen}"));
        console.wait_for_text(other_screen, "login:");
        console.press("alt-f1");
        assert!(runs(&mut console, "tail") && console.text(1).contains("tail -f"));
        console.run(&format!("kill -9 {} {}", line[session].pid, line[0].pid));
        wait_for_fresh_prompt(&mut console, 1);
    }
}

#[test]
#[ignore = "needs a Redox image"]
fn the_kernels_report_of_a_crash_reaches_the_log_screen_once() {
    let mut console =
        setup("all").file("crash", compile("int main(void) { return *(volatile int *)8; }")).boot();
    console.run("cp /scheme/initfs/files/crash /tmp/crash && chmod 755 /tmp/crash");
    console.refused("/tmp/crash");
    console.wait_for_log("UNHANDLED EXCEPTION");
    console.wait_for_text(12, "UNHANDLED EXCEPTION");
    console.run("echo marker > /scheme/log/test");
    console.wait_for_text(12, "test: marker");
    let log = console.run("cat /scheme/tem/12/scrollback /scheme/tem/12/text");
    assert_eq!(
        ["UNHANDLED EXCEPTION", "test: marker"].map(|text| log.matches(text).count()),
        [1, 1],
        "{log}"
    );
}

#[test]
#[ignore = "needs a Redox image"]
fn the_stock_getty_runs_on_a_screen_bare_and_through_viscons_session() {
    let mut console = setup("fbcond").boot();
    for (screen, getty) in [(3, "getty"), (4, "/usr/lib/viscons/viscons-session getty")] {
        console.run(&format!("{getty} {screen} &> /scheme/null &!"));
        console.wait_for_text(screen, "login:");
        console.press(&format!("alt-f{screen}"));
        console.type_text("user\n");
        console.wait_for_text(screen, "$");
        run_typed(&mut console, &format!("echo on {screen}"), &format!("on {screen}"));
    }
    assert_eq!(console.run("cat /scheme/tem/3/owner /scheme/tem/4/owner"), "0\n1000\n");
}

#[test]
#[ignore = "needs a Redox image"]
fn a_key_that_is_held_when_the_vt_is_lost_stops_repeating() {
    for replace in ["all", "fbcond"] {
        let mut console = setup(replace).boot();
        // An open of `consumer` makes VT 3.
        console.run("sleep 1000 < /scheme/input/consumer &> /scheme/null &!");
        log_in(&mut console);
        console.run("echo 100000 > /scheme/tem/1/history");
        let prompts = |console: &mut Console| {
            console.run("cat /scheme/tem/1/scrollback /scheme/tem/1/text").matches('$').count()
        };
        console.key_down("ret");
        console.wait_until("Enter repeats", |console| prompts(console) > 3);
        console.run("inputd -A 3");
        console.key_up("ret");
        console.wait_until("the prompts stop", |console| {
            let before = prompts(console);
            console.run("sleep 1");
            prompts(console) == before
        });
        console.run("inputd -A 2");
        run_typed(&mut console, "echo back", "back");
    }
}
