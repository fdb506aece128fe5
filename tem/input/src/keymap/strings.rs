//! The strings that function keys send in place of the emulation's own sequences.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use core::fmt;

use super::action::MAX_FUNCTION_KEY;
use super::token::{Quoted, unquote, words};
use crate::Error;
use crate::text::{after, each_line, number_in};

#[derive(Clone, Debug, Default)]
pub(crate) struct Strings(BTreeMap<u8, Arc<[u8]>>);

impl Strings {
    pub(crate) fn get(&self, function_key: u8) -> Option<Arc<[u8]>> {
        self.0.get(&function_key).cloned()
    }

    /// These strings after lines of `N "TEXT"`, `restore N` and `restore all`.
    pub(crate) fn updated(&self, text: &str) -> Result<Self, Error> {
        let mut strings = self.0.clone();
        each_line(text, |line| {
            let mut words = words(line);
            let [first, second, third] = [(); 3].map(|()| words.next().unwrap_or_default());
            if !first.eq_ignore_ascii_case("restore") {
                strings.insert(function_key(first)?, unquote(second)?);
            } else if second.eq_ignore_ascii_case("all") {
                strings.clear();
            } else {
                strings.remove(&function_key(second)?);
            }
            if third.is_empty() { Ok(()) } else { Err(Error::expected("the end of the line", third)) }
        })?;
        Ok(Self(strings))
    }
}

fn function_key(word: &str) -> Result<u8, Error> {
    let digits = after("fkey", word).or_else(|| after("f", word)).unwrap_or(word);
    number_in(digits, 1..=MAX_FUNCTION_KEY, "a function key")
}

impl fmt::Display for Strings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(number, bytes)| writeln!(f, "{number} {}", Quoted(bytes)))
    }
}
