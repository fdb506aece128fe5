//! The few paths outside `/scheme`. On Redox they are links and folders of the root file system.

use alloc::format;
use alloc::string::String;

/// The scheme path that `path` stands for. Every process works in `/tmp`.
pub(super) fn resolve(path: &str) -> Option<String> {
    match path.strip_prefix('/').map(|below| below.split_once('/').unwrap_or((below, ""))) {
        None if path.is_empty() => None,
        None => Some(format!("/scheme/tmp/{path}")),
        Some(("tmp", name)) => Some(format!("/scheme/tmp/{name}")),
        Some(("dev", "null")) => Some("/scheme/null".into()),
        Some(("dev", "console")) => Some("/scheme/tem/1/tty-crlf".into()),
        // BSD numbers its screens from 0, with one digit in base 32.
        Some(("dev", name)) => {
            let digit = name.strip_prefix("ttyv").filter(|digit| digit.len() == 1)?;
            Some(format!("/scheme/tem/{}/tty-crlf", u8::from_str_radix(digit, 32).ok()? + 1))
        }
        Some(_) => None,
    }
}
