//! The gzip wrapper (RFC 1952).

use alloc::borrow::Cow;
use alloc::vec::Vec;

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus};

use super::MAX_FILE_BYTES;
use super::bytes::{Reader, reserve};
use crate::error::{Result, bail, error};

const MAGIC: &[u8] = &[0x1f, 0x8b, 8];
const HAS_HEADER_CRC: u8 = 2;
const HAS_EXTRA: u8 = 4;
const HAS_NAME: u8 = 8;
const HAS_COMMENT: u8 = 16;

/// The file's content: unzipped if it is gzipped, else as it is.
pub(crate) fn unwrap(file: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !file.starts_with(MAGIC) {
        return Ok(Cow::Borrowed(file));
    }
    let mut reader = Reader(file);
    let mut content = Vec::new();
    let mut state = InflateState::new_boxed(DataFormat::Raw);
    while reader.0.starts_with(MAGIC) {
        let start = content.len();
        skip_header(&mut reader)?;
        state.reset(DataFormat::Raw);
        inflate_member(&mut state, &mut reader, &mut content)?;
        let (crc, length) = (reader.u32_le("gzip trailer")?, reader.u32_le("gzip trailer")?);
        if crc != crc32fast::hash(&content[start..]) as usize || length != content.len() - start {
            bail!("the gzip data is damaged: its checksum does not match");
        }
    }
    Ok(Cow::Owned(content))
}

/// A gzip file of `content`.
pub(crate) fn wrap(content: &[u8]) -> Vec<u8> {
    let deflated = miniz_oxide::deflate::compress_to_vec(content, 6);
    let (crc, length) = (crc32fast::hash(content).to_le_bytes(), (content.len() as u32).to_le_bytes());
    [MAGIC, &[0; 7], &deflated, &crc, &length].concat()
}

fn skip_header(reader: &mut Reader) -> Result<()> {
    const PART: &str = "gzip header";
    let [_, _, _, flags, ..] = reader.array::<10>(PART)?;
    if flags & HAS_EXTRA != 0 {
        let length = reader.u16_le(PART)?;
        reader.take(length.into(), PART)?;
    }
    for string in [HAS_NAME, HAS_COMMENT] {
        while flags & string != 0 && reader.array(PART)? != [0] {}
    }
    if flags & HAS_HEADER_CRC != 0 {
        reader.take(2, PART)?;
    }
    Ok(())
}

fn inflate_member(state: &mut InflateState, reader: &mut Reader, content: &mut Vec<u8>) -> Result<()> {
    let mut chunk = [0; 4096];
    loop {
        let step = inflate(state, reader.0, &mut chunk, MZFlush::None);
        reader.0 = &reader.0[step.bytes_consumed..];
        if content.len() + step.bytes_written > MAX_FILE_BYTES {
            bail!("once unzipped it is over the limit of {} MiB", MAX_FILE_BYTES >> 20);
        }
        reserve(content, step.bytes_written)?;
        content.extend_from_slice(&chunk[..step.bytes_written]);
        let status = step.status.map_err(|cause| match cause {
            MZError::Buf => error!("the gzip data is cut short"),
            _ => error!("the gzip data is damaged"),
        })?;
        if status == MZStatus::StreamEnd {
            return Ok(());
        }
    }
}
