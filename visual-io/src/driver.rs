//! The one trait that new hardware needs.

use crate::polled::Descriptor;
#[cfg(feature = "alloc")]
use crate::raster::Extent;
use crate::{Cursor, Error, Font, Geometry, Mode, Power, Rect, Rgb, TextStyle};
use core::ops::Range;

/// A display adapter.
///
/// The framework checks requests, draws them into a shadow in ordinary memory, adds the cursor and
/// the pointer, and hands the driver finished lines. So a driver never draws and never reads video
/// memory. What it leaves at its default is done in software, or refused where that cannot be.
pub trait Driver {
    /// A name unique to the driver, of at most 127 bytes.
    fn identifier(&self) -> &str;

    /// The modes to list, best first. The first is used when none is asked for.
    fn modes(&self) -> &[Mode];

    /// The geometry that `mode` would have, or why it cannot be had. Touches no hardware.
    fn geometry(&self, mode: Mode) -> Result<Geometry, Error>;

    /// Sets a mode that [`Driver::geometry`] has passed, unpanned and unblanked. The framework
    /// then sets all else and presents the whole frame; after a failure it sets the old mode again.
    fn set_mode(&mut self, mode: Mode) -> Result<(), Error>;

    /// Puts a rectangle of the frame on the display.
    fn present(&mut self, update: &Update<'_>);

    /// Puts on the display those parts of a rectangle that differ from what it shows. A driver with a linear
    /// frame is faster with one call of [`VideoMemory::present_changes`](crate::VideoMemory::present_changes).
    #[cfg(feature = "alloc")]
    fn present_changes(&mut self, changes: crate::Changes<'_>) {
        changes.for_each(|update| self.present(update));
    }

    /// How the kernel can set `mode` and draw in it once this process has stopped. Touches no
    /// hardware. A driver that has no answer is refused, unless it [is layered](Driver::is_layered).
    fn polled(&self, mode: Mode) -> Option<Descriptor>;

    /// The monitor's EDID, if it is known.
    fn edid(&self) -> &[u8] {
        &[]
    }

    /// Whether the driver draws through another, which is then the one to answer for a panic.
    fn is_layered(&self) -> bool {
        false
    }

    /// Ends a frame: everything presented or panned since the last one is to show now.
    fn commit(&mut self) {}

    /// Whether [`Driver::pan`] can succeed in the current mode.
    fn can_pan(&self) -> bool {
        false
    }

    /// Moves the picture up by `lines`, or down if negative, without copying it. The lines that
    /// come into view may hold anything. After `false` the framework presents the whole frame.
    fn pan(&mut self, _lines: i32) -> bool {
        false
    }

    /// Loads the colours of an indexed or text mode, from entry 0.
    fn set_palette(&mut self, _colors: &[Rgb]) {}

    /// Turns the output on or off. After `false` the framework shows black in place of off.
    fn set_power(&mut self, _power: Power) -> bool {
        false
    }

    /// Whether the current mode has a border for [`Driver::set_border`].
    fn has_border(&self) -> bool {
        false
    }

    /// Colours the border with an entry of the palette.
    fn set_border(&mut self, _index: u8) {}

    /// Loads glyphs, in a text mode.
    fn load_font(&mut self, _font: &Font<'_>) {}

    /// Sets how attributes are read, in a text mode.
    fn set_text_style(&mut self, _style: TextStyle) {}

    /// Places or hides the cursor, in a text mode.
    fn set_text_cursor(&mut self, _cursor: Option<&Cursor>) {}
}

/// A rectangle of the frame on its way to the display, in the format of the mode.
#[derive(Clone, Copy, Debug)]
pub struct Update<'a> {
    pub(crate) area: Rect,
    /// The first byte of a line that it covers, and how many.
    pub(crate) left: usize,
    pub(crate) row_bytes: usize,
    pub(crate) bytes: &'a [u8],
    /// Where in `bytes` each line of the area starts, counted from the screen's left edge.
    /// Unsafe code relies on each having the bytes of [`Update::columns`] behind it.
    pub(crate) starts: &'a [usize],
    #[cfg(feature = "alloc")]
    pub(crate) extents: &'a [Extent],
}

impl<'a> Update<'a> {
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn new(
        area: Rect,
        bits: usize,
        bytes: &'a [u8],
        starts: &'a [usize],
        extents: &'a [Extent],
    ) -> Self {
        let left = usize::from(area.x) * bits / 8;
        Self { area, left, row_bytes: (area.right() * bits).div_ceil(8) - left, bytes, starts, extents }
    }

    /// An area one line high, whose pixels are in their places in `line`.
    #[cfg(feature = "alloc")]
    pub(crate) fn of_line(area: Rect, bits: usize, line: &'a [u8]) -> Self {
        let update = Self::new(area, bits, line, &[0], &[Extent::UNKNOWN]);
        assert!(area.height == 1 && update.columns().end <= line.len());
        update
    }

    /// The part that lies on some `lines` of the frame, if any does.
    #[cfg(feature = "alloc")]
    pub(crate) fn on_lines(&self, lines: Range<usize>) -> Option<Self> {
        let top = usize::from(self.area.y);
        let (start, end) = (lines.start.max(top), lines.end.min(self.area.bottom()));
        (start < end).then(|| Self {
            area: Rect { y: start as u16, height: (end - start) as u16, ..self.area },
            starts: &self.starts[start - top..end - top],
            extents: &self.extents[start - top..end - top],
            ..*self
        })
    }

    /// The rectangle. Below 8 bits a pixel it starts on a multiple of 8 pixels.
    #[inline]
    pub fn area(&self) -> Rect {
        self.area
    }

    /// The bytes of a line that the rectangle covers.
    #[inline]
    pub fn columns(&self) -> Range<usize> {
        self.left..self.left + self.row_bytes
    }

    /// The number of each line, and those of its bytes that [`Update::columns`] names.
    #[inline]
    pub fn rows(&self) -> impl Iterator<Item = (usize, &'a [u8])> + use<'a> {
        let (bytes, columns) = (self.bytes, self.columns());
        let rows = self.starts.iter().map(move |start| &bytes[start + columns.start..start + columns.end]);
        (self.area.y.into()..).zip(rows)
    }
}
