//! Starting: taking up the checkpoints and the journal that the last server left.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{Refusal, Result, value};
use tem_core::{Size, Style, Terminal};
use tem_input::{Keymap, Setting};
use visual_io::MAX_HEADS;

use crate::checkpoints::{BASELINE, Checkpoint, INPUT_SETTINGS, TERMINAL, entries};
use crate::console::Console;
use crate::input_queue::InputQueue;
use crate::journal::{self, Kind};
use crate::layout::Layout;
use crate::screen::{Screen, width_bit};
use crate::screens::{DEFAULT_SCREENS, MAX_SCREENS, Screens};
use crate::settings::{self, Settings};
use crate::system::System;
use crate::{files, fonts, refusals, values};

/// So many servers in a row that died before their first frame suggest that what they took up killed them.
const MAX_ATTEMPTS: u8 = 10;

impl Console {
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
            self.set_blanked(false);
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

    fn blank_screen(&self, settings: Settings, requested: Option<Size>) -> Result<Screen> {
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
fn replay(screens: &mut Screens, segment: &[u8]) -> u64 {
    let mut end = 0;
    for record in journal::records(segment) {
        end = record.end;
        let screen = screens.get_mut(record.screen);
        let Some(screen) = screen.filter(|screen| screen.used && screen.checkpoint.position < end) else {
            continue;
        };
        (screen.checkpoint.position, screen.checkpoint.is_behind) = (end, true);
        match (record.kind, record.bytes) {
            (Kind::Output, output) => _ = screen.write(output, |_, _| false),
            (Kind::Resizing, [widths, output @ ..]) => {
                _ = screen.write(output, |_, size| width_bit(size) & widths != 0)
            }
            (Kind::Message, message) if let Some((style, text)) = message.split_first_chunk() => {
                let style = Style::from_bits(u64::from_le_bytes(*style)).unwrap_or(Style::PLAIN);
                screen.terminal.write_message(&String::from_utf8_lossy(text), style);
            }
            _ => {}
        }
        // Whoever asked has had the answers, or has gone.
        screen.input = InputQueue::default();
    }
    end
}
