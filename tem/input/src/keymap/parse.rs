//! The lines of a `.kbd` file.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::accent::Table;
use super::action::parse_char;
use super::key::LOCK_FLAGS;
use super::token::words;
use super::{Accent, Action, KeyLine, Keymap, Label};
use crate::text::{lookup, number};
use crate::{Error, ErrorKind, Locks, key_name};

const MAX_ACCENT_PAIRS: usize = 256;
pub(super) const GROUP_LIGHT: &str = "grouplight";

/// The character that a file means by a number from 128 to 255.
type Charset<'a> = &'a dyn Fn(u8) -> Option<char>;

/// Puts the keys and accents of `text` into `keymap`, and counts them. A later line replaces an earlier one.
pub(super) fn definitions(text: &str, charset: Charset, keymap: &mut Keymap) -> Result<usize, Error> {
    let mut parser = Parser { keymap, charset, open_accent: None, count: 0 };
    for (line, number) in text.lines().zip(1..) {
        parser.line(words(line)).map_err(|error| error.at(number))?;
    }
    Ok(parser.count)
}

struct Parser<'a> {
    keymap: &'a mut Keymap,
    charset: Charset<'a>,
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
            self.open_accent = Accent::named(first);
            if first.eq_ignore_ascii_case(GROUP_LIGHT) {
                self.keymap.group_light = lights(&words.collect::<Vec<_>>().join(" "))?;
                return Ok(());
            }
            self.count += 1;
            let Some(accent) = self.open_accent else { return self.key(first, words) };
            let spacing = character(words.next(), self.charset)?;
            self.keymap.accents.insert(accent, Table { spacing, pairs: BTreeMap::new() });
        }
        let table = self.open_accent.and_then(|accent| self.keymap.accents.get_mut(&accent));
        pairs(
            words,
            self.charset,
            table.ok_or_else(|| Error::expected("an accent's name before its pairs", first))?,
        )
    }

    fn key<'a>(&mut self, first: &str, mut words: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        let key = first.split('+').next().unwrap_or(first);
        if number(key).is_none() && key_name::parse(key).is_err() {
            return Err(Error::expected(
                "a key's number or an accent's name, as in a BSD .kbd keymap",
                first,
            ));
        }
        let label = Label::parse(first)?;
        let mut actions: [Action; 8] = Default::default();
        for (column, action) in actions.iter_mut().enumerate() {
            let word = words.next().filter(|word| lookup(&LOCK_FLAGS, word).is_none()).ok_or_else(|| {
                Error::new(
                    ErrorKind::Invalid,
                    format_args!("key {} has {column} actions and needs 8", first.trim_start_matches('0')),
                )
            })?;
            *action = encoded(word, self.charset)?.map_or_else(|| word.parse(), |c| Ok(Action::Char(c)))?;
        }
        let flag = words.next().unwrap_or_default();
        let locks = lookup(&LOCK_FLAGS, flag)
            .ok_or_else(|| Error::expected("a lock flag (C, N, B or O) after 8 actions", flag))?;
        if let Some(word) = words.next() {
            return Err(Error::expected("nothing after the lock flag", word));
        }
        // BSD keymaps begin with a line for key 0, which no keyboard has.
        if label.place.key != 0 {
            self.keymap.define(label, KeyLine { actions, locks });
        }
        Ok(())
    }
}

fn pairs<'a>(
    mut words: impl Iterator<Item = &'a str>,
    charset: Charset,
    table: &mut Table,
) -> Result<(), Error> {
    while let Some(open) = words.next() {
        let punctuation = |wanted: &str, found: &str| match found == wanted {
            true => Ok(()),
            false => {
                Err(Error::expected(format_args!("\"{wanted}\" in a pair such as ( 'a' U+00e0 )"), found))
            }
        };
        punctuation("(", open)?;
        table.pairs.insert(character(words.next(), charset)?, character(words.next(), charset)?);
        punctuation(")", words.next().unwrap_or_default())?;
        if table.pairs.len() > MAX_ACCENT_PAIRS {
            let cause = format_args!("an accent has at most {MAX_ACCENT_PAIRS} pairs");
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
    }
    Ok(())
}

pub(super) fn lights(text: &str) -> Result<Locks, Error> {
    text.parse().map_err(|wanted: ps2_protocol::Expected| Error::expected(wanted.0, text))
}

/// The character for a word that is a number in the upper half of the file's character set.
fn encoded(word: &str, charset: Charset) -> Result<Option<char>, Error> {
    let Some(code @ 0x80..=0xff) = number(word) else { return Ok(None) };
    charset(code as u8).map(Some).ok_or_else(|| Error::expected("a code that the character set has", word))
}

fn character(word: Option<&str>, charset: Charset) -> Result<char, Error> {
    let word = word.unwrap_or_default();
    encoded(word, charset)?
        .or_else(|| parse_char(word))
        .ok_or_else(|| Error::expected("a character, such as 'a', 224 or U+00e0", word))
}
