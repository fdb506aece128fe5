//! Outliving the server: what is stored, and how its successor takes it up.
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
use alloc::rc::Rc;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{Refusal, Result, value};
use tem_core::{Style, Terminal};
use tem_input::{Keymap, Setting};
use visual_io::MAX_HEADS;

use crate::buffer::Buffer;
use crate::console::Console;
use crate::journal::{self, Kind};
use crate::layout::Layout;
use crate::screen::Screen;
use crate::screens::{DEFAULT_SCREENS, MAX_SCREENS};
use crate::settings::{self, FIELDS, Settings};
use crate::system::System;
use crate::{files, fonts, refusals, values};

const VERSION: u8 = 1;
/// So many servers in a row that died before their first frame suggest that what they took up killed them.
const MAX_ATTEMPTS: u8 = 10;
/// An entry of this name has no length: its value is all the rest.
const TERMINAL: &str = "terminal";
const BASELINE: &str = "baseline.";
const INPUT_SETTINGS: [(&str, Setting); 5] = [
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
    is_ready: bool,
    /// How many journals have been put aside.
    segments: usize,
    reported_failure: bool,
}

/// What is known of a screen's stored state.
#[derive(Default)]
pub(crate) struct Checkpoint {
    position: u64,
    bytes: usize,
    /// The journal has later output.
    is_behind: bool,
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

fn entries(stored: &[u8]) -> impl Iterator<Item = (&str, &[u8])> {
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

    fn replace_journal(&mut self, system: &mut dyn System) {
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

    /// Takes up what the last server left, or else sets up the standard screens.
    pub(crate) fn recover(&mut self, system: &mut dyn System) -> Result<()> {
        let attempts = self.journal.attempts();
        self.journal.set_attempts(attempts.saturating_add(1));
        let stored = if attempts < MAX_ATTEMPTS {
            system.load("console")?
        } else {
            system.log(format_args!("{attempts} starts in a row have failed; starting with empty screens"));
            Vec::new()
        };
        self.recovery.restored = !stored.is_empty();
        for (name, value) in entries(&stored) {
            if let Err(refusal) = self.restore_entry(system, name, value) {
                system.log(format_args!("cannot restore the {name}: {refusal}"));
            }
        }
        self.replay_journals(system)?;
        self.recovery.is_ready = true;
        if self.recovery.restored {
            self.mouse.shows = false;
            (0..MAX_HEADS).for_each(|head| self.blanker.power_was_lost(head));
        } else {
            self.start_afresh(system, attempts > 0)?;
        }
        let focus = self.journal.focus().filter(|&number| self.screens.get(number).is_some());
        self.focus.active = focus;
        self.connect_heads(system);
        self.replace_journal(system);
        self.refit_all(system);
        focus.map_or(Ok(()), |number| self.use_screen(system, number))?;
        self.place_screens(system);
        self.keyboard_enters(system);
        self.save_console(system);
        self.settle(system);
        self.journal.set_attempts(0);
        Ok(())
    }

    fn start_afresh(&mut self, system: &mut dyn System, has_leftovers: bool) -> Result<()> {
        for number in 1..=DEFAULT_SCREENS {
            self.screens.insert(number, self.blank_screen(Settings::default(), None)?);
            if has_leftovers {
                self.save_screen(system, number);
            }
        }
        self.journal.set_focus(Some(1));
        Ok(())
    }

    fn blank_screen(&self, settings: Settings, requested: Option<tem_core::Size>) -> Result<Screen> {
        let layout = Layout::choose(&settings, requested, self.heads[settings.head].offer(), &self.fonts);
        Ok(Screen { requested, ..Screen::new(settings, layout, self.epoch)? })
    }

    fn restore_entry(&mut self, system: &mut dyn System, name: &str, stored: &[u8]) -> Result<()> {
        let text = value::text(stored)?;
        match name {
            "head" => {
                let (head, mode) = text.split_once(' ').unwrap_or_default();
                self.heads[values::number(head, 0..=MAX_HEADS - 1)?].default_mode = mode.parse().ok();
            }
            "font" => self.fonts.insert(text, fonts::parse(&system.load(&format!("font.{text}"))?)?)?,
            "layout" => {
                let keymap = Keymap::parse(&system.load(&format!("keymap.{text}"))?);
                self.keymaps.loaded.insert(String::from(text), keymap.map_err(refusals::of_input)?);
            }
            "screen" => {
                let number = values::number(text, 1..=MAX_SCREENS)?;
                // Should its state be unreadable, the screen is at least there.
                self.screens.insert(number, self.blank_screen(Settings::default(), None)?);
                self.screens.insert(number, self.restore_screen(&system.load(&format!("screen.{number}"))?)?);
            }
            _ => match values::choice(name, &INPUT_SETTINGS) {
                Ok(setting) => {
                    // Chords are listed whole, so the standard ones have to go first.
                    let reset = if setting == Setting::Chords { "none\n" } else { setting.reset_line() };
                    let value = [reset.as_bytes(), stored].concat();
                    self.input.write(setting, &value).map_err(refusals::of_input)?;
                }
                Err(_) => files::restore_setting(self, system, name, text)?,
            },
        }
        Ok(())
    }

    fn restore_screen(&self, stored: &[u8]) -> Result<Screen> {
        let (mut settings, mut baseline, mut terminal) = (Settings::default(), Settings::default(), None);
        let (mut position, mut owner, mut requested) = (0, 0, None);
        for (name, stored) in entries(stored) {
            match name {
                TERMINAL => terminal = Some(Terminal::restore(stored).map_err(refusals::of_terminal)?),
                "position" => position = value::number(stored, 0..=u64::MAX)?,
                "owner" => owner = value::number(stored, 0..=u32::MAX)?,
                "requested" => requested = value::text(stored)?.parse().ok(),
                _ => match name.strip_prefix(BASELINE) {
                    Some(name) => restore_field(&mut baseline, name, stored)?,
                    None => restore_field(&mut settings, name, stored)?,
                },
            }
        }
        let checkpoint = Checkpoint { position, bytes: stored.len(), is_behind: false };
        let mut screen = Screen { baseline, owner, checkpoint, ..self.blank_screen(settings, requested)? };
        if let Some(terminal) = terminal {
            (screen.layout.size, screen.terminal, screen.used) = (terminal.size(), terminal, true);
        }
        Ok(screen)
    }

    fn replay_journals(&mut self, system: &mut dyn System) -> Result<()> {
        let mut end = self.journal.position();
        loop {
            let segment = system.load(&format!("journal.{}", self.recovery.segments))?;
            if segment.is_empty() {
                break;
            }
            end = end.max(replay(&mut self.screens, &segment));
            self.recovery.segments += 1;
        }
        replay(&mut self.screens, self.journal.segment());
        // An empty journal does not know its position, which must not fall behind any other.
        let end =
            self.screens.numbers().map(|number| self.screens[number].checkpoint.position).fold(end, u64::max);
        if end > self.journal.position() {
            self.journal.restart(end);
        }
        Ok(())
    }
}

fn restore_field(settings: &mut Settings, name: &str, stored: &[u8]) -> Result<()> {
    if let ("screenmap", Ok(map)) = (name, stored.try_into()) {
        settings.screen_map = Some(Rc::new(map));
        return Ok(());
    }
    (settings::field(name).ok_or(Refusal::NOT_FOUND)?.set)(settings, value::text(stored)?)
}

/// Gives each screen the records that its checkpoint lacks. Returns the position after the last record.
fn replay(screens: &mut crate::screens::Screens, segment: &[u8]) -> u64 {
    journal::records(segment).fold(0, |_, record| {
        let screen = screens.get_mut(record.screen);
        if let Some(screen) = screen.filter(|screen| screen.used && screen.checkpoint.position < record.end) {
            (screen.checkpoint.position, screen.checkpoint.is_behind) = (record.end, true);
            match (record.kind, record.bytes.split_first_chunk()) {
                (Kind::Output, _) => screen.terminal.write(record.bytes, &mut ()),
                (Kind::Message, Some((style, text))) => {
                    let style = Style::from_bits(u64::from_le_bytes(*style)).unwrap_or(Style::PLAIN);
                    screen.terminal.write_message(&String::from_utf8_lossy(text), style);
                }
                (Kind::Message, None) => {}
            }
        }
        record.end
    })
}
