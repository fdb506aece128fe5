//! One screen as bytes and back, and the records of the journal that come after those.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{Result, value};
use tem_core::{Style, Terminal};

use super::entries::{Entries, TERMINAL, read_entries, restore_setting};
use super::journal::{Kind, Record};
use crate::refusals;
use crate::screens::{Held, SavedScreen, Screen, Widths};

const BASELINE: &str = "baseline.";

/// A screen as it is at `position` of the journal.
pub(super) fn encode(screen: &Screen, position: u64) -> Result<Vec<u8>> {
    let choices = screen.choices();
    let mut entries = Entries::new();
    entries.add("position", position.to_string());
    entries.add("owner", screen.owner().to_string());
    if let Some(size) = choices.requested {
        entries.add("requested", size.to_string());
    }
    entries.add_settings("", &choices.settings);
    entries.add_settings(BASELINE, &choices.baseline);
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
    screen.terminal().save(&mut bytes).map_err(refusals::of_terminal)?;
    Ok(bytes)
}

/// The screen, and the position that it has reached.
pub(super) fn decode(bytes: &[u8]) -> Result<(SavedScreen, u64)> {
    let mut saved = SavedScreen::default();
    let mut position = 0;
    for (name, value) in read_entries(bytes) {
        match name {
            TERMINAL => saved.terminal = Some(Terminal::restore(value).map_err(refusals::of_terminal)?),
            "position" => position = value::number(value, 0..=u64::MAX)?,
            "owner" => saved.owner = value::number(value, 0..=u32::MAX)?,
            "requested" => saved.choices.requested = value::text(value)?.parse().ok(),
            "held-output" => saved.held.push(Held::Output(value.into())),
            "held-message" => saved.held.extend(decode_message(value)),
            _ => match name.strip_prefix(BASELINE) {
                Some(name) => restore_setting(&mut saved.choices.baseline, name, value)?,
                None => restore_setting(&mut saved.choices.settings, name, value)?,
            },
        }
    }
    Ok((saved, position))
}

pub(super) fn encode_message(style: Style, text: &str) -> Vec<u8> {
    [&style.bits().to_le_bytes(), text.as_bytes()].concat()
}

fn decode_message(bytes: &[u8]) -> Option<Held> {
    let (style, text) = bytes.split_first_chunk()?;
    let style = Style::from_bits(u64::from_le_bytes(*style)).unwrap_or(Style::PLAIN);
    Some(Held::Message(style, String::from_utf8_lossy(text).into()))
}

pub(super) fn replay(screen: &mut Screen, record: &Record<'_>) {
    let show = |screen: &mut Screen, held, widths| match held {
        Held::Output(bytes) => screen.replay(&bytes, widths),
        Held::Message(style, text) => screen.write_message(&text, style),
    };
    match (record.kind, record.bytes) {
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
        _ => {}
    }
}
