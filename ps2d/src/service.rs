//! `/scheme/ps2`, and the descriptors that bytes come from and events go to.

use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{
    Context, Entry, EventFlags, File, HandleId, Metadata, Node, Open, Refusal, Result, Service, log, value,
};
use ps2_protocol::controller::Device;
use ps2_protocol::mouse::Buttons;
use ps2_protocol::scancode::ScancodeSet;
use ps2_protocol::{Expected, KeyCode, KeyEvent};
use syscall::{O_NONBLOCK, O_RDONLY, O_WRONLY};

use crate::driver::Driver;
use crate::event::Event;
use crate::machine::Machine;
use crate::readers::{Format, Readers};
use crate::settings::Settings;
use crate::speaker;

const STORED_SETTINGS: &str = "settings";
const SERIO_TOKEN: usize = 0;
const SERIO: [(Device, &str); 2] =
    [(Device::Keyboard, "/scheme/serio/0"), (Device::Mouse, "/scheme/serio/1")];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Absolute,
    Bell,
    Leds,
    Reader(Format),
    Repeat,
    Reset,
    Set,
    Status,
}

const FILES: [(&str, Kind); 9] = [
    ("absolute", Kind::Absolute),
    ("bell", Kind::Bell),
    ("events", Kind::Reader(Format::Events)),
    ("leds", Kind::Leds),
    ("raw", Kind::Reader(Format::Raw)),
    ("repeat", Kind::Repeat),
    ("reset", Kind::Reset),
    ("set", Kind::Set),
    ("status", Kind::Status),
];

#[derive(Debug)]
pub(crate) struct OpenFile {
    id: HandleId,
    kind: Kind,
    is_root: bool,
    /// The device whose reset a held write has begun.
    resetting: Option<Device>,
}

#[derive(Default)]
pub(crate) struct Links {
    serio: Vec<(Device, File)>,
    /// The system's input multiplexer, where there is one.
    producer: Option<File>,
}

impl Links {
    pub(crate) fn open(context: &Context) -> Result<Self> {
        let open = |(device, path)| {
            let file = File::open(path, O_RDONLY | O_NONBLOCK).map_err(|refusal| refusal.about(path))?;
            context.watch(&file, SERIO_TOKEN)?;
            Ok((device, file))
        };
        let serio = SERIO.into_iter().map(open).collect::<Result<_>>()?;
        Ok(Self { serio, producer: File::open("/scheme/input/producer", O_WRONLY).ok() })
    }
}

pub(crate) struct Ps2<M> {
    pub driver: Driver<M>,
    readers: Readers,
    links: Links,
    stored: Option<Settings>,
    /// Handles with a write that waits for a device.
    waiting: Vec<(HandleId, Device)>,
    /// Events on their way to the multiplexer.
    outgoing: Vec<u8>,
}

impl<M: Machine> Ps2<M> {
    pub(crate) fn new(machine: M, links: Links, context: &mut Context) -> Self {
        let stored = context.load(STORED_SETTINGS).ok().and_then(|bytes| Settings::from_bytes(&bytes));
        let mut driver = Driver::new(machine, stored.unwrap_or_default());
        // The multiplexer's readers cannot see a restart, in which a release may have been lost.
        if stored.is_some() && links.producer.is_some() {
            driver.events.extend(KeyCode::MODIFIERS.map(|key| Event::Key(KeyEvent { key, pressed: false })));
            driver.events.push(Event::Buttons(Buttons::empty()));
        }
        let readers = Readers::new(links.producer.is_some());
        let mut service = Self { driver, readers, links, stored, waiting: Vec::new(), outgoing: Vec::new() };
        service.listen(context);
        service.store(context);
        service
    }

    fn listen(&mut self, context: &mut Context) {
        let mut buffer = [0; 256];
        for (device, file) in &self.links.serio {
            while let Ok(count @ 1..) = file.read(&mut buffer) {
                buffer[..count].iter().for_each(|&byte| self.driver.hear(*device, byte, context.now()));
                if count < buffer.len() {
                    break;
                }
            }
        }
    }

    fn store(&mut self, context: &Context) {
        let settings = self.driver.settings;
        if self.stored.replace(settings) != Some(settings)
            && let Err(refusal) = context.store(STORED_SETTINGS, &settings.to_bytes())
        {
            log!("the settings will not outlive a restart: {refusal}");
        }
    }

    fn deliver(&mut self, context: &mut Context) {
        let repeats = self.driver.settings.repeat.is_on();
        self.driver.events.drain(..).for_each(|event| self.readers.deliver(event, repeats));
        self.readers.take_news().for_each(|id| context.wake(id, EventFlags::EVENT_READ));
        let Some(producer) = &self.links.producer else { return };
        self.outgoing.clear();
        self.readers
            .take_for_multiplexer()
            .for_each(|event| self.outgoing.extend_from_slice(&event.to_orbital()));
        if let Err(refusal) = producer.write_all(&self.outgoing) {
            log!("/scheme/input/producer: {refusal}");
        }
    }

    fn change(&mut self, context: &mut Context, handle: &mut OpenFile, value: &[u8]) -> Result<()> {
        let invalid = |expected: Expected| Refusal::invalid(expected.to_string());
        match handle.kind {
            Kind::Absolute => self.driver.set_absolute(value::on_off(value)?)?,
            Kind::Bell => self.ring(value::text(value)?, context.now())?,
            Kind::Leds => {
                let leds = value::text(value)?.parse().map_err(invalid)?;
                self.driver.controller()?;
                self.driver.settings.leds = leds;
            }
            Kind::Repeat => {
                let repeat = self.driver.settings.repeat.updated(value::text(value)?).map_err(invalid)?;
                if core::mem::replace(&mut self.driver.settings.repeat, repeat) != repeat {
                    self.driver.events.push(Event::Repeat(repeat));
                }
            }
            Kind::Reset => {
                let device =
                    value::choice(value, &[("keyboard", Device::Keyboard), ("mouse", Device::Mouse)])?;
                if handle.resetting.replace(device) != Some(device) {
                    self.driver.reset(device)?;
                }
                self.driver.presence(device)?;
            }
            Kind::Set => {
                let set = value::choice(value, &[("1", ScancodeSet::One), ("2", ScancodeSet::Two)])?;
                // What the kernel has queued is in the old set.
                self.listen(context);
                self.driver.set_scancodes(set)?;
            }
            Kind::Reader(_) | Kind::Status => return Err(Refusal::UNSUPPORTED),
        }
        Ok(())
    }

    fn ring(&mut self, text: &str, now: Duration) -> Result<()> {
        let (hertz, length) = text
            .split_once(char::is_whitespace)
            .ok_or_else(|| Refusal::invalid("expected HERTZ MILLISECONDS, such as 800 100"))?;
        let hertz =
            value::number(hertz.as_bytes(), speaker::PITCHES).map_err(|refusal| refusal.about("pitch"))?;
        let length = value::number(length.as_bytes(), speaker::MILLISECONDS)
            .map_err(|refusal| refusal.about("length"))?;
        self.driver.sound(hertz, now + Duration::from_millis(length.into()));
        Ok(())
    }
}

impl<M: Machine> Service for Ps2<M> {
    type Handle = OpenFile;

    fn open(&mut self, _: &mut Context, request: &Open<'_>) -> Result<Node<OpenFile>> {
        if request.path.is_empty() {
            return Ok(Node::Directory(FILES.iter().map(|file| Entry::file(file.0)).collect()));
        }
        let kind = FILES.iter().find(|file| file.0 == request.path).ok_or(Refusal::NOT_FOUND)?.1;
        let is_stream = matches!(kind, Kind::Reader(_));
        if request.write && (is_stream || kind == Kind::Status) {
            return Err(Refusal::new(syscall::EACCES, "this file can only be read"));
        }
        if request.uid != 0 && (request.write || is_stream && request.read) {
            return Err(Refusal::new(syscall::EACCES, "only root may read keys or change the devices"));
        }
        let handle = OpenFile { id: request.id, kind, is_root: request.uid == 0, resetting: None };
        let Kind::Reader(format) = kind else { return Ok(Node::Setting(handle)) };
        // An open that is not for reading must not take the keyboard.
        if request.read {
            self.readers.open(request.id, format)?;
        }
        Ok(Node::Stream(handle))
    }

    fn describe(&self, _: &str, path: &str) -> Option<Metadata> {
        FILES.iter().find(|file| file.0 == path).map(|&(_, kind)| match kind {
            Kind::Reader(_) => Metadata::stream(0o400),
            Kind::Status => Metadata::value(0o444),
            _ => Metadata::value(0o644),
        })
    }

    fn close(&mut self, _: &mut Context, handle: OpenFile) {
        self.readers.close(handle.id);
        self.waiting.retain(|entry| entry.0 != handle.id);
    }

    fn get(&mut self, _: &mut Context, handle: &mut OpenFile) -> Result<Vec<u8>> {
        let Settings { leds, repeat, set, .. } = self.driver.settings;
        let text = match handle.kind {
            Kind::Absolute => if self.driver.is_absolute() { "on\n" } else { "off\n" }.into(),
            Kind::Leds => format!("{leds}\n"),
            Kind::Repeat => format!("{repeat}\n"),
            Kind::Set => if set == ScancodeSet::One { "1\n" } else { "2\n" }.into(),
            Kind::Status => {
                let status = format!("{}reader: {}\n", self.driver.status(), self.readers.destination());
                // The count can move with each key, which would tell others how a password is typed.
                if handle.is_root { format!("{status}dropped: {}\n", self.readers.dropped()) } else { status }
            }
            Kind::Bell | Kind::Reset | Kind::Reader(_) => return Ok(Vec::new()),
        };
        Ok(text.into_bytes())
    }

    fn set(&mut self, context: &mut Context, handle: &mut OpenFile, value: &[u8]) -> Result<()> {
        let outcome = self.change(context, handle, value);
        self.waiting.retain(|entry| entry.0 != handle.id);
        match &outcome {
            // Besides a reset, only the absolute pointer waits.
            Err(refusal) if refusal.would_block() => {
                self.waiting.push((handle.id, handle.resetting.unwrap_or(Device::Mouse)));
            }
            _ => handle.resetting = None,
        }
        self.store(context);
        outcome
    }

    fn read(&mut self, _: &mut Context, handle: &mut OpenFile, buffer: &mut [u8]) -> Result<usize> {
        self.readers.read(handle.id, buffer)
    }

    fn ready(&mut self, handle: &mut OpenFile) -> EventFlags {
        if self.readers.is_ready(handle.id) { EventFlags::EVENT_READ } else { EventFlags::empty() }
    }

    fn event(&mut self, context: &mut Context, _: usize) {
        self.listen(context);
    }

    fn settle(&mut self, context: &mut Context) -> Option<Duration> {
        let deadline = self.driver.advance(context.now());
        self.deliver(context);
        let is_settled = |device| self.driver.presence(device) != Err(Refusal::WAIT);
        for (id, _) in self.waiting.extract_if(.., |entry| is_settled(entry.1)) {
            context.wake(id, EventFlags::empty());
        }
        deadline
    }
}
