//! A picture of the display.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, Result};

/// Rows of red, green and blue bytes.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub rgb: Vec<u8>,
}

impl Picture {
    /// Reads what QEMU's `screendump` writes.
    pub fn from_ppm(ppm: &[u8]) -> Option<Self> {
        let mut parts = ppm.strip_prefix(b"P6\n")?.splitn(4, u8::is_ascii_whitespace);
        let mut number = || str::from_utf8(parts.next()?).ok()?.parse::<usize>().ok();
        let (width, height, _maximum) = (number()?, number()?, number()?);
        let pixels = parts.next()?;
        // Older versions of QEMU pad each row to whole words.
        let stride = pixels.len().checked_div(height).filter(|&stride| stride >= (width * 3).max(1))?;
        let rows: Vec<_> = pixels.chunks_exact(stride).take(height).map(|row| &row[..width * 3]).collect();
        Some(Self { width, height, rgb: rows.concat() })
    }

    /// Writes a PNG file.
    pub fn save(&self, path: &Path) -> Result<()> {
        let write = || -> Result<()> {
            let file = BufWriter::new(File::create(path)?);
            let mut encoder = png::Encoder::new(file, self.width as u32, self.height as u32);
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_filter(png::Filter::NoFilter);
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&self.rgb)?;
            Ok(writer.finish()?)
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }
}
