//! `drmd`: serves DRM in vesad's place, so that clients keep their handles and buffers when vesad dies.
//!
//! No stock client opens its display a second time, and Redox ties a scheme to the process that made it. drmd
//! touches no hardware and asks nothing of anyone: vesad comes to it for the frames, at `/scheme/drmd`.

use alloc::rc::Rc;

use daemon::{Context, EventFlags, HandleId, Invocation, Node, Open, Refusal, Result, Server, Service};
use visual_io::{MAX_HEADS, Rect};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::Clients;
use crate::buffer::Buffer;

/// The name under which vesad finds it. A READ event there says that the frames may have changed.
pub(crate) const SCHEME: &str = "drmd";
/// The frame last answered for each head is mapped at its number times this.
pub(super) const HEAD_SPAN: u64 = 1 << 28;

/// vesad's one call.
#[derive(Default, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub(super) struct Exchange {
    /// The VT whose frames are wanted, or 0.
    pub(super) vt: u32,
    pub(super) heads: u32,
    /// The width and height that clients are to be told of each head.
    pub(super) sizes: [[u16; 2]; MAX_HEADS],
    pub(super) answers: [Answer; MAX_HEADS],
}

#[derive(Clone, Copy, Default, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub(super) struct Answer {
    /// Names the frame; 0 if there is none.
    pub(super) key: u64,
    pub(super) width: u16,
    pub(super) height: u16,
    pub(super) line_bytes: u32,
    /// What has been drawn in since the last call.
    pub(super) damage: Rect,
}

#[derive(Default)]
struct Drmd {
    clients: Clients,
    vesad: Option<HandleId>,
    /// The buffers of the last answers, which vesad may be about to map.
    answered: [Option<Rc<Buffer>>; MAX_HEADS],
}

enum Peer {
    Client(HandleId),
    Vesad(HandleId),
}

pub(crate) fn serve(invocation: &Invocation) -> Result<()> {
    if !invocation.args.is_empty() {
        return Err(Refusal::invalid("usage: drmd"));
    }
    let mut server = Server::new(invocation)?;
    server.publish(super::SCHEME)?;
    server.publish(SCHEME)?;
    server.confine()?;
    server.run(&mut Drmd::default())
}

impl Drmd {
    fn tell_vesad(&self, context: &mut Context) {
        if let Some(vesad) = self.vesad {
            context.wake(vesad, EventFlags::EVENT_READ);
        }
    }

    fn answer(&mut self, payload: &mut [u8]) -> Result<()> {
        let mut exchange = Exchange::read_from_bytes(payload).or(Err(Refusal::bare(syscall::EINVAL)))?;
        let sizes = exchange.sizes.iter().take(exchange.heads as usize);
        self.clients.set_sizes(sizes.map(|&[width, height]| (width, height)));
        for (head, answer) in exchange.answers.iter_mut().enumerate() {
            let wanted = self.clients.take_wanted(exchange.vt as usize, head);
            self.answered[head] = wanted.as_ref().map(|wanted| wanted.frame.buffer.clone());
            *answer = wanted.map_or_else(Answer::default, |wanted| {
                let visual_io::Geometry { width, height, line_bytes, .. } = *wanted.frame.overlay.geometry();
                Answer { key: wanted.key, width, height, line_bytes, damage: wanted.damage }
            });
        }
        payload.copy_from_slice(exchange.as_bytes());
        Ok(())
    }
}

impl Service for Drmd {
    type Handle = Peer;

    fn open(&mut self, _: &mut Context, request: &Open<'_>) -> Result<Node<Peer>> {
        match (request.scheme, request.path) {
            (super::SCHEME, _) => self.clients.open(request, Peer::Client(request.id)),
            (_, "") if !request.write => Ok(Node::Directory([].into())),
            (_, "") if request.uid != 0 => Err(Refusal::DENIED),
            (_, "") => Ok(Node::Stream(Peer::Vesad(request.id))),
            _ => Err(Refusal::NOT_FOUND),
        }
    }

    fn close(&mut self, context: &mut Context, peer: Peer) {
        match peer {
            Peer::Client(client) => {
                self.clients.close(client);
                self.tell_vesad(context);
            }
            Peer::Vesad(closed) => self.vesad = self.vesad.filter(|&vesad| vesad != closed),
        }
    }

    fn call(
        &mut self,
        context: &mut Context,
        peer: &mut Peer,
        payload: &mut [u8],
        [request, ..]: [u64; 3],
    ) -> Result<usize> {
        match *peer {
            Peer::Client(client) => {
                if self.clients.call(client, request, payload)? {
                    self.tell_vesad(context);
                }
            }
            Peer::Vesad(vesad) => {
                self.answer(payload)?;
                self.vesad = Some(vesad);
            }
        }
        Ok(0)
    }

    fn map(&mut self, _: &mut Context, peer: &mut Peer, offset: u64) -> Result<&[u8]> {
        if let Peer::Client(client) = *peer {
            return self.clients.map(client, offset);
        }
        let head = usize::try_from(offset / HEAD_SPAN).ok().filter(|_| offset.is_multiple_of(HEAD_SPAN));
        let buffer = head.and_then(|head| self.answered.get(head)?.as_deref());
        buffer.map(Buffer::as_ref).ok_or(Refusal::NOT_FOUND)
    }

    fn stat(&self, peer: &Peer, stat: &mut syscall::Stat) {
        if let Peer::Client(_) = peer {
            Clients::stat(stat);
        }
    }
}
