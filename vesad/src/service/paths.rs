//! The paths of `/scheme/visual`, and how each looks in a listing.

use alloc::string::ToString;
use alloc::vec::Vec;

use daemon::{Entry, Metadata};
use visual_io::device::MAX_LEASES;

use super::client::LeaseKind;
use crate::heads::Heads;
use crate::settings::{self, Setting};

pub(super) enum Path {
    Root,
    Seat,
    /// A head's number, and something of that head.
    Head(usize, HeadPath),
}

pub(super) enum HeadPath {
    /// A directory, and to a writer the device.
    Itself,
    Exclusive,
    /// `mapped` or `dumbfb`, which list nothing: a tool that read all it found would take every screen.
    Leases,
    Lease(LeaseKind, u16),
    Setting(Setting),
}

impl Path {
    pub(super) fn parse(path: &str, heads: &Heads) -> Option<Self> {
        let (number, name) = match path {
            "" => return Some(Self::Root),
            "seat" => return Some(Self::Seat),
            _ => path.split_once('/').unwrap_or((path, "")),
        };
        let number = usize::from(decimal(number)?);
        let head = heads.list.get(number)?;
        let within = match name.split_once('/').map_or((name, None), |(name, screen)| (name, Some(screen))) {
            ("", None) => HeadPath::Itself,
            ("exclusive", None) => HeadPath::Exclusive,
            ("mapped" | "dumbfb", None) => HeadPath::Leases,
            (name @ ("mapped" | "dumbfb"), Some(screen)) => {
                let screen = decimal(screen).filter(|&screen| screen <= MAX_LEASES)?;
                let kind = if name == "mapped" { LeaseKind::Mapped } else { LeaseKind::Dumb };
                HeadPath::Lease(kind, if screen == 0 { head.device.showing() } else { screen })
            }
            (name, None) => HeadPath::Setting(Setting::named(name)?),
            _ => return None,
        };
        Some(Self::Head(number, within))
    }

    /// `None` for a directory.
    pub(super) fn describe(self, heads: &Heads) -> Option<Metadata> {
        Some(match self {
            Self::Root | Self::Head(_, HeadPath::Itself | HeadPath::Leases) => return None,
            Self::Seat | Self::Head(_, HeadPath::Exclusive) => Metadata::value(0o644),
            Self::Head(head, HeadPath::Lease(_, screen)) => {
                Metadata::value(0o600).owned_by(heads.list[head].device.grantee(screen).unwrap_or(0))
            }
            Self::Head(_, HeadPath::Setting(setting)) => {
                let read = if setting.is_private() { 0o400 } else { 0o444 };
                Metadata::value(read | if setting.is_writable() { 0o200 } else { 0 })
            }
        })
    }
}

pub(super) fn list_root(heads: &Heads) -> Vec<Entry> {
    (0..heads.list.len()).map(|head| Entry::directory(head.to_string())).collect()
}

pub(super) fn list_head() -> Vec<Entry> {
    let files = settings::NAMES.iter().map(|&(name, _)| name).chain(["exclusive"]).map(Entry::file);
    let mut entries: Vec<Entry> = files.chain(["dumbfb", "mapped"].map(Entry::directory)).collect();
    entries.sort();
    entries
}

/// A number as a directory lists it.
fn decimal(digits: &str) -> Option<u16> {
    digits.parse().ok().filter(|number: &u16| number.to_string() == digits)
}
