//! The terminal's interface.
#![allow(unused_variables)]

use core::{fmt, ops::Range};

use crate::*;

pub const MAX_HISTORY_LINES: usize = 1_000_000;
/// Rows that the HP labels and the status line add below the text.
pub const LABEL_ROWS: usize = 3;

/// Room for a screen of up to `CELLS` cells in up to `ROWS` rows. All zero bytes, so a static costs no file space.
pub struct FixedStorage<const CELLS: usize, const ROWS: usize>([Cell; CELLS]);

impl<const CELLS: usize, const ROWS: usize> FixedStorage<CELLS, ROWS> {
    #[allow(clippy::new_without_default)]
    pub const fn new() -> Self {
        Self([Cell::BLANK; CELLS])
    }
}

/// A character that a program defined with DECDLD. It is to be scaled to fill the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SoftGlyph<'a> {
    /// At most 16.
    pub width: usize,
    /// From the top, at most 32; bit 15 is the leftmost pixel.
    pub rows: &'a [u16],
}

/// How far a selection grows around its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Char,
    Word,
    Line,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Backward,
    Forward,
}

/// One screen, about 2 KiB without its cells. One on the heap is a `Terminal<'static>`.
pub struct Terminal<'a> {
    cells: &'a [Cell],
    size: Size,
}

#[cfg(feature = "alloc")]
impl Terminal<'static> {
    /// A terminal on the heap, with no history until `set_history_limit`.
    pub fn new(size: Size, emulation: Emulation) -> Result<Self, Error> {
        Ok(Self { cells: &[], size: size.checked()? })
    }
    /// The terminal that `save` wrote. Any other bytes are refused.
    pub fn restore(saved: &[u8]) -> Result<Self, Error> {
        Err(Error::Corrupt)
    }
}

#[cfg(feature = "alloc")]
impl Terminal<'_> {
    /// Appends the whole state: cells, history, settings, and a sequence that is half read.
    pub fn save(&self, out: &mut alloc::vec::Vec<u8>) -> Result<(), Error> {
        Ok(())
    }
    /// Rewraps screen and history to another size.
    pub fn resize(&mut self, size: Size) -> Result<(), Error> {
        self.size = size.checked()?;
        Ok(())
    }
    /// Calls `visit` with each of `lines` that still exists, in history or on the screen.
    pub fn visit_lines(&self, lines: Range<u64>, visit: &mut dyn FnMut(Row<'_>)) -> Result<(), Error> {
        Ok(())
    }
    /// The text of `span`; wrapped rows are joined, others end in `\n`.
    pub fn text(&self, span: Span) -> Result<alloc::string::String, Error> {
        Ok(Default::default())
    }
    /// The span between two points in either order, grown to whole units.
    pub fn span(&self, anchor: Point, end: Point, unit: Unit) -> Result<Span, Error> {
        Ok(Span { start: anchor, end })
    }
    /// The nearest match that starts before or after `from`. A needle without capitals ignores case.
    pub fn search(&self, needle: &str, from: Point, direction: Direction) -> Result<Option<Span>, Error> {
        Ok(None)
    }
}

impl<'a> Terminal<'a> {
    /// A terminal that never allocates: no history, alternate screen, soft font or defined keys.
    pub fn with_storage<const CELLS: usize, const ROWS: usize>(
        storage: &'a mut FixedStorage<CELLS, ROWS>,
        size: Size,
    ) -> Result<Self, Error> {
        Ok(Self { cells: &storage.0[..0], size: size.checked()? })
    }
    /// Takes a program's output.
    pub fn write(&mut self, bytes: &[u8], host: &mut dyn Host) {}
    /// Shows a message on lines of its own, in `style`, with controls made visible. The program's modes and half-read sequence stay.
    pub fn write_message(&mut self, text: &str, style: Style) {}
    /// As `ESC c`.
    pub fn reset(&mut self) {}
    /// Forgets all of a session: a reset, and history, selection, labels, keys and soft font.
    pub fn wipe(&mut self) {}

    pub fn size(&self) -> Size {
        self.size
    }
    pub fn modes(&self) -> Modes {
        Modes::AUTO_REPEAT | Modes::NO_LOCAL_ECHO
    }
    pub fn emulation(&self) -> Emulation {
        Emulation::Vt
    }
    /// Changes the emulation. Modes are reset; the text stays.
    pub fn set_emulation(&mut self, emulation: Emulation) {}
    pub fn defaults(&self) -> &Defaults {
        &Defaults::STANDARD
    }
    /// Changes the defaults; those that differ take effect at once.
    pub fn set_defaults(&mut self, defaults: Defaults) {}
    /// Turns display-controls mode on or off.
    pub fn set_display_controls(&mut self, on: bool) {}
    /// pcvt's HP mode: `LABEL_ROWS` more rows are displayed below the text.
    pub fn set_labels(&mut self, on: bool) -> Result<(), Error> {
        Ok(())
    }
    pub fn has_labels(&self) -> bool {
        false
    }
    /// With a map, output is one byte a character, and each printable byte shows as its entry.
    pub fn set_screen_map(&mut self, map: Option<&[char; 256]>) -> Result<(), Error> {
        Ok(())
    }
    pub fn screen_map(&self) -> Option<&[char; 256]> {
        None
    }
    /// Well-formed sequences that were swallowed because they mean nothing here.
    pub fn unknown_sequences(&self) -> u64 {
        0
    }
    /// The keyboard lights that DECLL lit: bit 0 Num, 1 Caps, 2 Scroll Lock.
    pub fn leds(&self) -> u8 {
        0
    }

    /// The size of what is displayed: `size`, and the label rows if they are on.
    pub fn display_size(&self) -> Size {
        self.size
    }
    /// A row as displayed: history when scrolled back, labels at the bottom, the selection marked.
    pub fn display_row(&self, row: usize) -> Row<'_> {
        self.row(row)
    }
    /// The cursor as displayed: moved down or hidden when scrolled back.
    pub fn display_cursor(&self) -> Cursor {
        self.cursor()
    }
    /// A row of the screen that the program sees.
    pub fn row(&self, row: usize) -> Row<'_> {
        Row { cells: self.cells, blank: Cell::BLANK, size: LineSize::Normal, wrapped: false, selected: 0..0 }
    }
    pub fn cursor(&self) -> Cursor {
        Cursor { row: 0, col: 0, visible: true, style: CursorStyle::default() }
    }
    /// The style that text is written in now.
    pub fn style(&self) -> Style {
        Style::PLAIN
    }
    pub fn palette(&self) -> &Palette {
        &Palette::XTERM
    }
    /// The picture of a cell's character, if it is one of the soft font's (U+10FE20 to U+10FE7F).
    pub fn soft_glyph(&self, ch: char) -> Option<SoftGlyph<'_>> {
        None
    }

    /// Whether there is any damage. Costs a few instructions.
    pub fn is_damaged(&self) -> bool {
        false
    }
    pub fn damage(&self) -> Damage {
        Damage::default()
    }
    /// Each displayed row that changed, from the top, with its columns. They never split a wide character.
    pub fn dirty_rows(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        core::iter::empty()
    }
    pub fn clear_damage(&mut self) {}
    pub fn damage_everything(&mut self) {}

    pub fn history_limit(&self) -> usize {
        0
    }
    pub fn set_history_limit(&mut self, lines: usize) -> Result<(), Error> {
        Ok(())
    }
    pub fn history_len(&self) -> usize {
        0
    }
    pub fn clear_history(&mut self) {}
    /// The numbers of all lines: history, then the screen.
    pub fn lines(&self) -> Range<u64> {
        0..self.size.rows as u64
    }
    /// How many lines the display is scrolled back. It stays with its text as output arrives.
    pub fn view_offset(&self) -> usize {
        0
    }
    /// Scrolls the display back by `lines` from the live screen, as far as history goes.
    pub fn set_view_offset(&mut self, lines: usize) -> Result<(), Error> {
        Ok(())
    }
    /// Scrolls so that `line` is displayed.
    pub fn reveal(&mut self, line: u64) -> Result<(), Error> {
        Ok(())
    }
    /// The place in the text that is displayed at this cell.
    pub fn point_at(&self, row: usize, col: usize) -> Point {
        Point { line: row as u64, col }
    }
    pub fn selection(&self) -> Option<Span> {
        None
    }
    /// Highlights a span, until the text under it changes.
    pub fn set_selection(&mut self, span: Option<Span>) {}

    /// Sends what `key` means in the present modes: nothing while the keyboard is locked.
    pub fn encode_key(&self, key: Key, modifiers: Modifiers, send: &mut dyn FnMut(&[u8])) {}
    /// Whether the program asked for mouse reports.
    pub fn wants_mouse(&self) -> bool {
        false
    }
    /// Sends the report of `event` if the program asked for its kind, and says whether it did.
    pub fn encode_mouse(&self, event: MouseEvent, send: &mut dyn FnMut(&[u8])) -> bool {
        false
    }
    pub fn encode_focus(&self, focused: bool, send: &mut dyn FnMut(&[u8])) {}
    /// Sends `text`, bracketed if asked for, with line ends as CR and no other control but tabs.
    pub fn encode_paste(&self, text: &str, send: &mut dyn FnMut(&[u8])) {}
}

/// The screen's text: a line for each row, without trailing blanks.
impl fmt::Display for Terminal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.size.rows).try_for_each(|row| writeln!(f, "{}", self.row(row)))
    }
}
