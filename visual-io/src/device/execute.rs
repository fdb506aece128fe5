//! Checking a batch, and carrying it out.
//!
//! The requests that make up a frame each get a function of their own, by their code: decoded
//! together with all the others they cost several times as much.

use super::{Device, Session};
use crate::raster::zeros;
use crate::wire::{self, IDENTIFIER_BYTES, Reader, code};
use crate::{Cursor, CursorAction, Error, Geometry, PointerFields, Rect, Request, SmoothGlyphs};
use zerocopy::IntoBytes;

/// The most that a batch may draw, in screenfuls, and the most requests that it may have, so that
/// one call cannot hold the display for long. A borrower of a screen is trusted with less.
const CONSOLE_LIMITS: (u64, usize) = (64, 1 << 17);
const BORROWER_LIMITS: (u64, usize) = (4, 1 << 10);
/// The longest batch that a borrower's limit allows, since it can only flush.
const BORROWER_BYTES: usize =
    wire::HEADER_BYTES + BORROWER_LIMITS.1 * (wire::HEADER_BYTES + size_of::<Rect>());
/// What loading the palette counts for.
const PALETTES_PER_SCREENFUL: usize = 16;

/// How a session stands at some point of its batch.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Console,
    Refused(Error),
}

#[inline(never)]
fn check_drawing<const CODE: u16>(body: &[u8], geometry: &Geometry) -> Result<usize, Error> {
    wire::decode(CODE, body)?.check(geometry)
}

impl Device {
    /// Carries out all the requests in `batch` and answers them in place, or else refuses them all
    /// and explains why in its header. The pixels are with the driver when it returns.
    pub fn call(&mut self, session: &mut Session, batch: &mut [u8]) -> Result<(), Error> {
        self.stats.batches += 1;
        let outcome = match session.restricted {
            true => self.carry_out_copy(session, batch),
            false => self.carry_out(session, batch),
        };
        outcome.inspect_err(|&error| {
            self.stats.refused += 1;
            wire::explain(batch, error);
        })
    }

    /// Redox lends a batch's pages, so its sender can change them after the check. A borrower could so get past
    /// its limits. Any other sender is root, and has no need to.
    #[inline(never)]
    fn carry_out_copy(&mut self, session: &mut Session, batch: &[u8]) -> Result<(), Error> {
        if batch.len() > BORROWER_BYTES {
            return Err(Error::TooLarge);
        }
        let mut copy = zeros(batch.len())?;
        copy.copy_from_slice(batch);
        // A flush has no answer to copy back.
        self.carry_out(session, &mut copy)
    }

    fn carry_out(&mut self, session: &mut Session, batch: &mut [u8]) -> Result<(), Error> {
        let reader = Reader::new(batch)?;
        if session.muted {
            return self.answer_only(session, reader, batch);
        }
        self.check_batch(session, reader.clone(), batch)?;
        let outcome = self.run(session, reader, batch);
        self.finish();
        outcome
    }

    #[inline]
    fn check_batch(&self, session: &Session, mut reader: Reader, batch: &[u8]) -> Result<(), Error> {
        let mut standing = match session.generation {
            _ if session.restricted => Standing::Refused(Error::NotGranted),
            Some(generation) if generation == self.generation => Standing::Console,
            Some(_) => Standing::Refused(Error::ModeChanged),
            None => Standing::Refused(Error::NotInitialised),
        };
        let (geometry, mut work, mut count) = (&self.scene.geometry, 0, 0);
        let (screenfuls, requests) = if session.restricted { BORROWER_LIMITS } else { CONSOLE_LIMITS };
        while let Some((code, body)) = reader.next_undecoded(batch)? {
            work += match (standing, code) {
                _ if count == requests => Err(Error::TooLarge),
                (Standing::Console, code::GLYPHS) => check_drawing::<{ code::GLYPHS }>(body, geometry),
                (Standing::Console, code::SMOOTH_GLYPHS) => {
                    SmoothGlyphs::decode(body, geometry).map(|run| run.area.area())
                }
                (Standing::Refused(error), code::SMOOTH_GLYPHS) => Err(error),
                (Standing::Console, code::DISPLAY) => check_drawing::<{ code::DISPLAY }>(body, geometry),
                (Standing::Console, code::FILL) => check_drawing::<{ code::FILL }>(body, geometry),
                (Standing::Console, code::CURSOR) => check_drawing::<{ code::CURSOR }>(body, geometry),
                _ => self.check_other(session, &mut standing, (code, body), batch.len()),
            }? as u64;
            count += 1;
        }
        if work > screenfuls * geometry.bounds().area() as u64 { Err(Error::TooLarge) } else { Ok(()) }
    }

    #[inline(never)]
    fn check_other(
        &self,
        session: &Session,
        standing: &mut Standing,
        (code, body): (u16, &[u8]),
        batch_bytes: usize,
    ) -> Result<usize, Error> {
        let (request, screenful) = (wire::decode(code, body)?, self.scene.geometry.bounds().area());
        let is_alone = batch_bytes == 2 * wire::HEADER_BYTES + body.len();
        match (request, *standing) {
            (Request::Flush(_), _) => self.check_lease(session.lease.ok_or(Error::NoLease)?)?,
            _ if session.restricted => return Err(Error::NotGranted),
            (Request::DevInit, _) => *standing = Standing::Console,
            (Request::DevFini, Standing::Console | Standing::Refused(Error::ModeChanged)) => {
                *standing = Standing::Refused(Error::NotInitialised);
            }
            (Request::SetMode(_), _) if !is_alone => return Err(Error::NotAlone),
            (Request::GetIdentifier | Request::SetMode(_), _) => {}
            (Request::CheckMode(mode), _) => self.check_mode(mode)?,
            (Request::Grant { screen, .. } | Request::Revoke(screen), _) => self.check_screen(screen)?,
            (Request::SetPower(_) | Request::Show(_), _) => return Ok(screenful),
            (_, Standing::Refused(error)) => return Err(error),
            (Request::SetBorder(index), _) => self.check_border(index)?,
            (Request::PutColorMap { .. }, _) => {
                return request.check(&self.scene.geometry).and(Ok(screenful / PALETTES_PER_SCREENFUL));
            }
            _ => {}
        }
        request.check(&self.scene.geometry)
    }

    /// What a muted session gets: it can learn the mode, and all else is dropped.
    #[cold]
    fn answer_only(&self, session: &mut Session, mut reader: Reader, batch: &mut [u8]) -> Result<(), Error> {
        while let Some((code, body)) = reader.next_undecoded(batch)? {
            if code != code::SMOOTH_GLYPHS
                && wire::decode(code, body)? == Request::DevInit
                && !session.restricted
            {
                session.generation = Some(self.generation);
                reader.answer(batch, self.info().as_bytes());
            }
        }
        Ok(())
    }

    /// Root's batch is not copied, and may have changed since it was checked. So the fields of each request are
    /// read once more, and those values are checked and used. Any bytes are valid as pixels.
    #[inline]
    fn run(&mut self, session: &mut Session, mut reader: Reader, batch: &mut [u8]) -> Result<(), Error> {
        while let Some((code, body)) = reader.next_undecoded(batch)? {
            self.stats.requests += 1;
            let asks_for_cursor = match code {
                code::GLYPHS => self.draw::<{ code::GLYPHS }>(body),
                code::SMOOTH_GLYPHS => self.smooth_glyphs(body).and(Ok(false)),
                code::DISPLAY => self.draw::<{ code::DISPLAY }>(body),
                code::FILL => self.draw::<{ code::FILL }>(body),
                code::CURSOR => self.draw::<{ code::CURSOR }>(body),
                _ => self.run_other(session, code, &reader, batch).and(Ok(false)),
            }?;
            if asks_for_cursor {
                reader.answer(batch, self.scene.cursor.as_bytes());
            }
        }
        Ok(())
    }

    /// Carries out a request of a frame, unless it only asks for the cursor, which it then says.
    #[inline(never)]
    fn draw<const CODE: u16>(&mut self, body: &[u8]) -> Result<bool, Error> {
        let request = wire::decode(CODE, body)?;
        request.check(&self.scene.geometry)?;
        match request {
            Request::Cursor(Cursor { action: CursorAction::Get, .. }) => return Ok(true),
            Request::Cursor(cursor) => self.set_cursor(cursor),
            Request::Display { area, data } => self.display(area, data),
            Request::Glyphs(glyphs) => self.glyphs(&glyphs),
            Request::Fill { area, color } => self.fill(area, color),
            _ => {}
        }
        Ok(false)
    }

    #[inline(never)]
    fn run_other(
        &mut self,
        session: &mut Session,
        code: u16,
        reader: &Reader,
        batch: &mut [u8],
    ) -> Result<(), Error> {
        let request = wire::decode(code, reader.body(batch))?;
        request.check(&self.scene.geometry)?;
        match request {
            Request::Copy { source, x, y } => self.copy(source, x, y),
            Request::Clear(color) => self.fill(self.scene.geometry.bounds(), color),
            Request::DevInit => {
                session.generation = Some(self.generation);
                reader.answer(batch, self.info().as_bytes());
            }
            Request::DevFini => {
                session.generation = None;
                self.set_cursor(Cursor::default());
            }
            Request::GetIdentifier => {
                let mut name = [0; IDENTIFIER_BYTES];
                let identifier = self.output.driver.identifier().bytes().take(IDENTIFIER_BYTES - 1);
                name.iter_mut().zip(identifier).for_each(|(place, byte)| *place = byte);
                reader.answer(batch, &name);
            }
            Request::GetColorMap { first, count } => {
                reader.answer(batch, self.scene.colors.0[first.into()..][..count.into()].as_bytes());
            }
            Request::PutColorMap { first, colors } => self.put_color_map(first, colors),
            Request::GetPointer => reader.answer(batch, self.scene.pointer.as_bytes()),
            Request::GetPointerPosition => reader.answer(batch, { self.scene.pointer.position }.as_bytes()),
            Request::SetPointer(pointer) => self.set_pointer(pointer)?,
            Request::MovePointer(position) => {
                let mut moved = self.scene.pointer;
                (moved.set, moved.position) = (PointerFields::POSITION, position);
                self.set_pointer(&moved)?;
            }
            Request::LoadFont(font) => {
                let start = usize::from(font.first) * usize::from(font.height);
                self.scene.font[start..][..font.bitmaps.len()].copy_from_slice(font.bitmaps);
                self.output.driver.load_font(&font);
                self.note_change(self.scene.geometry.bounds());
            }
            Request::SetTextStyle(style) if style != self.scene.style => {
                self.scene.style = style;
                self.output.driver.set_text_style(style);
                self.note_change(self.scene.geometry.bounds());
            }
            Request::SetBorder(index) => self.set_border(index)?,
            Request::SetPower(power) => self.set_power(power),
            Request::SetMode(mode) => self.set_mode(mode)?,
            Request::Show(screen) => self.show(screen),
            Request::Grant { screen, uid } => self.grant(screen, uid)?,
            Request::Revoke(screen) => self.revoke(screen)?,
            Request::Flush(area) => self.flush(session.lease.ok_or(Error::NoLease)?, area)?,
            _ => {}
        }
        Ok(())
    }
}
