//! The outline faces inside the program. A page of them takes memory only once a glyph on it is drawn.

use tem_outline::Typeface;

/// An array, as the bytes behind a slice may be copied into each crate that names them.
macro_rules! file {
    ($(#[$doc:meta])* $visibility:vis $name:ident = $file:literal) => {
        $(#[$doc])*
        $visibility static $name: [u8; include_bytes!(concat!(env!("OUT_DIR"), $file)).len()] =
            *include_bytes!(concat!(env!("OUT_DIR"), $file));
    };
}

file!(
    /// The file of [`text`].
    pub TEXT = "/text"
);
file!(ICONS = "/icons");
file!(EMOJI = "/emoji");

/// DejaVu Sans Mono, in four styles.
pub fn text() -> Typeface {
    Typeface::built_in(&TEXT)
}

/// The Nerd Font icons.
pub fn icons() -> Typeface {
    Typeface::built_in(&ICONS)
}

/// Noto Emoji, which is in the colour of the text.
pub fn emoji() -> Typeface {
    Typeface::built_in(&EMOJI)
}
