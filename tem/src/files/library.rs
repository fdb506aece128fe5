//! The files of `fonts/` and `keymaps/`.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::Result;

use super::file::{Caller, File, Opened};
use crate::buffer;
use crate::console::{Parts, State};
use crate::screens::fonts::{self, Fonts, NamedFont};

/// Nothing if there is no such font. Those that are built in cannot be replaced.
pub(super) fn is_font_replaceable(state: State<'_>, name: &str) -> Option<bool> {
    state.screens.fonts().get(name).ok().map(|font| !font.is_builtin())
}

pub(super) fn is_keymap_replaceable(state: State<'_>, name: &str) -> Option<bool> {
    let keymaps = state.seat.keymaps();
    keymaps.get(name).ok().map(|_| keymaps.check_name(name).is_ok())
}

pub(super) fn read_font(state: State<'_>, name: &str) -> Opened {
    Ok(Box::new(FontReader { font: state.screens.fonts().get(name)?, offset: 0 }))
}

pub(super) fn write_font(name: &str) -> Opened {
    Fonts::check_name(name)?;
    Ok(Box::new(FontWriter { name: name.into() }))
}

pub(super) fn open_keymap(state: State<'_>, name: &str, caller: Caller) -> Opened {
    if caller.writes {
        state.seat.keymaps().check_name(name)?;
    } else {
        state.seat.keymaps().get(name)?;
    }
    Ok(Box::new(KeymapFile { name: name.into() }))
}

/// Reads a font as it was at the open, which needs no copy for each reader.
struct FontReader {
    font: NamedFont,
    offset: usize,
}

impl File for FontReader {
    fn has_data(&self, _: State<'_>) -> bool {
        true
    }

    fn read(&mut self, _: &mut Parts<'_>, buffer: &mut [u8]) -> Result<usize> {
        let unread = &self.font.bytes()[self.offset..];
        let count = unread.len().min(buffer.len());
        buffer[..count].copy_from_slice(&unread[..count]);
        self.offset += count;
        Ok(count)
    }
}

struct FontWriter {
    name: String,
}

impl File for FontWriter {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        buffer::copy(state.screens.fonts().get(&self.name)?.bytes())
    }

    fn set(&mut self, parts: &mut Parts<'_>, file: &[u8]) -> Result<()> {
        parts.load_font(&self.name, fonts::parse(file)?)
    }

    fn is_complete(&self, so_far: &[u8]) -> bool {
        fonts::is_complete(so_far)
    }
}

struct KeymapFile {
    name: String,
}

impl File for KeymapFile {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        Ok(state.seat.keymaps().get(&self.name)?.to_string().into())
    }

    fn set(&mut self, parts: &mut Parts<'_>, file: &[u8]) -> Result<()> {
        match file.trim_ascii() {
            b"delete" => parts.delete_keymap(&self.name),
            _ => parts.load_keymap(&self.name, file),
        }
    }
}
