//! PNG files, made from the PPM picture that tem gives of a screen.

use alloc::vec::Vec;

use miniz_oxide::DataFormat;
use miniz_oxide::deflate::core::{CompressorOxide, TDEFLFlush, TDEFLStatus, compress_to_output};

use super::bytes::reserve;
use crate::error::{Result, bail, error};

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// 8 bits a channel, RGB, and the only compression, filtering and (no) interlacing.
const RGB_8: [u8; 5] = [8, 2, 0, 0, 0];
const NO_FILTER: &[u8] = &[0];

pub(crate) fn from_ppm(ppm: &[u8]) -> Result<Vec<u8>> {
    let (width, height, pixels) = parse_ppm(ppm).ok_or_else(|| error!("the picture is not a binary PPM"))?;
    let mut compressor = CompressorOxide::default();
    compressor.set_format_and_level(DataFormat::Zlib, 1);
    let mut data = Vec::new();
    let mut compress = |input, flush| {
        let keep = |output: &[u8]| reserve(&mut data, output.len()).map(|()| data.extend(output)).is_ok();
        match compress_to_output(&mut compressor, input, flush, keep) {
            (TDEFLStatus::Okay | TDEFLStatus::Done, _) => Ok(()),
            _ => bail!("there is not enough memory"),
        }
    };
    for row in pixels.chunks_exact(3 * width as usize) {
        compress(NO_FILTER, TDEFLFlush::None)?;
        compress(row, TDEFLFlush::None)?;
    }
    compress(&[], TDEFLFlush::Finish)?;

    let mut png = SIGNATURE.to_vec();
    append_chunk(&mut png, b"IHDR", &[&width.to_be_bytes()[..], &height.to_be_bytes(), &RGB_8].concat())?;
    append_chunk(&mut png, b"IDAT", &data)?;
    append_chunk(&mut png, b"IEND", &[])?;
    Ok(png)
}

fn parse_ppm(ppm: &[u8]) -> Option<(u32, u32, &[u8])> {
    let mut fields = ppm.strip_prefix(b"P6\n")?.splitn(4, u8::is_ascii_whitespace);
    let mut number = || str::from_utf8(fields.next()?).ok()?.parse::<u16>().ok().map(u32::from);
    let (width, height, maximum) = (number()?, number()?, number()?);
    let pixels = fields.next()?;
    let whole = !pixels.is_empty() && pixels.len() == 3 * width as usize * height as usize;
    (maximum == 255 && whole).then_some((width, height, pixels))
}

fn append_chunk(png: &mut Vec<u8>, kind: &[u8; 4], data: &[u8]) -> Result<()> {
    reserve(png, data.len() + 12)?;
    png.extend((data.len() as u32).to_be_bytes());
    let start = png.len();
    png.extend(kind);
    png.extend(data);
    png.extend(crc32fast::hash(&png[start..]).to_be_bytes());
    Ok(())
}
