//! Quarter turns of the picture, for panels that are mounted sideways or upside down.

use crate::{Geometry, Mode, Rect};
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

/// How far the picture is turned clockwise on the panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(u8)]
pub enum Rotation {
    #[default]
    Upright = 0,
    /// The top of the picture lies along the right edge of the panel.
    Clockwise = 1,
    UpsideDown = 2,
    /// The top of the picture lies along the left edge of the panel.
    Anticlockwise = 3,
}

impl Rotation {
    /// Each by its degrees, as a head's `rotation` file has them.
    pub const NAMES: [(&str, Self); 4] = [
        ("0", Self::Upright),
        ("90", Self::Clockwise),
        ("180", Self::UpsideDown),
        ("270", Self::Anticlockwise),
    ];

    /// Whether the picture's lines run up or down the panel.
    pub const fn is_sideways(self) -> bool {
        matches!(self, Self::Clockwise | Self::Anticlockwise)
    }

    /// The picture's mode for the panel's, and the reverse.
    pub const fn mode(self, mode: Mode) -> Mode {
        match mode {
            Mode::Pixel { width, height, depth } if self.is_sideways() => Mode::pixel(height, width, depth),
            _ => mode,
        }
    }

    /// The geometry that clients draw in on a `panel`.
    pub(crate) const fn picture(self, panel: Geometry) -> Geometry {
        if self.is_sideways() { Geometry::packed(panel.height, panel.width, panel.format) } else { panel }
    }

    /// Where an area of the picture lies on the `panel`. It has to be inside the picture.
    pub(crate) fn place(self, area: Rect, panel: &Geometry) -> Rect {
        let Rect { x, y, width, height } = area;
        match self {
            Self::Upright => area,
            Self::Clockwise => Rect::new(panel.width - y - height, x, height, width),
            Self::UpsideDown => Rect::new(panel.width - x - width, panel.height - y - height, width, height),
            Self::Anticlockwise => Rect::new(y, panel.height - x - width, height, width),
        }
    }
}
