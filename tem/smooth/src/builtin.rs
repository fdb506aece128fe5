//! The outline faces inside the program. A page of them takes memory only once a glyph on it is drawn.

use tem_outline::Typeface;

static TEXT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/text"));
static ICONS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/icons"));
static EMOJI: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/emoji"));

/// DejaVu Sans Mono, in four styles.
pub fn text() -> Typeface {
    Typeface::built_in(TEXT)
}

/// The Nerd Font icons.
pub fn icons() -> Typeface {
    Typeface::built_in(ICONS)
}

/// Noto Emoji, which is in the colour of the text.
pub fn emoji() -> Typeface {
    Typeface::built_in(EMOJI)
}
