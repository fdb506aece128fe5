//! Long runs. Each has a short form; `make soak` runs the full ones and prints their figures.

mod delays;
pub(crate) mod faults;

use std::fmt::Write;
use std::time::Instant;

use crate::harness::{Console, Setup};

const MEGABYTE: usize = 1_000_000;
/// How much the memory in use may grow, in KiB, once the histories are full.
const FLAT: u64 = 512;

/// A linear congruential generator, so that a run repeats.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

/// The seed of the long runs: `SOAK_SEED`, or 1.
fn seed() -> u64 {
    std::env::var("SOAK_SEED").map_or(1, |seed| seed.parse().expect("SOAK_SEED is not a number"))
}

/// Plain, coloured, wide and wrapping lines, addressed writes and a turn on the alternate screen.
fn megabyte_of_output(random: &mut Random) -> String {
    let mut text = String::new();
    while text.len() < MEGABYTE {
        let words = "frame queue déjà 漢字 ├──┤ ".repeat(random.below(8));
        match random.below(20) {
            0 => write!(text, "\x1b7\x1b[{};{}Hhere\x1b8", random.below(25), random.below(70)),
            1 => write!(text, "\x1b[?1049h{words}\x1b[?1049l"),
            2..8 => write!(text, "\x1b[38;5;{}m{words}\x1b[m\r\n", random.below(256)),
            _ => write!(text, "{} {}\r\n", text.len(), "plain text ".repeat(random.below(10))),
        }
        .unwrap();
    }
    text
}

/// KiB of pages in use, plus those of the kernel's heap.
fn memory_in_use(console: &mut Console) -> u64 {
    let report = console.run("cat /scheme/sys/memory");
    let value =
        |name| report.lines().find_map(|line| line.strip_prefix(name)?.trim().parse::<u64>().ok()).unwrap();
    value("total") - value("free") + value("heap")
}

fn flood_switch_and_type(rounds: usize, megabytes_a_round: usize) {
    const MODES: [&str; 4] = ["80x25", "800x600x16", "1280x1024x32", "640x480x8"];
    let mut random = Random(1);
    let mut console = Setup::new().file("flood", megabyte_of_output(&mut random)).boot();
    let status = console.run("cat /scheme/viscond/status");
    console.run("cat /scheme/tem/4/tty > /scheme/tem/5/tty &");

    let (started, mut keys, mut memory) = (Instant::now(), 0, Vec::new());
    for round in 0..rounds {
        console.run(&format!(
            "repeat {megabytes_a_round} 'cat /scheme/initfs/files/flood' > /scheme/tem/3/tty &"
        ));
        console.press("alt-f3");
        console.run(&format!("echo {} > /scheme/tem/3/mode", MODES[round % MODES.len()]));
        console.press("alt-f4");
        let typed: String = (0..20).map(|_| char::from(b'!' + random.below(94) as u8)).collect();
        console.type_text(&typed);
        keys += typed.len();
        console.press("alt-f3");
        console.run("echo default > /scheme/tem/3/mode; wait $!");
        assert_eq!(console.wait_for_text(5, &typed).trim_end(), typed, "round {round}");
        console.write(5, "\r\x1b[K");
        memory.push(memory_in_use(&mut console));
    }

    assert_eq!(console.run("cat /scheme/viscond/status"), status, "a daemon was restarted");
    // Every mode has been used by then.
    let (warm, rest) = memory.split_at(MODES.len());
    let (warm, peak) = (warm.iter().max().unwrap(), rest.iter().max().unwrap());
    println!(
        "{} MB, {} switches, {} mode changes and {keys} keys, none lost, in {:.0?}; \
         memory in use: {warm} KiB after {} rounds, at most {peak} KiB later",
        rounds * megabytes_a_round,
        rounds * 3,
        rounds * 2,
        started.elapsed(),
        MODES.len(),
    );
    assert!(*peak <= warm + FLAT, "memory grows: {memory:?}");
}

#[test]
fn memory_stays_flat_and_no_key_is_lost_under_a_short_flood() {
    flood_switch_and_type(6, 1);
}

#[test]
#[ignore = "takes minutes: make soak"]
fn memory_stays_flat_and_no_key_is_lost_under_a_gigabyte() {
    flood_switch_and_type(100, 10);
}
