//! Standard output and standard error.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use daemon::{File, Result};
use unicode_width::UnicodeWidthStr;

/// Writes to standard output. A refusal carries the server's reason.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let stdout = File::stdout();
    stdout.write_all(bytes.as_ref()).map_err(|refusal| stdout.explain(refusal))
}

/// Writes a line to standard error.
pub(crate) fn complain(message: &impl Display) {
    daemon::log!("{}", printable(&message.to_string()));
}

/// `text` with `?` for each control character, so that a name cannot drive the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { '?' } else { c }).collect()
}

/// Lays names out down and then across, as `ls` does.
pub(crate) fn in_columns(names: &[impl AsRef<str>], width: usize) -> String {
    let names: Vec<_> = names.iter().map(|name| printable(name.as_ref())).collect();
    let pitch = names.iter().map(|name| name.width() + 2).max().unwrap_or(1);
    let rows = names.len().div_ceil((width / pitch).max(1));
    let line = |row| {
        let padded = |name: &String| name.clone() + &" ".repeat(pitch - name.width());
        String::from(names[row..].iter().step_by(rows).map(padded).collect::<String>().trim_end()) + "\n"
    };
    (0..rows).map(line).collect()
}

/// The file `name` of the screen whose terminal is at `path`, if it is one.
pub(crate) fn screen_file(path: &str, name: &str) -> Option<String> {
    let screen = path.strip_suffix("/tty").or(path.strip_suffix("/tty-crlf"));
    let screen = screen.filter(|screen| screen.starts_with("/scheme/tem/"))?;
    Some([screen, name].join("/"))
}

/// The width of the screen that `file` is the terminal of, if it is one.
pub(crate) fn screen_columns(file: &File) -> Option<usize> {
    let size = screen_file(&file.path().ok()?, "size")?;
    str::from_utf8(&daemon::file::get(&size, 64).ok()?).ok()?.split_once('x')?.0.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_go_down_then_across_and_lose_their_controls() {
        assert_eq!(in_columns(&["a", "漢", "c\x1b", "d", "e"], 9), "a   d\n漢  e\nc?\n");
    }
}
