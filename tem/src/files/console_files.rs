//! The files of the whole console.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{Refusal, Result};
use tem_core::Style;
use tem_input::{Event, MAX_KEYMAP_BYTES, Setting};

use super::Who::{All, Nobody, Root};
use super::{File, Kind, Read, Stream, Write, Writer};
use crate::blanker::SAVERS;
use crate::console::Console;
use crate::mouse::MAX_SELECTION_BYTES;
use crate::output::LogTarget;
use crate::system::System;
use crate::values::{self, show_or, show_switch};
use crate::{buffer, refusals, screens, settings};

/// The name that a layout gets when it is written straight to `keyboard/map`.
const CUSTOM_KEYMAP: &str = "custom";
const LOG_TARGETS: [(&str, LogTarget); 2] = [("active", LogTarget::Active), ("none", LogTarget::Nowhere)];

const fn setting(name: &'static str, get: Read<String>, set: Write<str>) -> File {
    File::setting(name, (All, Root), get, set)
}

/// The settings that the next server restores, in this order, by writing back what they read.
static LASTING: [File; 13] = [
    setting(
        "default-emul",
        |console, _| console.default_emulation.to_string(),
        |writer, text| {
            settings::emulation(text).map(|emulation| writer.console.default_emulation = emulation)
        },
    ),
    setting(
        "switching",
        |console, _| show_switch(console.focus.may_switch),
        |writer, text| values::switch(text).map(|on| writer.console.focus.may_switch = on),
    ),
    setting("switch-timeout", |console, _| values::show_duration(console.focus.timeout), set_switch_timeout),
    setting("log-screen", log_screen, set_log_screen),
    setting("log-colors", |console, _| values::show_style(console.log.style), set_log_colors),
    setting("bell", |console, _| console.bell.to_string(), |writer, text| writer.console.bell.set(text)),
    setting(
        "blank",
        |console, _| show_or(console.blanker.timeout.map(values::show_duration), "off"),
        |writer, text| writer.console.blanker.set_timeout(text),
    ),
    setting(
        "blank-wake",
        |console, _| console.blanker.sources(),
        |writer, text| writer.console.blanker.set_sources(text),
    ),
    setting(
        "blank-delay",
        |console, _| values::show_duration(console.blanker.delay),
        |writer, text| values::duration(text).map(|delay| writer.console.blanker.delay = delay),
    ),
    setting(
        "saver",
        |console, _| values::name_of(console.blanker.kind, &SAVERS),
        |writer, text| values::choice(text, &SAVERS).map(|saver| writer.console.set_saver(saver)),
    ),
    setting(
        "keymap",
        |console, _| console.keymaps.current.clone(),
        |writer, name| writer.console.use_keymap(name),
    ),
    setting(
        "mouse/pointer",
        |console, _| show_switch(console.mouse.enabled),
        |writer, text| values::switch(text).map(|on| writer.console.enable_pointer(on)),
    ),
    setting("mouse/char", |console, _| show_or(console.mouse.glyph, "none"), set_pointer_glyph),
];

static OTHERS: [File; 18] = [
    setting(
        "active",
        |console, _| show_or(console.focus.active, "none"),
        |writer, text| writer.console.set_active(writer.system, text),
    ),
    setting(
        "screens",
        |console, _| console.list_screens(),
        |writer, command| writer.console.edit_screens(writer.system, command),
    ),
    setting(
        "blanked",
        |console, _| show_switch(console.blanker.is_blanked()),
        |writer, text| values::switch(text).map(|on| writer.console.set_blanked(on)),
    ),
    File::report("status", |console, _| console.status()),
    File::report("font-list", |console, _| console.fonts.list()),
    File::setting(
        "font-edit",
        (Nobody, Root),
        |_, _| String::new(),
        |writer, command| writer.console.edit_font(writer.system, command),
    ),
    File::new("log", (Nobody, Root), Kind::Stream(Stream::Log)),
    File::new("keyboard/map", (All, Root), Kind::Document(keymap, set_keymap, MAX_KEYMAP_BYTES)),
    File::new("keyboard/key", (All, Root), Kind::Input(Setting::Keys)),
    File::new("keyboard/strings", (All, Root), Kind::Input(Setting::Strings)),
    File::new("keyboard/chords", (All, Root), Kind::Input(Setting::Chords)),
    File::new("keyboard/repeat", (All, Root), Kind::Input(Setting::Repeat)),
    File::new("keyboard/events", (Nobody, Root), Kind::Stream(Stream::Inject(Event::parse_keys))),
    File::new("mouse/events", (Nobody, Root), Kind::Stream(Stream::Inject(Event::parse_mouse))),
    File::new("mouse/keypad", (All, Root), Kind::Input(Setting::KeypadMouse)),
    File::new("mouse/packets", (Root, Nobody), Kind::Stream(Stream::Packets)),
    File::new("mouse/selection", (Root, Root), Kind::Document(selection, set_selection, MAX_SELECTION_BYTES)),
    File::setting("mouse/position", (Root, Root), position, set_position),
];

pub(super) fn all() -> impl Iterator<Item = &'static File> {
    OTHERS.iter().chain(&LASTING)
}

pub(crate) fn lasting_settings(console: &Console) -> impl Iterator<Item = (&'static str, String)> {
    LASTING.iter().filter_map(|file| match file.kind {
        Kind::Setting(get, _) => Some((file.name, get(console, 0))),
        _ => None,
    })
}

pub(crate) fn restore_setting(
    console: &mut Console,
    system: &mut dyn System,
    name: &str,
    text: &str,
) -> Result<()> {
    match LASTING.iter().find(|file| file.name == name).map(|file| file.kind) {
        Some(Kind::Setting(_, set)) => set(Writer { console, system, screen: 0, is_root: true }, text),
        _ => Err(Refusal::NOT_FOUND),
    }
}

fn set_switch_timeout(writer: Writer, text: &str) -> Result<()> {
    match values::duration(text)? {
        Duration::ZERO => Err(Refusal::invalid("a program needs some time to answer")),
        timeout => {
            writer.console.focus.timeout = timeout;
            Ok(())
        }
    }
}

fn log_screen(console: &Console, _: usize) -> String {
    match console.log.target {
        LogTarget::Screen(number) => number.to_string(),
        other => values::name_of(other, &LOG_TARGETS),
    }
}

fn set_log_screen(writer: Writer, text: &str) -> Result<()> {
    let numbered = values::number(text, 1..=screens::MAX_SCREENS).map(LogTarget::Screen);
    let target = numbered.or(values::choice(text, &LOG_TARGETS));
    let target = target.map_err(|_| Refusal::invalid("expected a screen's number, active or none"))?;
    // What was read can be written back, even if that screen has been deleted since.
    if let LogTarget::Screen(number) = target
        && target != writer.console.log.target
        && writer.console.screens.get(number).is_none()
    {
        return Err(refusals::no_screen(number));
    }
    writer.console.log.target = target;
    Ok(())
}

fn set_log_colors(writer: Writer, text: &str) -> Result<()> {
    let log = &mut writer.console.log;
    log.style = values::style(text, log.style, Style::PLAIN)?;
    Ok(())
}

fn set_pointer_glyph(writer: Writer, text: &str) -> Result<()> {
    let glyph = values::unless("none", text, |text| {
        let code =
            text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| u8::from_str_radix(digits, 16));
        let code = code.ok().filter(|code| !(b' '..=b'~').contains(code));
        code.ok_or(Refusal::invalid("expected a glyph's number outside printable ASCII: 0 to 31, 127 to 255"))
    })?;
    writer.console.mouse.glyph = glyph;
    writer.console.frames.draw_all_at_once();
    Ok(())
}

fn keymap(console: &Console, _: usize) -> Result<Vec<u8>> {
    Ok(console.input.keymap().to_string().into())
}

fn set_keymap(writer: Writer, file: &[u8]) -> Result<()> {
    writer.console.load_keymap(writer.system, CUSTOM_KEYMAP, file)?;
    writer.console.use_keymap(CUSTOM_KEYMAP)
}

fn selection(console: &Console, _: usize) -> Result<Vec<u8>> {
    buffer::copy(console.mouse.selection.as_bytes())
}

fn set_selection(writer: Writer, bytes: &[u8]) -> Result<()> {
    let text = String::from_utf8(buffer::copy(bytes)?);
    let text = text.map_err(|_| Refusal::new(syscall::EILSEQ, "the text is not UTF-8"))?;
    writer.console.mouse.set_selection(text, None)
}

fn position(console: &Console, _: usize) -> String {
    let position = console.input.position();
    format!("{} {}", position.col, position.row)
}

fn set_position(writer: Writer, text: &str) -> Result<()> {
    let events = Event::parse_mouse(&format!("to {}", text.replace('\n', " ")));
    writer.console.inject(writer.system, events)
}
