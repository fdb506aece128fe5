//! How a terminal is to be shown.

use tem_core::Color;
use tem_font::Face;

/// What decides a frame besides the terminal. A renderer notices changes to it by itself.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub face: Face<'a>,
    /// Each pixel of the font becomes a square with this side. A text mode ignores it.
    pub scale: usize,
    /// The colour around the text area; `Default` is the terminal's background.
    pub border: Color,
    /// The foreground and background of reversed text that has no colours of its own.
    pub reverse: Option<(Color, Color)>,
    /// The first and last line of the font that the cursor covers, in place of the terminal's shape.
    pub cursor_lines: Option<(u8, u8)>,
    /// False hides the cursor, as in the dark phase of its blinking.
    pub cursor_on: bool,
    /// False in the dark phase of blinking text.
    pub blink_on: bool,
    /// The visible bell: every cell has its colours exchanged.
    pub flash: bool,
    /// The column and row that the mouse points at. That cell has its colours exchanged.
    pub pointer: Option<(usize, usize)>,
    /// In a text mode, shows the mouse as an arrow that takes this glyph's place. Printable ASCII is never
    /// given up: the cell's colours are exchanged instead.
    pub pointer_glyph: Option<u8>,
}

impl<'a> View<'a> {
    /// The terminal as it is, in this font.
    pub const fn new(face: Face<'a>, scale: usize) -> View<'a> {
        View {
            face,
            scale,
            border: Color::Default,
            reverse: None,
            cursor_lines: None,
            cursor_on: true,
            blink_on: true,
            flash: false,
            pointer: None,
            pointer_glyph: None,
        }
    }
}
