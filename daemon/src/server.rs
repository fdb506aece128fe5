//! A daemon's start-up and event loop.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

use redox_scheme::{Request, SignalBehavior, Socket};
use syscall::EventFlags;

use crate::file::EventQueue;
use crate::handles::Handles;
use crate::link::{self, Link, Notice};
use crate::requests::Requests;
use crate::time::Timer;
use crate::{Context, File, Invocation, Refusal, Result, Service};

const SOCKET: usize = usize::MAX;
const TIMER: usize = usize::MAX - 1;
/// For the link, and for the pipe that brings the next one.
const LINK: usize = usize::MAX - 2;
const REQUESTS_PER_READ: usize = 16;

/// Serves one [`Service`] under one or more names, alone or under the supervisor.
pub struct Server<S: Service> {
    socket: Socket,
    context: Context,
    requests: Requests<S::Handle>,
    incoming: Vec<Request>,
    timer: Timer,
    readiness: Option<usize>,
    names: Vec<String>,
}

impl<S: Service> Server<S> {
    /// Creates the scheme, still nameless, and connects to the supervisor if there is one.
    pub fn new(invocation: &Invocation) -> Result<Self> {
        let queue = EventQueue::new()?;
        let timer = Timer::new(&queue, TIMER)?;
        let socket = create_socket(&queue, SOCKET)?;
        let link = invocation.var(link::VARIABLE).map(|path| {
            let relink = invocation.var(link::RELINK_VARIABLE).and_then(|number| number.parse().ok());
            let socket = File::from_raw(socket.inner().dup(&[])?);
            Link::connect(path, socket, relink.map(File::from_raw), &queue, LINK)
        });
        let link = link.transpose().map_err(|refusal| refusal.about("cannot reach the supervisor"))?;
        Ok(Self {
            socket,
            context: Context { queue: Some(queue), link, ..Context::default() },
            requests: Requests::new(Handles::new()),
            incoming: Vec::with_capacity(REQUESTS_PER_READ),
            timer,
            readiness: readiness_descriptor(invocation),
            names: Vec::new(),
        })
    }

    /// For setting the service up: watching files, loading stored state.
    pub fn context(&mut self) -> &mut Context {
        &mut self.context
    }

    /// Makes the service appear as `/scheme/NAME`. A name whose server has died is taken over.
    pub fn publish(&mut self, name: &str) -> Result<()> {
        let published = match &self.context.link {
            Some(link) => link.publish(name),
            None if self.names.iter().any(|own| own == name) => Err(Refusal::bare(syscall::EEXIST)),
            None => register(&self.socket, name, self.requests.handles.add_root(name)),
        };
        published.map_err(|refusal| refusal.about(format_args!("cannot serve /scheme/{name}")))?;
        self.names.push(name.into());
        Ok(())
    }

    /// Gives up the namespace for good. Open files keep working, and so does [`Context::open`] for
    /// supervised daemons.
    pub fn confine(&mut self) -> Result<()> {
        libredox::call::setrens(0, 0)?;
        Ok(())
    }

    /// Tells init or the supervisor that the daemon is ready, and serves until something fails for good.
    pub fn run(mut self, service: &mut S) -> Result<()> {
        if let Some(descriptor) = self.readiness {
            notify(descriptor)?;
        }
        let mut buffer = Default::default();
        let mut handled_events = 0;
        loop {
            self.settle(service)?;
            if let Some(link) = &self.context.link {
                link.end_round(handled_events);
            }
            let Some(queue) = &self.context.queue else { return Ok(()) };
            let events = queue.wait(&mut buffer)?;
            handled_events += events.len() as u64;
            self.context.now = None;
            let mut drained = false;
            for event in events {
                match event.token {
                    SOCKET if drained => {}
                    SOCKET => {
                        self.drain_socket(service)?;
                        drained = true;
                    }
                    TIMER => self.timer.fired(),
                    LINK => self.drain_link(service)?,
                    token => service.event(&mut self.context, token),
                }
            }
        }
    }

    /// Callers are synchronous and no reply leaves meanwhile, so a flood cannot keep this going.
    fn drain_socket(&mut self, service: &mut S) -> Result<()> {
        loop {
            let more = read_requests(&self.socket, &mut self.incoming)?;
            for request in self.incoming.drain(..) {
                self.requests.accept(service, &mut self.context, &self.socket, request);
            }
            if !more {
                return Ok(());
            }
        }
    }

    #[cold]
    fn drain_link(&mut self, service: &mut S) -> Result<()> {
        if let Context { link: Some(link), queue: Some(queue), .. } = &mut self.context {
            for scheme in link.follow_supervisor(queue, LINK) {
                service.peer_started(&mut self.context, &scheme);
            }
        }
        let mut buffer = [0; size_of::<Notice>() + link::MAX_PATH_BYTES];
        // Each notice has an event of its own, so those left over are not forgotten.
        for _ in 0..REQUESTS_PER_READ {
            let Some((notice, text)) = self.context.link.as_ref().and_then(|link| link.notice(&mut buffer))
            else {
                break;
            };
            if notice.ticket == Notice::PEER_STARTED {
                service.peer_started(&mut self.context, text);
                continue;
            }
            // A close that the client made before this open is still in the socket.
            self.drain_socket(service)?;
            let opened = self.open_for(service, notice, text);
            if let Some(link) = &self.context.link {
                link.answer(notice.ticket, opened)?;
            }
        }
        Ok(())
    }

    /// A descriptor for one of the service's own paths, opened as root, to hand to a child.
    pub fn open_own(&mut self, service: &mut S, path: &str, flags: usize) -> Result<File> {
        self.open_for(service, Notice { ticket: 0, flags: flags as u32, uid: 0 }, &format!("/{path}"))
    }

    fn open_for(&mut self, service: &mut S, notice: Notice, path: &str) -> Result<File> {
        let (handles, flags) = (&mut self.requests.handles, notice.flags as usize);
        let path = path.split_once('/').unwrap_or((path, ""));
        let id = handles.open(service, &mut self.context, path, flags, notice.uid)?;
        let descriptor = self.socket.create_this_scheme_fd(0, id, flags, 0);
        Ok(File::from_raw(descriptor.inspect_err(|_| handles.close(service, &mut self.context, id))?))
    }

    /// Sends the replies, lets the service finish the round, and arms the timer.
    fn settle(&mut self, service: &mut S) -> Result<()> {
        self.requests.wake(service, &mut self.context);
        let deadline = loop {
            self.requests.flush(&self.socket);
            let deadline = service.settle(&mut self.context);
            // Even a request that has to wait again may have changed the deadline.
            if !self.requests.wake(service, &mut self.context) {
                break deadline;
            }
        };
        self.requests.flush(&self.socket);
        deadline.map_or(Ok(()), |deadline| self.timer.fire_by(deadline))
    }
}

/// A daemon's exit status, with the reason for a failure in the log.
pub fn exit_status(outcome: Result<()>) -> u8 {
    outcome.inspect_err(|refusal| crate::log!("{refusal}")).map_or(1, |()| 0)
}

/// A non-blocking socket of a new scheme, watched by `queue`.
pub fn create_socket(queue: &EventQueue, token: usize) -> Result<Socket> {
    let socket = Socket::create()?;
    // `Socket::nonblock` takes its flag from `libc`, whose value is Redox's only on Redox.
    let file = ManuallyDrop::new(File::from_raw(socket.inner().raw()));
    file.set_nonblocking()?;
    queue.watch(&file, token, EventFlags::EVENT_READ)?;
    Ok(socket)
}

/// Reads as many requests as `incoming` has room for. Returns whether there may be more.
#[inline]
pub fn read_requests(socket: &Socket, incoming: &mut Vec<Request>) -> Result<bool> {
    match socket.read_requests(incoming, SignalBehavior::Restart) {
        Err(error) if error.errno != syscall::EAGAIN => Err(error.into()),
        _ => Ok(incoming.len() == incoming.capacity()),
    }
}

/// Registers the socket's handle `root` as `/scheme/NAME`, in place of a server that has died.
///
/// Whoever has the name is called to find that out, so it must not be the caller.
pub fn register(socket: &Socket, name: &str, root: usize) -> Result<()> {
    let namespace = libredox::call::getns()?;
    let root = File::from_raw(socket.create_this_scheme_fd(0, root, 0, 0)?);
    // On Redox each attempt takes the descriptor with it.
    let attempt = || -> Result<()> {
        let copy = root.dup("")?;
        libredox::call::register_scheme_to_ns(namespace, name, copy.raw())?;
        Ok(())
    };
    let path = format!("/scheme/{name}");
    let is_dead = || File::open(&path, syscall::O_STAT).is_err_and(|refusal| refusal.is_server_gone());
    match attempt() {
        Err(refusal) if refusal.errno() == syscall::EEXIST && is_dead() => {
            unlink_name(namespace, name);
            attempt()
        }
        outcome => outcome,
    }
}

/// A dead server's name stays taken until it is unlinked. If that fails, so does the registration.
///
/// relibc has no function for it, so there is none that the embedded system could stand in for.
fn unlink_name(namespace: usize, name: &str) {
    if cfg!(target_os = "redox") {
        let _ = syscall::unlinkat(namespace, format!("/scheme/{name}"), 0);
    } else {
        let _ = File::open(&format!("/scheme/namespace/unlink/{name}"), syscall::O_WRONLY);
    }
}

/// The pipe on which init, or the supervisor, waits for this program to be ready.
pub fn readiness_descriptor(invocation: &Invocation) -> Option<usize> {
    invocation.var("INIT_NOTIFY")?.parse().ok()
}

/// Says "ready". The pipe stays open: its end tells the supervisor that the daemon has died.
pub fn notify(descriptor: usize) -> Result<()> {
    ManuallyDrop::new(File::from_raw(descriptor)).write_all(&[0])
}
