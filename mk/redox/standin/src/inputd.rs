//! Redox's input multiplexer: events go from producers to the consumer whose VT is active.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{Context, EventFlags, HandleId, Open, Refusal, Result};
use zerocopy::{FromBytes, IntoBytes};

const EVENT_BYTES: usize = 24;
const ACTIVATION_BYTES: usize = 16;
const KEY_EVENT: i64 = 1;
const PRESSED: i64 = 1 << 8;
const LEFT_SUPER: u8 = 0x5b;
const SHIFTS: [u8; 2] = [0x2a, 0x36];
const FUNCTION_KEYS: [u8; 12] = [0x3b, 0x3c, 0x3d, 0x3e, 0x3f, 0x40, 0x41, 0x42, 0x43, 0x44, 0x57, 0x58];
const BOOT_LOG_VT: usize = 1;

enum Role {
    Producer,
    Control,
    Consumer { vt: usize, stale: bool },
    Display { name: String, is_early: bool },
}

#[derive(Default)]
pub(crate) struct Inputd {
    /// With what each has yet to read.
    handles: BTreeMap<HandleId, (Role, Vec<u8>)>,
    consumers_ever: usize,
    active: Option<usize>,
    display: Option<String>,
    is_super_down: bool,
}

impl Inputd {
    pub(crate) fn open(&mut self, context: &mut Context, request: &Open<'_>) -> Result<()> {
        let (mut unread, mut takes_over) = (Vec::new(), None);
        let role = match request.path.split_once('/').unwrap_or((request.path, "")) {
            ("producer", _) => Role::Producer,
            ("control", _) => Role::Control,
            ("consumer", _) => {
                self.consumers_ever += 1;
                Role::Consumer { vt: BOOT_LOG_VT + self.consumers_ever, stale: false }
            }
            ("consumer_bootlog", _) if self.has_vt(BOOT_LOG_VT) => {
                return Err(Refusal::bare(syscall::EEXIST));
            }
            ("consumer_bootlog", _) => Role::Consumer { vt: BOOT_LOG_VT, stale: false },
            (kind @ ("handle" | "handle_early"), name) => {
                let is_early = kind == "handle_early";
                let is_driver = |(role, _): &(Role, _)| matches!(role, Role::Display { is_early: false, .. });
                let is_first =
                    if is_early { self.display.is_none() } else { !self.handles.values().any(is_driver) };
                takes_over = is_first.then_some(name);
                unread.extend(self.active.iter().flat_map(|&vt| [0, vt]).flat_map(usize::to_ne_bytes));
                Role::Display { name: name.into(), is_early }
            }
            _ => return Err(Refusal::bare(syscall::EINVAL)),
        };
        self.handles.insert(request.id, (role, unread));
        if let Some(vt) = self.vt(request.id).filter(|&vt| vt == BOOT_LOG_VT || self.active.is_none()) {
            self.activate(vt);
        }
        if let Some(name) = takes_over {
            self.hand_over(name);
            self.announce(context);
        }
        Ok(())
    }

    fn hand_over(&mut self, name: &str) {
        self.display = Some(name.into());
        for (role, _) in self.handles.values_mut() {
            if let Role::Consumer { stale, .. } = role {
                *stale = true;
            }
        }
    }

    fn activate(&mut self, vt: usize) {
        if self.has_vt(vt) && self.active.replace(vt) != Some(vt) {
            let display = self.display.clone();
            let is_current =
                |role: &Role| matches!(role, Role::Display { name, .. } if Some(name) == display.as_ref());
            self.post([0, vt].as_bytes(), is_current);
        }
    }

    fn post(&mut self, bytes: &[u8], to: impl Fn(&Role) -> bool) {
        self.handles.values_mut().filter(|(role, _)| to(role)).for_each(|(_, unread)| unread.extend(bytes));
    }

    /// Only a write or a new display causes events. A switch that an open or a close has made waits for the next.
    fn announce(&self, context: &mut Context) {
        for (&id, (role, unread)) in &self.handles {
            if !unread.is_empty() || matches!(role, Role::Consumer { stale: true, .. }) {
                context.wake(id, EventFlags::EVENT_READ);
            }
        }
    }

    /// Acts on Super+Fn, and makes most key events anew, from their scancode and whether it is a press.
    fn pass(&mut self, event: [i64; 3]) -> [i64; 3] {
        let [KEY_EVENT, _, key] = event else { return event };
        let scancode = key as u8;
        match FUNCTION_KEYS.iter().position(|&function| function == scancode) {
            Some(index) if self.is_super_down => self.activate(index + 1),
            _ if scancode == LEFT_SUPER => self.is_super_down = key & PRESSED != 0,
            _ if SHIFTS.contains(&scancode) => {}
            // The character is that of a layout of inputd's own, and so of no use to the console.
            _ => return [KEY_EVENT, u32::from(char::REPLACEMENT_CHARACTER).into(), key & (PRESSED | 0xff)],
        }
        event
    }

    fn has_vt(&self, vt: usize) -> bool {
        self.handles.keys().any(|&id| self.vt(id) == Some(vt))
    }

    fn vt(&self, id: HandleId) -> Option<usize> {
        let (Role::Consumer { vt, .. }, _) = self.handles.get(&id)? else { return None };
        Some(*vt)
    }

    pub(crate) fn close(&mut self, id: HandleId) {
        let vt = self.vt(id);
        self.handles.remove(&id);
        if self.active.take_if(|&mut active| Some(active) == vt).is_some()
            && let Some(highest) = self.handles.keys().filter_map(|&id| self.vt(id)).max()
        {
            self.activate(highest);
        }
    }

    /// Never blocks: 0 is "nothing yet".
    pub(crate) fn read(&mut self, id: HandleId, buffer: &mut [u8]) -> Result<usize> {
        match self.handles.get_mut(&id) {
            Some((Role::Consumer { stale: stale @ true, .. }, _)) => {
                *stale = false;
                Err(Refusal::bare(syscall::ESTALE))
            }
            Some((Role::Display { .. }, _)) if !buffer.len().is_multiple_of(ACTIVATION_BYTES) => {
                Err(Refusal::bare(syscall::EINVAL))
            }
            Some((Role::Consumer { .. } | Role::Display { .. }, unread)) => {
                let count = unread.len().min(buffer.len());
                buffer[..count].copy_from_slice(unread.drain(..count).as_slice());
                Ok(count)
            }
            _ => Err(Refusal::bare(syscall::EINVAL)),
        }
    }

    pub(crate) fn write(&mut self, context: &mut Context, id: HandleId, bytes: &[u8]) -> Result<()> {
        match (self.handles.get(&id), <[usize; 2]>::read_from_bytes(bytes)) {
            (Some((Role::Control, _)), Ok([1, vt])) => self.activate(vt),
            (Some((Role::Producer, _)), _) if bytes.len().is_multiple_of(EVENT_BYTES) => {
                let events = bytes.chunks(EVENT_BYTES).flat_map(<[i64; 3]>::read_from_bytes);
                let events: Vec<_> = events.map(|event| self.pass(event)).collect();
                // All of one write goes to the VT that is active after it.
                let active = self.active;
                self.post(
                    events.as_bytes(),
                    |role| matches!(role, Role::Consumer { vt, .. } if Some(*vt) == active),
                );
            }
            _ => return Err(Refusal::bare(syscall::EINVAL)),
        }
        self.announce(context);
        Ok(())
    }

    pub(crate) fn path(&self, id: HandleId) -> Option<String> {
        Some(format!("/scheme/{}/{}", self.display.as_ref()?, self.vt(id)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_loses_all_but_its_scancode_and_super_switches_to_a_vt_that_exists() {
        let mut inputd = Inputd { active: Some(2), ..Inputd::default() };
        inputd.handles.insert(HandleId(1), (Role::Consumer { vt: 3, stale: false }, Vec::new()));
        assert_eq!(inputd.pass([KEY_EVENT, 0, 0x9d_0164])[2], 0x164);
        for (key, active) in [(0x13d, 2), (0x15b, 2), (0x13e, 2), (0x13d, 3)] {
            inputd.pass([KEY_EVENT, 0, key]);
            assert_eq!(inputd.active, Some(active));
        }
    }
}
