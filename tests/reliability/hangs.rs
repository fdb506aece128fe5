//! Processes that stop taking what comes for them, and those that only seem to.

use super::{expect_unharmed, pid_of, status};
use crate::harness::{Console, Setup};

/// The guest's clock, in seconds, by a line of its log.
fn seconds_at(console: &mut Console, words: &str) -> f64 {
    console.wait_for_log(words);
    let log = console.log();
    let line = log.lines().rfind(|line| line.contains(words)).unwrap();
    line.rsplit_once('[').unwrap().1.split_once(']').unwrap().0.trim().parse().unwrap()
}

#[test]
fn a_request_that_is_not_taken_for_two_seconds_has_the_server_replaced() {
    let mut console = Setup::new().flag("--icount").boot();
    console.write(3, "kept");
    console.try_run("sh -c 'kill -STOP tem; echo stopped > /scheme/log/test; echo x' > /scheme/tem/3/tty");
    let waited = seconds_at(&mut console, "tem does not answer") - seconds_at(&mut console, "test: stopped");
    assert!((1.99..2.5).contains(&waited), "{waited} s");
    assert!(console.text(3).starts_with("kept"));
    assert_eq!(console.run("grep -c starts=1 /scheme/viscond/status"), "2\n");
}

#[test]
fn a_key_finds_out_whichever_server_hangs_and_is_not_lost() {
    let mut console = Console::boot();
    for server in ["tem", "vesad", "ps2d"] {
        console.run(&format!("kill -STOP {server}"));
        // No request is made meanwhile, and a new ps2d empties the controller.
        console.type_text(if server == "ps2d" { " " } else { "echo typed" });
        console.wait_for_log(&format!("{server} does not answer"));
        console.wait_for_output("grep -c running /scheme/viscond/status", "3\n");
        if server != "ps2d" {
            console.type_text(&format!(" {server}\n"));
            console.wait_for_glyphs(&format!("\ntyped {server}\n"));
        }
    }
    console.wait_for_output("grep -c starts=2 /scheme/viscond/status", "3\n");
    console.type_text("echo again\n");
    console.wait_for_glyphs("\nagain\n");
}

#[test]
fn a_hung_supervisor_or_keeper_is_replaced_by_the_other() {
    let mut console = Console::boot();
    for name in ["viscond", "viskeep"] {
        let old = pid_of(&mut console, name);
        console.run(&format!("kill -STOP {name}"));
        console.try_run("cat /scheme/tem/active");
        console.wait_for_log(&format!("{name} does not answer"));
        console
            .wait_until("its successor", |console| pid_of(console, name).is_some_and(|new| Some(new) != old));
        console.wait_for_output("grep -c running /scheme/viscond/status", "3\n");
    }
    expect_unharmed(&mut console, "both");
}

#[test]
fn a_server_that_is_busy_holds_requests_or_pauses_briefly_stays() {
    let mut console = Console::boot();
    console.run("echo scroll > /scheme/tem/4/locks; echo held > /scheme/tem/4/tty & cat /scheme/tem/5/tty &");
    console.run("echo 3 > /scheme/tem/active; seq -r 1 999999999 > /scheme/tem/3/tty &");
    console.run("sleep 1; kill -STOP tem vesad; sleep 1; kill -CONT tem vesad; sleep 1; kill seq");
    console.press("alt-f1");
    expect_unharmed(&mut console, "busy");
    assert!(status(&mut console, "tem").contains("crashes=0"));
}

#[test]
fn an_idle_machine_sleeps_also_after_restarts() {
    let mut console = Console::boot();
    console.run("kill viscond; kill viskeep; kill tem; cat /scheme/tem/active");
    console.write(1, "\x1b[?25l");
    // All in one line, since the link to the host wakes the machine too.
    console.wait_until("a second without a wake-up but the sleeper's own", |console| {
        let report = console.run("cat /scheme/sys/work > /tmp/work; sleep 1; cat /tmp/work /scheme/sys/work");
        let counts: Vec<u64> =
            report.lines().filter_map(|line| line.strip_prefix("wakeups ")?.parse().ok()).collect();
        // The sleep's end, and that of the time slice in which it began.
        counts[1] - counts[0] <= 2
    });
}
