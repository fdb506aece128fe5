//! Text files as editors on any system save them, and the words and numbers in them.

use alloc::string::String;
use core::fmt;
use core::ops::RangeInclusive;

use crate::{Error, ErrorKind};

/// Decodes a text file to lines that each end in LF, with no byte-order mark.
///
/// UTF-16 and UTF-32 are known by their mark or their zero bytes. In any other file a line that is not UTF-8 is
/// Latin-1. Lines may end in LF, CRLF or CR.
///
/// # Errors
/// The file is not text, or a line's code page cannot be told.
pub fn decode(file: &[u8]) -> Result<String, Error> {
    let widened;
    let bytes = match wide_encoding(file) {
        Some((unit, big_endian)) => {
            widened = decode_wide(file, unit, big_endian)?;
            widened.as_bytes()
        }
        None => file,
    };
    // Ctrl+Z ends a DOS text file.
    let bytes = bytes.strip_suffix(b"\x1a").unwrap_or(bytes);
    let mut text = String::new();
    for (line, number) in lines(bytes).zip(1..) {
        // Files that were joined have a mark at the start of each part.
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        if line.contains(&0) {
            return Err(invalid("a zero byte: this is not a text file").at(number));
        }
        // Latin-1 can double in length.
        text.try_reserve(2 * line.len() + 1)?;
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.extend(decode_latin1(line).map_err(|error| error.at(number))?),
        }
        text.push('\n');
    }
    Ok(text)
}

fn invalid(cause: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Invalid, cause)
}

fn lines(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    core::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let end = rest.iter().position(|byte| matches!(byte, b'\r' | b'\n')).unwrap_or(rest.len());
        let line = &rest[..end];
        rest = match &rest[end..] {
            [b'\r', b'\r', b'\n', next @ ..] | [b'\r', b'\n', next @ ..] | [_, next @ ..] => next,
            [] => &[],
        };
        Some(line)
    })
}

/// The bytes in a code unit and whether they are big-endian, if the file is UTF-16 or UTF-32.
fn wide_encoding(file: &[u8]) -> Option<(usize, bool)> {
    match file {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Some((4, true)),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some((2, false)),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some((2, true)),
        _ => None,
    }
}

fn decode_wide(file: &[u8], unit: usize, big_endian: bool) -> Result<String, Error> {
    let damaged = || invalid(format_args!("it starts as UTF-{} text but does not go on as such", unit * 8));
    if !file.len().is_multiple_of(unit) {
        return Err(damaged());
    }
    let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
    let units = file.chunks_exact(unit).map(|bytes| match big_endian {
        true => bytes.iter().fold(0, append),
        false => bytes.iter().rev().fold(0, append),
    });
    let mut text = String::new();
    text.try_reserve(file.len() / 2 * 3)?;
    let mut push = |c: Option<char>| c.map(|c| text.push(c)).ok_or_else(damaged);
    match unit {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).try_for_each(|c| push(c.ok()))?,
        _ => units.map(char::from_u32).try_for_each(push)?,
    }
    Ok(text)
}

fn decode_latin1(line: &[u8]) -> Result<impl Iterator<Item = char>, Error> {
    // Latin-1 prints nothing at 0x80..0xA0, and each code page prints something else. In a comment that is harmless.
    let starts_comment = |at: usize| line[at] == b'#' && (at == 0 || line[at - 1].is_ascii_whitespace());
    let before_comment = (0..line.len()).take_while(|&at| !starts_comment(at));
    if let Some(byte) = before_comment.map(|at| line[at]).find(|byte| (0x80..0xa0).contains(byte)) {
        return Err(invalid(format_args!(
            "byte {byte:#04x} is neither UTF-8 nor Latin-1; save the file as UTF-8"
        )));
    }
    Ok(line.iter().copied().map(char::from))
}

/// Hands each line that is neither blank nor a comment to `parse`. Among several lines, an error names its own.
pub(crate) fn each_line(text: &str, mut parse: impl FnMut(&str) -> Result<(), Error>) -> Result<(), Error> {
    let has_several = text.trim_end().contains('\n');
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        if !line.is_empty() && !line.starts_with('#') {
            parse(line).map_err(|error| Error { line: has_several.then_some(number), ..error })?;
        }
    }
    Ok(())
}

/// Splits off the first word.
pub(crate) fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// The value that `table` has under `name`, in any letter case.
pub(crate) fn lookup<T: Clone>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1.clone())
}

/// The first name that `table` has for `value`.
pub(crate) fn name_of<T: PartialEq>(table: &[(&'static str, T)], value: &T) -> Option<&'static str> {
    table.iter().find(|entry| entry.1 == *value).map(|entry| entry.0)
}

/// What follows `prefix`, in any letter case.
pub(crate) fn after<'a>(prefix: &str, word: &'a str) -> Option<&'a str> {
    word.split_at_checked(prefix.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
        .map(|(_, rest)| rest)
}

/// A number in decimal, or in hexadecimal after `0x`.
pub(crate) fn number(word: &str) -> Option<u32> {
    after("0x", word).map_or_else(|| word.parse().ok(), |digits| u32::from_str_radix(digits, 16).ok())
}

/// A number within `range`; `what` names it in an error.
pub(crate) fn number_in<T>(word: &str, range: RangeInclusive<T>, what: &str) -> Result<T, Error>
where
    T: TryFrom<i64> + PartialOrd + fmt::Display,
{
    let refusal = || Error::expected(format_args!("{what} from {} to {}", range.start(), range.end()), word);
    let value = number(word).map(i64::from).or_else(|| word.parse().ok()).ok_or_else(refusal)?;
    let value = T::try_from(value).ok().filter(|value| range.contains(value));
    value.ok_or_else(|| Error { kind: ErrorKind::OutOfRange, ..refusal() })
}

#[cfg(test)]
mod tests {
    use alloc::format;
    use alloc::string::ToString;
    use alloc::vec::Vec;

    use super::*;

    const CLEAN: &str = "# Größe\nkey = 'é'\n\nlast\n";

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let mut files: Vec<Vec<u8>> = Vec::new();
        for ending in ["\n", "\r\n", "\r"] {
            for text in [CLEAN.replace('\n', ending), CLEAN.trim_end().replace('\n', ending)] {
                files.push(text.chars().map(|c| c as u8).collect());
                for text in [format!("\u{feff}{text}"), text] {
                    files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                    files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                    files.push(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
                    files.push(text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
                    files.push(text.into_bytes());
                }
            }
        }
        for file in files {
            assert_eq!(decode(&file).as_deref(), Ok(CLEAN), "{file:?}");
        }
    }

    #[test]
    fn an_unknown_code_page_is_refused_outside_comments() {
        assert!(decode(b"a = 1 # \x93quoted\x94\n").is_ok());
        let message = decode(b"a\n'#' '\x80'\n").unwrap_err().to_string();
        assert_eq!(message, "line 2: byte 0x80 is neither UTF-8 nor Latin-1; save the file as UTF-8");
    }

    #[test]
    fn binary_files_and_broken_utf16_are_refused() {
        assert!(decode(b"ELF\0").unwrap_err().to_string().contains("not a text file"));
        assert!(decode(b"\xff\xfea\0b").unwrap_err().to_string().contains("UTF-16"));
        assert!(decode(b"\xff\xfea\0\0\xd8").unwrap_err().to_string().contains("UTF-16"));
    }
}
