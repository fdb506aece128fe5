//! Deaths and hangs on real Redox, with two processors.

use super::image::{compile, log_in, restart, run_typed, setup};
use super::processes::{PROCESSES, living_processes, pid_of};
use crate::harness::Console;
use crate::soak::faults::{self, System};

const REDOX: System = System {
    list: PROCESSES,
    parse: living_processes,
    others: &["viscons-session"],
    // The list is made when the shell opens it, before `cat` has its name.
    lister: "ion",
    counter: "/tmp/seq",
};

fn boot() -> Console {
    setup("all").qemu(&["-smp", "2"]).boot()
}

/// Sends a signal, makes a request or presses a key, and waits for a successor.
fn replace(console: &mut Console, name: &str, signal: &str) {
    let old = pid_of(console, name).unwrap();
    console.run(&format!("kill {signal} {old}"));
    console.press("shift");
    console.wait_until(&format!("{name} has a successor"), |console| {
        let status = String::from_utf8(console.try_run("cat /scheme/viscond/status").stdout).unwrap();
        console.try_run("cat /scheme/visual/0/mode");
        status.matches(" running ").count() >= 3 && pid_of(console, name).is_some_and(|new| new != old)
    });
    console.wait_until("the daemons have their supervisor", |console| {
        let status = String::from_utf8(console.try_run("cat /scheme/viscond/status").stdout).unwrap();
        !status.is_empty() && !status.contains(" starting ")
    });
}

#[test]
#[ignore = "needs a Redox image"]
fn a_session_and_its_settings_outlive_the_death_and_the_hang_of_each_process() {
    let mut console = boot();
    log_in(&mut console);
    run_typed(&mut console, "let word = kept; consctl -h 123; echo $word", "kept");
    for signal in ["-9", "-STOP"] {
        for name in ["viscond", "viskeep", "viscond", "tem", "vesad", "ps2d"] {
            replace(&mut console, name, signal);
            run_typed(&mut console, &format!("echo $word {name} {signal}"), &format!("kept {name} {signal}"));
        }
    }
    restart(&mut console, "tem");
    assert_eq!(console.run("cat /scheme/tem/1/history"), "123\n");
    assert!(console.run("cat /scheme/tem/1/scrollback /scheme/tem/1/text").contains("\nkept\n"));

    // A session's namespace is a snapshot, so only the next one has the new supervisor's names.
    console.type_text("exit\n");
    console.wait_for_output("cat /scheme/tem/1/owner", "0\n");
    log_in(&mut console);
    run_typed(&mut console, "consctl -h 45; cat /scheme/tem/1/history", "45");
}

#[test]
#[ignore = "needs a Redox image"]
fn no_line_is_lost_or_doubled_in_a_hundred_faults() {
    let mut console = setup("all").qemu(&["-smp", "2"]).file("seq", compile(include_str!("count.c"))).boot();
    console.press("alt-f2");
    console.wait_for_text(2, "login:");
    console.type_text("user\n");
    console.wait_for_text(2, "$");
    run_typed(&mut console, "let WORD = kept; echo set", "set");
    console.run("cp /scheme/initfs/files/seq /tmp/seq && chmod 755 /tmp/seq");
    faults::run(&mut console, &REDOX, 100);
}

/// The list of adapters dies only with vesad and its supervisor together.
#[test]
#[ignore = "needs a Redox image"]
fn a_vesad_that_starts_afresh_finds_its_adapter_through_pcid() {
    let mut console = boot();
    log_in(&mut console);
    assert!(!console.log().contains("pcid runs"));
    let [keeper, supervisor, display] =
        ["viskeep", "viscond", "vesad"].map(|name| pid_of(&mut console, name).unwrap());
    console.run(&format!(
        "kill -STOP {keeper} {supervisor}; kill -9 {display} {supervisor}; kill -CONT {keeper}"
    ));
    console.wait_for_log("pcid runs");
    console.wait_until("the adapter's own driver", |console| {
        console.try_run("cat /scheme/visual/0/id").stdout.starts_with(b"viscons,dispi")
    });
    run_typed(&mut console, "echo drawn", "drawn");
}
