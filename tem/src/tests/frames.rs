//! When frames are drawn.

use alloc::vec;
use core::time::Duration;

use super::rig::{BLACK, Rig, WHITE, numbered_lines};
use crate::system::Device;

#[test]
fn a_lone_write_is_drawn_at_once_in_one_call() {
    let mut rig = Rig::new();
    let (mut tty, calls) = (rig.open("1/tty", "w").unwrap(), rig.world.heads[0].calls);
    rig.write_to(&mut tty, "hi").unwrap();
    assert_eq!(rig.picture().cell(0, 0, 'h'), Some((WHITE, BLACK)));
    assert_eq!(rig.world.heads[0].calls, calls + 1);
}

#[test]
fn an_echo_does_not_wait_for_the_interval() {
    let mut rig = Rig::with_readers();
    let mut tty = rig.open("1/tty", "w").unwrap();
    rig.write_to(&mut tty, "a").unwrap();
    rig.write_to(&mut tty, "b").unwrap();
    assert!(!rig.picture().shows(0, "ab"));
    rig.press("46");
    rig.write_to(&mut tty, "c").unwrap();
    assert!(rig.picture().shows(0, "abc"));
}

#[test]
fn a_flood_is_drawn_between_30_and_50_times_a_second_and_its_end_is_drawn() {
    let mut rig = Rig::new();
    let (mut tty, calls) = (rig.open("1/tty", "w").unwrap(), rig.world.heads[0].calls);
    for number in 0..500 {
        rig.write_to(&mut tty, numbered_lines(number..=number)).unwrap();
        rig.wait(1);
    }
    let per_second = 2 * (rig.world.heads[0].calls - calls);
    assert!((30..=50).contains(&per_second), "{per_second}");
    rig.wait(30);
    assert!(rig.picture().shows(10, "line499"));
}

#[test]
fn a_flood_on_a_hidden_screen_draws_nothing() {
    let mut rig = Rig::new();
    let calls = rig.world.heads[0].calls;
    rig.set("2/tty", numbered_lines(1..=100));
    assert_eq!((rig.wait(1000), rig.world.heads[0].calls), (0, calls));
}

#[test]
fn a_long_write_is_cut_short_but_gettys_is_not() {
    let mut rig = Rig::new();
    let mut tty = rig.open("2/tty", "w").unwrap();
    rig.world.tick = Duration::from_millis(5);
    assert_eq!(rig.write_to(&mut tty, vec![b'x'; 1 << 20]), Ok(8192));
    assert_eq!(rig.write_to(&mut tty, vec![b'x'; 4096]), Ok(4096));
}

#[test]
fn synchronized_output_waits_for_its_end_but_not_for_ever() {
    let mut rig = Rig::new();
    let mut tty = rig.open("1/tty", "w").unwrap();
    rig.write_to(&mut tty, "\x1b[?2026hone").unwrap();
    rig.wait(100);
    assert!(!rig.picture().shows(0, "one"));
    rig.write_to(&mut tty, "\x1b[?2026l").unwrap();
    assert!(rig.picture().shows(0, "one"));
    rig.write_to(&mut tty, "\x1b[?2026htwo").unwrap();
    rig.wait(250);
    assert!(rig.picture().shows(0, "onetwo"));
}

#[test]
fn an_idle_console_wakes_only_to_blink() {
    let mut rig = Rig::new();
    rig.set("1/tty", "x");
    assert_eq!(rig.wait(10_000), 0);
    rig.set("1/cursor", "blink");
    assert_eq!(rig.picture().at(12, 4), WHITE);
    rig.wait(600);
    assert_eq!(rig.picture().at(12, 4), BLACK);
    rig.wait(500);
    assert_eq!(rig.picture().at(12, 4), WHITE);
    assert_eq!(rig.wait(5000), 10);
    rig.set("blanked", "on");
    assert_eq!(rig.wait(10_000), 0);
}

#[test]
fn blinking_text_comes_and_goes_until_it_is_erased() {
    let mut rig = Rig::new();
    rig.set("1/tty", "\x1b[5mB");
    rig.wait(600);
    assert!(!rig.picture().shows(0, "B"));
    rig.wait(500);
    assert!(rig.picture().shows(0, "B"));
    rig.set("1/tty", "\x1bc");
    rig.wait(1100);
    assert_eq!(rig.wait(5000), 0);
}

#[test]
fn the_bell_sounds_or_flashes_and_a_stream_of_them_is_one() {
    let mut rig = Rig::new();
    rig.set("bell", "440Hz 50ms");
    rig.world.told.clear();
    (0..3).for_each(|_| rig.set("1/tty", "x\x07\x07"));
    assert_eq!(rig.world.told, [(Device::Bell, "440 50".into())]);

    rig.set("bell", "visible");
    rig.set("1/tty", "\x07");
    assert_eq!(rig.picture().cell(0, 0, 'x'), Some((BLACK, WHITE)));
    rig.wait(60);
    assert_eq!((rig.picture().cell(0, 0, 'x'), rig.world.told.len()), (Some((WHITE, BLACK)), 1));
}
