//! The open handles of `display.vesa`, whichever process serves them.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec::Vec;

use daemon::{Entry, HandleId, Node, Open, Refusal, Result};
use visual_io::{MAX_HEADS, Rect};

use super::server::{Effect, Frame, Objects};

const MAX_CLIENTS: usize = 32;
/// `st_dev` of a DRM device.
const DEVICE_NUMBER: u64 = 226 << 8;

struct Client {
    /// No two clients ever have the same, as they can a handle's number.
    serial: u32,
    vt: usize,
    objects: Objects,
    /// By head, what has been drawn in and not yet shown.
    damage: [Rect; MAX_HEADS],
}

/// What a VT has on a head.
pub(super) struct Wanted<'c> {
    /// Differs for every framebuffer that there has been, and is not 0.
    pub(super) key: u64,
    pub(super) frame: &'c Frame,
    pub(super) damage: Rect,
}

#[derive(Default)]
pub(crate) struct Clients {
    by_handle: BTreeMap<HandleId, Client>,
    opened: u32,
    /// The width and height of each head.
    sizes: Vec<(u16, u16)>,
}

impl Clients {
    pub(super) fn set_sizes(&mut self, sizes: impl Iterator<Item = (u16, u16)>) {
        self.sizes.clear();
        self.sizes.extend(sizes.take(MAX_HEADS));
    }

    /// Opens a path of the scheme. A device, `v2/VT`, gets `handle`.
    pub(crate) fn open<H>(&mut self, request: &Open<'_>, handle: H) -> Result<Node<H>> {
        let vt = match request.path {
            "" => return Ok(Node::Directory([Entry::directory("v2")].into())),
            "v2" => return Ok(Node::Directory(Vec::new())),
            path => path.strip_prefix("v2/").and_then(|vt| vt.parse().ok()).ok_or(Refusal::NOT_FOUND)?,
        };
        if request.uid != 0 {
            return Err(Refusal::DENIED);
        }
        if self.by_handle.len() >= MAX_CLIENTS {
            return Err(Refusal::new(syscall::EMFILE, format!("there may be {MAX_CLIENTS} DRM clients")));
        }
        self.opened = self.opened.wrapping_add(1);
        let client =
            Client { serial: self.opened, vt, objects: Objects::default(), damage: Default::default() };
        self.by_handle.insert(request.id, client);
        Ok(Node::Stream(handle))
    }

    pub(crate) fn close(&mut self, handle: HandleId) {
        self.by_handle.remove(&handle);
    }

    /// Answers a request, and says whether a display may have to change for it.
    pub(crate) fn call(&mut self, handle: HandleId, request: u64, payload: &mut [u8]) -> Result<bool> {
        let client = self.by_handle.get_mut(&handle).ok_or(Refusal::bare(syscall::EBADF))?;
        let effect = client.objects.call(&self.sizes, request, payload)?;
        if let Effect::Damage(framebuffer, area) = effect {
            for (head, damage) in client.damage.iter_mut().enumerate() {
                if client.objects.frame(head).is_some_and(|(shown, _)| shown == framebuffer) {
                    *damage = damage.around(area);
                }
            }
        }
        Ok(effect != Effect::None)
    }

    pub(crate) fn map(&self, handle: HandleId, offset: u64) -> Result<&[u8]> {
        self.by_handle.get(&handle).ok_or(Refusal::bare(syscall::EBADF))?.objects.map(offset)
    }

    /// Makes the answer to `fstat` that of a DRM device.
    pub(crate) fn stat(stat: &mut syscall::Stat) {
        (stat.st_dev, stat.st_mode) = (DEVICE_NUMBER, syscall::MODE_CHR | 0o600);
    }

    /// What the newest client of `vt` that has a frame for `head` wants there. Its damage is then forgotten.
    pub(super) fn take_wanted(&mut self, vt: usize, head: usize) -> Option<Wanted<'_>> {
        let has_frame = |client: &&mut Client| client.vt == vt && client.objects.frame(head).is_some();
        let client = self.by_handle.values_mut().filter(has_frame).max_by_key(|client| client.serial)?;
        let (framebuffer, frame) = client.objects.frame(head)?;
        let key = u64::from(client.serial) << 32 | u64::from(framebuffer);
        Some(Wanted { key, frame, damage: core::mem::take(&mut client.damage[head]) })
    }
}
