//! The files of the other servers and of the kernel: the [`System`] that the console really runs on.

use alloc::format;
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use daemon::{Context, EventFlags, File, HandleId, Refusal, Result};
use syscall::{ENODEV, ESTALE, O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY};
use visual_io::{MAX_HEADS, Mode, Rotation};

use crate::numbers::{HeadId, Numbered};
use crate::system::{Device, System};
use crate::vt::VtWatch;

pub(crate) const DISPLAY_SCHEME: &str = "visual";
pub(crate) const KEYBOARD_SCHEME: &str = "ps2";
/// The token of input events. Those of the heads are their numbers.
pub(crate) const INPUT_TOKEN: usize = MAX_HEADS;
pub(crate) const VT_TOKEN: usize = MAX_HEADS + 1;
/// Redox's multiplexer of all keyboards and mice. Each open takes a VT.
const CONSUMER: &str = "/scheme/input/consumer";
const PS2_EVENTS: &str = "/scheme/ps2/events";
const MAX_MODE_LIST_BYTES: usize = 64 << 10;

#[derive(Default)]
pub(crate) struct Peers {
    heads: [Option<File>; MAX_HEADS],
    input: Option<(&'static str, File)>,
    vt: Option<VtWatch>,
    monitor: Option<File>,
    panic: Option<File>,
    stop: Option<File>,
}

/// What a read of the input came to.
pub(crate) enum Input {
    Bytes(usize),
    Empty,
    /// Another driver has taken over the VT's display.
    DisplayChanged,
    Lost,
}

impl Peers {
    /// Opens what cannot be reached once the namespace is given up.
    pub(crate) fn open(context: &mut Context) -> Self {
        let kernel = |name| File::open(&format!("/scheme/sys/{name}"), O_WRONLY).ok();
        let consumer = context.open_lasting(CONSUMER, O_RDONLY | O_NONBLOCK);
        let mut peers = Self {
            monitor: kernel("monitor"),
            panic: kernel("panic"),
            stop: kernel("kstop"),
            ..Self::default()
        };
        peers.watch_input(context, CONSUMER, consumer);
        peers.reopen_driver(context);
        peers.watch_vts(context);
        peers
    }

    pub(crate) fn input_path(&self) -> Option<&'static str> {
        self.input.as_ref().map(|(path, _)| *path)
    }

    /// Call it again whenever another driver has taken over the display.
    pub(crate) fn watch_vts(&mut self, context: &mut Context) {
        let seat = self.consumer().and_then(|consumer| consumer.path().ok());
        self.vt = seat.and_then(|seat| VtWatch::open(context, &seat, VT_TOKEN));
    }

    /// Whether keys have gone to another VT since the last call.
    pub(crate) fn has_lost_vt(&self) -> bool {
        self.vt.as_ref().is_some_and(VtWatch::has_left)
    }

    /// Whether a key's release could go to another VT without a sign of it.
    pub(crate) fn may_miss_releases(&self) -> bool {
        self.consumer().is_some() && self.vt.is_none()
    }

    fn consumer(&self) -> Option<&File> {
        self.input.as_ref().filter(|(path, _)| *path == CONSUMER).map(|(_, file)| file)
    }

    /// Takes keys straight from the driver, unless they come through the multiplexer.
    pub(crate) fn reopen_driver(&mut self, context: &mut Context) {
        if self.consumer().is_none() {
            self.input = None;
            self.watch_input(context, PS2_EVENTS, context.open(PS2_EVENTS, O_RDONLY | O_NONBLOCK));
        }
    }

    fn watch_input(&mut self, context: &Context, path: &'static str, opened: Result<File>) {
        let watch =
            |file: &File| context.guarded(KEYBOARD_SCHEME, || context.watch(file, INPUT_TOKEN)).is_ok();
        self.input = opened.ok().filter(watch).map(|file| (path, file));
    }

    pub(crate) fn read_input(&mut self, context: &Context, buffer: &mut [u8]) -> Input {
        let Some((path, file)) = &self.input else { return Input::Empty };
        let is_driver = *path == PS2_EVENTS;
        let read = if is_driver {
            context.guarded(KEYBOARD_SCHEME, || file.read(buffer))
        } else {
            file.read(buffer)
        };
        match read {
            Ok(0) => Input::Empty,
            Ok(count) => Input::Bytes(count),
            Err(refusal) if refusal.would_block() => Input::Empty,
            Err(refusal) if refusal.errno() == ESTALE && !is_driver => Input::DisplayChanged,
            Err(_) => {
                self.input.take_if(|_| is_driver);
                Input::Lost
            }
        }
    }
}

pub(crate) struct Live<'a> {
    pub(crate) context: &'a mut Context,
    pub(crate) peers: &'a mut Peers,
}

impl Live<'_> {
    /// Writes one value to a file of a supervised server.
    fn set(&self, scheme: &str, name: &str, value: &str) -> Result<()> {
        let file = self.context.open(&format!("/scheme/{scheme}/{name}"), O_WRONLY)?;
        self.context.guarded(scheme, || file.write_all(value.as_bytes()))
    }

    fn read_head(&mut self, head: HeadId, name: &str) -> Result<Vec<u8>> {
        let file = self.context.open(&format!("/scheme/{DISPLAY_SCHEME}/{head}/{name}"), O_RDONLY)?;
        self.context.guarded(DISPLAY_SCHEME, || file.read_to_end(MAX_MODE_LIST_BYTES))
    }
}

impl System for Live<'_> {
    fn now(&mut self) -> Duration {
        daemon::now()
    }

    fn wake(&mut self, handle: HandleId, flags: EventFlags) {
        self.context.wake(handle, flags);
    }

    fn log(&mut self, message: fmt::Arguments<'_>) {
        daemon::log!("{message}");
    }

    fn is_supervised(&self) -> bool {
        self.context.is_supervised()
    }

    fn open_head(&mut self, head: HeadId) -> Result<()> {
        self.peers.heads[head.index()] = None;
        // On top of Redox's own display driver, the display server has to be told which VT is the console's.
        if let Some(seat) = self
            .peers
            .consumer()
            .filter(|_| head == HeadId::PRIMARY)
            .and_then(|consumer| consumer.path().ok())
        {
            self.set(DISPLAY_SCHEME, "seat", &seat)?;
        }
        let device = self.context.open(&format!("/scheme/{DISPLAY_SCHEME}/{head}"), O_RDWR)?;
        self.context.guarded(DISPLAY_SCHEME, || self.context.watch(&device, head.index()))?;
        self.peers.heads[head.index()] = Some(device);
        Ok(())
    }

    fn list_modes(&mut self, head: HeadId) -> Result<Vec<Mode>> {
        let list = self.read_head(head, "modes")?;
        Ok(daemon::value::text(&list)?.lines().filter_map(|line| line.parse().ok()).collect())
    }

    fn rotation(&mut self, head: HeadId) -> Result<Rotation> {
        daemon::value::choice(&self.read_head(head, "rotation")?, &Rotation::NAMES)
    }

    fn call_head(&mut self, head: HeadId, batch: &mut [u8]) -> Result<(), visual_io::Error> {
        let device = self.peers.heads[head.index()].as_ref().ok_or(visual_io::Error::Transport(ENODEV))?;
        match self.context.guarded(DISPLAY_SCHEME, || device.call(batch, &[])) {
            Ok(_) => Ok(()),
            Err(refusal) => Err(visual_io::Error::Transport(refusal.errno())),
        }
    }

    fn tell(&mut self, device: Device, value: &str) -> Result<()> {
        let file = match device {
            Device::Leds => return self.set(KEYBOARD_SCHEME, "leds", value),
            Device::Repeat => return self.set(KEYBOARD_SCHEME, "repeat", value),
            Device::Bell => return self.set(KEYBOARD_SCHEME, "bell", value),
            Device::Monitor => &self.peers.monitor,
            Device::Panic => &self.peers.panic,
            Device::Stop => &self.peers.stop,
        };
        file.as_ref().ok_or(Refusal::bare(ENODEV))?.write(value.as_bytes()).map(drop)
    }

    fn store(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.context.store(name, bytes)
    }

    fn load(&mut self, name: &str) -> Result<Vec<u8>> {
        self.context.load(name)
    }
}
