//! The i8042 controller. Every wait on it is bounded.

use core::{fmt, time::Duration};

use crate::scancode::ScancodeSet;

pub const DATA_PORT: u16 = 0x60;
/// Reads give the status; writes are commands.
pub const COMMAND_PORT: u16 = 0x64;
/// How long the controller may take to accept or to give a byte.
pub const TIMEOUT: Duration = Duration::from_millis(500);
/// How long some controllers take to show that the mouse socket is on. Linux allows 5 ms.
const SOCKET_TIME: Duration = Duration::from_millis(10);
/// How often the configuration is read before two readings in a row must have agreed.
const MAX_READINGS: usize = 10;

const OUTPUT_FULL: u8 = 0x01;
const INPUT_FULL: u8 = 0x02;
const FROM_MOUSE: u8 = 0x20;
/// What the status reads as when nothing drives the bus.
const FLOATING: u8 = 0xff;
/// More than any controller buffers: one that keeps giving bytes is broken.
const MAX_BUFFERED: usize = 64;

const READ_CONFIG: u8 = 0x20;
const WRITE_CONFIG: u8 = 0x60;
const DISABLE_MOUSE: u8 = 0xa7;
const ENABLE_MOUSE: u8 = 0xa8;
const DISABLE_KEYBOARD: u8 = 0xad;
const ENABLE_KEYBOARD: u8 = 0xae;
const WRITE_MOUSE: u8 = 0xd4;

const KEYBOARD_INTERRUPT: u8 = 0x01;
const MOUSE_INTERRUPT: u8 = 0x02;
const SYSTEM_FLAG: u8 = 0x04;
const KEYBOARD_OFF: u8 = 0x10;
const MOUSE_OFF: u8 = 0x20;
const TRANSLATE: u8 = 0x40;

/// Byte-wide I/O ports, real or simulated.
pub trait Ports {
    fn read(&mut self, port: u16) -> u8;
    fn write(&mut self, port: u16, value: u8);
}

/// The time since any fixed moment.
pub trait Clock {
    fn now(&mut self) -> Duration;
}

/// One of the controller's two sockets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Device {
    Keyboard,
    Mouse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    Absent,
    Busy,
    Silent,
    Babbling,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Absent => "there is no i8042 controller",
            Self::Busy => "the i8042 controller takes no bytes",
            Self::Silent => "the i8042 controller does not answer",
            Self::Babbling => "the i8042 controller never stops sending",
        })
    }
}

impl core::error::Error for Error {}

/// What a controller turned out to offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    /// The set in which keys will arrive. Some controllers cannot translate, others always do.
    pub set: ScancodeSet,
    pub has_mouse_socket: bool,
}

pub struct Controller<P, C> {
    ports: P,
    clock: C,
}

impl<P: Ports, C: Clock> Controller<P, C> {
    pub const fn new(ports: P, clock: C) -> Self {
        Self { ports, clock }
    }

    /// Enables both sockets and their interrupts, from whatever state they were left in.
    ///
    /// Bytes that were waiting go to `stray`. From here on the kernel's interrupt handlers read
    /// the data port, so that the devices' answers cannot be polled for.
    pub fn set_up(&mut self, set: ScancodeSet, stray: impl FnMut(Device, u8)) -> Result<Setup, Error> {
        self.silence()?;
        let translate = if set == ScancodeSet::One { TRANSLATE } else { 0 };
        self.write_config(SYSTEM_FLAG | KEYBOARD_OFF | MOUSE_OFF | translate)?;
        self.drain(stray)?;
        let config = self.enable_mouse_socket()?;
        let has_mouse_socket = config & MOUSE_OFF == 0;
        let mouse = if has_mouse_socket { MOUSE_INTERRUPT } else { MOUSE_OFF };
        self.write_config(SYSTEM_FLAG | KEYBOARD_INTERRUPT | mouse | config & TRANSLATE)?;
        self.command(ENABLE_KEYBOARD)?;
        Ok(Setup { set: set_of(config), has_mouse_socket })
    }

    /// Enables the keyboard and finds the set in use, changing nothing else. Interrupts must be off.
    pub fn take_over(&mut self) -> Result<ScancodeSet, Error> {
        self.command(DISABLE_KEYBOARD)?;
        let config = self.drain(|_, _| {}).and_then(|()| self.read_config());
        self.command(ENABLE_KEYBOARD)?;
        config.map(set_of)
    }

    /// Sends a byte to a device. Its answer arrives like any other byte.
    pub fn send(&mut self, device: Device, byte: u8) -> Result<(), Error> {
        if device == Device::Mouse {
            self.command(WRITE_MOUSE)?;
        }
        self.write(DATA_PORT, byte)
    }

    /// Takes the byte that is waiting, if there is one.
    pub fn poll(&mut self) -> Option<(Device, u8)> {
        let status = self.ports.read(COMMAND_PORT);
        let device = if status & FROM_MOUSE == 0 { Device::Keyboard } else { Device::Mouse };
        (status != FLOATING && status & OUTPUT_FULL != 0).then(|| (device, self.ports.read(DATA_PORT)))
    }

    /// Gives the configuration. A controller with one socket ignores the command, so its bit stays set.
    fn enable_mouse_socket(&mut self) -> Result<u8, Error> {
        self.command(ENABLE_MOUSE)?;
        let deadline = self.clock.now() + SOCKET_TIME;
        let mut expired = false;
        loop {
            let config = self.read_steady_config()?;
            if config & MOUSE_OFF == 0 || expired {
                return Ok(config);
            }
            expired = self.clock.now() >= deadline;
        }
    }

    /// A key that was on its way when the keyboard was turned off looks just like the answer.
    fn read_steady_config(&mut self) -> Result<u8, Error> {
        let mut last = None;
        for _ in 0..MAX_READINGS {
            let config = self.read_config()?;
            // Besides, a byte that is left waiting may raise no interrupt, and then holds up all others.
            self.drain(|_, _| {})?;
            if last.replace(config) == Some(config) {
                return Ok(config);
            }
        }
        Err(Error::Babbling)
    }

    fn silence(&mut self) -> Result<(), Error> {
        self.command(DISABLE_KEYBOARD)?;
        self.command(DISABLE_MOUSE)
    }

    fn drain(&mut self, mut stray: impl FnMut(Device, u8)) -> Result<(), Error> {
        for _ in 0..MAX_BUFFERED {
            match self.poll() {
                Some((device, byte)) => stray(device, byte),
                None => return Ok(()),
            }
        }
        Err(Error::Babbling)
    }

    fn read_config(&mut self) -> Result<u8, Error> {
        self.command(READ_CONFIG)?;
        self.wait(Error::Silent, |controller| match controller.poll() {
            Some((Device::Keyboard, config)) => Some(config),
            _ => None,
        })
    }

    fn write_config(&mut self, config: u8) -> Result<(), Error> {
        self.command(WRITE_CONFIG)?;
        self.write(DATA_PORT, config)
    }

    fn command(&mut self, command: u8) -> Result<(), Error> {
        self.write(COMMAND_PORT, command)
    }

    fn write(&mut self, port: u16, byte: u8) -> Result<(), Error> {
        self.wait(Error::Busy, |controller| match controller.ports.read(COMMAND_PORT) {
            FLOATING => Some(Err(Error::Absent)),
            status => (status & INPUT_FULL == 0).then_some(Ok(())),
        })??;
        self.ports.write(port, byte);
        Ok(())
    }

    fn wait<T>(&mut self, late: Error, mut attempt: impl FnMut(&mut Self) -> Option<T>) -> Result<T, Error> {
        if let Some(value) = attempt(self) {
            return Ok(value);
        }
        let deadline = self.clock.now() + TIMEOUT;
        loop {
            // The clock is read first, so that losing the processor for a while is no time-out.
            let expired = self.clock.now() >= deadline;
            match attempt(self) {
                Some(value) => return Ok(value),
                None if expired => return Err(late),
                None => core::hint::spin_loop(),
            }
        }
    }
}

fn set_of(config: u8) -> ScancodeSet {
    if config & TRANSLATE != 0 { ScancodeSet::One } else { ScancodeSet::Two }
}
