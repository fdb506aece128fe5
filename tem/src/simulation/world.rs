//! Stand-ins for the clock, the displays, the devices and the supervisor.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use daemon::{EventFlags, HandleId, Refusal, Result};
use visual_io::reference::Model;
use visual_io::{Error, Format, Geometry, Mode, Request, Rotation, Transport, wire};

use crate::numbers::{HeadId, Numbered};
use crate::system::{Device, System};

pub(crate) struct ModelHead {
    pub(crate) model: Model,
    /// The mode has changed since `VIS_DEVINIT`.
    is_stale: bool,
    pub(crate) is_open: bool,
    pub(crate) calls: usize,
    /// The requests about screens and leases.
    pub(crate) notes: Vec<Request<'static>>,
}

impl ModelHead {
    pub(crate) fn new(mode: Mode) -> Self {
        Self {
            model: Model::new(geometry(mode)),
            is_stale: true,
            is_open: false,
            calls: 0,
            notes: Vec::new(),
        }
    }

    pub(crate) fn set_mode(&mut self, mode: Mode) {
        self.model = Model::new(geometry(mode));
        self.is_stale = true;
    }

    fn call(&mut self, batch: &mut [u8], modes: &[Mode]) -> Result<(), Error> {
        self.calls += 1;
        let mut reader = wire::Reader::new(batch)?;
        loop {
            while let Some(glyphs) = reader.next_smooth(batch, self.model.geometry()).transpose() {
                if self.is_stale { Err(Error::ModeChanged) } else { glyphs }?;
            }
            let Some(request) = reader.next(batch)? else { break };
            match request {
                Request::SetMode(mode) | Request::CheckMode(mode) if !modes.contains(&mode) => {
                    return Err(Error::NoSuchMode);
                }
                Request::SetMode(mode) => self.set_mode(mode),
                Request::CheckMode(_) => {}
                Request::DevInit => self.is_stale = false,
                Request::DevFini => self.notes.push(Request::DevFini),
                Request::Grant { screen, uid } => self.notes.push(Request::Grant { screen, uid }),
                Request::Revoke(screen) => self.notes.push(Request::Revoke(screen)),
                _ if self.is_stale => return Err(Error::ModeChanged),
                Request::Show(screen) => self.notes.push(Request::Show(screen)),
                _ => {}
            }
        }
        self.model.call(batch)
    }
}

fn geometry(mode: Mode) -> Geometry {
    match mode {
        Mode::Pixel { width, height, depth } => Geometry::packed(width, height, Format::standard(depth)),
        Mode::Text { columns, rows, .. } => Geometry::text(columns, rows, 8, 400 / rows),
    }
}

#[derive(Default)]
pub(crate) struct World {
    pub(crate) now: Duration,
    /// What each look at the clock adds to it.
    pub(crate) tick: Duration,
    pub(crate) heads: Vec<ModelHead>,
    /// Those that each head can be put in.
    pub(crate) modes: Vec<Mode>,
    pub(crate) woken: Vec<HandleId>,
    pub(crate) told: Vec<(Device, String)>,
    pub(crate) log: Vec<String>,
    pub(crate) stored: BTreeMap<String, Vec<u8>>,
    pub(crate) stored_bytes: usize,
    pub(crate) longest_stored: usize,
}

impl System for World {
    fn now(&mut self) -> Duration {
        self.now += self.tick;
        self.now
    }

    fn wake(&mut self, handle: HandleId, _: EventFlags) {
        self.woken.push(handle);
    }

    fn log(&mut self, message: fmt::Arguments<'_>) {
        self.log.push(message.to_string());
    }

    fn is_supervised(&self) -> bool {
        true
    }

    fn open_head(&mut self, head: HeadId) -> Result<()> {
        self.heads.get_mut(head.index()).ok_or(Refusal::NOT_FOUND)?.is_open = true;
        Ok(())
    }

    fn list_modes(&mut self, _: HeadId) -> Result<Vec<Mode>> {
        Ok(self.modes.clone())
    }

    fn rotation(&mut self, _: HeadId) -> Result<Rotation> {
        Ok(Rotation::Upright)
    }

    fn call_head(&mut self, head: HeadId, batch: &mut [u8]) -> Result<(), Error> {
        let head = self.heads.get_mut(head.index()).filter(|head| head.is_open);
        head.ok_or(Error::Transport(syscall::ENODEV))?.call(batch, &self.modes)
    }

    fn tell(&mut self, device: Device, value: &str) -> Result<()> {
        self.told.push((device, value.into()));
        Ok(())
    }

    fn store(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.stored_bytes += bytes.len();
        self.longest_stored = self.longest_stored.max(bytes.len());
        match bytes {
            [] => self.stored.remove(name),
            _ => self.stored.insert(name.into(), bytes.into()),
        };
        Ok(())
    }

    fn load(&mut self, name: &str) -> Result<Vec<u8>> {
        Ok(self.stored.get(name).cloned().unwrap_or_default())
    }
}
