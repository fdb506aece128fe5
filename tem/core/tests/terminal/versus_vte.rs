//! Our parser against the `vte` crate's, on the ground that they share: UTF-8 text and 7-bit sequences.
//!
//! `vte` reads messy input and writes out what it understood, tidily, with strings and all that it
//! ignored left out. If the parsers agree, the two streams leave the same screen.

use std::fmt::Write;

use proptest::prelude::*;
use proptest::sample::select;

use crate::screen;
use crate::streams::seeded;

#[derive(Default)]
struct Tidy(String);

impl vte::Perform for Tidy {
    fn print(&mut self, ch: char) {
        self.0.push(ch);
    }

    fn execute(&mut self, control: u8) {
        self.0.push(control.into());
    }

    fn csi_dispatch(&mut self, params: &vte::Params, intermediates: &[u8], ignore: bool, last: char) {
        let (markers, intermediates): (String, String) =
            intermediates.iter().map(|byte| char::from(*byte)).partition(|ch| *ch >= '<');
        let group = |group: &[u16]| group.iter().map(u16::to_string).collect::<Vec<_>>().join(":");
        if !ignore {
            let params = params.iter().map(group).collect::<Vec<_>>().join(";");
            write!(self.0, "\x1b[{markers}{params}{intermediates}{last}").unwrap();
        }
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], ignore: bool, last: u8) {
        if !ignore {
            write!(self.0, "\x1b{}{}", crate::latin1(intermediates), char::from(last)).unwrap();
        }
    }
}

/// Pieces of sequences. Text that is not ASCII comes after a cancel: inside a sequence `vte` drops it.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\x1b[", "\x1b[", "\x1b[", "\x1b[", "\x1b", "\x1b]", "\x1bP", "\x1b_", "\x1b\\", "\x07", "\x18", "\x1a", "\r",
    "\n", "\x08", "\x7f", "0", "1", "4", "7", "38", "99999", ";", ";", ":", "?", " ", "$", "(", "#", "m", "m", "H",
    "C", "B", "K", "P", "@", "x", "z", "\x18é", "\x18漢",
];

proptest! {
    #![proptest_config(seeded(1024))]

    #[test]
    fn both_parsers_read_the_same(pieces in prop::collection::vec(select(PIECES), 0..50)) {
        // `OSC P` is Linux's, which ends sooner than `vte` takes it to.
        let (messy, mut tidy) = (pieces.concat().replace(']', "]9"), Tidy::default());
        vte::Parser::new().advance(&mut tidy, messy.as_bytes());
        let [ours, theirs] = [messy, tidy.0].map(|stream| {
            let mut screen = screen(12, 4);
            screen.feed(stream);
            let cells: Vec<_> = (0..48).map(|at| screen.cell(at / 12, at % 12)).collect();
            (cells, screen.at(), screen.style(), screen.modes())
        });
        prop_assert_eq!(ours, theirs);
    }
}
