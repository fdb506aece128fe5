//! Redox's input multiplexer: events go from producers to the consumer whose VT is active.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{Context, EventFlags, HandleId, Open, Refusal, Result};
use zerocopy::{FromBytes, IntoBytes};

const EVENT_BYTES: usize = 24;

enum Role {
    Producer,
    Control,
    Consumer { vt: usize, stale: bool },
    Display(String),
}

#[derive(Default)]
pub(crate) struct Inputd {
    /// With what each has yet to read.
    handles: BTreeMap<HandleId, (Role, Vec<u8>)>,
    consumers_ever: usize,
    active: Option<usize>,
    display: Option<String>,
}

impl Inputd {
    pub(crate) fn open(&mut self, context: &mut Context, request: &Open<'_>) -> Result<()> {
        let mut unread = Vec::new();
        let role = match request.path.split_once('/').unwrap_or((request.path, "")) {
            ("producer", _) => Role::Producer,
            ("control", _) => Role::Control,
            ("consumer", _) => {
                self.consumers_ever += 1;
                let vt = 1 + self.consumers_ever;
                if self.active.is_none() {
                    self.activate(context, vt);
                }
                Role::Consumer { vt, stale: false }
            }
            (kind @ ("handle" | "handle_early"), name) => {
                if kind == "handle" || self.display.is_none() {
                    self.hand_over(context, name);
                }
                unread.extend(self.active.iter().flat_map(|&vt| [0, vt]).flat_map(usize::to_ne_bytes));
                Role::Display(name.into())
            }
            _ => return Err(Refusal::bare(syscall::EINVAL)),
        };
        self.handles.insert(request.id, (role, unread));
        Ok(())
    }

    fn hand_over(&mut self, context: &mut Context, name: &str) {
        self.display = Some(name.into());
        for (&id, (role, _)) in &mut self.handles {
            if let Role::Consumer { stale, .. } = role {
                *stale = true;
                context.wake(id, EventFlags::EVENT_READ);
            }
        }
    }

    fn activate(&mut self, context: &mut Context, vt: usize) {
        self.active = Some(vt);
        let display = self.display.clone();
        self.post(
            context,
            [0, vt].as_bytes(),
            |role| matches!(role, Role::Display(name) if Some(name) == display.as_ref()),
        );
    }

    fn post(&mut self, context: &mut Context, bytes: &[u8], to: impl Fn(&Role) -> bool) {
        for (&id, (_, unread)) in self.handles.iter_mut().filter(|(_, (role, _))| to(role)) {
            unread.extend(bytes);
            context.wake(id, EventFlags::EVENT_READ);
        }
    }

    fn vt(&self, id: HandleId) -> Option<usize> {
        let (Role::Consumer { vt, .. }, _) = self.handles.get(&id)? else { return None };
        Some(*vt)
    }

    pub(crate) fn close(&mut self, context: &mut Context, id: HandleId) {
        let was_active = self.vt(id).is_some_and(|vt| Some(vt) == self.active);
        self.handles.remove(&id);
        if was_active && let Some(highest) = self.handles.keys().filter_map(|&id| self.vt(id)).max() {
            self.activate(context, highest);
        }
    }

    /// Never blocks: 0 is "nothing yet".
    pub(crate) fn read(&mut self, id: HandleId, buffer: &mut [u8]) -> Result<usize> {
        match self.handles.get_mut(&id) {
            Some((Role::Consumer { stale: stale @ true, .. }, _)) => {
                *stale = false;
                Err(Refusal::bare(syscall::ESTALE))
            }
            Some((Role::Consumer { .. } | Role::Display(_), unread)) => {
                let count = unread.len().min(buffer.len());
                buffer[..count].copy_from_slice(unread.drain(..count).as_slice());
                Ok(count)
            }
            _ => Err(Refusal::bare(syscall::EINVAL)),
        }
    }

    pub(crate) fn write(&mut self, context: &mut Context, id: HandleId, bytes: &[u8]) -> Result<()> {
        let active = self.active;
        match (self.handles.get(&id), <[usize; 2]>::read_from_bytes(bytes)) {
            (Some((Role::Control, _)), Ok([1, vt])) => self.activate(context, vt),
            (Some((Role::Producer, _)), _) if bytes.len().is_multiple_of(EVENT_BYTES) => {
                self.post(
                    context,
                    bytes,
                    |role| matches!(role, Role::Consumer { vt, .. } if Some(*vt) == active),
                );
            }
            _ => return Err(Refusal::bare(syscall::EINVAL)),
        }
        Ok(())
    }

    pub(crate) fn path(&self, id: HandleId) -> Option<String> {
        Some(format!("/scheme/{}/{}", self.display.as_ref()?, self.vt(id)?))
    }
}
