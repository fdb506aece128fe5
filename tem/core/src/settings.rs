//! What the console's owner chooses for a screen, as against what programs set.

use core::{fmt, str::FromStr};

use crate::{ANSI_COLORS, Attrs, Color, CursorStyle, Error, Rgb};

/// The kind of terminal that a screen is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Emulation {
    /// xterm, with the VT52 to VT420 inside it.
    #[default]
    Vt,
    /// The illumos console.
    Sun,
    /// ASCII controls only.
    Dumb,
}

impl Emulation {
    const ALL: [Self; 3] = [Self::Vt, Self::Sun, Self::Dumb];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Vt => "vt",
            Self::Sun => "sun",
            Self::Dumb => "dumb",
        }
    }

    /// The terminfo entry that describes it: the value for `TERM`.
    pub const fn term(self) -> &'static str {
        match self {
            Self::Vt => "xterm-256color",
            Self::Sun => "sun-color",
            Self::Dumb => "dumb",
        }
    }
}

impl fmt::Display for Emulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Emulation {
    type Err = Error;

    /// Also takes wscons's `vt100`, and `xterm`.
    fn from_str(name: &str) -> Result<Self, Error> {
        let name = if matches!(name, "vt100" | "xterm") { "vt" } else { name };
        Self::ALL.into_iter().find(|emulation| emulation.name() == name).ok_or(Error::UnknownEmulation)
    }
}

/// What a reset returns to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Defaults {
    pub foreground: Color,
    pub background: Color,
    /// The attributes that `SGR 0` leaves set.
    pub attrs: Attrs,
    /// The first sixteen colours of the palette.
    pub colors: [Rgb; 16],
    pub cursor: CursorStyle,
    /// Alt sets the eighth bit instead of sending ESC first.
    pub meta_eighth_bit: bool,
    /// Output and keys are UTF-8, not one byte a character.
    pub utf8: bool,
}

impl Defaults {
    pub const STANDARD: Self = Self {
        foreground: Color::Indexed(7),
        background: Color::Indexed(0),
        attrs: Attrs::empty(),
        colors: ANSI_COLORS,
        cursor: CursorStyle { shape: crate::CursorShape::Block, blinking: false },
        meta_eighth_bit: false,
        utf8: true,
    };
}

impl Default for Defaults {
    fn default() -> Self {
        Self::STANDARD
    }
}

/// The owner's further choices. Start from [`Options::default`], or from those in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// A reset leaves mode 2027 set: a grapheme cluster takes one cell or two, whatever its parts would.
    pub grapheme_clusters: bool,
    /// `CSI 2 J` puts the text of the primary screen into history before it erases it.
    pub clear_to_history: bool,
    /// Sixel images are taken, and programs are told so. It is for displays that can show them.
    pub images: bool,
    /// Text that programs offer for pasting (OSC 52) goes to the host, and they are told so.
    pub selection: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { grapheme_clusters: false, clear_to_history: false, images: true, selection: false }
    }
}
