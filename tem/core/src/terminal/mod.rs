//! A terminal's state, its construction and its settings. Each module below adds one family of behaviour.

mod banner;
mod cell_text;
#[cfg(feature = "alloc")]
mod clusters;
mod csi;
mod dcs;
mod display;
mod edit;
mod escape;
mod feed;
#[cfg(not(feature = "alloc"))]
mod heapless;
#[cfg(feature = "alloc")]
mod images;
mod labels;
mod linux;
mod modes;
mod motion;
mod notices;
mod osc;
mod presentation;
mod print;
mod rectangles;
mod reports;
mod reset;
#[cfg(feature = "alloc")]
mod resize;
mod runs;
#[cfg(feature = "alloc")]
mod save;
#[cfg(feature = "alloc")]
mod selection;
pub(crate) mod sgr;
mod sun;
#[cfg(feature = "alloc")]
mod text;
mod vt52;

pub(crate) use dcs::FUNCTION_KEY_CODES;
pub use labels::LABEL_ROWS;

use crate::buffer::{Buffer, Memory, Queue};
use crate::charset::Charsets;
use crate::defined_keys::DefinedKeys;
use crate::grid::{Grid, Line};
use crate::history::History;
use crate::image::Extent;
use crate::input::protocol::KeyProtocols;
use crate::parser::Parser;
use crate::soft_font::SoftFont;
use crate::tabs::Tabs;
use crate::{
    Cell, Color, Cursor, CursorStyle, Defaults, Emulation, Error, MAX_HISTORY_LINES, Modes, Options, Palette,
    Row, Size, SoftGlyph, Span, Style,
};

/// Room for a screen of up to `CELLS` cells in up to `ROWS` rows.
///
/// It is all zero bytes, so a static one takes no space in a file.
pub struct FixedStorage<const CELLS: usize, const ROWS: usize> {
    cells: [Cell; CELLS],
    lines: [[Line; 2]; ROWS],
    string: [u8; 256],
}

impl<const CELLS: usize, const ROWS: usize> FixedStorage<CELLS, ROWS> {
    pub const fn new() -> Self {
        Self { cells: [Cell::BLANK; CELLS], lines: [[Line::ZERO; 2]; ROWS], string: [0; _] }
    }
}

impl<const CELLS: usize, const ROWS: usize> Default for FixedStorage<CELLS, ROWS> {
    fn default() -> Self {
        Self::new()
    }
}

/// Where the next character goes, and how it will look.
#[derive(Clone, Copy)]
pub(crate) struct Pen {
    row: usize,
    col: usize,
    /// A character was written in the last column, and the cursor stayed on it.
    wrap_pending: bool,
    style: Style,
    underline_color: Color,
    pub(crate) charsets: Charsets,
}

impl Pen {
    const HOME: Self = Self {
        row: 0,
        col: 0,
        wrap_pending: false,
        style: Style::PLAIN,
        underline_color: Color::Default,
        charsets: Charsets::INITIAL,
    };
}

/// What DECSC keeps.
#[derive(Clone, Copy)]
struct SavedCursor {
    pen: Pen,
    origin: bool,
}

/// A part of the screen. `bottom` and `right` are the first row and column outside it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Area {
    top: usize,
    bottom: usize,
    left: usize,
    right: usize,
}

impl Area {
    const fn whole(size: Size) -> Self {
        Self { top: 0, bottom: size.rows, left: 0, right: size.cols }
    }

    fn rows(self) -> core::ops::Range<usize> {
        self.top..self.bottom
    }

    fn cols(self) -> core::ops::Range<usize> {
        self.left..self.right
    }
}

/// The plain values that a program sets and a full reset clears.
#[derive(Clone, Copy)]
pub(crate) struct Registers {
    pub(crate) pen: Pen,
    margins: Area,
    pub(crate) modes: Modes,
    /// For the primary screen and the alternate one.
    saved_cursors: [SavedCursor; 2],
    /// What XTSAVE kept: a bit for each entry of the table of private modes.
    saved_modes: u64,
    cursor_style: CursorStyle,
    /// The mode number that chose which mouse events are reported, or 0.
    pub(crate) mouse_tracking: u16,
    /// The mode number that chose how, or 0.
    pub(crate) mouse_encoding: u16,
    /// DECSCL: 1 for a VT100, up to 4 for a VT420.
    level: u8,
    leds: u8,
    /// What REP repeats; NUL if the last thing read was no character.
    last_char: char,
    /// The rows that a Sun console scrolls by; 0 is its wrap mode.
    sun_scroll: usize,
    tabs: Tabs,
    /// In mode 2027: the last character was one after which any other may continue the cluster.
    cluster_is_open: bool,
    pub(crate) key_protocols: KeyProtocols,
    told: notices::Told,
}

/// One screen: its cells, history, modes and parser. One on the heap is a `Terminal<'static>`.
pub struct Terminal<'a> {
    pub(crate) regs: Registers,
    /// Whether printable ASCII goes into cells as it is. Kept by [`Self::choose_printer`].
    direct: bool,
    emulation: Emulation,
    parser: Parser,
    /// The body of the control string being read.
    string: Queue<'a, u8>,
    /// The screen in use, primary or alternate.
    grid: Grid<'a>,
    /// The other of the two; absent until the alternate screen is used.
    hidden: Grid<'a>,
    history: History<'a>,
    /// Lines that a smaller size pushed into history, and that a larger one brings back.
    displaced: usize,
    /// The lines of history before this number are still to be rewrapped.
    #[cfg(feature = "alloc")]
    rewrapped_from: u64,
    #[cfg(feature = "alloc")]
    extras: crate::extras::Extras,
    /// The image that is being read.
    #[cfg(feature = "alloc")]
    decoder: Option<crate::extras::Decoder>,
    view: Option<display::View<'a>>,
    selection: Option<Span>,
    banner: Option<banner::Banner<'a>>,
    labels: labels::Labels<'a>,
    soft_font: SoftFont<'a>,
    pub(crate) keys: DefinedKeys<'a>,
    /// Empty, or a character for each byte.
    screen_map: Buffer<'a, char>,
    palette: Palette,
    defaults: Defaults,
    options: Options,
    cell_pixels: Extent,
    memory: Memory,
    unknown_sequences: u64,
}

#[cfg(feature = "alloc")]
impl Terminal<'static> {
    /// A terminal on the heap. It keeps no history until it is given a [limit](Self::set_history_limit).
    pub fn new(size: Size, emulation: Emulation) -> Result<Self, Error> {
        let grid = Grid::new(Memory::Heap, size.checked()?)?;
        Ok(Self::assemble(Memory::Heap, grid, Buffer::empty(Memory::Heap), emulation))
    }
}

impl<'a> Terminal<'a> {
    /// A terminal that never allocates: it has no history, long clusters, images, soft font, labels or defined keys, keeps
    /// its size, and its alternate screen is the primary one, cleared.
    pub fn with_storage<const CELLS: usize, const ROWS: usize>(
        storage: &'a mut FixedStorage<CELLS, ROWS>,
        size: Size,
    ) -> Result<Self, Error> {
        let lines = Buffer::Fixed(storage.lines.as_flattened_mut());
        let grid = Grid::over(Buffer::Fixed(&mut storage.cells), lines, size.checked()?)?;
        Ok(Self::assemble(Memory::Fixed, grid, Buffer::Fixed(&mut storage.string), Emulation::Vt))
    }

    fn assemble(memory: Memory, grid: Grid<'a>, string: Buffer<'a, u8>, emulation: Emulation) -> Self {
        Self {
            regs: Registers::initial(grid.size(), &Defaults::STANDARD, Options::default()),
            direct: true,
            emulation,
            parser: Parser::GROUND,
            string: Queue::new(string),
            grid,
            hidden: Grid::absent(),
            history: History::new(memory, 0),
            displaced: 0,
            #[cfg(feature = "alloc")]
            rewrapped_from: 0,
            #[cfg(feature = "alloc")]
            extras: Default::default(),
            #[cfg(feature = "alloc")]
            decoder: None,
            view: None,
            selection: None,
            banner: None,
            labels: labels::Labels::off(),
            soft_font: SoftFont::new(memory),
            keys: DefinedKeys::new(memory),
            screen_map: Buffer::empty(memory),
            palette: Palette::XTERM,
            defaults: Defaults::STANDARD,
            options: Options::default(),
            cell_pixels: Extent { width: 8, height: 16 },
            memory,
            unknown_sequences: 0,
        }
    }

    #[inline]
    pub fn size(&self) -> Size {
        self.grid.size()
    }

    #[inline]
    pub fn modes(&self) -> Modes {
        self.regs.modes
    }

    #[inline(always)]
    pub(crate) fn mode(&self, mode: Modes) -> bool {
        self.regs.modes.contains(mode)
    }

    /// 0 on the primary screen and 1 on the alternate one, for what each has of its own.
    pub(crate) fn screen_index(&self) -> usize {
        self.mode(Modes::ALTERNATE_SCREEN).into()
    }

    /// A row of the screen that the program sees. Panics if there is none.
    #[inline]
    pub fn row(&self, row: usize) -> Row<'_> {
        self.grid.row(row)
    }

    #[inline]
    pub fn cursor(&self) -> Cursor {
        let Pen { row, col, .. } = self.regs.pen;
        let col = col.min(self.grid.width(row) - 1);
        Cursor { row, col, visible: self.mode(Modes::CURSOR_VISIBLE), style: self.regs.cursor_style }
    }

    /// The style that text is written in now.
    pub fn style(&self) -> Style {
        self.regs.pen.style
    }

    #[inline]
    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    /// The picture of a cell's character, if it is one of the soft font's (U+10FE20 to U+10FE7F).
    #[inline]
    pub fn soft_glyph(&self, ch: char) -> Option<SoftGlyph<'_>> {
        self.soft_font.glyph(ch)
    }

    /// The keyboard lights that DECLL lit: bit 0 is Num Lock, 1 Caps Lock, 2 Scroll Lock.
    pub fn leds(&self) -> u8 {
        self.regs.leds
    }

    /// How many sequences were swallowed because they mean nothing here.
    pub fn unknown_sequences(&self) -> u64 {
        self.unknown_sequences
    }

    #[cold]
    fn unknown(&mut self) {
        self.unknown_sequences = self.unknown_sequences.saturating_add(1);
    }

    pub fn emulation(&self) -> Emulation {
        self.emulation
    }

    /// Turns display-controls mode on or off.
    pub fn set_display_controls(&mut self, on: bool) {
        self.regs.modes.set(Modes::DISPLAY_CONTROLS, on);
        self.parser = Parser::GROUND;
        self.choose_printer();
    }

    pub fn screen_map(&self) -> Option<&[char; 256]> {
        self.screen_map.first_chunk()
    }

    /// With a map, output is one byte a character, and each byte that is not an ASCII control
    /// shows as its entry.
    pub fn set_screen_map(&mut self, map: Option<&[char; 256]>) -> Result<(), Error> {
        match map {
            Some(map) => {
                self.screen_map.grow(map.len())?;
                self.screen_map.copy_from_slice(map);
            }
            None => self.screen_map.release(),
        }
        self.choose_printer();
        Ok(())
    }

    pub fn history_limit(&self) -> usize {
        self.history.limit
    }

    /// Sets how many lines history keeps, and drops the oldest of any more.
    pub fn set_history_limit(&mut self, lines: usize) -> Result<(), Error> {
        if lines > MAX_HISTORY_LINES {
            return Err(Error::HistoryTooLong);
        } else if lines > 0 && self.memory == Memory::Fixed {
            return Err(Error::OutOfMemory);
        }
        if lines != self.history.limit {
            self.history.limit = lines;
            self.history.drop_oldest(self.history.len().saturating_sub(lines));
            if lines == 0 {
                self.history.clear();
            }
            self.finish_change();
        }
        Ok(())
    }

    pub fn history_len(&self) -> usize {
        self.history.len()
    }

    pub fn clear_history(&mut self) {
        self.erase_history();
        self.finish_change();
    }

    /// Whether the state keeps every rule that the code relies on: the cursor and margins are in
    /// range, wide characters are whole, and so on. It walks all cells, so it is for tests.
    pub fn is_sound(&self) -> bool {
        let Size { cols, rows } = self.size();
        let Registers { pen, margins, saved_cursors, level, .. } = &self.regs;
        let pens = [pen, &saved_cursors[0].pen, &saved_cursors[1].pen];
        pens.iter().all(|pen| pen.row < rows && pen.col < cols && pen.charsets.is_sound())
            && (margins.top < margins.bottom && margins.bottom <= rows)
            && (margins.left + 1 < margins.right && margins.right <= cols)
            && (1..=4).contains(level)
            && (self.hidden.is_absent() || self.hidden.size() == self.size())
            && self.direct == self.can_print_directly()
            && [&self.grid, &self.hidden].iter().all(|grid| grid.is_sound())
            && self.parser.is_sound()
            && self.soft_font.is_sound()
            && matches!(self.screen_map.len(), 0 | 256)
    }
}
