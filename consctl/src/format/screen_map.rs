//! Screen maps (`.scm`): the glyph number to draw for each byte of output.

use tem_input::text;

use super::{gzip, uuencode};
use crate::error::{Error, error};

/// Reads a raw or uuencoded screen map, gzipped or not.
///
/// # Errors
/// The file is damaged or does not hold 256 entries.
pub fn parse(file: &[u8]) -> Result<[u8; 256], Error> {
    let file = gzip::unwrap(file)?;
    let decoded = match text::decode(&file) {
        Ok(text) => uuencode::decode(&text)?,
        Err(_) => None,
    };
    let map = decoded.as_deref().unwrap_or(&file);
    map.try_into()
        .map_err(|_| error!("a screen map has 256 bytes, raw or uuencoded, and this has {}", map.len()))
}
