//! Parsers for what is written to settings, so that all of them refuse in the same words.

use alloc::format;
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::RangeInclusive;
use core::str::FromStr;

use crate::{Refusal, Result};

/// The value as text, without the white space that `echo` and editors put around it.
pub fn text(value: &[u8]) -> Result<&str> {
    let text = str::from_utf8(value).map_err(|_| Refusal::new(syscall::EILSEQ, "the value is not UTF-8"))?;
    Ok(text.trim_start_matches('\u{feff}').trim())
}

/// What the value names among `choices`, in any letter case.
pub fn choice<T: Copy>(value: &[u8], choices: &[(&str, T)]) -> Result<T> {
    let word = text(value)?;
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|&(_, chosen)| chosen).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        Refusal::invalid(format!("expected one of: {}", names.join(", ")))
    })
}

/// `on` or `off`.
pub fn on_off(value: &[u8]) -> Result<bool> {
    choice(value, &[("on", true), ("off", false)])
}

/// A decimal number within `range`.
pub fn number<T: FromStr + PartialOrd + Display>(value: &[u8], range: RangeInclusive<T>) -> Result<T> {
    text(value)?.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
        Refusal::invalid(format!("expected a number from {} to {}", range.start(), range.end()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_choice_ignores_case_and_line_endings() {
        assert_eq!(on_off(b"\xef\xbb\xbfOFF\r\n"), Ok(false));
    }

    #[test]
    fn a_refusal_names_what_would_do() {
        assert_eq!(on_off(b"maybe").unwrap_err().reason(), "expected one of: on, off");
        assert_eq!(number(b"13", 1..=12).unwrap_err().reason(), "expected a number from 1 to 12");
        assert_eq!(text(b"\xff").unwrap_err().errno(), syscall::EILSEQ);
    }
}
