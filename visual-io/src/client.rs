//! The client's side of a display.

use crate::wire::{HEADER_BYTES, IDENTIFIER_BYTES};
use crate::{Batch, Cursor, CursorAction, Error, Info, Mode, Point, Pointer, Request, Rgb};
use zerocopy::{IntoBytes, TryFromBytes};

/// Carries a batch to a display and its answers back.
///
/// A closure is one: `|batch: &mut [u8]| file.call(batch).map_err(|e| Error::Transport(e.errno))`.
/// [`Batch::submit`] turns that errno into the server's exact refusal, when there is one.
pub trait Transport {
    /// Has the requests in `batch` carried out: all of them, or none.
    fn call(&mut self, batch: &mut [u8]) -> Result<(), Error>;
}

impl<F: FnMut(&mut [u8]) -> Result<(), Error>> Transport for F {
    #[inline]
    fn call(&mut self, batch: &mut [u8]) -> Result<(), Error> {
        self(batch)
    }
}

/// Room for any one request that carries no pixels or glyphs.
const BUFFER_BYTES: usize = 2 * HEADER_BYTES + size_of::<Pointer>();

/// Requests made one at a time, with their answers. Every [`Transport`] has these methods.
pub trait Client: Transport {
    /// Sends one request of at most a kilobyte.
    fn send(&mut self, request: Request<'_>) -> Result<(), Error> {
        exchange(self, request, &mut [])
    }

    /// `VIS_GETIDENTIFIER`, into `name`.
    #[doc(alias = "vis_identifier")]
    fn identifier<'n>(&mut self, name: &'n mut [u8; IDENTIFIER_BYTES]) -> Result<&'n str, Error> {
        exchange(self, Request::GetIdentifier, name)?;
        str::from_utf8(name).map(|name| name.trim_end_matches('\0')).map_err(|_| Error::Invalid)
    }

    /// `VIS_DEVINIT`: first of all, and again after [`Error::ModeChanged`] or a read event.
    fn init(&mut self) -> Result<Info, Error> {
        let info: Info = ask::<_, { size_of::<Info>() }>(self, Request::DevInit)?;
        if info.geometry.is_valid() { Ok(info) } else { Err(Error::Invalid) }
    }

    /// Changes the mode and makes the handle a console in it. A failure leaves the old mode.
    fn set_mode(&mut self, mode: Mode) -> Result<Info, Error> {
        self.send(Request::SetMode(mode))?;
        self.init()
    }

    /// The text cursor as it stands.
    fn cursor(&mut self) -> Result<Cursor, Error> {
        let question = Cursor { action: CursorAction::Get, ..Cursor::default() };
        ask::<_, { size_of::<Cursor>() }>(self, Request::Cursor(question))
    }

    /// `VIS_GETCMAP`, into `colors`.
    fn color_map(&mut self, first: u8, colors: &mut [Rgb]) -> Result<(), Error> {
        let count = u16::try_from(colors.len()).ok().filter(|&count| count <= 256).ok_or(Error::Invalid)?;
        exchange(self, Request::GetColorMap { first, count }, colors.as_mut_bytes())
    }

    /// `VIS_GETCURSOR`.
    fn pointer(&mut self) -> Result<Pointer, Error> {
        ask::<_, { size_of::<Pointer>() }>(self, Request::GetPointer)
    }

    /// `VIS_GETCURSORPOS`.
    fn pointer_position(&mut self) -> Result<Point, Error> {
        ask::<_, { size_of::<Point>() }>(self, Request::GetPointerPosition)
    }
}

impl<T: Transport + ?Sized> Client for T {}

fn exchange(
    to: &mut (impl Transport + ?Sized),
    request: Request<'_>,
    answer: &mut [u8],
) -> Result<(), Error> {
    let mut buffer = [0; BUFFER_BYTES];
    let mut batch = Batch::new(&mut buffer);
    batch.push(request)?;
    let end = batch.as_bytes().len();
    batch.submit(to)?;
    answer.copy_from_slice(&buffer[end - answer.len()..end]);
    Ok(())
}

fn ask<A: TryFromBytes, const BYTES: usize>(
    to: &mut (impl Transport + ?Sized),
    request: Request<'_>,
) -> Result<A, Error> {
    let mut answer = [0; BYTES];
    exchange(to, request, &mut answer)?;
    A::try_read_from_bytes(&answer).map_err(|_| Error::Invalid)
}
