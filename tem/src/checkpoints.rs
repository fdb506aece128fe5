//! What is stored for the server's successor.
//!
//! | Name | Holds |
//! |---|---|
//! | `console` | which screens, fonts and layouts there are, and the console's settings |
//! | `screen.N` | a screen's settings, and its terminal as it was at some position of the journal |
//! | `journal.K` | a full journal that was cheaper to put aside than to replace by checkpoints |
//! | `font.NAME`, `keymap.NAME` | what was loaded |
//!
//! The first two are a version byte and then entries: a name and a value, each behind its `u32` length.

use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;

use daemon::Result;
use tem_input::Setting;

use crate::buffer::Buffer;
use crate::console::Console;
use crate::journal::{self, Kind};
use crate::settings::{FIELDS, Settings};
use crate::system::System;
use crate::{files, refusals};

const VERSION: u8 = 1;
/// An entry of this name has no length: its value is all the rest.
pub(crate) const TERMINAL: &str = "terminal";
pub(crate) const BASELINE: &str = "baseline.";
pub(crate) const INPUT_SETTINGS: [(&str, Setting); 5] = [
    ("keys", Setting::Keys),
    ("strings", Setting::Strings),
    ("chords", Setting::Chords),
    ("repeat", Setting::Repeat),
    ("keypad", Setting::KeypadMouse),
];

#[derive(Default)]
pub(crate) struct Recovery {
    /// Whether this server took over from another.
    pub(crate) restored: bool,
    /// Nothing is stored while the stored state is only half taken up.
    pub(crate) is_ready: bool,
    /// How many journals have been put aside.
    pub(crate) segments: usize,
    reported_failure: bool,
}

/// What is known of a screen's stored state.
#[derive(Default)]
pub(crate) struct Checkpoint {
    pub(crate) position: u64,
    pub(crate) bytes: usize,
    /// The journal has later output.
    pub(crate) is_behind: bool,
}

struct Entries(Buffer);

impl Entries {
    fn new() -> Self {
        let mut buffer = Buffer::default();
        buffer.push(&[VERSION]);
        Self(buffer)
    }

    fn add(&mut self, name: &str, value: impl AsRef<[u8]>) {
        self.add_part(name.as_bytes());
        self.add_part(value.as_ref());
    }

    fn add_part(&mut self, part: &[u8]) {
        self.0.push(&(part.len() as u32).to_le_bytes());
        self.0.push(part);
    }

    /// Adds the settings that are not the standard ones.
    fn add_settings(&mut self, prefix: &str, settings: &Settings) {
        let standard = Settings::default();
        if *settings == standard {
            return;
        }
        FIELDS.iter().for_each(|field| self.add(&format!("{prefix}{}", field.name), (field.get)(settings)));
        if let Some(map) = &settings.screen_map {
            self.add(&format!("{prefix}screenmap"), &map[..]);
        }
    }
}

pub(crate) fn entries(stored: &[u8]) -> impl Iterator<Item = (&str, &[u8])> {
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

impl Console {
    /// Keeps what a screen has just been given.
    #[inline]
    pub(crate) fn record(&mut self, system: &mut dyn System, kind: Kind, number: usize, bytes: &[u8]) {
        self.screens[number].checkpoint.is_behind = true;
        if !self.journal.append(kind, number, bytes) && self.make_room(system) {
            self.journal.append(kind, number, bytes);
        }
    }

    /// Empties the journal. Says whether it was put aside; if not, checkpoints now hold all output so far.
    ///
    /// Checkpoints wait until there has been as much output as they are long. So a long history is not
    /// written out again and again, and the cost of a byte is the same whatever its length.
    #[cold]
    fn make_room(&mut self, system: &mut dyn System) -> bool {
        let checkpoints = self.screens.numbers().map(|number| &self.screens[number].checkpoint);
        let cost: usize = checkpoints.filter(|stored| stored.is_behind).map(|stored| stored.bytes).sum();
        let put_aside = cost > (self.recovery.segments + 1) * journal::BYTES
            && system.store(&format!("journal.{}", self.recovery.segments), self.journal.segment()).is_ok();
        if put_aside {
            self.recovery.segments += 1;
            self.journal.restart(self.journal.position());
        } else {
            self.replace_journal(system);
        }
        put_aside
    }

    pub(crate) fn replace_journal(&mut self, system: &mut dyn System) {
        for number in self.screens.numbers() {
            if self.screens[number].checkpoint.is_behind {
                self.save_screen(system, number);
            }
        }
        self.journal.restart(self.journal.position());
        for segment in (0..core::mem::take(&mut self.recovery.segments)).rev() {
            self.keep(system, &format!("journal.{segment}"), Ok(Vec::new()));
        }
    }

    /// Stores `bytes`. The console is of more use running without a copy than stopped for lack of one.
    pub(crate) fn keep(&mut self, system: &mut dyn System, name: &str, bytes: Result<Vec<u8>>) -> bool {
        let Err(refusal) = bytes.and_then(|bytes| system.store(name, &bytes)) else { return true };
        if !core::mem::replace(&mut self.recovery.reported_failure, true) {
            system.log(format_args!("{name} would not outlive a restart: {refusal}"));
        }
        false
    }

    pub(crate) fn save_screen(&mut self, system: &mut dyn System, number: usize) {
        if !self.recovery.is_ready || !system.is_supervised() {
            return;
        }
        let (screen, position) = (&self.screens[number], self.journal.position());
        let mut entries = Entries::new();
        entries.add("position", position.to_string());
        entries.add("owner", screen.owner.to_string());
        if let Some(size) = screen.requested {
            entries.add("requested", size.to_string());
        }
        entries.add_settings("", &screen.settings);
        entries.add_settings(BASELINE, &screen.baseline);
        if screen.used {
            entries.add_part(TERMINAL.as_bytes());
        }
        let stored = entries.0.finish().and_then(|mut stored| {
            if screen.used {
                screen.terminal.save(&mut stored).map_err(refusals::of_terminal)?;
            }
            Ok(stored)
        });
        let bytes = stored.as_ref().map_or(0, Vec::len);
        if self.keep(system, &format!("screen.{number}"), stored) {
            self.screens[number].checkpoint = Checkpoint { position, bytes, is_behind: false };
        }
    }

    pub(crate) fn save_console(&mut self, system: &mut dyn System) {
        if !self.recovery.is_ready || !system.is_supervised() {
            return;
        }
        let mut entries = Entries::new();
        for (index, head) in self.heads.iter().enumerate() {
            head.default_mode.inspect(|mode| entries.add("head", format!("{index} {mode}")));
        }
        self.fonts.loaded().for_each(|font| entries.add("font", font.name()));
        self.keymaps.loaded.keys().for_each(|name| entries.add("layout", name));
        self.screens.numbers().for_each(|number| entries.add("screen", number.to_string()));
        files::lasting_settings(self).for_each(|(name, value)| entries.add(name, value));
        INPUT_SETTINGS.iter().for_each(|&(name, setting)| entries.add(name, self.input.read(setting)));
        self.keep(system, "console", entries.0.finish());
    }
}
