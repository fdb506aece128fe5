//! Writing requests into a borrowed buffer.

use crate::wire::{self, HEADER_BYTES, code};
use crate::{
    Color, Error, GlyphSize, Info, Mode, Point, Pointer, Rect, Request, SmoothSize, TextCell, Transport,
};
use zerocopy::{FromBytes, IntoBytes};

/// The bytes of a glyph run before its cells: the request's header, position, count and size.
const RUN_HEADER_BYTES: usize = HEADER_BYTES + 9;

/// Requests waiting to be sent in one call. A request that does not fit gives [`Error::Full`] and
/// leaves the batch as it was: submit it, and go on.
#[derive(Debug)]
pub struct Batch<'b> {
    buffer: &'b mut [u8],
    length: usize,
}

impl<'b> Batch<'b> {
    /// An empty batch.
    ///
    /// # Panics
    /// If `buffer` cannot hold the header, [`wire::HEADER_BYTES`].
    #[inline]
    pub fn new(buffer: &'b mut [u8]) -> Self {
        buffer[..HEADER_BYTES].copy_from_slice(&wire::HEADER);
        Self { buffer, length: HEADER_BYTES }
    }

    /// Whether it holds no request.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.length == HEADER_BYTES
    }

    /// The bytes still free. A request takes at most 32 beyond its data.
    #[inline]
    pub fn room(&self) -> usize {
        self.buffer.len() - self.length
    }

    /// The batch as it goes on the wire.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Sends the requests, if there are any, and empties the batch whatever the outcome.
    #[inline]
    pub fn submit(&mut self, transport: &mut (impl Transport + ?Sized)) -> Result<(), Error> {
        if self.is_empty() {
            return Ok(());
        }
        let sent = &mut self.buffer[..core::mem::replace(&mut self.length, HEADER_BYTES)];
        transport.call(sent).map_err(|error| {
            let exact = wire::explanation(sent).unwrap_or(error);
            sent[..HEADER_BYTES].copy_from_slice(&wire::HEADER);
            exact
        })
    }

    /// Adds a request.
    #[inline(always)]
    pub fn push(&mut self, request: Request<'_>) -> Result<(), Error> {
        match request {
            Request::GetIdentifier => self.ask(code::GET_IDENTIFIER, &[], wire::IDENTIFIER_BYTES),
            Request::DevInit => self.ask(code::DEV_INIT, &[], size_of::<Info>()),
            Request::DevFini => self.tell(code::DEV_FINI, &[], &[]),
            Request::Cursor(cursor) => self.tell(code::CURSOR, cursor.as_bytes(), &[]),
            Request::Display { area, data } => self.tell(code::DISPLAY, area.as_bytes(), data),
            Request::Glyphs(run) => {
                self.tell(code::GLYPHS, &run_fields(run.x, run.y, run.count, run.size), run.cells)
            }
            Request::Copy { source, x, y } => self.tell(code::COPY, source.as_bytes(), [x, y].as_bytes()),
            Request::Clear(color) => self.tell(code::CLEAR, color.as_bytes(), &[]),
            Request::Fill { area, color } => self.tell(code::FILL, area.as_bytes(), color.as_bytes()),
            Request::GetColorMap { first, count } => {
                self.ask(code::GET_COLOR_MAP, [first.into(), count].as_bytes(), 3 * usize::from(count))
            }
            Request::PutColorMap { first, colors } => {
                let count = u16::try_from(colors.len()).map_err(|_| Error::Invalid)?;
                self.tell(code::PUT_COLOR_MAP, [first.into(), count].as_bytes(), colors.as_bytes())
            }
            Request::SetPointer(pointer) => self.tell(code::SET_POINTER, pointer.as_bytes(), &[]),
            Request::GetPointer => self.ask(code::GET_POINTER, &[], size_of::<Pointer>()),
            Request::MovePointer(point) => self.tell(code::MOVE_POINTER, point.as_bytes(), &[]),
            Request::GetPointerPosition => self.ask(code::GET_POINTER_POSITION, &[], size_of::<Point>()),
            Request::LoadFont(font) => {
                self.tell(code::LOAD_FONT, [font.first, font.height].as_bytes(), font.bitmaps)
            }
            Request::SetTextStyle(style) => self.tell(code::SET_TEXT_STYLE, style.as_bytes(), &[]),
            Request::SetBorder(index) => self.tell(code::SET_BORDER, &[index], &[]),
            Request::SetPower(power) => self.tell(code::SET_POWER, power.as_bytes(), &[]),
            Request::SetMode(mode) => self.tell(code::SET_MODE, mode_fields(mode)?.as_bytes(), &[]),
            Request::CheckMode(mode) => self.tell(code::CHECK_MODE, mode_fields(mode)?.as_bytes(), &[]),
            Request::Show(screen) => self.tell(code::SHOW, screen.as_bytes(), &[]),
            Request::Grant { screen, uid } => self.tell(code::GRANT, screen.as_bytes(), uid.as_bytes()),
            Request::Revoke(screen) => self.tell(code::REVOKE, screen.as_bytes(), &[]),
            Request::Flush(area) => self.tell(code::FLUSH, area.as_bytes(), &[]),
        }
    }

    /// Adds a display request for a text mode, and gives its cells, row by row, to be filled in.
    #[inline]
    pub fn cells(&mut self, area: Rect) -> Result<&mut [TextCell], Error> {
        let data = self.reserve(code::DISPLAY, area.as_bytes(), area.area() * size_of::<TextCell>())?;
        <[TextCell]>::mut_from_bytes(data).map_err(|_| Error::Short)
    }

    /// Starts a run of glyphs whose top left pixel is at `x`, `y`. It needs room for one cell.
    #[inline]
    pub fn glyphs(&mut self, x: u16, y: u16, size: GlyphSize) -> Result<GlyphRun<'_>, Error> {
        let free = &mut self.buffer[self.length..];
        let (header, free) = free.split_first_chunk_mut().ok_or(Error::Full)?;
        if free.len() < size.cell_bytes() {
            return Err(Error::Full);
        }
        Ok(GlyphRun { header, free, batch_length: &mut self.length, x, y, size, count: 0 })
    }

    /// Adds a run of `count` smooth glyphs whose top left pixel is at `x`, `y`, and gives its cells to be written:
    /// each is its foreground and background as the bytes of a [`Color`], then its rows.
    #[inline]
    pub fn smooth_glyphs(
        &mut self,
        x: u16,
        y: u16,
        size: SmoothSize,
        count: u16,
    ) -> Result<&mut [u8], Error> {
        let fields = [x, y, count, u16::from_le_bytes([size.width, size.height])];
        self.reserve(code::SMOOTH_GLYPHS, fields.as_bytes(), usize::from(count) * size.cell_bytes())
    }

    #[inline(always)]
    fn tell(&mut self, code: u16, fields: &[u8], data: &[u8]) -> Result<(), Error> {
        self.reserve(code, fields, data.len()).map(|room| room.copy_from_slice(data))
    }

    fn ask(&mut self, code: u16, fields: &[u8], answer_bytes: usize) -> Result<(), Error> {
        self.reserve(code, fields, answer_bytes).map(|room| room.fill(0))
    }

    #[inline(always)]
    fn reserve(&mut self, code: u16, fields: &[u8], data_bytes: usize) -> Result<&mut [u8], Error> {
        let body_bytes = fields.len() + data_bytes;
        let request = self.buffer[self.length..].get_mut(..HEADER_BYTES + body_bytes).ok_or(Error::Full)?;
        self.length += request.len();
        let (header, body) = request.split_at_mut(HEADER_BYTES);
        header.copy_from_slice([code.into(), body_bytes as u32].as_bytes());
        let (start, data) = body.split_at_mut(fields.len());
        start.copy_from_slice(fields);
        Ok(data)
    }
}

fn mode_fields(mode: Mode) -> Result<[u16; 3], Error> {
    Ok(match mode.checked().ok_or(Error::NoSuchMode)? {
        Mode::Text { columns, rows, monochrome: false } => [columns, rows, wire::TEXT_DEPTH],
        Mode::Text { columns, rows, monochrome: true } => [columns, rows, wire::MONOCHROME_TEXT_DEPTH],
        Mode::Pixel { width, height, depth } => [width, height, depth.into()],
    })
}

#[inline]
fn run_fields(x: u16, y: u16, count: u16, size: GlyphSize) -> [u8; 9] {
    let mut fields = [0; 9];
    fields[..6].copy_from_slice([x, y, count].as_bytes());
    fields[6..].copy_from_slice(&[size.width, size.height, size.scale]);
    fields
}

/// A run of glyphs being written. It joins its batch when dropped, unless it is empty.
#[derive(Debug)]
pub struct GlyphRun<'r> {
    header: &'r mut [u8; RUN_HEADER_BYTES],
    free: &'r mut [u8],
    batch_length: &'r mut usize,
    x: u16,
    y: u16,
    size: GlyphSize,
    count: usize,
}

impl<'r> GlyphRun<'r> {
    /// How many more cells fit.
    #[inline]
    pub fn room(&self) -> usize {
        self.free.len() / self.size.cell_bytes()
    }

    /// Adds a cell, and gives its bitmap, every byte of which the caller has to write.
    #[inline(always)]
    pub fn cell(&mut self, foreground: Color, background: Color) -> Result<&'r mut [u8], Error> {
        let (colors, bitmap) = self.cells(1)?.split_at_mut(8);
        colors.copy_from_slice([foreground, background].as_bytes());
        Ok(bitmap)
    }

    /// Adds `count` cells for the caller to write: each is its foreground and background as the
    /// bytes of a [`Color`], then its bitmap.
    #[inline(always)]
    pub fn cells(&mut self, count: usize) -> Result<&'r mut [u8], Error> {
        let cells = self.free.split_off_mut(..count * self.size.cell_bytes()).ok_or(Error::Full)?;
        self.count += count;
        Ok(cells)
    }
}

impl Drop for GlyphRun<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.count == 0 {
            return;
        }
        let length = RUN_HEADER_BYTES + self.count * self.size.cell_bytes();
        let count = u16::try_from(self.count).unwrap_or(u16::MAX);
        let (header, fields) = self.header.split_at_mut(HEADER_BYTES);
        header.copy_from_slice([code::GLYPHS.into(), (length - HEADER_BYTES) as u32].as_bytes());
        fields.copy_from_slice(&run_fields(self.x, self.y, count, self.size));
        *self.batch_length += length;
    }
}
