//! Small pieces of values. The grammar of a whole setting is in the table, `tem_settings`.

use alloc::format;
use alloc::string::{String, ToString};

pub(crate) use tem_settings::number;
use tem_settings::{COLORS, Grammar};

use crate::error::{Error, Quoted, Result, error};
use crate::suggest;

pub(crate) fn size(word: &str) -> Option<(u32, u32)> {
    let (width, height) = word.split_once(['x', 'X'])?;
    number(width).zip(number(height)).filter(|&(width, height)| width > 0 && height > 0)
}

pub(crate) fn is_rgb(word: &str) -> bool {
    word.starts_with('#') && tem_settings::color(word).is_ok()
}

/// A switch in the console's words, or as `1` or `0`.
pub(crate) fn is_on(value: &str) -> Result<bool> {
    match value {
        "1" => Ok(true),
        "0" => Ok(false),
        _ => Grammar::Switch.check(value).map(|word| word == "on").map_err(Error::new),
    }
}

pub(crate) fn color(word: &str) -> Result<String> {
    tem_settings::color(word).map_err(|refusal| match suggest::nearest(word, COLORS) {
        Some(nearest) => error!("unknown colour {}; did you mean {nearest}?", Quoted(word)),
        None => Error::new(refusal),
    })
}

/// Makes `text` fit between double quotes. Its backslash escapes are left for tem to read.
pub(crate) fn quote(text: &str) -> String {
    let escape = |c: char| match c {
        '"' => "\\x22".into(),
        c if c.is_ascii_control() => format!("\\x{:02x}", u32::from(c)),
        c => c.to_string(),
    };
    text.chars().map(escape).collect()
}
