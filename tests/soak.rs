//! Long runs. Each has a short form; `make soak` runs the full ones and prints their figures.

use std::fmt::Write;
use std::time::Instant;

use crate::harness::{Console, Setup};

const MEGABYTE: usize = 1_000_000;
/// How much the memory in use may grow, in KiB, once the histories are full.
const FLAT: u64 = 512;
const KILLS_A_FLOOD: usize = 10;

/// A linear congruential generator, so that a run repeats.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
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

/// Kills daemons while numbered lines pour onto screen 2; returns how many lines there were, and how many twice.
fn kill_under_one_flood(console: &mut Console, random: &mut Random, victims: &[&str]) -> (usize, usize) {
    console.write(2, "\x1b[H\x1b[2J\x1b[3J");
    let tem_dies = victims.contains(&"tem");
    // Only a session outlives tem: it makes each write again that was not acknowledged. Any other
    // writer would end at its first error.
    console.run(match tem_dies {
        true => r"echo -ne 'seq 1 999999999\r' > /scheme/tem/2/keys",
        false => "seq -r 1 999999999 > /scheme/tem/2/tty &",
    });
    console.wait_for_output("ps", " seq\n");
    for _ in 0..KILLS_A_FLOOD {
        let line = format!("sleep 0.{:04}; kill {}", random.below(300), victims[random.below(victims.len())]);
        console.run(&line);
    }
    console.run("kill seq");
    if tem_dies {
        console.wait_for_text(2, "\n#\n");
    }

    let all = console.run("cat /scheme/tem/2/scrollback /scheme/tem/2/text");
    let mut lines: Vec<_> =
        all.lines().filter(|line| !matches!(*line, "" | "#" | "seq 1 999999999")).collect();
    let count = lines.len();
    if tem_dies {
        lines.dedup();
    }
    let wrong = lines.iter().zip(1..).find(|&(line, number)| line.parse() != Ok(number));
    assert!(!lines.is_empty() && wrong.is_none(), "(line, expected) is {wrong:?} after killing {victims:?}");
    assert!(count - lines.len() <= KILLS_A_FLOOD, "more lines are doubled than writes were cut short");

    let text = console.text(2);
    console.wait_for_pixels("the last lines", |picture| picture.text() == text);
    (lines.len(), count - lines.len())
}

fn kill_under_floods(kills: usize) {
    let mut random = Random(2);
    let mut console = Console::boot();
    console.run("echo 1000000 > /scheme/tem/2/history && echo 2 > /scheme/tem/active");
    let (started, mut lines, mut doubled) = (Instant::now(), 0, 0);
    for flood in 0..kills / KILLS_A_FLOOD {
        let victims: &[_] =
            if flood % 2 == 0 { &["vesad", "ps2d", "vesad ps2d"] } else { &["tem", "tem", "vesad"] };
        let counts = kill_under_one_flood(&mut console, &mut random, victims);
        (lines, doubled) = (lines + counts.0, doubled + counts.1);
    }
    console.type_text("echo typed\n");
    console.wait_for_glyphs("\ntyped\n");
    println!(
        "{kills} kills under {lines} lines in {:.0?}: none missing, {doubled} written again after tem's death",
        started.elapsed()
    );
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

#[test]
fn no_line_is_lost_to_twenty_kills() {
    kill_under_floods(20);
}

#[test]
#[ignore = "takes minutes: make soak"]
fn no_line_is_lost_to_a_thousand_kills() {
    kill_under_floods(1000);
}
