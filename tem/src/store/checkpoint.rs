//! One screen as bytes and back, and the records of the journal that come after those.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{Result, value};
use tem_core::{Style, Terminal};

use super::entries::{Entries, TERMINAL, read_entries, restore_setting};
use super::history::{self, StoredHistory};
use super::journal::{Header, Kind, Record};
use super::tally::Tally;
use crate::numbers::ScreenId;
use crate::screens::{Held, Offers, SavedScreen, Screen, Screens, Widths};
use crate::system::System;
use crate::{refusals, values};

const BASELINE: &str = "baseline.";

/// A screen as a checkpoint has it.
#[derive(Default)]
pub(super) struct Decoded {
    pub(super) screen: SavedScreen,
    /// The position in the journal that it has reached.
    pub(super) position: u64,
    pub(super) history: StoredHistory,
    pub(super) tally: Tally,
}

/// What is not the terminal's own.
fn entries_of(screen: &Screen) -> Entries {
    let choices = screen.choices();
    let mut entries = Entries::new();
    entries.add("owner", screen.owner().to_string());
    if let Some(size) = choices.requested {
        entries.add("requested", size.to_string());
    }
    entries.add_settings("", &choices.settings);
    entries.add_settings(BASELINE, &choices.baseline);
    entries
}

fn restore_entry(saved: &mut SavedScreen, name: &str, value: &[u8]) -> Result<()> {
    match name {
        "owner" => saved.owner = value::number(value, 0..=u32::MAX)?,
        "requested" => saved.choices.requested = value::text(value)?.parse().ok(),
        _ => match name.strip_prefix(BASELINE) {
            Some(name) => restore_setting(&mut saved.choices.baseline, name, value)?,
            None => restore_setting(&mut saved.choices.settings, name, value)?,
        },
    }
    Ok(())
}

/// A screen as it is at `position` of the journal. Its `history` has caught up.
pub(super) fn encode(
    screen: &Screen,
    position: u64,
    history: &StoredHistory,
    tally: Tally,
) -> Result<Vec<u8>> {
    let mut entries = entries_of(screen);
    entries.add("position", position.to_string());
    entries.add("tally", tally.encode().as_flattened());
    entries.add("history-pieces", history.index());
    for held in screen.held() {
        match held {
            Held::Output(bytes) => entries.add("held-output", bytes),
            Held::Message(style, text) => entries.add("held-message", encode_message(*style, text)),
        }
    }
    if !screen.has_cells() {
        return entries.finish();
    }
    entries.add_part(TERMINAL.as_bytes());
    let mut bytes = entries.finish()?;
    let terminal = screen.terminal();
    let saved = if history::is_short(terminal) {
        terminal.save(&mut bytes)
    } else {
        terminal.save_without_history(&mut bytes)
    };
    saved.map_err(refusals::of_terminal)?;
    Ok(bytes)
}

pub(super) fn decode(system: &mut dyn System, id: ScreenId, bytes: &[u8]) -> Result<Decoded> {
    let mut decoded = Decoded::default();
    let mut pieces = Vec::new();
    for (name, value) in read_entries(bytes) {
        match name {
            TERMINAL => {
                let terminal = Terminal::restore_with_history(value, pieces.iter().map(Vec::as_slice));
                decoded.screen.terminal = Some(terminal.map_err(refusals::of_terminal)?);
            }
            "position" => decoded.position = value::number(value, 0..=u64::MAX)?,
            "history-pieces" => {
                (decoded.history, pieces) = StoredHistory::load(system, id, value::text(value)?)?
            }
            "tally" => decoded.tally = Tally::decode(value),
            "held-output" => decoded.screen.held.push(Held::Output(value.into())),
            "held-message" => decoded.screen.held.extend(decode_message(value)),
            _ => restore_entry(&mut decoded.screen, name, value)?,
        }
    }
    Ok(decoded)
}

/// All that can be done to a screen from outside without erasing its history.
pub(super) fn encode_change(screen: &Screen) -> Result<Vec<u8>> {
    let mut entries = entries_of(screen);
    entries.add("size", screen.terminal().size().to_string());
    entries.add("controls", values::show_switch(screen.shows_controls()));
    entries.finish()
}

fn replay_change(screens: &mut Screens, id: ScreenId, change: &[u8], offers: &dyn Offers) -> Result<()> {
    let mut saved = SavedScreen::default();
    let mut size = screens[id].terminal().size();
    let mut shows_controls = false;
    for (name, value) in read_entries(change) {
        match name {
            "size" => size = values::parse(value::text(value)?)?,
            "controls" => shows_controls = value::on_off(value)?,
            _ => restore_entry(&mut saved, name, value)?,
        }
    }
    screens.replay_change(id, saved, size, shows_controls, offers)
}

pub(super) fn encode_message(style: Style, text: &str) -> Vec<u8> {
    [&style.bits().to_le_bytes(), text.as_bytes()].concat()
}

fn decode_message(bytes: &[u8]) -> Option<Held> {
    let (style, text) = bytes.split_first_chunk()?;
    let style = Style::from_bits(u64::from_le_bytes(*style)).unwrap_or(Style::PLAIN);
    Some(Held::Message(style, String::from_utf8_lossy(text).into()))
}

pub(super) fn replay(screens: &mut Screens, tally: &mut Tally, record: &Record<'_>, offers: &dyn Offers) {
    let Header { kind, screen: id, is_counted } = record.header;
    match kind {
        Kind::Tally => *tally = Tally::decode(record.bytes),
        Kind::Resizing if is_counted => tally.add(record.bytes.len() - 1),
        _ if is_counted => tally.add(record.bytes.len()),
        _ => {}
    }
    let screen = &mut screens[id];
    let show = |screen: &mut Screen, held, widths| match held {
        Held::Output(bytes) => screen.replay(&bytes, widths),
        Held::Message(style, text) => screen.write_message(&text, style),
    };
    match (kind, record.bytes) {
        (Kind::Output, output) => screen.replay(output, Widths::empty()),
        (Kind::Resizing, [widths, output @ ..]) => screen.replay(output, Widths::from_bits_truncate(*widths)),
        (Kind::Message, bytes) if let Some(message) = decode_message(bytes) => {
            show(screen, message, Widths::empty())
        }
        (Kind::HeldOutput, output) => screen.hold(Held::Output(output.into())),
        (Kind::HeldMessage, bytes) if let Some(message) = decode_message(bytes) => screen.hold(message),
        (Kind::Released, [widths]) => {
            for held in screen.take_held() {
                show(screen, held, Widths::from_bits_truncate(*widths));
            }
        }
        // Without the memory for it, the screen keeps its earlier settings and all its text.
        (Kind::Changed, change) => _ = replay_change(screens, id, change, offers),
        _ => {}
    }
}
