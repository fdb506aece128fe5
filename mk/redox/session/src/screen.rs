//! One of tem's screens, as a session sees it.

use alloc::format;
use alloc::string::String;

use daemon::{Refusal, Result, file};
use mk_link::screen::{Description, field};

const MAX_REPORT_BYTES: usize = 64 << 10;

/// A screen, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Screen(pub u16);

impl Screen {
    /// The screen whose terminal is at `path`, if it is one.
    pub fn of_tty(path: &str) -> Option<Self> {
        path.strip_prefix("/scheme/tem/")?.strip_suffix("/tty")?.parse().ok().map(Self)
    }

    /// The path of one of its files.
    pub fn file(self, name: &str) -> String {
        format!("/scheme/tem/{}/{name}", self.0)
    }

    /// The text that [`Description::parse`] reads.
    pub fn report(self) -> Result<String> {
        Ok(format!("{}\nterm: {}\n", read(&self.file("status"))?, read(&self.file("term"))?))
    }

    /// Its size and abilities now.
    pub fn describe(self) -> Result<Description> {
        Description::parse(&self.report()?)
            .ok_or(Refusal::invalid("the screen's status lacks its size or mode"))
    }

    /// Whether a program has its terminal open, or has taken it for graphics.
    pub(crate) fn is_in_use(self) -> Result<bool> {
        let status = read(&self.file("status"))?;
        Ok(field(&status, "open") != Some("0") || field(&status, "taken") == Some("yes"))
    }

    /// Gives it to a user, with its text.
    pub fn hand_to(self, user: u32) -> Result<()> {
        file::set(&self.file("owner"), format!("{user} keep").as_bytes())
    }

    /// Gives it back to root, and leaves nothing of the last session on it.
    pub fn wipe(self) -> Result<()> {
        file::set(&self.file("owner"), b"0")
    }
}

/// A short file's text, without the blanks around it.
pub(crate) fn read(path: &str) -> Result<String> {
    let bytes = file::get(path, MAX_REPORT_BYTES).map_err(|refusal| refusal.about(path))?;
    Ok(String::from_utf8_lossy(&bytes).trim().into())
}
