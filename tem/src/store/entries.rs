//! The form of a checkpoint: a version byte, then entries of a name and a value, each behind its `u32` length.

use alloc::format;
use alloc::vec::Vec;

use daemon::{Refusal, Result};

use crate::buffer::Buffer;
use crate::screens::settings::{FIELDS, Field, Settings};

const VERSION: u8 = 1;
/// An entry of this name has no length: its value is all the rest.
pub(super) const TERMINAL: &str = "terminal";
const SCREEN_MAP: &str = "screenmap";

pub(crate) struct Entries(Buffer);

impl Entries {
    pub(crate) fn new() -> Self {
        let mut buffer = Buffer::default();
        buffer.push(&[VERSION]);
        Self(buffer)
    }

    pub(crate) fn add(&mut self, name: &str, value: impl AsRef<[u8]>) {
        self.add_part(name.as_bytes());
        self.add_part(value.as_ref());
    }

    pub(super) fn add_part(&mut self, part: &[u8]) {
        self.0.push(&(part.len() as u32).to_le_bytes());
        self.0.push(part);
    }

    /// Adds a screen's settings, unless they are the standard ones.
    pub(crate) fn add_settings(&mut self, prefix: &str, settings: &Settings) {
        if *settings == Settings::default() {
            return;
        }
        for field in FIELDS {
            self.add(&format!("{prefix}{}", field.setting.key), field.get(settings));
        }
        if let Some(map) = &settings.screen_map {
            self.add(&format!("{prefix}{SCREEN_MAP}"), &map[..]);
        }
    }

    pub(super) fn finish(self) -> Result<Vec<u8>> {
        self.0.finish()
    }
}

/// Takes back one entry of [`Entries::add_settings`], whose `name` has lost its prefix.
pub(crate) fn restore_setting(settings: &mut Settings, name: &str, value: &[u8]) -> Result<()> {
    match name {
        SCREEN_MAP => settings.set_screen_map(value),
        _ => Field::named(name).ok_or(Refusal::NOT_FOUND)?.set(settings, value),
    }
}

pub(crate) fn read_entries(stored: &[u8]) -> impl Iterator<Item = (&str, &[u8])> {
    fn part<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
        let (length, body) = rest.split_first_chunk()?;
        *rest = body;
        rest.split_off(..u32::from_le_bytes(*length) as usize)
    }
    let mut rest = stored.strip_prefix(&[VERSION]).unwrap_or_default();
    core::iter::from_fn(move || {
        let name = str::from_utf8(part(&mut rest)?).ok()?;
        Some((name, if name == TERMINAL { core::mem::take(&mut rest) } else { part(&mut rest)? }))
    })
}
