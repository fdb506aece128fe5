//! How long users who make random requests of every scheme can hold up a key on another screen.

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
