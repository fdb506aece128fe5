//! The palettes of Linux's setvtrgb(8): three lines of 16 numbers, or 16 lines of `#rrggbb`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::reader::Reader;
use crate::error::{Quoted, Result, bail, error};
use crate::syntax;

const COLORS: usize = 16;

/// The lines that are neither blank nor comments, with their numbers. A `#` may also start a colour.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_comment = |line: &str| line.starts_with('#') && !is_like_color(line);
    (1..).zip(text.lines().map(str::trim)).filter(move |(_, line)| !line.is_empty() && !is_comment(line))
}

/// Also a colour with a digit too many, too few or wrong.
fn is_like_color(line: &str) -> bool {
    let word = line.split_whitespace().next().and_then(|word| word.strip_prefix('#')).unwrap_or_default();
    (5..=8).contains(&word.len()) && word.chars().filter(char::is_ascii_hexdigit).count() + 1 >= word.len()
}

fn numbers(line: &str) -> impl Iterator<Item = &str> {
    let before_comment = line.split('#').next().unwrap_or_default();
    before_comment.split([',', ';', ' ', '\t']).filter(|word| !word.is_empty())
}

pub(super) fn recognise(text: &str) -> bool {
    let is_row =
        |line: &str| numbers(line).filter(|word| syntax::number(word).is_some()).count() >= COLORS / 2;
    let count = lines(text).count();
    lines(text).all(|(_, line)| is_like_color(line)) && count >= COLORS / 2
        || lines(text).all(|(_, line)| is_row(line)) && (1..=4).contains(&count)
}

/// A palette with a mistake is refused whole.
pub(super) fn read(reader: &mut Reader, text: &str) -> Result<()> {
    let lines: Vec<(usize, &str)> = lines(text).collect();
    let colors = if lines.iter().all(|(_, line)| is_like_color(line)) {
        hexadecimal(&lines)
    } else {
        decimal(&lines)
    }?;
    let value: String =
        colors.iter().enumerate().map(|(index, color)| format!("{index} {color}\n")).collect();
    let first_line = lines.first().map_or(1, |(number, _)| *number);
    reader.entry(first_line, "palette", |plan| plan.set_on_all_screens("palette", &value));
    Ok(())
}

fn hexadecimal(lines: &[(usize, &str)]) -> Result<Vec<String>> {
    if lines.len() != COLORS {
        bail!("a palette has {COLORS} colours, and this has {}", lines.len());
    }
    let color = |(number, line): &(usize, &str)| match line.split_whitespace().next() {
        Some(word) if syntax::is_rgb(word) => Ok(word.into()),
        _ => bail!("line {number}: {} is not a colour #rrggbb", Quoted(line)),
    };
    lines.iter().map(color).collect()
}

fn decimal(lines: &[(usize, &str)]) -> Result<Vec<String>> {
    let row = |&(number, line): &(usize, &str)| {
        let level =
            |word: &str| word.parse().map_err(|_| error!("line {number}: {} is not 0..255", Quoted(word)));
        let levels: Vec<u8> = numbers(line).map(level).collect::<Result<_>>()?;
        if levels.len() != COLORS {
            bail!("line {number}: a palette has {COLORS} numbers a line, and this has {}", levels.len());
        }
        Ok(levels)
    };
    let [red, green, blue] = lines else {
        bail!("a palette has three lines, for red, green and blue, and this has {}", lines.len());
    };
    let (red, green, blue) = (row(red)?, row(green)?, row(blue)?);
    Ok((0..COLORS).map(|at| format!("#{:02x}{:02x}{:02x}", red[at], green[at], blue[at])).collect())
}
