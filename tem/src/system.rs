//! All that the console asks of the world around it, so that tests can stand in for that.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::ops::DerefMut;
use core::time::Duration;

use daemon::{EventFlags, HandleId, Result};
use visual_io::{Mode, Rotation, Transport};

use crate::numbers::HeadId;

pub(crate) const ROOT: u32 = 0;

/// Memory that outlives the server.
pub(crate) type Shared = Box<dyn DerefMut<Target = [u8]>>;

/// A file of another server or of the kernel, which may well be absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Device {
    Leds,
    Repeat,
    Bell,
    Monitor,
    Panic,
    Stop,
}

pub(crate) trait System {
    /// The time since boot.
    fn now(&mut self) -> Duration;

    /// Tries a handle's held requests again, and posts `flags` to its subscribers.
    fn wake(&mut self, handle: HandleId, flags: EventFlags);

    fn log(&mut self, message: fmt::Arguments<'_>);

    /// Whether somebody restarts the other servers, and says when they are back.
    fn is_supervised(&self) -> bool;

    /// Opens a head afresh.
    fn open_head(&mut self, head: HeadId) -> Result<()>;

    fn list_modes(&mut self, head: HeadId) -> Result<Vec<Mode>>;

    /// How the picture lies on a head's panel.
    fn rotation(&mut self, head: HeadId) -> Result<Rotation>;

    /// Has an open head carry out a batch of requests.
    fn call_head(&mut self, head: HeadId, batch: &mut [u8]) -> Result<(), visual_io::Error>;

    /// Writes one value to a device.
    fn tell(&mut self, device: Device, value: &str) -> Result<()>;

    /// Keeps `bytes` for the next server, wholly or not at all. No bytes remove the name.
    fn store(&mut self, name: &str, bytes: &[u8]) -> Result<()>;

    /// What was last stored under `name`; no bytes if nothing was.
    fn load(&mut self, name: &str) -> Result<Vec<u8>>;
}

/// The way to one head.
#[inline]
pub(crate) fn transport(system: &mut dyn System, head: HeadId) -> impl Transport {
    move |batch: &mut [u8]| system.call_head(head, batch)
}
