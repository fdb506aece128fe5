//! The wire format, and its decoder.
//!
//! A batch is a header and then requests with nothing between them. All numbers are little-endian.
//! The header is `VIS`, the version, and four bytes in which a refusal is explained. A request is a
//! 16-bit code, two zero bytes, the 32-bit length of its body, and the body.

use crate::{
    Error, Font, Geometry, GlyphSize, Glyphs, Info, Mode, Point, Pointer, Rect, Request, Rgb, SmoothGlyphs,
};
use core::ops::Range;
use zerocopy::{FromBytes, TryFromBytes};

/// The version of the format. A server takes no other.
pub const VERSION: u8 = 1;
/// The bytes before the first request, and also those before each request's body.
pub const HEADER_BYTES: usize = 8;
/// The most bytes in a batch.
pub const MAX_BATCH_BYTES: usize = 64 << 20;
/// The bytes in an identifier, which is padded with zeros.
pub const IDENTIFIER_BYTES: usize = 128;

pub(crate) const HEADER: [u8; HEADER_BYTES] = [b'V', b'I', b'S', VERSION, 0, 0, 0, 0];

/// Request codes. Those below `GLYPHS` are illumos's.
pub(crate) mod code {
    pub(crate) const SET_POINTER: u16 = 0x4618;
    pub(crate) const GET_POINTER: u16 = 0x4619;
    pub(crate) const MOVE_POINTER: u16 = 0x461a;
    pub(crate) const GET_POINTER_POSITION: u16 = 0x461b;
    pub(crate) const GET_IDENTIFIER: u16 = 0x5600;
    pub(crate) const DEV_INIT: u16 = 0x5601;
    pub(crate) const DEV_FINI: u16 = 0x5602;
    pub(crate) const CURSOR: u16 = 0x5603;
    pub(crate) const DISPLAY: u16 = 0x5605;
    pub(crate) const COPY: u16 = 0x5607;
    pub(crate) const CLEAR: u16 = 0x5608;
    pub(crate) const GET_COLOR_MAP: u16 = 0x5609;
    pub(crate) const PUT_COLOR_MAP: u16 = 0x560a;
    pub(crate) const GLYPHS: u16 = 0x5610;
    pub(crate) const FILL: u16 = 0x5611;
    pub(crate) const LOAD_FONT: u16 = 0x5612;
    pub(crate) const SET_TEXT_STYLE: u16 = 0x5613;
    pub(crate) const SET_BORDER: u16 = 0x5614;
    pub(crate) const SET_POWER: u16 = 0x5615;
    pub(crate) const SET_MODE: u16 = 0x5616;
    pub(crate) const SHOW: u16 = 0x5617;
    pub(crate) const GRANT: u16 = 0x5618;
    pub(crate) const FLUSH: u16 = 0x5619;
    pub(crate) const REVOKE: u16 = 0x561a;
    pub(crate) const CHECK_MODE: u16 = 0x561b;
    pub(crate) const SMOOTH_GLYPHS: u16 = 0x561f;
}

/// The depth that stands for a text mode in `SET_MODE`, and for a monochrome one.
pub(crate) const TEXT_DEPTH: u16 = 0;
pub(crate) const MONOCHROME_TEXT_DEPTH: u16 = 0x100;

/// A place in a batch. It borrows nothing, so that a server can answer each request in place.
#[derive(Clone, Debug)]
pub struct Reader {
    body: Range<usize>,
}

impl Reader {
    /// Checks the header of `batch`, and stands before its first request.
    #[inline]
    pub fn new(batch: &[u8]) -> Result<Self, Error> {
        match batch.first_chunk::<HEADER_BYTES>() {
            None => Err(Error::Short),
            Some(header) if header[..4] != HEADER[..4] => Err(Error::Version),
            Some(_) if batch.len() > MAX_BATCH_BYTES => Err(Error::TooLarge),
            Some(_) => Ok(Self { body: 0..HEADER_BYTES }),
        }
    }

    /// Decodes and checks the next request, if it is a run of smooth glyphs. Those are no [`Request`], so a server
    /// that draws them asks this before [`Reader::next`].
    pub fn next_smooth<'a>(
        &mut self,
        batch: &'a [u8],
        geometry: &Geometry,
    ) -> Result<Option<SmoothGlyphs<'a>>, Error> {
        let mut ahead = self.clone();
        let Some((code::SMOOTH_GLYPHS, body)) = ahead.next_undecoded(batch)? else { return Ok(None) };
        *self = ahead;
        SmoothGlyphs::decode(body, geometry).map(Some)
    }

    /// Decodes the next request. [`Request::check`] has yet to pass it.
    pub fn next<'a>(&mut self, batch: &'a [u8]) -> Result<Option<Request<'a>>, Error> {
        self.next_undecoded(batch)?.map(|(code, body)| decode(code, body)).transpose()
    }

    /// The code and the body of the next request.
    #[inline(always)]
    pub(crate) fn next_undecoded<'a>(&mut self, batch: &'a [u8]) -> Result<Option<(u16, &'a [u8])>, Error> {
        let rest = match batch.get(self.body.end..) {
            None | Some([]) => return Ok(None),
            Some(rest) => rest,
        };
        let (code, rest) = prefix::<u32>(rest)?;
        let (length, rest) = prefix::<u32>(rest)?;
        let body = rest.get(..length as usize).ok_or(Error::Short)?;
        let start = self.body.end + HEADER_BYTES;
        self.body = start..start + body.len();
        Ok(Some((u16::try_from(code).map_err(|_| Error::UnknownRequest)?, body)))
    }

    /// The body of the request last read.
    #[cfg(feature = "alloc")]
    pub(crate) fn body<'a>(&self, batch: &'a [u8]) -> &'a [u8] {
        &batch[self.body.clone()]
    }

    /// Puts `answer` at the end of the body of the request last decoded, which has room for it.
    pub fn answer(&self, batch: &mut [u8], answer: &[u8]) {
        let body = &mut batch[self.body.clone()];
        if let Some(start) = body.len().checked_sub(answer.len()) {
            body[start..].copy_from_slice(answer);
        }
    }
}

/// Records in the header of `batch` why it was refused.
pub fn explain(batch: &mut [u8], error: Error) {
    if let Some([b'V', b'I', b'S', _, low, high, ..]) = batch.first_chunk_mut::<HEADER_BYTES>() {
        [*low, *high] = error.code().to_le_bytes();
    }
}

pub(crate) fn explanation(batch: &[u8]) -> Option<Error> {
    let &[_, _, _, _, low, high] = batch.first_chunk()?;
    Error::from_code(u16::from_le_bytes([low, high]))
}

#[inline(always)]
fn prefix<T: FromBytes>(bytes: &[u8]) -> Result<(T, &[u8]), Error> {
    T::read_from_prefix(bytes).map_err(|_| Error::Short)
}

#[inline(always)]
fn whole<T: TryFromBytes>(bytes: &[u8]) -> Result<T, Error> {
    if bytes.len() != size_of::<T>() {
        return Err(Error::Short);
    }
    T::try_read_from_bytes(bytes).map_err(|_| Error::Invalid)
}

#[inline(always)]
pub(crate) fn decode(code: u16, body: &[u8]) -> Result<Request<'_>, Error> {
    let sized = |length: usize, request| if body.len() == length { Ok(request) } else { Err(Error::Short) };
    Ok(match code {
        code::GET_IDENTIFIER => sized(IDENTIFIER_BYTES, Request::GetIdentifier)?,
        code::DEV_INIT => sized(size_of::<Info>(), Request::DevInit)?,
        code::DEV_FINI => sized(0, Request::DevFini)?,
        code::CURSOR => Request::Cursor(whole(body)?),
        code::DISPLAY => prefix(body).map(|(area, data)| Request::Display { area, data })?,
        code::GLYPHS => {
            let ([x, y, count], rest) = prefix::<[u16; 3]>(body)?;
            let ([width, height, scale], cells) = prefix::<[u8; 3]>(rest)?;
            Request::Glyphs(Glyphs { x, y, size: GlyphSize { width, height, scale }, count, cells })
        }
        code::COPY => {
            let [left, top, width, height, x, y] = whole::<[u16; 6]>(body)?;
            Request::Copy { source: Rect::new(left, top, width, height), x, y }
        }
        code::CLEAR => Request::Clear(whole(body)?),
        code::FILL => {
            let (area, color) = prefix(body)?;
            Request::Fill { area, color: whole(color)? }
        }
        code::GET_COLOR_MAP | code::PUT_COLOR_MAP => {
            let ([first, count], entries) = prefix::<[u16; 2]>(body)?;
            let first = u8::try_from(first).map_err(|_| Error::Invalid)?;
            let colors =
                <[Rgb]>::ref_from_bytes_with_elems(entries, count.into()).map_err(|_| Error::Short)?;
            match code {
                code::GET_COLOR_MAP => Request::GetColorMap { first, count },
                _ => Request::PutColorMap { first, colors },
            }
        }
        code::SET_POINTER => Request::SetPointer(Pointer::ref_from_bytes(body).map_err(|_| Error::Short)?),
        code::GET_POINTER => sized(size_of::<Pointer>(), Request::GetPointer)?,
        code::MOVE_POINTER => Request::MovePointer(whole(body)?),
        code::GET_POINTER_POSITION => sized(size_of::<Point>(), Request::GetPointerPosition)?,
        code::LOAD_FONT => {
            let ([first, height], bitmaps) = prefix::<[u16; 2]>(body)?;
            Request::LoadFont(Font { first, height, bitmaps })
        }
        code::SET_TEXT_STYLE => Request::SetTextStyle(whole(body)?),
        code::SET_BORDER => Request::SetBorder(whole(body)?),
        code::SET_POWER => Request::SetPower(whole(body)?),
        code::SET_MODE | code::CHECK_MODE => {
            let mode = match whole::<[u16; 3]>(body)? {
                [columns, rows, TEXT_DEPTH] => Mode::text(columns, rows),
                [columns, rows, MONOCHROME_TEXT_DEPTH] => Mode::Text { columns, rows, monochrome: true },
                [width, height, depth] => Mode::pixel(width, height, u8::try_from(depth).unwrap_or(0)),
            };
            let mode = mode.checked().ok_or(Error::NoSuchMode)?;
            if code == code::SET_MODE { Request::SetMode(mode) } else { Request::CheckMode(mode) }
        }
        code::SHOW => Request::Show(whole(body)?),
        code::GRANT => {
            let (screen, uid) = prefix(body)?;
            Request::Grant { screen, uid: whole(uid)? }
        }
        code::REVOKE => Request::Revoke(whole(body)?),
        code::FLUSH => Request::Flush(whole(body)?),
        _ => return Err(Error::UnknownRequest),
    })
}
