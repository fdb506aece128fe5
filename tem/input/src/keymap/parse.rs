//! The lines of a `.kbd` file.

use alloc::collections::BTreeMap;

use super::accent::Table;
use super::action::parse_char;
use super::token::words;
use super::{Accent, Action, KeyLine, Keymap, LOCK_FLAGS};
use crate::text::{lookup, number, number_in};
use crate::{Error, ErrorKind};

const MAX_ACCENT_PAIRS: usize = 256;

/// Puts the keys and accents of `text` into `keymap`, and counts them. A later line replaces an earlier one.
pub(super) fn definitions(text: &str, keymap: &mut Keymap) -> Result<usize, Error> {
    let mut parser = Parser { keymap, open_accent: None, count: 0 };
    for (line, number) in text.lines().zip(1..) {
        parser.line(words(line)).map_err(|error| error.at(number))?;
    }
    Ok(parser.count)
}

struct Parser<'a> {
    keymap: &'a mut Keymap,
    /// The accent whose pairs may go on in the next line.
    open_accent: Option<Accent>,
    count: usize,
}

impl Parser<'_> {
    fn line<'a>(&mut self, words: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        let mut words = words.peekable();
        let Some(&first) = words.peek() else { return Ok(()) };
        if first != "(" {
            words.next();
            self.count += 1;
            self.open_accent = Accent::named(first);
            let Some(accent) = self.open_accent else { return self.key(first, words) };
            let spacing = character(words.next())?;
            self.keymap.accents.insert(accent, Table { spacing, pairs: BTreeMap::new() });
        }
        let table = self.open_accent.and_then(|accent| self.keymap.accents.get_mut(&accent));
        pairs(words, table.ok_or_else(|| Error::expected("an accent's name before its pairs", first))?)
    }

    fn key<'a>(&mut self, first: &str, mut words: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        if number(first).is_none() {
            return Err(Error::expected(
                "a key's number or an accent's name, as in a BSD .kbd keymap",
                first,
            ));
        }
        let number = number_in(first, 0..=u8::MAX, "a key's number")?;
        let mut actions: [Action; 8] = Default::default();
        for (column, action) in actions.iter_mut().enumerate() {
            let word = words.next().filter(|word| lookup(&LOCK_FLAGS, word).is_none()).ok_or_else(|| {
                Error::new(ErrorKind::Invalid, format_args!("key {number} has {column} actions and needs 8"))
            })?;
            *action = word.parse()?;
        }
        let flag = words.next().unwrap_or_default();
        let locks = lookup(&LOCK_FLAGS, flag)
            .ok_or_else(|| Error::expected("a lock flag (C, N, B or O) after 8 actions", flag))?;
        if let Some(word) = words.next() {
            return Err(Error::expected("nothing after the lock flag", word));
        }
        // BSD keymaps begin with a line for key 0, which no keyboard has.
        if number != 0 {
            self.keymap.keys.insert(number, KeyLine { actions, locks });
        }
        Ok(())
    }
}

fn pairs<'a>(mut words: impl Iterator<Item = &'a str>, table: &mut Table) -> Result<(), Error> {
    while let Some(open) = words.next() {
        let punctuation = |wanted: &str, found: &str| match found == wanted {
            true => Ok(()),
            false => {
                Err(Error::expected(format_args!("\"{wanted}\" in a pair such as ( 'a' U+00e0 )"), found))
            }
        };
        punctuation("(", open)?;
        table.pairs.insert(character(words.next())?, character(words.next())?);
        punctuation(")", words.next().unwrap_or_default())?;
        if table.pairs.len() > MAX_ACCENT_PAIRS {
            let cause = format_args!("an accent has at most {MAX_ACCENT_PAIRS} pairs");
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
    }
    Ok(())
}

fn character(word: Option<&str>) -> Result<char, Error> {
    let word = word.unwrap_or_default();
    parse_char(word).ok_or_else(|| Error::expected("a character, such as 'a', 224 or U+00e0", word))
}
