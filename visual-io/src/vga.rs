//! The VGA register sequences that both a driver and the polled path need.
//!
//! Each is given as accesses to `out`, which makes them or records them in a descriptor.

use crate::polled::{Access, RegisterWrite};
use crate::{Cursor, Font, Geometry, Kind, Rgb, TextStyle};

/// Index ports. The data port of each is the next one.
pub const SEQUENCER: u16 = 0x3c4;
pub const GRAPHICS: u16 = 0x3ce;
pub const CRTC: u16 = 0x3d4;
const ATTRIBUTE: u16 = 0x3c0;
const INPUT_STATUS: u16 = 0x3da;
const DAC_WRITE_INDEX: u16 = 0x3c8;
const DAC_DATA: u16 = 0x3c9;
/// In the attribute index: gives the palette back to the display.
const PALETTE_ENABLE: u8 = 0x20;

/// The rows of each text mode, with the scan lines of its cells.
pub const TEXT_ROWS: [(u16, u16); 8] =
    [(25, 16), (28, 14), (30, 16), (35, 10), (40, 10), (43, 8), (50, 8), (60, 8)];

/// The scan lines of a cell in the text modes with this many rows.
pub fn cell_height(rows: u16) -> Option<u16> {
    TEXT_ROWS.iter().find(|&&(known, _)| known == rows).map(|&(_, height)| height)
}

/// Where register accesses go.
pub type Out<'o> = dyn FnMut(RegisterWrite) + 'o;

/// Writes a port.
#[inline]
pub fn port(out: &mut Out<'_>, address: u16, value: u8) {
    out(RegisterWrite { access: Access::Port8, address, value: value.into() });
}

/// Writes a register of the sequencer, the graphics controller or the CRT controller.
#[inline]
pub fn indexed(out: &mut Out<'_>, address: u16, index: u8, value: u8) {
    out(RegisterWrite { access: Access::Port16, address, value: u16::from_le_bytes([index, value]) });
}

/// Writes registers of the attribute controller, then turns the picture on.
pub fn attributes(out: &mut Out<'_>, registers: impl IntoIterator<Item = (u8, u8)>) {
    // The port takes an index and a value in turn; this read makes it expect an index.
    out(RegisterWrite { access: Access::PortRead, address: INPUT_STATUS, value: 0 });
    for (index, value) in registers {
        // Only the first 16 registers need the picture off while they are written.
        port(out, ATTRIBUTE, if index < 16 { index } else { index | PALETTE_ENABLE });
        port(out, ATTRIBUTE, value);
    }
    port(out, ATTRIBUTE, PALETTE_ENABLE);
}

/// Takes the palette from the display, which goes blank until the next [`attributes`].
pub fn hide_palette(out: &mut Out<'_>) {
    out(RegisterWrite { access: Access::PortRead, address: INPUT_STATUS, value: 0 });
    port(out, ATTRIBUTE, 0);
}

/// Makes colour `n` of a 16-colour mode entry `n` of the palette.
pub fn identity_attributes(out: &mut Out<'_>) {
    attributes(out, (0..16).map(|index| (index, index)));
}

/// Loads the palette from entry 0, into a converter with `bits` for each primary.
pub fn palette(out: &mut Out<'_>, colors: &[Rgb], bits: u8) {
    port(out, DAC_WRITE_INDEX, 0);
    for level in colors.iter().flat_map(|color| [color.red, color.green, color.blue]) {
        port(out, DAC_DATA, level >> (8 - bits));
    }
}

/// Directs writes and reads to one plane.
pub fn select_plane(out: &mut Out<'_>, plane: u8) {
    indexed(out, SEQUENCER, 2, 1 << plane);
    indexed(out, GRAPHICS, 4, plane);
}

/// Puts the plane that holds the font at the start of the VGA's window.
pub fn expose_font(out: &mut Out<'_>) {
    select_plane(out, 2);
    indexed(out, SEQUENCER, 4, 0x06);
    indexed(out, GRAPHICS, 5, 0x00);
    indexed(out, GRAPHICS, 6, 0x04);
}

/// Puts the cells back at 0xB8000.
pub fn expose_text(out: &mut Out<'_>) {
    indexed(out, SEQUENCER, 2, 0x03);
    indexed(out, SEQUENCER, 4, 0x02);
    indexed(out, GRAPHICS, 4, 0x00);
    indexed(out, GRAPHICS, 5, 0x10);
    indexed(out, GRAPHICS, 6, 0x0e);
}

/// Each glyph of a checked `font`, with its offset in the font plane.
pub fn glyph_slots<'f>(font: &Font<'f>) -> impl Iterator<Item = (usize, &'f [u8])> + use<'f> {
    let offsets = (usize::from(font.first)..).map(|glyph| glyph / 256 * 0x4000 + glyph % 256 * 32);
    offsets.zip(font.bitmaps.chunks_exact(font.height.into()))
}

/// Sets how a text mode reads attributes.
pub fn text_style(out: &mut Out<'_>, geometry: &Geometry, style: TextStyle) {
    let monochrome = geometry.format.kind == Kind::MonochromeText;
    // Bit 2 extends the line-drawing glyphs into the ninth column.
    let mode_control = 0x04 | u8::from(monochrome) << 1 | u8::from(style.blink) << 3;
    indexed(out, SEQUENCER, 3, if style.glyphs_512 { 0x04 } else { 0 });
    // With 512 glyphs bit 3 is taken out of the colours, so that both halves look alike.
    let colors = if style.glyphs_512 { 8 } else { 16 };
    attributes(out, (0..16).map(|index| (index, index % colors)).chain([(0x10, mode_control)]));
}

/// Places the cursor in a text mode that is `columns` wide, or hides it.
#[inline]
pub fn text_cursor(out: &mut Out<'_>, columns: u16, cursor: Option<&Cursor>) {
    let Some(cursor) = cursor else { return indexed(out, CRTC, 0x0a, 0x20) };
    let [high, low] = cursor.area.y.wrapping_mul(columns).wrapping_add(cursor.area.x).to_be_bytes();
    indexed(out, CRTC, 0x0e, high);
    indexed(out, CRTC, 0x0f, low);
    indexed(out, CRTC, 0x0a, cursor.first_line);
    indexed(out, CRTC, 0x0b, cursor.last_line);
}
