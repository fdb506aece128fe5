//! Checking a batch, and carrying it out.

use super::{Device, Session};
use crate::wire::{self, IDENTIFIER_BYTES, Reader};
use crate::{Cursor, CursorAction, Error, PointerFields, Request};
use zerocopy::IntoBytes;

/// The most that a batch may draw, in screenfuls, so that one call cannot hold the display long.
const MAX_SCREENFULS: usize = 64;
/// What a request that changes a setting counts for: it may repaint, or load the whole palette.
const SETTINGS_PER_SCREENFUL: usize = 16;

impl Device {
    /// Carries out all the requests in `batch` and answers them in place, or else refuses them all
    /// and explains why in its header. The pixels are with the driver when it returns.
    pub fn call(&mut self, session: &mut Session, batch: &mut [u8]) -> Result<(), Error> {
        self.stats.batches += 1;
        let outcome = self.check_batch(session, batch).and_then(|reader| {
            let outcome = self.run(session, reader, batch);
            self.finish();
            outcome
        });
        outcome.inspect_err(|&error| {
            self.stats.refused += 1;
            wire::explain(batch, error);
        })
    }

    fn check_batch(&self, session: &Session, batch: &[u8]) -> Result<Reader, Error> {
        let start = Reader::new(batch)?;
        if session.muted {
            return Ok(start);
        }
        let (mut reader, mut generation) = (start.clone(), session.generation);
        let screenful = self.scene.geometry.bounds().area();
        let mut work = 0;
        while let Some(request) = reader.next(batch)? {
            match request {
                Request::Flush(_) => self.check_lease(session.lease.ok_or(Error::NoLease)?)?,
                _ if session.restricted => return Err(Error::NotGranted),
                Request::DevInit => generation = Some(self.generation),
                Request::DevFini => generation = generation.map(|_| None).ok_or(Error::NotInitialised)?,
                Request::SetMode(_) if !reader.is_alone(batch) => return Err(Error::NotAlone),
                Request::CheckMode(mode) => drop(self.driver.geometry(mode)?),
                Request::GetIdentifier | Request::SetMode(_) => {}
                Request::Grant { screen, .. } | Request::Revoke(screen) => self.check_screen(screen)?,
                Request::SetPower(_) | Request::Show(_) => work += screenful,
                _ if generation != Some(self.generation) => {
                    return Err(if generation.is_some() {
                        Error::ModeChanged
                    } else {
                        Error::NotInitialised
                    });
                }
                Request::SetBorder(index) => self.check_border(index)?,
                Request::PutColorMap { .. } => work += screenful / SETTINGS_PER_SCREENFUL,
                _ => {}
            }
            work += request.check(&self.scene.geometry)?;
        }
        if work > MAX_SCREENFULS * screenful { Err(Error::TooLarge) } else { Ok(start) }
    }

    fn run(&mut self, session: &mut Session, mut reader: Reader, batch: &mut [u8]) -> Result<(), Error> {
        while let Some(request) = reader.next(batch)? {
            self.stats.requests += 1;
            match request {
                Request::DevInit => {
                    session.generation = Some(self.generation);
                    reader.answer(batch, self.info().as_bytes());
                    continue;
                }
                _ if session.muted => continue,
                Request::Flush(_) => {}
                _ if session.restricted => return Err(Error::NotGranted),
                _ => {}
            }
            // The client shares the batch's memory, and may have changed it since it was checked.
            request.check(&self.scene.geometry)?;
            match request {
                Request::Cursor(Cursor { action: CursorAction::Get, .. }) => {
                    reader.answer(batch, self.scene.cursor.as_bytes());
                }
                Request::Cursor(cursor) => self.set_cursor(cursor),
                Request::Display { area, data } => self.display(area, data),
                Request::Glyphs(glyphs) => self.glyphs(&glyphs),
                Request::Copy { source, x, y } => self.copy(source, x, y),
                Request::Clear(color) => self.fill(self.scene.geometry.bounds(), color),
                Request::Fill { area, color } => self.fill(area, color),
                Request::GetIdentifier => {
                    let mut name = [0; IDENTIFIER_BYTES];
                    let identifier = self.driver.identifier().bytes().take(IDENTIFIER_BYTES - 1);
                    name.iter_mut().zip(identifier).for_each(|(place, byte)| *place = byte);
                    reader.answer(batch, &name);
                }
                Request::GetColorMap { first, count } => {
                    reader.answer(batch, self.scene.colors.0[first.into()..][..count.into()].as_bytes());
                }
                Request::GetPointer => reader.answer(batch, self.scene.pointer.as_bytes()),
                Request::GetPointerPosition => {
                    reader.answer(batch, { self.scene.pointer.position }.as_bytes())
                }
                _ => self.change_setting(session, request)?,
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn change_setting(&mut self, session: &mut Session, request: Request<'_>) -> Result<(), Error> {
        match request {
            Request::DevFini => {
                session.generation = None;
                self.set_cursor(Cursor::default());
            }
            Request::PutColorMap { first, colors } => self.put_color_map(first, colors),
            Request::SetPointer(pointer) => self.set_pointer(pointer)?,
            Request::MovePointer(position) => {
                let mut moved = self.scene.pointer;
                (moved.set, moved.position) = (PointerFields::POSITION, position);
                self.set_pointer(&moved)?;
            }
            Request::LoadFont(font) => {
                let start = usize::from(font.first) * usize::from(font.height);
                self.scene.font[start..][..font.bitmaps.len()].copy_from_slice(font.bitmaps);
                self.driver.load_font(&font);
                self.note_change(self.scene.geometry.bounds());
            }
            Request::SetTextStyle(style) if style != self.scene.style => {
                self.scene.style = style;
                self.driver.set_text_style(style);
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
