//! The mouse pointer, which visual_io calls the cursor.

use crate::{Error, Rgb};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, KnownLayout, Unaligned};

/// A position in pixels, which may lie off the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
#[doc(alias = "vis_cursorpos")]
pub struct Point {
    pub x: i16,
    pub y: i16,
}

/// Which parts of a [`Pointer`] `VIS_SETCURSOR` sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(transparent)]
#[doc(alias(
    "VIS_CURSOR_SETCURSOR",
    "VIS_CURSOR_SETPOSITION",
    "VIS_CURSOR_SETHOTSPOT",
    "VIS_CURSOR_SETCOLORMAP",
    "VIS_CURSOR_SETSHAPE",
    "VIS_CURSOR_SETALL"
))]
pub struct PointerFields(u16);

bitflags::bitflags! {
    impl PointerFields: u16 {
        const ENABLED = 1;
        const POSITION = 2;
        const HOT_SPOT = 4;
        const COLORS = 8;
        const SHAPE = 0x10;
    }
}

/// The pointer's state. It floats over the frame: drawing and copying never see it.
///
/// It is packed so that a request can borrow it from any place in a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C, packed)]
#[doc(alias("vis_cursor", "vis_cursorcmap"))]
pub struct Pointer {
    pub set: PointerFields,
    /// Not 0 when it shows.
    pub enabled: u16,
    /// Where the hot spot is on the screen.
    pub position: Point,
    /// Where the hot spot is in the shape.
    pub hot_spot: Point,
    /// For the clear and the set bits of `image`.
    pub colors: [Rgb; 2],
    pub width: u8,
    pub height: u8,
    /// A line each, with the leftmost pixel in the high bit of the first byte.
    pub image: [[u8; 8]; 64],
    /// The same, set where the pointer is opaque.
    pub mask: [[u8; 8]; 64],
}

impl Pointer {
    /// The greatest width and height.
    pub const MAX_SIZE: u8 = 64;

    pub(crate) fn check(&self) -> Result<(), Error> {
        let (set, Point { x, y }) = (self.set, self.hot_spot);
        let inside = 0..i16::from(Self::MAX_SIZE);
        let bad_shape = set.contains(PointerFields::SHAPE) && self.width.max(self.height) > Self::MAX_SIZE;
        let bad_spot = set.contains(PointerFields::HOT_SPOT) && !(inside.contains(&x) && inside.contains(&y));
        if bad_shape || bad_spot || !PointerFields::all().contains(set) {
            Err(Error::Invalid)
        } else {
            Ok(())
        }
    }
}

impl Default for Pointer {
    /// A white arrow with a black edge, hidden, at the top left.
    fn default() -> Self {
        let mut arrow = Self::new_zeroed();
        (arrow.set, arrow.colors) = (PointerFields::all(), [Rgb::BLACK, Rgb::WHITE]);
        (arrow.width, arrow.height) = (12, 17);
        let opaque = |x: i32, y: i32| x >= 0 && x <= y && 5 * x + 11 * (y - 16) <= 0;
        for (x, y) in (0..12).flat_map(|x| (0..17).map(move |y| (x, y))).filter(|&(x, y)| opaque(x, y)) {
            let (line, byte, bit) = (y as usize, x as usize / 8, 0x80 >> (x % 8));
            arrow.mask[line][byte] |= bit;
            if opaque(x - 1, y) && opaque(x + 1, y) && opaque(x, y + 1) {
                arrow.image[line][byte] |= bit;
            }
        }
        arrow
    }
}
