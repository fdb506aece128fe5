//! Seeded sequences of everything that clients, keys and failing peers can do.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use visual_io::Mode;

use super::rig::{Rig, font_file};
use crate::simulation::world::ModelHead;

const TINY: Mode = Mode::pixel(160, 64, 32);

/// A file, and the values that are written to it. `#` stands for a screen.
const WRITES: &[(&str, &[&str])] = &[
    (
        "#/tty",
        &["text\r\n", "a long line that wraps 字字字", "\x1bc", "\x1b[?1049h", "\x1b[?1049l", "\x1b[6n\x07"],
    ),
    (
        "#/tty",
        &["\n\n\n\n\n\n\n\n\n", "\x1b[?40h\x1b[?3h", "\x1b[?3l", "\x1b[41m\x1b[K", "\x1b[2;5r", "\x1b[12l"],
    ),
    ("#/tty", &["\x1b[?1000;1004h", "\x1b[?2026h", "\x1b[3J", "\x1b#6", "\x1b["]),
    ("fbcon:#", &["\x1bc", "login: "]),
    ("#/mode", &["default", "160x64x32", "320x96x8", "1x1x8"]),
    ("#/head", &["0", "1", "2"]),
    ("#/size", &["auto", "2x1", "10x4", "2048x1024"]),
    ("#/font", &["auto", "next", "bars", "32x64"]),
    ("#/scale", &["auto", "2", "8"]),
    ("#/labels", &["on", "off"]),
    ("#/emul", &["vt", "sun", "dumb"]),
    ("#/history", &["0", "3", "1000", "clear"]),
    ("#/colors", &["red blue", "default default"]),
    ("#/cursor", &["block", "7-200", "bar"]),
    ("#/locks", &["scroll", "none"]),
    ("#/keyboard", &["text", "raw", "event"]),
    ("#/owner", &["0", "5", "5 keep"]),
    ("#/search", &["text", "字"]),
    ("#/view", &["top", "+2", "-9223372036854775808", "9223372036854775807"]),
    ("active", &["#", "#", "next", "previous", "none"]),
    ("screens", &["add #", "add # head=1", "delete #", "delete # force"]),
    ("font-edit", &["delete bars"]),
    ("log", &["message\n"]),
    ("log-screen", &["#", "active"]),
    ("blanked", &["on", "off"]),
    ("saver", &["blank", "stars"]),
    ("bell", &["both"]),
    (
        "keyboard/events",
        &["tap 30", "press 56\ntap f#\nrelease 56", "press 42\ntap pageup insert\nrelease 42"],
    ),
    ("keyboard/events", &["press 29 42 57\nrelease 29 42 57", "press 29 56 pageup\nrelease 29 56 pageup"]),
    (
        "keyboard/events",
        &["tap up pageup 47 17", "tap 34 48 left end", "tap 53 20 18 28 49", "tap 27 down 21"],
    ),
    (
        "mouse/events",
        &[
            "press 1",
            "release 1",
            "click 1\nclick 1",
            "click 3",
            "click 2",
            "to # #",
            "move 900 900",
            "wheel 2",
        ],
    ),
];

pub(super) struct Random(pub(super) u64);

impl Random {
    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

fn texts(rig: &mut Rig) -> Vec<Option<Vec<u8>>> {
    let paths = (1..=3).flat_map(|screen| ["scrollback", "cells"].map(|file| format!("{screen}/{file}")));
    paths.map(|path| rig.read(&path).ok()).collect()
}

fn run(seed: u64) {
    let (mut random, mut rig, mut held) = (Random(seed), Rig::with_heads(&[TINY, TINY]), vec![]);
    for _ in 0..120 {
        let screen = (1 + random.below(3)).to_string();
        let fill =
            |text: &str| -> String { text.replace('#', &screen).replace(&format!("\x1b{screen}"), "\x1b#") };
        // Many steps are refused; what counts is that the console stays whole.
        match random.below(40) {
            0 => rig.world.heads[random.below(2)].set_mode(random.pick(&[TINY, Mode::pixel(320, 96, 8)])),
            1 => {
                rig.world.heads = vec![ModelHead::new(TINY), ModelHead::new(TINY)];
                rig.display_started();
            }
            2 => rig.set("fonts/bars", font_file(random.pick(&[1, 8, 100]), 0xf0)),
            3 | 4 => {
                rig.uid = random.pick(&[0, 5]);
                held.extend(
                    rig.open(&fill(random.pick(&["#/switch", "#/tty", "#/graphics", "#/changes"])), "r"),
                );
                rig.uid = 0;
            }
            5 if !held.is_empty() => rig.close(held.swap_remove(random.below(held.len()))),
            6 => held.iter_mut().for_each(|file| _ = rig.read_from(file)),
            7 => _ = rig.wait(random.pick(&[30, 600])),
            _ => {
                let (path, values) = random.pick(WRITES);
                _ = rig.write(&fill(path), fill(random.pick(values)));
            }
        }
    }
    held.into_iter().for_each(|file| rig.close(file));
    (0..2).for_each(|head| rig.mode_changed(head));
    rig.set("blanked", "off");
    rig.wait(1000);
    let drawn = rig.picture();
    rig.mode_changed(0);
    rig.wait(1000);
    assert!(rig.picture() == drawn, "seed {seed}: the frames do not add up to a full repaint");
    let before = texts(&mut rig);
    assert!(texts(&mut rig.restart()) == before, "seed {seed}: a restart changed the text");
}

#[test]
fn after_any_steps_the_pixels_are_right_and_a_restart_changes_no_text() {
    (0..12).for_each(run);
}

#[test]
#[ignore = "takes minutes"]
fn the_same_for_many_more_seeds() {
    (12..500).for_each(run);
}
