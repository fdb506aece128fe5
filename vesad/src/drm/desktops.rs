//! The frames of the other VTs: from drmd where that runs, and else from clients that vesad serves itself.

use alloc::format;
use alloc::rc::Rc;

use daemon::{Context, File, Pages, Refusal, Result, Server, Service, log};
use visual_io::device::Overlay;
use visual_io::{Format, Geometry, MAX_HEADS, Rect};
use zerocopy::IntoBytes;

use super::drmd::{self, Answer, Exchange, HEAD_SPAN};
use super::{Clients, DRMD_TOKEN, SCHEME};
use crate::buffer::Buffer;

/// For each head, the frame of a VT and what has been drawn in it since it was last asked for.
pub(super) type Frames = [Option<(Overlay, Rect)>; MAX_HEADS];

pub(super) enum Desktops {
    Own(Clients),
    Drmd(Link),
}

pub(super) struct Link {
    /// By head, the key of the frame that is mapped, and the frame.
    mapped: [Option<(u64, Overlay)>; MAX_HEADS],
    file: File,
}

impl Default for Desktops {
    fn default() -> Self {
        Self::Own(Clients::default())
    }
}

impl Desktops {
    /// Has somebody serve DRM.
    pub(super) fn start<S: Service>(server: &mut Server<S>) -> Result<Self> {
        match Link::open(server.context()) {
            Ok(link) => Ok(Self::Drmd(link)),
            Err(_) => server.publish(SCHEME).map(|()| Self::default()),
        }
    }

    /// Due when drmd has been restarted.
    pub(super) fn reconnect(&mut self, context: &Context) {
        if let Self::Drmd(link) = self {
            match Link::open(context) {
                Ok(new) => *link = new,
                Err(refusal) => log!("cannot reach drmd: {refusal}"),
            }
        }
    }

    /// Has clients told that the heads have these `sizes`, and gives the frames of `vt`.
    pub(super) fn frames(
        &mut self,
        context: &Context,
        sizes: impl Iterator<Item = (u16, u16)>,
        vt: Option<usize>,
    ) -> Frames {
        match self {
            Self::Own(clients) => {
                clients.set_sizes(sizes);
                core::array::from_fn(|head| {
                    clients.take_wanted(vt?, head).map(|wanted| (wanted.frame.overlay.clone(), wanted.damage))
                })
            }
            // A drmd that does not answer has lost its clients.
            Self::Drmd(link) => context.guarded(drmd::SCHEME, || link.frames(sizes, vt)).unwrap_or_default(),
        }
    }
}

impl Link {
    fn open(context: &Context) -> Result<Self> {
        let file = context.open(&format!("/scheme/{}", drmd::SCHEME), syscall::O_RDWR)?;
        context.watch(&file, DRMD_TOKEN)?;
        Ok(Self { mapped: Default::default(), file })
    }

    fn frames(&mut self, sizes: impl Iterator<Item = (u16, u16)>, vt: Option<usize>) -> Result<Frames> {
        let mut exchange = Exchange { vt: vt.unwrap_or(0) as u32, ..Exchange::default() };
        for (place, (width, height)) in exchange.sizes.iter_mut().zip(sizes) {
            *place = [width, height];
            exchange.heads += 1;
        }
        self.file.call(exchange.as_mut_bytes(), &[0])?;
        let mut frames = Frames::default();
        for (head, answer) in exchange.answers.iter().enumerate() {
            if answer.key == 0 {
                self.mapped[head] = None;
            } else if self.mapped[head].as_ref().is_none_or(|(key, _)| *key != answer.key) {
                self.mapped[head] = Some((answer.key, self.map(head, answer)?));
            }
            frames[head] = self.mapped[head].as_ref().map(|(_, frame)| (frame.clone(), answer.damage));
        }
        Ok(frames)
    }

    fn map(&self, head: usize, answer: &Answer) -> Result<Overlay> {
        let packed = Geometry::packed(answer.width, answer.height, Format::standard(32));
        let geometry = Geometry { line_bytes: answer.line_bytes, ..packed };
        let pages = Pages::map(&self.file, head as u64 * HEAD_SPAN, geometry.size())?;
        Overlay::new(Rc::new(Buffer(pages)), geometry).or(Err(Refusal::bare(syscall::EIO)))
    }
}
