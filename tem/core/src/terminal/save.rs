//! The whole state as bytes, and back.
//!
//! After a magic number and a version come the fields in the order of this file: numbers are
//! little-endian, a list has its length first, and rows are as `packed` has them. What is only
//! about the display (damage, selection, how far it is scrolled back) is not kept.

use alloc::vec::Vec;

use super::labels::LabelText;
use super::{Area, Pen, Registers, SavedCursor, Terminal};
use crate::buffer::{Buffer, Memory};
use crate::charset::{Charset, Charsets};
use crate::codec::{Reader, Stored, Writer, stored_as, stored_enum, stored_struct};
use crate::grid::Grid;
use crate::parser::{Intermediates, Kind, MAX_STRING, Params, Parser, State};
use crate::soft_font::Shape;
use crate::tabs::Tabs;
use crate::{
    Attrs, Cell, Color, CursorShape, CursorStyle, Defaults, Emulation, Error, Modes, Palette, Rgb, Size,
    Style, packed,
};

const MAGIC: [u8; 4] = *b"TEMS";
const VERSION: u16 = 1;

stored_as!(Style: u64, Style::bits, Style::from_bits);
stored_as!(Attrs: u16, |attrs: Attrs| attrs.bits(), Attrs::from_bits);
stored_as!(Modes: u64, |modes: Modes| modes.bits(), Modes::from_bits);
stored_as!(Color: Style, |color| Style::PLAIN.with_fg(color), |style: Style| Some(style.fg()));
stored_as!(Rgb: [u8; 3], |Rgb { r, g, b }| [r, g, b], |[r, g, b]: [u8; 3]| Some(Rgb { r, g, b }));
stored_as!(Charset: u8, |set: Charset| set.0, |index| Some(Charset(index)));
stored_as!(Tabs: [u64; 32], |tabs: Tabs| tabs.0, |words| Some(Tabs(words)));
stored_enum!(Emulation: Vt, Sun, Dumb);
stored_enum!(CursorShape: Block, Underline, Bar);
stored_enum!(Kind: Csi, Dcs, Osc, Ignored);
stored_enum!(State: Ground, Utf8, Escape, Entry, Params, Intermediates, Malformed, String, StringEscape,
    Vt52Address, HpParams, HpText, Printer);
stored_struct!(Size: cols, rows);
stored_struct!(CursorStyle: shape, blinking);
stored_struct!(Defaults: foreground, background, attrs, colors, cursor, meta_eighth_bit, utf8);
stored_struct!(Palette: colors, foreground, background, cursor);
stored_struct!(Charsets: slots, left, right, single_shift);
stored_struct!(Pen: row, col, wrap_pending, style, charsets);
stored_struct!(SavedCursor: pen, origin);
stored_struct!(Area: top, bottom, left, right);
stored_struct!(Registers: pen, margins, modes, saved_cursors, saved_modes, cursor_style, mouse_tracking,
    mouse_encoding, level, leds, last_char, sun_scroll, tabs);
stored_struct!(Intermediates: bytes, len);
stored_struct!(Params: values, len, colons);
stored_struct!(Parser: state, kind, marker, intermediates, params, number, command, ends_at_bell, recent);
stored_struct!(Shape: name, width, height, defined);
stored_struct!(LabelText: labels, message, hidden);

impl Terminal<'_> {
    /// Appends the whole state: cells, history, settings, and a sequence that is half read.
    pub fn save(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        let start = out.len();
        self.store(&mut Writer(out)).inspect_err(|_| out.truncate(start))
    }

    fn store(&self, out: &mut Writer<'_>) -> Result<(), Error> {
        out.put(&MAGIC)?.put(&VERSION)?.put(&self.size())?.put(&self.emulation)?;
        out.put(&self.regs)?.put(&self.parser)?.put(&self.defaults)?.put(&self.palette)?;
        out.put(&self.unknown_sequences)?.put(&self.displaced)?;
        out.put(&self.labels.text)?.put(&self.has_labels())?.put(&self.soft_font.shape)?;
        out.list(&self.soft_font.rows)?
            .list(&self.screen_map)?
            .list(&self.keys.0)?
            .list(self.string.items())?;
        store_grid(&self.grid, out)?;
        store_grid(&self.hidden, out.put(&!self.hidden.is_absent())?)?;
        let (bytes, origin, ends) = self.history.parts();
        out.put(&self.history.limit)?.put(&self.history.next_line)?.put(&origin)?.list(ends)?.list(bytes)?;
        Ok(())
    }
}

fn store_grid(grid: &Grid<'_>, out: &mut Writer<'_>) -> Result<(), Error> {
    let mut bytes = Buffer::with_len(Memory::Heap, packed::room(grid.size().cols, false))?;
    for row in 0..grid.size().rows {
        let len = packed::pack(&grid.row(row), grid.is_plain(row), &mut bytes);
        out.list(&bytes[..len])?;
    }
    Ok(())
}

impl Terminal<'static> {
    /// The terminal that [`save`](Self::save) wrote. Bytes that are no sound terminal are refused.
    pub fn restore(saved: &[u8]) -> Result<Self, Error> {
        let input = &mut Reader(saved);
        if input.get::<[u8; 4]>()? != MAGIC {
            return Err(Error::Corrupt);
        } else if input.get::<u16>()? != VERSION {
            return Err(Error::UnknownVersion);
        }
        let size = input.get::<Size>()?.checked().map_err(|_| Error::Corrupt)?;
        let mut terminal = Self::new(size, input.get()?)?;
        let has_labels = terminal.load_settings(input)?;

        let mut scratch = terminal.scratch()?;
        load_grid(&mut terminal.grid, input, &mut scratch)?;
        if input.get()? {
            terminal.hidden = Grid::new(Memory::Heap, size)?;
            load_grid(&mut terminal.hidden, input, &mut scratch)?;
        }
        terminal.load_history(input, &mut scratch)?;

        if !input.0.is_empty() || !terminal.regs.pen.charsets.is_sound() {
            return Err(Error::Corrupt);
        }
        terminal.choose_printer();
        if !terminal.is_sound() {
            return Err(Error::Corrupt);
        }
        terminal.set_labels(has_labels)?;
        Ok(terminal)
    }

    /// Loads all that comes before the rows, and says whether the labels are on.
    fn load_settings(&mut self, input: &mut Reader<'_>) -> Result<bool, Error> {
        (self.regs, self.parser, self.defaults, self.palette) =
            (input.get()?, input.get()?, input.get()?, input.get()?);
        (self.unknown_sequences, self.displaced) = (input.get()?, input.get()?);
        self.labels.text = input.get()?;
        let has_labels = input.get()?;
        self.soft_font.shape = input.get()?;
        (self.soft_font.rows, self.screen_map, self.keys.0) = (input.list()?, input.list()?, input.list()?);
        let string = input.bytes()?;
        if string.len() > MAX_STRING {
            return Err(Error::Corrupt);
        }
        self.string.extend(string)?;
        Ok(has_labels)
    }

    fn load_history(&mut self, input: &mut Reader<'_>, scratch: &mut [Cell]) -> Result<(), Error> {
        let (limit, next_line, mut start) = (input.get()?, input.counter()?, input.get::<u32>()?);
        let (ends, mut bytes) = (input.list::<u32>()?, input.bytes()?);
        self.history.limit =
            Some(limit).filter(|limit| *limit <= crate::MAX_HISTORY_LINES).ok_or(Error::Corrupt)?;
        self.history.next_line = next_line.checked_sub(ends.len() as u64).ok_or(Error::Corrupt)?;
        for &end in ends.iter() {
            let packed = bytes.split_off(..end.wrapping_sub(start) as usize).ok_or(Error::Corrupt)?;
            let row = packed::unpack(packed, scratch).filter(|row| Cell::are_whole(row.cells));
            self.history.append(&row.ok_or(Error::Corrupt)?, false)?;
            start = end;
        }
        Ok(())
    }
}

fn load_grid(grid: &mut Grid<'_>, input: &mut Reader<'_>, scratch: &mut [Cell]) -> Result<(), Error> {
    let Size { cols, rows } = grid.size();
    for row in 0..rows {
        grid.set_row(row, &packed::unpack(input.bytes()?, &mut scratch[..cols]).ok_or(Error::Corrupt)?);
    }
    Ok(())
}
