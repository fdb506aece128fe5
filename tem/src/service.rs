//! Joins the console to its schemes and to the events of its peers.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{Context, EventFlags, Invocation, Metadata, Node, Open, Result, Server, Service};
use tem_input::{EVENT_SIZE, Event, Source};

use crate::console::Console;
use crate::files::{GETTY_SCHEME, Handle};
use crate::journal;
use crate::peers::{DISPLAY_SCHEME, INPUT_TOKEN, Input, KEYBOARD_SCHEME, Live, Peers};

const EVENTS_PER_READ: usize = 64;

struct Tem {
    console: Box<Console>,
    peers: Peers,
}

pub(crate) fn serve(invocation: &Invocation) -> Result<()> {
    let mut server = Server::new(invocation)?;
    let context = server.context();
    let (mut peers, memory) = (Peers::open(context), context.shared("journal", journal::BYTES)?);
    let console = Box::new(Console::start(&mut Live { context, peers: &mut peers }, Box::new(memory))?);
    let mut tem = Tem { console, peers };
    tem.console.keyboard.source = tem.peers.input_path();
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
    fn split<'a>(&'a mut self, context: &'a mut Context) -> (&'a mut Console, Live<'a>) {
        (&mut self.console, Live { context, peers: &mut self.peers })
    }

    fn read_input(&mut self, context: &mut Context) {
        let mut buffer = [0; EVENTS_PER_READ * EVENT_SIZE];
        loop {
            let (read, now) = (self.peers.read_input(context, &mut buffer), context.now());
            let (console, mut system) = self.split(context);
            match read {
                Input::Bytes(count) => {
                    for event in buffer[..count].as_chunks().0.iter().filter_map(Event::decode) {
                        console.feed(&mut system, Source::Devices, event, now);
                    }
                }
                Input::DisplayChanged => console.display_started(&mut system),
                Input::Lost => return self.keyboard_changed(context),
                Input::Empty => return,
            }
        }
    }

    fn keyboard_changed(&mut self, context: &mut Context) {
        self.console.keyboard.source = self.peers.input_path();
        let (console, mut system) = self.split(context);
        console.keyboard_changed(&mut system);
    }
}

impl Service for Tem {
    type Handle = Handle;

    fn open(&mut self, context: &mut Context, request: &Open<'_>) -> Result<Node<Handle>> {
        let (console, mut system) = self.split(context);
        console.open(&mut system, request)
    }

    fn describe(&self, scheme: &str, path: &str) -> Option<Metadata> {
        self.console.describe(scheme, path)
    }

    fn close(&mut self, context: &mut Context, handle: Handle) {
        let (console, mut system) = self.split(context);
        console.close(&mut system, handle);
    }

    fn get(&mut self, _: &mut Context, handle: &mut Handle) -> Result<Vec<u8>> {
        self.console.get(handle)
    }

    fn set(&mut self, context: &mut Context, handle: &mut Handle, value: &[u8]) -> Result<()> {
        let (console, mut system) = self.split(context);
        console.set(&mut system, handle, value)
    }

    fn is_complete(&self, handle: &Handle, so_far: &[u8]) -> bool {
        handle.is_complete(so_far)
    }

    fn read(&mut self, _: &mut Context, handle: &mut Handle, buffer: &mut [u8]) -> Result<usize> {
        self.console.read_stream(handle, buffer)
    }

    #[inline]
    fn write(&mut self, context: &mut Context, handle: &mut Handle, bytes: &[u8]) -> Result<usize> {
        let (console, mut system) = self.split(context);
        console.write_stream(&mut system, handle, bytes)
    }

    #[inline]
    fn sync(&mut self, context: &mut Context, handle: &mut Handle) -> Result<()> {
        let (console, mut system) = self.split(context);
        console.sync(&mut system, handle)
    }

    fn ready(&mut self, handle: &mut Handle) -> EventFlags {
        self.console.ready(handle)
    }

    fn path(&self, handle: &Handle) -> Option<String> {
        handle.path()
    }

    fn event(&mut self, context: &mut Context, token: usize) {
        if token == INPUT_TOKEN {
            return self.read_input(context);
        }
        let (console, mut system) = self.split(context);
        console.mode_changed(&mut system, token);
    }

    fn peer_started(&mut self, context: &mut Context, scheme: &str) {
        match scheme {
            DISPLAY_SCHEME => {
                let (console, mut system) = self.split(context);
                console.display_started(&mut system);
            }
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
        let (console, mut system) = self.split(context);
        console.settle(&mut system)
    }
}
