//! Backlight, brightness and contrast, for displays that have no such controls.

use crate::Rgb;

/// Each runs from 0 to [`Levels::MAX`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels {
    /// Scales all light: black at 0, unchanged at the top.
    pub backlight: u8,
    /// Adds to every primary, from less half its range to plus half.
    pub brightness: u8,
    /// Scales the distance from middle grey, from none to double.
    pub contrast: u8,
}

impl Levels {
    pub const MAX: u8 = 100;
    /// The levels that change nothing.
    pub const NEUTRAL: Self = Self { backlight: 100, brightness: 50, contrast: 50 };

    pub(super) fn is_valid(self) -> bool {
        self.backlight.max(self.brightness).max(self.contrast) <= Self::MAX
    }

    pub(super) fn curve(self) -> Curve {
        let [backlight, brightness, contrast] =
            [self.backlight, self.brightness, self.contrast].map(i32::from);
        Curve(core::array::from_fn(|level| {
            let adjusted = (level as i32 - 128) * contrast / 50 + 128 + (brightness - 50) * 255 / 100;
            (adjusted.clamp(0, 255) * backlight / 100) as u8
        }))
    }
}

/// What each level of a primary becomes.
pub(super) struct Curve(pub(super) [u8; 256]);

impl Curve {
    #[inline]
    pub(super) fn apply(&self, color: Rgb) -> Rgb {
        let [red, green, blue] = [color.red, color.green, color.blue].map(|level| self.0[usize::from(level)]);
        Rgb::new(red, green, blue)
    }
}
