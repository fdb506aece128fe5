//! The words of a `.kbd` file.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt::{self, Write};

use crate::{Error, ErrorKind};

/// The longest string that a key can be bound to.
const MAX_STRING_BYTES: usize = 256;
const ESCAPES: [(char, u8); 6] =
    [('e', 0x1b), ('n', b'\n'), ('r', b'\r'), ('t', b'\t'), ('\\', b'\\'), ('"', b'"')];

/// Splits one line into quoted characters, quoted strings, parentheses and bare words, up to a comment.
pub(super) fn words(mut line: &str) -> impl Iterator<Item = &str> {
    core::iter::from_fn(move || {
        line = line.trim_start();
        let mut chars = line.char_indices();
        let ends_word = |c: char| c.is_whitespace() || matches!(c, '(' | ')' | '#');
        let len = match (chars.next()?.1, chars.next(), chars.next()) {
            ('#', ..) => return None,
            ('(' | ')', ..) => 1,
            ('\'', Some(_), Some((at, '\''))) => at + 1,
            ('"', ..) => string_len(line),
            _ => line.find(ends_word).unwrap_or(line.len()),
        };
        let (word, rest) = line.split_at(len);
        line = rest;
        Some(word)
    })
}

fn string_len(text: &str) -> usize {
    let mut escaped = true;
    let is_end = |byte: u8| {
        let was_escaped = escaped;
        escaped = !was_escaped && byte == b'\\';
        !was_escaped && byte == b'"'
    };
    text.bytes().position(is_end).map_or(text.len(), |at| at + 1)
}

/// The bytes of a word in double quotes.
pub(super) fn unquote(word: &str) -> Result<Arc<[u8]>, Error> {
    let inner = word.strip_prefix('"').and_then(|word| word.strip_suffix('"'));
    let mut rest = inner.ok_or_else(|| Error::expected("a string in double quotes", word))?;
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (byte, len) = unescape(escape).ok_or_else(|| {
            Error::expected(r#"one of \e \n \r \t \\ \" and \xHH after a backslash"#, escape)
        })?;
        bytes.extend_from_slice(plain.as_bytes());
        bytes.push(byte);
        rest = &escape[len..];
    }
    bytes.extend_from_slice(rest.as_bytes());
    if bytes.len() > MAX_STRING_BYTES {
        let cause = format_args!("a key's string is at most {MAX_STRING_BYTES} bytes long");
        return Err(Error::new(ErrorKind::TooLarge, cause));
    }
    Ok(bytes.into())
}

/// The byte that `text` stands for after a backslash, and how much of it that takes.
fn unescape(text: &str) -> Option<(u8, usize)> {
    match text.chars().next()?.to_ascii_lowercase() {
        'x' => u8::from_str_radix(text.get(1..3)?, 16).ok().map(|byte| (byte, 3)),
        letter => ESCAPES.iter().find(|entry| entry.0 == letter).map(|entry| (entry.1, 1)),
    }
}

/// Shows bytes as [`unquote`] reads them.
pub(super) struct Quoted<'a>(pub &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hex = |f: &mut fmt::Formatter<'_>, bytes: &[u8]| {
            bytes.iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))
        };
        f.write_char('"')?;
        for chunk in self.0.utf8_chunks() {
            for c in chunk.valid().chars() {
                match ESCAPES.iter().find(|entry| char::from(entry.1) == c) {
                    Some((letter, _)) => write!(f, "\\{letter}")?,
                    None if c.is_control() => hex(f, c.encode_utf8(&mut [0; 4]).as_bytes())?,
                    None => f.write_char(c)?,
                }
            }
            hex(f, chunk.invalid())?;
        }
        f.write_char('"')
    }
}
