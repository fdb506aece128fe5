//! The whole state as bytes, and back.
//!
//! After a magic number and a version come the fields in the order of this file: numbers are
//! little-endian, a list has its length first, and rows are as `packed` has them. What is only
//! about the display (damage, selection, how far it is scrolled back) is not kept. Version 2 only
//! adds fields to version 1, which is still read.

use alloc::vec::Vec;
use core::ops::Range;

use super::labels::LabelText;
use super::notices::Told;
use super::{Area, Pen, Registers, SavedCursor, Terminal};
use crate::buffer::{Buffer, Memory};
use crate::charset::{Charset, Charsets};
use crate::codec::{Reader, Stored, Writer, stored_as, stored_enum, stored_struct};
use crate::extras::{Decoder, Extras};
use crate::grid::Grid;
use crate::image::Extent;
use crate::input::protocol::{KeyProtocols, KittyFlags, KittyStack};
use crate::packed::{self, Content, Traits};
use crate::parser::{Intermediates, Kind, MAX_SELECTION_STRING, Params, Parser, State};
use crate::soft_font::Shape;
use crate::tabs::Tabs;
use crate::{
    Attrs, Cell, Color, CursorShape, CursorStyle, Defaults, Emulation, Error, Modes, Options, Palette, Rgb,
    Size, Style,
};

const MAGIC: [u8; 4] = *b"TEMS";
const VERSION: u16 = 2;

stored_as!(Style: u64, Style::bits, Style::from_bits);
stored_as!(Attrs: u16, |attrs: Attrs| attrs.bits(), Attrs::from_bits);
stored_as!(Modes: u64, |modes: Modes| modes.bits(), Modes::from_bits);
stored_as!(Color: Style, |color| Style::PLAIN.with_fg(color), |style: Style| Some(style.fg()));
stored_as!(Rgb: [u8; 3], |Rgb { r, g, b }| [r, g, b], |[r, g, b]: [u8; 3]| Some(Rgb { r, g, b }));
stored_as!(Charset: u8, |set: Charset| set.0, |index| Some(Charset(index)));
stored_as!(Tabs: [u64; 32], |tabs: Tabs| tabs.0, |words| Some(Tabs(words)));
stored_as!(KittyFlags: u8, |flags: KittyFlags| flags.bits(), KittyFlags::from_bits);
stored_as!(KittyStack: [KittyFlags; 16], |stack: KittyStack| stack.0, |flags| Some(KittyStack(flags)));
stored_enum!(Emulation: Vt, Sun, Dumb);
stored_enum!(CursorShape: Block, Underline, Bar);
stored_enum!(Kind: Csi, Dcs, Osc, Ignored, Sixel);
stored_enum!(State: Ground, Utf8, Escape, Entry, Params, Intermediates, Malformed, String, StringEscape,
    Vt52Address, HpParams, HpText, Printer);
stored_struct!(Size: cols, rows);
stored_struct!(CursorStyle: shape, blinking);
stored_struct!(Defaults: foreground, background, attrs, colors, cursor, meta_eighth_bit, utf8);
stored_struct!(Palette: colors, foreground, background, cursor);
stored_struct!(Charsets: slots, left, right, single_shift);
stored_struct!(Pen: row, col, wrap_pending, style, charsets; since 2: underline_color);
stored_struct!(SavedCursor: pen, origin);
stored_struct!(Area: top, bottom, left, right);
stored_struct!(Registers: pen, margins, modes, saved_cursors, saved_modes, cursor_style, mouse_tracking,
    mouse_encoding, level, leds, last_char, sun_scroll, tabs; since 2: cluster_is_open, key_protocols, told);
stored_struct!(KeyProtocols: kitty, other_keys);
stored_struct!(Told: size, is_dark);
stored_struct!(Options: grapheme_clusters, clear_to_history, images, selection);
stored_struct!(Extent: width, height);
stored_struct!(Intermediates: bytes, len);
stored_struct!(Params: values, len, colons);
stored_struct!(Parser: state, kind, marker, intermediates, params, number, command, ends_at_bell, recent);
stored_struct!(Shape: name, width, height, defined);
stored_struct!(LabelText: labels, message, hidden);

impl Terminal<'_> {
    /// Appends the whole state: cells, history, settings, and a sequence that is half read.
    pub fn save(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        Writer::all_or_nothing(out, |out| self.store(out, self.history.lines()))
    }

    /// The same without the lines of history, for a caller that [saves those](Self::save_history) as they come.
    pub fn save_without_history(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        Writer::all_or_nothing(out, |out| self.store(out, self.history.next_line..self.history.next_line))
    }

    /// An epoch, and the numbers of the lines of history. Within an epoch, a line never changes.
    pub fn history_log(&self) -> (u64, Range<u64>) {
        (self.history.epoch, self.history.lines())
    }

    /// Appends a piece with the first of `lines` that history holds, of about `max_bytes`, and returns
    /// the number of the line after it.
    pub fn save_history(&self, lines: Range<u64>, max_bytes: usize, out: &mut Vec<u8>) -> Result<u64, Error> {
        let held = self.history.lines();
        let start = lines.start.clamp(held.start, held.end);
        let (bytes, origin, ends) = self.history.parts(start..lines.end.clamp(start, held.end), max_bytes);
        let end = start + ends.len() as u64;
        Writer::all_or_nothing(out, |out| {
            out.put(&self.history.epoch)?.put(&end)?.put(&origin)?.list(ends)?.list(bytes).map(drop)
        })?;
        Ok(end)
    }

    fn store(&self, out: &mut Writer<'_>, history: Range<u64>) -> Result<(), Error> {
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
        let (bytes, origin, ends) = self.history.parts(history, usize::MAX);
        out.put(&self.history.limit)?.put(&self.history.next_line)?.put(&origin)?.list(ends)?.list(bytes)?;
        out.put(&self.history.epoch)?.put(&self.history.lines().start)?;
        out.put(&self.options)?.put(&self.cell_pixels)?.put(&self.rewrapped_from)?;
        self.extras.store(out, self.decoder.as_ref().map_or(0, Decoder::stored_bytes))?;
        out.put(&self.decoder.is_some())?;
        self.decoder.iter().try_for_each(|decoder| decoder.store(out))
    }
}

fn store_grid(grid: &Grid<'_>, out: &mut Writer<'_>) -> Result<(), Error> {
    let mut bytes = Buffer::with_len(Memory::Heap, packed::room(grid.size().cols, false))?;
    for row in 0..grid.size().rows {
        let len = packed::pack(&grid.row(row), grid.traits(row), &mut bytes);
        out.list(&bytes[..len])?;
    }
    Ok(())
}

impl Terminal<'static> {
    /// The terminal that [`save`](Self::save) wrote. Bytes that are no sound terminal are refused.
    pub fn restore(saved: &[u8]) -> Result<Self, Error> {
        Self::restore_with_history(saved, [])
    }

    /// The terminal that [`save_without_history`](Self::save_without_history) wrote, with the lines
    /// that it had from `pieces`. Each of those is what one or more calls of
    /// [`save_history`](Self::save_history) appended, the oldest first. Other lines, and those of another
    /// epoch, are passed over.
    pub fn restore_with_history<'p>(
        saved: &[u8],
        pieces: impl IntoIterator<Item = &'p [u8]>,
    ) -> Result<Self, Error> {
        let input = &mut Reader { rest: saved, version: VERSION };
        if input.get::<[u8; 4]>()? != MAGIC {
            return Err(Error::Corrupt);
        }
        input.version = input.get()?;
        if !(1..=VERSION).contains(&input.version) {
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
        if input.version >= 2 {
            terminal.history.epoch = input.counter()?;
            terminal.load_pieces(input.get()?, pieces, &mut scratch)?;
            terminal.load_extras(input)?;
        }

        if !input.rest.is_empty() || !terminal.regs.pen.charsets.is_sound() {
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
        if string.len() > MAX_SELECTION_STRING {
            return Err(Error::Corrupt);
        }
        self.string.extend(string)?;
        Ok(has_labels)
    }

    fn load_history(&mut self, input: &mut Reader<'_>, scratch: &mut [Cell]) -> Result<(), Error> {
        self.history.limit =
            Some(input.get()?).filter(|limit| *limit <= crate::MAX_HISTORY_LINES).ok_or(Error::Corrupt)?;
        self.history.next_line = self.load_lines(input, 0..u64::MAX, scratch)?;
        Ok(())
    }

    /// Fills an empty history with the lines from number `oldest` on.
    fn load_pieces<'p>(
        &mut self,
        mut oldest: u64,
        pieces: impl IntoIterator<Item = &'p [u8]>,
        scratch: &mut [Cell],
    ) -> Result<(), Error> {
        let (next_line, is_empty) = (self.history.next_line, self.history.len() == 0);
        for rest in pieces.into_iter().filter(|_| is_empty) {
            let input = &mut Reader { rest, version: VERSION };
            while !input.rest.is_empty() {
                if input.get::<u64>()? == self.history.epoch {
                    oldest = oldest.max(self.load_lines(input, oldest..next_line, scratch)?);
                } else {
                    self.load_lines(input, 0..0, scratch)?;
                }
            }
        }
        self.history.next_line = next_line;
        Ok(())
    }

    /// Reads a run of lines, adds those that are `wanted` to history, and returns the number after the run.
    fn load_lines(
        &mut self,
        input: &mut Reader<'_>,
        wanted: Range<u64>,
        scratch: &mut [Cell],
    ) -> Result<u64, Error> {
        let (next_line, mut start) = (input.counter()?, input.get::<u32>()?);
        let (ends, mut bytes) = (input.vec::<u32>()?, input.bytes()?);
        let first = next_line.checked_sub(ends.len() as u64).ok_or(Error::Corrupt)?;
        for (line, end) in (first..).zip(ends) {
            let packed = bytes.split_off(..end.wrapping_sub(start) as usize).ok_or(Error::Corrupt)?;
            start = end;
            if wanted.contains(&line) {
                let row = packed::unpack(packed, scratch).filter(|row| Cell::are_whole(row.cells));
                let traits = Traits { content: Content::all(), prompt: packed::is_prompt(packed) };
                self.history.append(&row.ok_or(Error::Corrupt)?, traits)?;
            }
        }
        Ok(next_line)
    }

    /// Loads all that comes after history.
    fn load_extras(&mut self, input: &mut Reader<'_>) -> Result<(), Error> {
        self.options = input.get()?;
        let Extent { width, height } = input.get()?;
        self.set_cell_pixels(width, height);
        self.rewrapped_from = input.get::<u64>()?.min(self.history.next_line);
        self.extras = Extras::load(input)?;
        self.decoder = if input.get()? { Some(Decoder::load(input)?) } else { None };
        Ok(())
    }
}

fn load_grid(grid: &mut Grid<'_>, input: &mut Reader<'_>, scratch: &mut [Cell]) -> Result<(), Error> {
    let Size { cols, rows } = grid.size();
    for row in 0..rows {
        let packed = input.bytes()?;
        grid.set_row(row, &packed::unpack(packed, &mut scratch[..cols]).ok_or(Error::Corrupt)?);
        grid.set_prompt(row, packed::is_prompt(packed));
    }
    Ok(())
}
