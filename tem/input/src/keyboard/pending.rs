//! Keys that wait for the next: accents and compose sequences.

use alloc::string::String;
use alloc::vec::Vec;

use crate::Keymap;
use crate::keymap::{Accent, Match, Symbol, compose_pair, find_sequence};

/// The steps of the sequence so far. The first is never a character.
#[derive(Clone, Debug, Default)]
pub(super) struct Pending(Vec<Symbol>);

impl Pending {
    pub(super) fn is_waiting(&self) -> bool {
        !self.0.is_empty()
    }

    pub(super) fn cancel(&mut self) {
        self.0.clear();
    }

    /// Takes a step, and gives the text that is now complete. Characters that do not join are all in it.
    pub(super) fn step(&mut self, symbol: Symbol, keymap: &Keymap) -> String {
        let mut steps = core::mem::take(&mut self.0);
        steps.push(symbol);
        let listed = match steps[..] {
            [Symbol::Dead(accent), Symbol::Char(base)] => keymap.listed(accent, base),
            [Symbol::Dead(accent), Symbol::Dead(again)] if accent == again => keymap.listed(accent, ' '),
            _ => None,
        };
        if let Some(c) = listed {
            return c.into();
        }
        match (find_sequence(&steps), &steps[..]) {
            (Match::Whole(text), _) => text.into(),
            (Match::Start, _) | (_, [_] | [Symbol::Compose, Symbol::Char(_) | Symbol::Dead(_)]) => {
                self.0 = steps;
                String::new()
            }
            (_, [.., Symbol::Compose]) => self.step(symbol, keymap),
            (_, [Symbol::Compose, rest @ ..]) => composed(rest, keymap),
            (_, [accents @ .., Symbol::Char(' ')]) => spelled(accents, keymap).collect(),
            (_, [accents @ .., Symbol::Char(base)]) => {
                accented(accents, *base).map_or_else(|| spelled(&steps, keymap).collect(), String::from)
            }
            (_, all) => {
                let earlier = &all[..all.len() - 1];
                // A dead key pressed twice gives its sign once. Any other starts anew.
                self.0.extend((earlier != [symbol]).then_some(symbol));
                spelled(earlier, keymap).collect()
            }
        }
    }
}

/// What a dead key gives before a space.
fn sign(accent: Accent, keymap: &Keymap) -> char {
    let x11 = || match find_sequence(&[Symbol::Dead(accent), Symbol::Char(' ')]) {
        Match::Whole(text) => text.chars().next(),
        _ => None,
    };
    keymap.listed(accent, ' ').or_else(x11).unwrap_or(accent.sign())
}

fn spelled(steps: &[Symbol], keymap: &Keymap) -> impl Iterator<Item = char> {
    steps.iter().filter_map(|step| match *step {
        Symbol::Dead(accent) => Some(sign(accent, keymap)),
        Symbol::Char(c) => Some(c),
        Symbol::Compose => None,
    })
}

/// `base` with all the accents, the nearest first, if Unicode has that as one character.
fn accented(accents: &[Symbol], base: char) -> Option<char> {
    accents.iter().try_rfold(base, |base, step| match step {
        Symbol::Dead(accent) => accent.on(base),
        _ => None,
    })
}

/// The steps after Compose, with the first two joined if they can be.
fn composed(steps: &[Symbol], keymap: &Keymap) -> String {
    let mut characters: Vec<char> = spelled(steps, keymap).collect();
    if let [first, second, ..] = characters[..]
        && let Some(joined) = compose_pair(first, second)
    {
        characters.splice(..2, [joined]);
    }
    characters.into_iter().collect()
}
