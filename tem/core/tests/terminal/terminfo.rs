//! Walks the `xterm-256color` and `sun-color` entries with `tput`: every string of theirs is either a
//! key that we send, or output that has its effect. Needs Debian's ncurses-bin and ncurses-term.

use std::collections::BTreeSet;
use std::process::Command;

use tem_core::{Attrs, Color, CursorShape, Emulation, Key, Keypad, Modes, Modifiers, Rgb, Style};

use crate::{Screen, emulating, latin1, lettered};

/// An entry, and the names of its strings that no check has used yet.
struct Entry {
    emulation: Emulation,
    names: BTreeSet<String>,
    unused: BTreeSet<String>,
}

fn run(program: &str, args: &[&str]) -> String {
    let output = Command::new(program).args(args).output().expect("ncurses-bin is installed");
    assert!(output.status.success(), "{program} {args:?}: {}", latin1(&output.stderr));
    latin1(&output.stdout)
}

impl Entry {
    fn of(emulation: Emulation) -> Self {
        let listing = run("infocmp", &["-1x", emulation.term()]);
        let names: BTreeSet<_> = listing
            .lines()
            .filter_map(|line| Some(line.strip_prefix('\t')?.split_once('=')?.0.into()))
            .collect();
        Self { emulation, unused: names.clone(), names }
    }

    /// What `tput` prints for a name and its arguments, if the entry has that name.
    fn tput(&mut self, call: &str) -> Option<String> {
        let words: Vec<_> = call.split(' ').collect();
        self.unused.remove(words[0]);
        self.names
            .contains(words[0])
            .then(|| run("tput", &[&["-x", "-T", self.emulation.term()], &words[..]].concat()))
    }

    /// The lettered screen with the cursor on `h`, after a script of calls and `'text`, separated by commas.
    fn after(&mut self, script: &str) -> Option<Screen> {
        let mut screen = lettered();
        screen.feed("\x1b[2;3H").set_emulation(self.emulation);
        let steps: Vec<_> = script.split(", ").collect();
        let known =
            |step: &&str| step.starts_with('\'') || self.names.contains(step.split(' ').next().unwrap());
        for step in steps.iter().all(known).then_some(steps)? {
            screen.feed(step.strip_prefix('\'').map(String::from).or_else(|| self.tput(step))?);
        }
        assert_eq!(screen.unknown_sequences(), 0, "{script}");
        Some(screen)
    }
}

const UNCHANGED: &str = "abcde|fghij|klmno|pqrst";

#[rustfmt::skip]
const MOVES: &[(&str, (usize, usize))] = &[
    ("cr", (1, 0)), ("home", (0, 0)), ("cup 3 1", (3, 1)), ("hpa 4", (1, 4)), ("vpa 3", (3, 2)), ("nel", (2, 0)),
    ("cub1", (1, 1)), ("cuf1", (1, 3)), ("cuu1", (0, 2)), ("cud1", (2, 2)), ("cub 2", (1, 0)), ("cuf 2", (1, 4)),
    ("cud 2, cuu 3", (0, 2)), ("ht", (1, 4)), ("hts, cr, ht", (1, 2)), ("hts, tbc, cr, ht", (1, 4)), ("cbt", (1, 0)),
    ("sc, home, rc", (1, 2)), ("smglr 1 2, cuf 9", (0, 2)), ("smglp 1, cuf 9, cr", (0, 1)), ("smgrp 3, cuf 9", (0, 3)),
    ("smglr 1 2, mgc, cuf 9", (0, 4)), ("csr 0 1, is2, cud 9", (3, 0)), ("csr 0 1, rs2, cud 9", (3, 0)),
];

#[rustfmt::skip]
const EDITS: &[(&str, &str)] = &[
    ("clear", "|||"), ("rs1", "|||"), ("ed", "abcde|fg||"), ("el", "abcde|fg|klmno|pqrst"),
    ("el1", "abcde|   ij|klmno|pqrst"), ("ech 2", "abcde|fg  j|klmno|pqrst"), ("dch1", "abcde|fgij|klmno|pqrst"),
    ("dch 2", "abcde|fgj|klmno|pqrst"), ("ich1", "abcde|fg hi|klmno|pqrst"), ("ich 2", "abcde|fg  h|klmno|pqrst"),
    ("dl1", "abcde|klmno|pqrst|"), ("dl 2", "abcde|pqrst||"), ("il1", "abcde||fghij|klmno"), ("il 2", "abcde|||fghij"),
    ("cud 2, ind", "fghij|klmno|pqrst|"), ("home, ri", "|abcde|fghij|klmno"), ("indn 2", "klmno|pqrst||"),
    ("rin 2", "||abcde|fghij"), ("csr 1 2, indn 1", "abcde|klmno||pqrst"), ("rep 120 2", "abcde|fgxxj|klmno|pqrst"),
    ("smir, 'X, rmir, 'Y", "abcde|fgXYi|klmno|pqrst"), ("rmam, '1234, smam, cub1, '567", "abcde|fg156|7lmno|pqrst"),
    ("smacs, 'q, rmacs, 'q", "abcde|fg─qj|klmno|pqrst"), ("smcup, 'x", "|  x||"), ("smcup, 'x, rmcup", UNCHANGED),
    ("mc5, 'x, mc4, mc0, 'y", "abcde|fgyij|klmno|pqrst"), ("meml, indn 1, memu, rin 1", "|abcde|klmno|pqrst"),
];

#[rustfmt::skip]
const ATTRIBUTES: &[(&str, Attrs)] = &[
    ("bold", Attrs::BOLD), ("dim", Attrs::FAINT), ("sitm", Attrs::ITALIC), ("smul", Attrs::UNDERLINE),
    ("blink", Attrs::BLINK), ("rev", Attrs::REVERSE), ("smso", Attrs::REVERSE), ("invis", Attrs::CONCEAL),
    ("smxx", Attrs::STRIKE), ("sgr 0 0 1 0 0 1", Attrs::BOLD.union(Attrs::REVERSE)), ("bold, sgr0", Attrs::empty()),
    ("sitm, ritm, smul, rmul, smxx, rmxx", Attrs::empty()), ("smso, rmso", Attrs::empty()), ("setaf 1, op", Attrs::empty()),
];

type Check = fn(&Screen) -> bool;

const OTHERS: &[(&str, Check)] = &[
    ("bel", |screen| screen.heard.bells == 1),
    ("setaf 3, setab 5", |screen| {
        screen.style() == Style::new(Color::Indexed(3), Color::Indexed(5), Attrs::empty())
    }),
    ("setf 1, setb 4", |screen| {
        screen.style() == Style::new(Color::Indexed(4), Color::Indexed(1), Attrs::empty())
    }),
    ("initc 9 1000 0 1000", |screen| screen.palette().colors[9] == Rgb::new(255, 0, 255)),
    ("initc 9 0 0 0, oc", |screen| screen.palette().colors[9] == Rgb::new(255, 0, 0)),
    ("civis", |screen| !screen.cursor().visible),
    ("civis, cvvis", |screen| screen.cursor().visible && screen.cursor().style.blinking),
    ("cvvis, civis, cnorm", |screen| screen.cursor().visible && !screen.cursor().style.blinking),
    ("Ss 6", |screen| screen.cursor().style.shape == CursorShape::Bar),
    ("Ss 6, Se", |screen| screen.cursor().style.shape == CursorShape::Block),
    ("Cs red", |screen| screen.palette().cursor == Color::Rgb(Rgb::new(255, 0, 0))),
    ("Cs red, Cr", |screen| screen.palette().cursor == Color::Default),
    ("flash", |screen| !screen.modes().contains(Modes::REVERSE_SCREEN)),
    ("indn 2, E3", |screen| screen.history_len() == 0),
    ("u7", |screen| screen.heard.replies == b"\x1b[2;3R"),
    ("smm", |screen| screen.modes().contains(Modes::META_EIGHTH_BIT)),
    ("smm, rmm", |screen| !screen.modes().contains(Modes::META_EIGHTH_BIT)),
    ("smkx, rmkx", |screen| screen.key(Key::Up, Modifiers::empty()) == "\x1b[A"),
    ("BE", |screen| screen.modes().contains(Modes::BRACKETED_PASTE)),
    ("BE, BD", |screen| !screen.modes().contains(Modes::BRACKETED_PASTE)),
    ("XM 1", |screen| screen.wants_mouse()),
];

/// The key that a capability's name stands for.
fn key_named(name: &str, emulation: Emulation) -> Option<(Key, Modifiers)> {
    let digit = |digit| Key::Keypad(Keypad::Digit(digit));
    #[rustfmt::skip]
    let plain = [
        ("kcuu1", Key::Up), ("kcud1", Key::Down), ("kcuf1", Key::Right), ("kcub1", Key::Left), ("khome", Key::Home),
        ("kend", Key::End), ("kpp", Key::PageUp), ("knp", Key::PageDown), ("kich1", Key::Insert), ("kdch1", Key::Delete),
        ("kbs", Key::Backspace), ("kbeg", Key::Begin), ("kp5", Key::Begin), ("kopt", Key::Props), ("kres", Key::Again),
        ("kund", Key::Undo), ("kb2", if emulation == Emulation::Sun { Key::Begin } else { digit(5) }),
        ("ka1", digit(7)), ("ka2", digit(8)), ("ka3", digit(9)), ("kb1", digit(4)), ("kb3", digit(6)), ("kc1", digit(1)),
        ("kc2", digit(2)), ("kc3", digit(3)), ("kpZRO", digit(0)), ("kent", Key::Keypad(Keypad::Enter)),
        ("kpADD", Key::Keypad(Keypad::Plus)), ("kpSUB", Key::Keypad(Keypad::Minus)), ("kpMUL", Key::Keypad(Keypad::Multiply)),
        ("kpDIV", Key::Keypad(Keypad::Divide)), ("kpDOT", Key::Keypad(Keypad::Decimal)), ("kpCMA", Key::Keypad(Keypad::Comma)),
    ];
    // With Shift, or with the modifiers of the number that follows.
    #[rustfmt::skip]
    let modified = [
        ("kUP", Key::Up), ("kDN", Key::Down), ("kRIT", Key::Right), ("kLFT", Key::Left), ("kHOM", Key::Home),
        ("kEND", Key::End), ("kPRV", Key::PageUp), ("kNXT", Key::PageDown), ("kIC", Key::Insert), ("kDC", Key::Delete),
        ("kri", Key::Up), ("kind", Key::Down), ("kcbt", Key::Tab),
    ];
    let function = name.strip_prefix("kf").and_then(|number| number.parse().ok()).map(Key::Function);
    let plain = plain.iter().find(|key| key.0 == name).map(|key| key.1).or(function);
    plain.map(|key| (key, Modifiers::empty())).or_else(|| {
        let (number, key) = modified.iter().find_map(|key| Some((name.strip_prefix(key.0)?, key.1)))?;
        Some((key, Modifiers::from_bits(number.parse().unwrap_or(2) - 1)?))
    })
}

/// Checks all that the entry has, and returns the names left over.
fn walk(emulation: Emulation) -> BTreeSet<String> {
    let mut entry = Entry::of(emulation);
    // Sun's `rs2` resets modes that the script cannot set.
    entry.after("rs2").unwrap();
    for (script, at) in MOVES {
        entry
            .after(script)
            .inspect(|screen| assert_eq!((screen.shown(), screen.at()), (UNCHANGED.into(), *at), "{script}"));
    }
    for (script, shown) in EDITS {
        entry.after(script).inspect(|screen| assert_eq!(screen.shown(), *shown, "{script}"));
    }
    for (script, attrs) in ATTRIBUTES {
        entry
            .after(script)
            .inspect(|screen| assert_eq!(screen.style(), Style::PLAIN.with_attrs(*attrs), "{script}"));
    }
    for (script, holds) in OTHERS {
        entry.after(script).inspect(|screen| assert!(holds(screen), "{script}"));
    }
    let mut screen = emulating(emulation, 5, 4);
    screen.feed(entry.tput("smkx").unwrap_or_default());
    for name in entry.names.clone() {
        if let Some((key, modifiers)) = key_named(&name, emulation) {
            assert_eq!(Some(screen.key(key, modifiers)), entry.tput(&name), "{name}");
        }
    }
    entry.unused
}

/// Names that are no output: they describe replies, mouse reports, paste brackets and the line-drawing
/// set, which other tests cover. `Ms` sets the clipboard, which output may not do.
const NOT_OUTPUT: &[&str] = &["Ms", "PE", "PS", "acsc", "kmous", "u6", "u8", "u9", "xm"];

#[test]
fn all_of_xterm_256color_works() {
    let left = walk(Emulation::Vt);
    assert!(left.iter().all(|name| NOT_OUTPUT.contains(&name.as_str())), "{left:?}");
}

#[test]
fn all_of_sun_color_works() {
    let left = walk(Emulation::Sun);
    assert!(left.iter().all(|name| NOT_OUTPUT.contains(&name.as_str())), "{left:?}");
}
