//! How long users who make random requests of every scheme, or costly ones, can hold up a key on another screen.

use super::seed;
use crate::harness::Setup;

/// Instructions are counted, so these are the same on any host.
fn longest_echo_beside_random_clients(keys: usize) {
    let mut console = Setup::new().flag("--icount").boot();
    for (screen, uid) in [(3, 1000), (4, 1001)] {
        console.run(&format!("echo {uid} > /scheme/tem/{screen}/owner"));
        let everything = "/scheme/tem /scheme/fbcon /scheme/visual /scheme/ps2 /scheme/viscond /scheme/sys";
        // One client each roams, and one keeps to the screen where it has rights.
        for (index, paths) in (0..).zip([everything, &format!("/scheme/tem/{screen}")]) {
            let seed = seed() * 100 + screen * 10 + index;
            console.run(&format!("su {uid} 'misbehave random {seed} {paths}' > /tmp/{seed} &"));
            console.wait_for_output(&format!("cat /tmp/{seed}"), "holding");
        }
    }
    let report = console.run(&format!("misbehave delays 5 {keys}"));
    println!("seed {}: {report}", seed());
    assert!(report.starts_with(&format!("{keys} keys")), "{report}");
    assert_eq!(console.run("ps | grep -c misbehave"), "4\n");
    assert_eq!(console.run("grep -c starts=1 /scheme/viscond/status"), "3\n");
}

#[test]
fn random_clients_lose_no_key_and_kill_no_server() {
    longest_echo_beside_random_clients(10);
}

#[test]
#[ignore = "takes minutes: make soak"]
fn random_clients_lose_none_of_three_hundred_keys() {
    longest_echo_beside_random_clients(300);
}

/// Runs `requests` over and over as the owner of screen 3, which has a user's longest history, in colours.
fn longest_echo_beside(what: &str, requests: &str) {
    let words = "\x1b[1mword\x1b[m and ".repeat(13);
    let lines: String =
        (0..50_000).map(|number| format!("\x1b[3{}m{number:6} {words}\r\n", number % 8)).collect();
    let image = format!("\x1bPq{}\x1b\\", format!("{}-", "~{".repeat(500)).repeat(120));
    let mut console = Setup::new().flag("--icount").file("lines", lines).file("image", image).boot();
    console.run("echo 1000 > /scheme/tem/3/owner; su 1000 'echo 50000 > /scheme/tem/3/history'");
    console.run("cat /scheme/initfs/files/lines > /scheme/tem/3/tty");
    let report = console.run(&format!(r#"su 1000 'repeat 1000000 "{requests}"' & misbehave delays 5 300"#));
    println!("{what}: {report}");
    assert!(report.starts_with("300 keys"), "{report}");
    assert_eq!(console.run("ps | grep -c ' su'; grep -c starts=1 /scheme/viscond/status"), "1\n3\n");
}

#[test]
#[ignore = "takes minutes: make soak"]
fn costly_requests_lose_none_of_three_hundred_keys() {
    longest_echo_beside("storing", "cat /scheme/initfs/files/lines > /scheme/tem/3/tty");
    longest_echo_beside("reading", "cat /scheme/tem/3/scrollback > /scheme/null");
    let resize = |size| format!("echo {size} > /scheme/tem/3/size; sleep 0.7");
    longest_echo_beside("rewrapping", &format!("{}; {}", resize("2x1"), resize("128x48")));
    longest_echo_beside("images", "cat /scheme/initfs/files/image > /scheme/tem/3/tty");
}
