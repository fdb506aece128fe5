//! `/scheme/visual`: who may open each path, and what the open files do.

mod client;
mod paths;
#[cfg(test)]
mod tests;

use crate::drm::{self, Clients, DRMD_TOKEN, SEAT_TOKEN, Seat};
use crate::heads::Heads;
use crate::kernel::Kernel;
use crate::settings::Setting;
use alloc::{string::ToString, vec::Vec};
use client::Client;
use core::time::Duration;
use daemon::{Context, EventFlags, HandleId, Metadata, Node, Open, Refusal, Result, Service};
use paths::{HeadPath, Path};

/// How often a dumb framebuffer is shown.
const DUMB_FRAME: Duration = Duration::from_micros(33_333);
/// Room for 256 entries, however they are spaced.
const MAX_COLOR_MAP_BYTES: usize = 16 << 10;

pub(crate) struct Vesad {
    heads: Heads,
    seat: Seat,
    next_dumb_frame: Duration,
}

pub(crate) enum OpenFile {
    Setting(usize, Setting),
    /// A head that is open for requests, or a screen that is borrowed.
    Client(Client),
    /// `seat`: where the console is among the displays and VTs of Redox.
    Seat,
    Drm(HandleId),
}

impl Vesad {
    pub(crate) fn new(heads: Heads, seat: Seat) -> Self {
        Self { heads, seat, next_dumb_frame: Duration::ZERO }
    }

    fn open_visual(&mut self, request: &Open<'_>) -> Result<Node<OpenFile>> {
        let only_root = || if request.uid == 0 { Ok(()) } else { Err(Refusal::DENIED) };
        let (number, path) = match Path::parse(request.path, &self.heads).ok_or(Refusal::NOT_FOUND)? {
            Path::Root => return Ok(Node::Directory(paths::list_root(&self.heads))),
            Path::Seat if request.write => return only_root().map(|()| Node::Setting(OpenFile::Seat)),
            Path::Seat => return Ok(Node::Setting(OpenFile::Seat)),
            Path::Head(number, path) => (number, path),
        };
        let (head, mut client) = (&mut self.heads.list[number], Client::new(number, request));
        match path {
            HeadPath::Itself if request.directory || !request.write => {
                return Ok(Node::Directory(paths::list_head()));
            }
            HeadPath::Itself => only_root()?,
            // A reader, such as `grep -r`, must not take the display by looking at it.
            HeadPath::Exclusive if !request.write => {}
            HeadPath::Exclusive => only_root().and_then(|()| client.take_over(head))?,
            HeadPath::Leases => return Ok(Node::Directory(Vec::new())),
            HeadPath::Lease(kind, screen) => {
                if !head.device.is_granted(screen, request.uid) {
                    only_root()?;
                }
                client.lease(head, screen, kind)?;
            }
            HeadPath::Setting(setting) => return open_setting(number, setting, request),
        }
        Ok(Node::Setting(OpenFile::Client(client)))
    }

    fn call_drm(
        &mut self,
        context: &Context,
        client: HandleId,
        request: u64,
        payload: &mut [u8],
    ) -> Result<()> {
        if self.seat.clients()?.call(client, request, payload)? {
            self.seat.show(context, &mut self.heads);
        }
        Ok(())
    }

    fn change(&mut self, context: &mut Context, number: usize, setting: Setting, value: &[u8]) -> Result<()> {
        let head = &mut self.heads.list[number];
        match setting {
            Setting::Mirror if number == 0 => {
                return Err(Refusal::invalid("head 0 is the one that others repeat"));
            }
            Setting::Mirror | Setting::Mode | Setting::Rotation => {}
            _ if head.following.is_some() => {
                return Err(Refusal::new(syscall::EBUSY, "the head repeats head 0, and has its settings"));
            }
            _ => {}
        }
        let outcome = setting.set(head, value);
        if setting == Setting::Rotation {
            // Another mode may now repeat head 0 best.
            head.following = None;
            self.seat.show(context, &mut self.heads);
        }
        self.heads.propagate(context);
        if setting == Setting::Mirror {
            self.heads.store(context);
        }
        outcome
    }
}

fn open_setting(head: usize, setting: Setting, request: &Open<'_>) -> Result<Node<OpenFile>> {
    let needs_root = request.write || setting.is_private();
    if request.write && !setting.is_writable() || needs_root && request.uid != 0 {
        return Err(Refusal::DENIED);
    }
    let handle = OpenFile::Setting(head, setting);
    Ok(match setting {
        Setting::ColorMap => Node::Document { handle, limit: MAX_COLOR_MAP_BYTES },
        _ => Node::Setting(handle),
    })
}

impl Service for Vesad {
    type Handle = OpenFile;

    fn open(&mut self, context: &mut Context, request: &Open<'_>) -> Result<Node<OpenFile>> {
        if request.scheme == drm::SCHEME {
            return self.seat.clients()?.open(request, OpenFile::Drm(request.id));
        }
        let node = self.open_visual(request);
        self.heads.propagate(context);
        node
    }

    /// An open of a DRM device changes nothing, and only its handle gives the device's number.
    fn describe(&self, scheme: &str, path: &str) -> Option<Metadata> {
        Path::parse(path, &self.heads).filter(|_| scheme != drm::SCHEME)?.describe(&self.heads)
    }

    fn close(&mut self, context: &mut Context, handle: OpenFile) {
        match handle {
            OpenFile::Client(client) => {
                let head = &mut self.heads.list[client.head];
                client.close(head);
            }
            OpenFile::Drm(client) => {
                if let Ok(clients) = self.seat.clients() {
                    clients.close(client);
                }
                self.seat.follow_switches(context, &mut self.heads);
            }
            _ => return,
        }
        self.heads.propagate(context);
    }

    fn get(&mut self, _: &mut Context, handle: &mut OpenFile) -> Result<Vec<u8>> {
        let heads = &self.heads.list;
        match *handle {
            OpenFile::Seat => Ok(self.seat.describe()),
            OpenFile::Drm(_) => Err(Refusal::UNSUPPORTED),
            OpenFile::Setting(0, Setting::Mirror) => Ok("off\n".into()),
            OpenFile::Setting(head, Setting::Image) if heads[head].following.is_some() => {
                Setting::Image.get(&heads[0])
            }
            OpenFile::Setting(head, setting) => setting.get(&heads[head]),
            OpenFile::Client(ref client) => Ok(client.geometry(&heads[client.head]).to_string().into()),
        }
    }

    fn set(&mut self, context: &mut Context, handle: &mut OpenFile, value: &[u8]) -> Result<()> {
        match *handle {
            OpenFile::Setting(head, setting) => self.change(context, head, setting, value),
            OpenFile::Seat => {
                let outcome = self.seat.place_console(context, &mut self.heads, value);
                self.heads.propagate(context);
                outcome
            }
            OpenFile::Client(_) | OpenFile::Drm(_) => {
                Err(Refusal::new(syscall::EOPNOTSUPP, "requests go by call, and pixels by mmap"))
            }
        }
    }

    fn sync(&mut self, context: &mut Context, handle: &mut OpenFile) -> Result<()> {
        let OpenFile::Client(client) = handle else { return Ok(()) };
        let outcome = client.flush(&mut self.heads.list[client.head]);
        self.heads.propagate(context);
        outcome
    }

    #[inline]
    fn call(
        &mut self,
        context: &mut Context,
        handle: &mut OpenFile,
        payload: &mut [u8],
        [request, ..]: [u64; 3],
    ) -> Result<usize> {
        let outcome = match handle {
            OpenFile::Client(client) => {
                client.call(&mut self.heads.list[client.head], payload).map(|()| payload.len())
            }
            OpenFile::Drm(client) => self.call_drm(context, *client, request, payload).map(|()| 0),
            _ => return Err(Refusal::UNSUPPORTED),
        };
        self.heads.propagate(context);
        outcome
    }

    fn map(&mut self, context: &mut Context, handle: &mut OpenFile, offset: u64) -> Result<&[u8]> {
        if let OpenFile::Drm(client) = handle {
            return self.seat.clients()?.map(*client, offset);
        }
        let OpenFile::Client(client) = handle else { return Err(Refusal::UNSUPPORTED) };
        let number = client.head;
        let lease = client.lease_for_mapping(&mut self.heads.list[number])?;
        self.heads.propagate(context);
        let buffer = self.heads.list[number].device.lease_buffer(lease).map_err(crate::refusal)?;
        buffer.get(offset as usize..).ok_or(Refusal::invalid("the offset is beyond the frame"))
    }

    fn ready(&mut self, handle: &mut OpenFile) -> EventFlags {
        match handle {
            OpenFile::Client(client) if client.is_stale(&self.heads.list[client.head]) => {
                EventFlags::EVENT_READ
            }
            _ => EventFlags::empty(),
        }
    }

    fn stat(&self, handle: &OpenFile, stat: &mut syscall::Stat) {
        if let OpenFile::Drm(_) = handle {
            Clients::stat(stat);
        }
    }

    fn event(&mut self, context: &mut Context, token: usize) {
        match token {
            Kernel::TOKEN => self.heads.restore(),
            // inputd posts no event for the switch that it makes when a DRM client dies.
            SEAT_TOKEN | DRMD_TOKEN => self.seat.follow_switches(context, &mut self.heads),
            _ => {}
        }
        self.heads.propagate(context);
    }

    fn peer_started(&mut self, context: &mut Context, scheme: &str) {
        if scheme == drm::drmd::SCHEME {
            self.seat.drmd_started(context, &mut self.heads);
            self.heads.propagate(context);
        }
    }

    #[inline]
    fn settle(&mut self, context: &mut Context) -> Option<Duration> {
        if self.heads.list.iter().all(|head| head.dumb_leases.is_empty()) {
            return None;
        }
        let (due, mut any) = (context.now() >= self.next_dumb_frame, false);
        for head in &mut self.heads.list {
            let shown = head.device.shown_lease().is_some_and(|lease| head.dumb_leases.contains(&lease));
            if shown && head.device.power() == visual_io::Power::On {
                any = true;
                if due {
                    head.device.refresh();
                }
            }
        }
        if due && any {
            self.heads.propagate(context);
            // From the end of this one, so that a slow frame leaves time for other work.
            self.next_dumb_frame = daemon::now() + DUMB_FRAME;
        }
        any.then_some(self.next_dumb_frame)
    }
}
