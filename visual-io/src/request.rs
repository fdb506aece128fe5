//! The typed requests, and the checks that every device makes on them.

use crate::{Color, Error, Geometry, Mode, Point, Pointer, Rect, Rgb};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, TryFromBytes, Unaligned};

/// One request. Those that ask a question are answered in place; [`Client`](crate::Client) has a
/// method for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request<'a> {
    /// `VIS_GETIDENTIFIER`: the driver's name.
    #[doc(alias = "VIS_GETIDENTIFIER")]
    GetIdentifier,
    /// `VIS_DEVINIT`: makes the handle a console, and answers with an [`Info`](crate::Info).
    #[doc(alias = "VIS_DEVINIT")]
    DevInit,
    /// `VIS_DEVFINI`: the handle is a console no longer.
    #[doc(alias = "VIS_DEVFINI")]
    DevFini,
    /// `VIS_CONSCURSOR`: shows, hides or fetches the text cursor.
    #[doc(alias = "VIS_CONSCURSOR")]
    Cursor(Cursor),
    /// `VIS_CONSDISPLAY`: finished pixels or [`TextCell`]s. Each row starts on a byte.
    #[doc(alias("VIS_CONSDISPLAY", "vis_consdisplay", "vis_display"))]
    Display { area: Rect, data: &'a [u8] },
    /// `VIS_CONSDISPLAY` of 1-bit glyphs, in a pixel mode.
    Glyphs(Glyphs<'a>),
    /// `VIS_CONSCOPY`, with any overlap. What the target does not cover stays as it was.
    #[doc(alias("VIS_CONSCOPY", "vis_conscopy", "vis_copy"))]
    Copy { source: Rect, x: u16, y: u16 },
    /// `VIS_CONSCLEAR`: [`Request::Fill`] of the whole screen.
    #[doc(alias("VIS_CONSCLEAR", "vis_consclear"))]
    Clear(Color),
    /// Fills a rectangle; in a text mode with glyph 32, in colour 7 on this background.
    Fill { area: Rect, color: Color },
    /// `VIS_GETCMAP`.
    #[doc(alias("VIS_GETCMAP", "vis_cmap"))]
    GetColorMap { first: u8, count: u16 },
    /// `VIS_PUTCMAP`. The map outlives mode changes.
    #[doc(alias("VIS_PUTCMAP", "vis_cmap"))]
    PutColorMap { first: u8, colors: &'a [Rgb] },
    /// `VIS_SETCURSOR`: sets those parts of the pointer that its `set` names.
    #[doc(alias = "VIS_SETCURSOR")]
    SetPointer(&'a Pointer),
    /// `VIS_GETCURSOR`.
    #[doc(alias = "VIS_GETCURSOR")]
    GetPointer,
    /// `VIS_MOVECURSOR`.
    #[doc(alias = "VIS_MOVECURSOR")]
    MovePointer(Point),
    /// `VIS_GETCURSORPOS`.
    #[doc(alias("VIS_GETCURSORPOS", "VIS_SETCURSORPOS"))]
    GetPointerPosition,
    /// Loads glyphs into the adapter, in a text mode.
    LoadFont(Font<'a>),
    /// Says how attributes are read, in a text mode.
    SetTextStyle(TextStyle),
    /// Sets the border to an entry of the colour map, on adapters that have one.
    SetBorder(u8),
    /// Turns the picture on or off.
    SetPower(Power),
    /// Changes the mode; alone in its batch. The screen is then black, and `DevInit` is due.
    SetMode(Mode),
    /// Says which screen, counted from 1, the head now shows, so that its lease, if any, shows.
    Show(u16),
    /// Lets a user other than root lease a screen.
    Grant { screen: u16, uid: u32 },
    /// Withdraws the grant of a screen and ends its lease: that buffer never shows again.
    Revoke(u16),
    /// Fails if `SetMode` of this mode would be refused, and changes nothing.
    CheckMode(Mode),
    /// Shows a rectangle of the leased buffer, if its screen is showing.
    Flush(Rect),
}

/// What `VIS_CONSCURSOR` is to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(u16)]
pub enum CursorAction {
    #[default]
    #[doc(alias = "VIS_HIDE_CURSOR")]
    Hide = 0,
    /// Shows it here, and no longer where it was.
    #[doc(alias = "VIS_DISPLAY_CURSOR")]
    Display = 1,
    /// Answers with the cursor as it stands.
    #[doc(alias = "VIS_GET_CURSOR")]
    Get = 2,
}

/// The text cursor. It floats over the frame: drawing and copying never see it, so there is no
/// need to hide it first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
#[doc(alias = "vis_conscursor")]
pub struct Cursor {
    /// In a text mode only its first cell counts.
    pub area: Rect,
    /// In a pixel mode the area is XORed with both colours, which exchanges them.
    pub foreground: Color,
    pub background: Color,
    pub action: CursorAction,
    /// The first and last scan line of the cell that it covers, in a text mode.
    pub first_line: u8,
    pub last_line: u8,
}

/// A cell of a text mode, as the adapter stores it.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub struct TextCell {
    pub glyph: u8,
    /// The foreground in bits 0 to 3, the background in bits 4 to 7; but see [`TextStyle`].
    pub attribute: u8,
}

/// How a text mode reads the two high bits of the colours. A mode change clears both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct TextStyle {
    /// Attribute bit 7 blinks, in place of brightening the background.
    pub blink: bool,
    /// Attribute bit 3 picks glyphs 256 to 511, and only the 8 dim colours are left.
    pub glyphs_512: bool,
}

/// Glyphs for a text mode: 8 pixels wide, a byte a line, and as high as the mode's cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Font<'a> {
    /// The number of the first glyph. The last is at most 511.
    pub first: u16,
    pub height: u16,
    pub bitmaps: &'a [u8],
}

impl Font<'_> {
    /// How many glyphs an adapter holds.
    pub const MAX_GLYPHS: usize = 512;
}

/// The size of the glyphs in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlyphSize {
    /// Of the bitmap, in pixels.
    pub width: u8,
    pub height: u8,
    /// Each pixel of the bitmap becomes a square with this side.
    pub scale: u8,
}

impl GlyphSize {
    /// The bytes in a bitmap: rows start on a byte, with the leftmost pixel in the high bit.
    #[inline]
    pub const fn bitmap_bytes(self) -> usize {
        (self.width as usize).div_ceil(8) * self.height as usize
    }

    /// The bytes that a cell takes in a batch: its two colours, then its bitmap.
    #[inline]
    pub const fn cell_bytes(self) -> usize {
        8 + self.bitmap_bytes()
    }
}

/// Glyphs side by side, each with its own two colours. [`Batch::glyphs`](crate::Batch::glyphs)
/// writes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glyphs<'a> {
    pub x: u16,
    pub y: u16,
    pub size: GlyphSize,
    pub count: u16,
    /// `count` times [`GlyphSize::cell_bytes`].
    pub cells: &'a [u8],
}

impl<'a> Glyphs<'a> {
    /// The pixels that the run covers. A width beyond 16 bits is cut to what no screen can hold.
    #[inline]
    pub fn area(&self) -> Rect {
        let GlyphSize { width, height, scale } = self.size;
        let width = usize::from(self.count) * usize::from(width) * usize::from(scale);
        let height = u16::from(height) * u16::from(scale);
        Rect::new(self.x, self.y, u16::try_from(width).unwrap_or(u16::MAX), height)
    }

    /// The foreground, background and bitmap of each cell.
    pub fn iter(&self) -> impl Iterator<Item = (Color, Color, &'a [u8])> + use<'a> {
        self.cells.chunks_exact(self.size.cell_bytes()).filter_map(|cell| {
            let ([foreground, background], bitmap) = <[Color; 2]>::read_from_prefix(cell).ok()?;
            Some((foreground, background, bitmap))
        })
    }
}

/// The state of the video output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(u8)]
pub enum Power {
    #[default]
    On = 0,
    /// Black, with the monitor kept awake.
    Blank = 1,
    /// Black, with the synchronisation signals stopped where the adapter can do that.
    Off = 2,
}

impl Request<'_> {
    /// Whether a device of this geometry can carry the request out. If so, it gives the number of
    /// pixels or cells that it draws.
    #[inline(always)]
    pub fn check(&self, geometry: &Geometry) -> Result<usize, Error> {
        let text = geometry.format.is_text();
        let require = |holds: bool, error: Error| if holds { Ok(0) } else { Err(error) };
        let on_screen = |area: Rect| {
            let inside = area.right() <= geometry.width.into() && area.bottom() <= geometry.height.into();
            if inside { Ok(area.area()) } else { Err(Error::OffScreen) }
        };
        match *self {
            Self::Cursor(cursor) if cursor.action == CursorAction::Display => {
                let lines_fit = cursor.first_line <= cursor.last_line
                    && u16::from(cursor.last_line) < geometry.cell_height;
                require(!cursor.area.is_empty() && (lines_fit || !text), Error::Invalid)?;
                on_screen(cursor.area)
            }
            Self::Display { area, data } => {
                let length = geometry.format.row_bytes(area.width.into()).saturating_mul(area.height.into());
                require(data.len() == length, Error::Short)?;
                on_screen(area)
            }
            Self::Glyphs(glyphs) => {
                let GlyphSize { width, height, scale } = glyphs.size;
                require(!text, Error::WrongKind)?;
                require(width != 0 && height != 0 && scale != 0, Error::Invalid)?;
                let length = usize::from(glyphs.count) * glyphs.size.cell_bytes();
                require(glyphs.cells.len() == length, Error::Short)?;
                on_screen(glyphs.area())
            }
            Self::Copy { source, x, y } => on_screen(source).and(on_screen(Rect { x, y, ..source })),
            Self::Clear(_) => on_screen(geometry.bounds()),
            Self::Fill { area, .. } | Self::Flush(area) => on_screen(area),
            Self::GetColorMap { first, count } => {
                require(usize::from(first) + usize::from(count) <= 256, Error::Invalid)
            }
            Self::PutColorMap { first, colors } => {
                require(usize::from(first) + colors.len() <= 256, Error::Invalid)
            }
            Self::SetPointer(pointer) => pointer.check().and(require(!text, Error::WrongKind)),
            Self::GetPointer | Self::MovePointer(_) | Self::GetPointerPosition => {
                require(!text, Error::WrongKind)
            }
            Self::LoadFont(Font { first, height, bitmaps }) => {
                require(text, Error::WrongKind)?;
                require(height == geometry.cell_height && height != 0, Error::Invalid)?;
                require(bitmaps.len().is_multiple_of(height.into()), Error::Short)?;
                let count = bitmaps.len() / usize::from(height);
                require(usize::from(first) + count <= Font::MAX_GLYPHS, Error::Invalid)
            }
            Self::SetTextStyle(_) => require(text, Error::WrongKind),
            _ => Ok(0),
        }
    }
}
