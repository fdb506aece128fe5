//! Glyphs that are PNG files, as in Noto Color Emoji.

use alloc::vec;
use alloc::vec::Vec;

use skrifa::bitmap::BitmapData;
use skrifa::instance::Size;
use skrifa::{GlyphId, MetadataProvider};
use tem_outline::{Builder, Rgba};
use zune_png::PngDecoder;
use zune_png::zune_core::bytestream::ZCursor;
use zune_png::zune_core::options::DecoderOptions;

use crate::{Error, Source};

/// Pictures are kept large enough to be magnified, and small enough for all of Unicode's emoji to fit in a font.
const KEPT_SIDES: (usize, usize) = (32, 48);
const MAX_PNG_SIDE: usize = 512;

/// Adds the glyph, shrunk to `side` pixels, if it is a picture.
pub(crate) fn add(
    builder: &mut Builder,
    source: &Source,
    glyph: GlyphId,
    side: usize,
) -> Result<Option<tem_outline::GlyphId>, Error> {
    let side = side.clamp(KEPT_SIDES.0, KEPT_SIDES.1);
    let bitmap = source.font.bitmap_strikes().glyph_for_size(Size::new(side as f32), glyph);
    let Some(BitmapData::Png(file)) = bitmap.map(|bitmap| bitmap.data) else { return Ok(None) };
    let (width, pixels) = decode(file).ok_or(Error::Damaged)?;
    let (width, pixels) = shrink(pixels.as_chunks().0, width, side);
    Ok(Some(builder.add_picture(width, &pixels)?))
}

/// The width, and four bytes for each pixel.
fn decode(file: &[u8]) -> Option<(usize, Vec<u8>)> {
    let options = DecoderOptions::default()
        .set_max_width(MAX_PNG_SIDE)
        .set_max_height(MAX_PNG_SIDE)
        .png_set_add_alpha_channel(true)
        .png_set_strip_to_8bit(true);
    let mut decoder = PngDecoder::new_with_options(ZCursor::new(file), options);
    let bytes = decoder.decode_raw().ok()?;
    let (width, height) = decoder.dimensions().filter(|&(width, height)| width * height != 0)?;
    let bytes = match bytes.len() / (width * height) {
        4 => bytes,
        3 => bytes.as_chunks().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]).collect(),
        2 => bytes.as_chunks().0.iter().flat_map(|&[grey, opacity]| [grey, grey, grey, opacity]).collect(),
        _ => return None,
    };
    Some((width, bytes))
}

/// Each new pixel is the mean of those that it stands for, weighted by their opacity.
fn shrink(pixels: &[Rgba], width: usize, side: usize) -> (usize, Vec<Rgba>) {
    let height = pixels.len() / width;
    let longest = width.max(height).max(side);
    let [new_width, new_height] = [width, height].map(|length| (length * side).div_ceil(longest));
    let mut shrunk = vec![[0; 4]; new_width * new_height];
    for (y, row) in shrunk.chunks_mut(new_width).enumerate() {
        let lines = y * height / new_height..(y + 1) * height / new_height;
        for (x, new) in row.iter_mut().enumerate() {
            let columns = x * width / new_width..(x + 1) * width / new_width;
            let (mut red, mut green, mut blue, mut opacity) = (0, 0, 0, 0);
            for line in lines.clone() {
                for pixel in &pixels[line * width..][columns.clone()] {
                    let weight = u64::from(pixel[3]);
                    red += u64::from(pixel[0]) * weight;
                    green += u64::from(pixel[1]) * weight;
                    blue += u64::from(pixel[2]) * weight;
                    opacity += weight;
                }
            }
            let mean = |sum: u64| sum.checked_div(opacity).unwrap_or(0) as u8;
            *new =
                [mean(red), mean(green), mean(blue), (opacity / (lines.len() * columns.len()) as u64) as u8];
        }
    }
    (new_width, shrunk)
}
