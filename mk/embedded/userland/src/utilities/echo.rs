//! `echo`.

use alloc::vec::Vec;

use daemon::{Invocation, Result};

use crate::output::print;

/// All goes out in one write, which a setting takes as one value.
pub(super) fn run(args: &[&str], _: &Invocation) -> Result<u8> {
    print(render(args)).map(|()| 0)
}

fn render(mut args: &[&str]) -> Vec<u8> {
    let (mut newline, mut escapes) = (true, false);
    let is_flags = |letters: &&str| !letters.is_empty() && letters.chars().all(|c| "neE".contains(c));
    while let Some(letters) = args.first().and_then(|arg| arg.strip_prefix('-')).filter(is_flags) {
        newline &= !letters.contains('n');
        escapes = letters.chars().rfind(|&c| c != 'n').map_or(escapes, |last| last == 'e');
        args = &args[1..];
    }
    let mut text = args.join(" ").into_bytes();
    if escapes {
        let mut plain = Vec::new();
        newline &= unescape(&text, &mut plain);
        text = plain;
    }
    text.extend(newline.then_some(b'\n'));
    text
}

/// Returns false if `\c` cut the text short.
fn unescape(mut text: &[u8], out: &mut Vec<u8>) -> bool {
    while let Some((&byte, rest)) = text.split_first() {
        let (b'\\', Some((&letter, after))) = (byte, rest.split_first()) else {
            out.push(byte);
            text = rest;
            continue;
        };
        text = after;
        let has_digits = after.first().is_some_and(u8::is_ascii_hexdigit);
        match letter {
            b'c' => return false,
            b'0' => out.push(take_number(&mut text, 8, 3) as u8),
            b'1'..=b'7' => {
                text = rest;
                out.push(take_number(&mut text, 8, 3) as u8);
            }
            b'x' if has_digits => out.push(take_number(&mut text, 16, 2) as u8),
            b'u' | b'U' if has_digits => {
                let code = take_number(&mut text, 16, if letter == b'u' { 4 } else { 8 });
                let c = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
                out.extend(c.encode_utf8(&mut [0; 4]).bytes());
            }
            _ => match b"abeEfnrtv\\".iter().position(|&known| known == letter) {
                Some(index) => out.push(b"\x07\x08\x1b\x1b\x0c\n\r\t\x0b\\"[index]),
                None => out.extend([b'\\', letter]),
            },
        }
    }
    true
}

fn take_number(text: &mut &[u8], radix: u32, most_digits: usize) -> u32 {
    let digits = text.iter().take(most_digits).map_while(|&byte| char::from(byte).to_digit(radix));
    let (value, count) = digits.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1));
    *text = &text[count..];
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_come_first_and_other_dashes_are_words() {
        assert_eq!(render(&["-n", "-e", r"a\t", "-n"]), b"a\t -n");
        assert_eq!(render(&["-x", "-", r"\n"]), b"-x - \\n\n");
        assert_eq!(render(&["-eE", r"\n"]), b"\\n\n");
    }

    #[test]
    fn escapes_make_any_byte() {
        assert_eq!(
            render(&["-ne", r"\e\033[\33\x1b7\xff\0\0101\\\q\xg\"]),
            b"\x1b\x1b[\x1b\x1b7\xff\0A\\\\q\\xg\\"
        );
        assert_eq!(render(&["-e", r"\u6f22\U1F600\cgone"]), "漢😀".as_bytes());
    }
}
