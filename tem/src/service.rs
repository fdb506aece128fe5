//! Joins the console to its schemes and to the events of its peers.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{Context, EventFlags, Invocation, Metadata, Node, Open, Result, Server, Service};
use tem_input::{EVENT_SIZE, Event, Source};

use crate::console::{self, Console, Parts};
use crate::files::{self, GETTY_SCHEME, OpenFile};
use crate::numbers::{HeadId, Numbered};
use crate::peers::{DISPLAY_SCHEME, INPUT_TOKEN, Input, KEYBOARD_SCHEME, Live, Peers, VT_TOKEN};
use crate::seat::KeySource;
use crate::store::{JOURNAL_BYTES, Memory, TYPE_AHEAD_BYTES};

const EVENTS_PER_READ: usize = 64;

struct Tem {
    console: Box<Console>,
    peers: Peers,
}

pub(crate) fn serve(invocation: &Invocation) -> Result<()> {
    let mut server = Server::new(invocation)?;
    let context = server.context();
    let mut peers = Peers::open(context);
    let memory = Memory {
        journal: Box::new(context.shared("journal", JOURNAL_BYTES)?),
        type_ahead: Box::new(context.shared("type-ahead", TYPE_AHEAD_BYTES)?),
    };
    let console = Box::new(console::start(&mut Live { context, peers: &mut peers }, memory)?);
    let mut tem = Tem { console, peers };
    tem.keyboard_changed(context);
    tem.read_input(context);
    server.publish("tem")?;
    if let Err(refusal) = server.publish(GETTY_SCHEME) {
        daemon::log!("{refusal}");
    }
    // Only a supervisor can hand out a restarted peer to a server that has no namespace.
    if server.context().is_supervised() {
        server.confine()?;
    }
    server.run(&mut tem)
}

impl Tem {
    #[inline]
    fn change(&mut self, context: &mut Context, change: impl FnOnce(&mut Parts<'_>)) {
        self.console.change(&mut Live { context, peers: &mut self.peers }, change);
    }

    fn read_input(&mut self, context: &mut Context) {
        let mut buffer = [0; EVENTS_PER_READ * EVENT_SIZE];
        loop {
            match self.peers.read_input(context, &mut buffer) {
                Input::Bytes(count) => {
                    let now = context.now();
                    for event in buffer[..count].as_chunks().0.iter().filter_map(Event::decode) {
                        self.change(context, |parts| {
                            let focus = parts.seat.focus().active();
                            let rotation = focus.and_then(|screen| parts.displays.rotation_of(screen));
                            let event = crate::seat::on_picture(event, rotation.unwrap_or_default());
                            parts.seat.feed(&mut parts.env, Source::Devices, event, now)
                        });
                    }
                }
                Input::DisplayChanged => {
                    self.peers.watch_vts(context);
                    self.keyboard_changed(context);
                    self.display_started(context);
                }
                Input::Lost => return self.keyboard_changed(context),
                Input::Empty => return,
            }
        }
    }

    fn keyboard_changed(&mut self, context: &mut Context) {
        // All keys are released now, so the switches so far are of no more interest.
        self.peers.has_lost_vt();
        let source =
            KeySource { path: self.peers.input_path(), may_miss_releases: self.peers.may_miss_releases() };
        self.change(context, |parts| parts.seat.set_source(&mut parts.env, source));
    }

    fn display_started(&mut self, context: &mut Context) {
        self.change(context, |parts| parts.displays.server_started(&mut parts.env));
    }
}

impl Service for Tem {
    type Handle = OpenFile;

    fn open(&mut self, context: &mut Context, request: &Open<'_>) -> Result<Node<OpenFile>> {
        files::open(&mut self.console, &mut Live { context, peers: &mut self.peers }, request)
    }

    fn describe(&self, scheme: &str, path: &str) -> Option<Metadata> {
        files::describe(self.console.state(), scheme, path)
    }

    fn close(&mut self, context: &mut Context, file: OpenFile) {
        file.close(&mut self.console, &mut Live { context, peers: &mut self.peers });
    }

    fn get(&mut self, _: &mut Context, file: &mut OpenFile) -> Result<Vec<u8>> {
        file.get(&self.console)
    }

    fn set(&mut self, context: &mut Context, file: &mut OpenFile, value: &[u8]) -> Result<()> {
        file.set(&mut self.console, &mut Live { context, peers: &mut self.peers }, value)
    }

    fn is_complete(&self, file: &OpenFile, so_far: &[u8]) -> bool {
        file.is_complete(so_far)
    }

    fn read(&mut self, context: &mut Context, file: &mut OpenFile, buffer: &mut [u8]) -> Result<usize> {
        file.read(&mut self.console, &mut Live { context, peers: &mut self.peers }, buffer)
    }

    #[inline]
    fn write(&mut self, context: &mut Context, file: &mut OpenFile, bytes: &[u8]) -> Result<usize> {
        file.write(&mut self.console, &mut Live { context, peers: &mut self.peers }, bytes)
    }

    #[inline]
    fn sync(&mut self, context: &mut Context, file: &mut OpenFile) -> Result<()> {
        file.sync(&mut self.console, &mut Live { context, peers: &mut self.peers })
    }

    fn call(
        &mut self,
        context: &mut Context,
        file: &mut OpenFile,
        _: &mut [u8],
        words: [u64; 3],
    ) -> Result<usize> {
        file.call(&mut self.console, &mut Live { context, peers: &mut self.peers }, words)
    }

    fn ready(&mut self, file: &mut OpenFile) -> EventFlags {
        file.ready(&self.console)
    }

    fn path(&self, file: &OpenFile) -> Option<String> {
        file.path()
    }

    fn event(&mut self, context: &mut Context, token: usize) {
        if token == INPUT_TOKEN {
            self.read_input(context);
        } else if token == VT_TOKEN {
            // The presses that came before the switch have to be known, to be released.
            self.read_input(context);
            if self.peers.has_lost_vt() {
                self.change(context, |parts| parts.seat.release_keys(&mut parts.env));
            }
        } else if let Some(head) = HeadId::from_index(token) {
            self.change(context, |parts| parts.displays.mode_changed(&mut parts.env, head));
        }
    }

    fn peer_started(&mut self, context: &mut Context, scheme: &str) {
        match scheme {
            DISPLAY_SCHEME => self.display_started(context),
            KEYBOARD_SCHEME => {
                self.peers.reopen_driver(context);
                self.keyboard_changed(context);
                self.read_input(context);
            }
            _ => {}
        }
    }

    #[inline]
    fn settle(&mut self, context: &mut Context) -> Option<Duration> {
        self.console.settle(&mut Live { context, peers: &mut self.peers })
    }
}
