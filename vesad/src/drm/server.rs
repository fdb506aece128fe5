//! The DRM requests of Orbital and of the boot log: each head is a connector with one mode, the one it is in.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::rc::Rc;
use alloc::vec::Vec;

use daemon::{Pages, Refusal, Result};
use visual_io::device::Overlay;
use visual_io::{Format, Geometry, MAX_HEADS, Mode, Rect};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::wire::{
    self, Capability, Clip, Connector, CreateDumb, Crtc, Dirty, Encoder, Framebuffer, MapDumb, ModeInfo,
    Resources,
};
use crate::buffer::Buffer;

/// Of dumb buffers, and of framebuffers, for each client.
const MAX_BUFFERS: usize = 16;
const MAX_CLIPS: usize = 256;
/// Buffers are mapped this far apart, so it is also the size of the largest.
const BUFFER_SPAN: u64 = 1 << 28;

// Head N's objects have these ids plus N.
const CRTCS: u32 = 0x10;
const ENCODERS: u32 = 0x20;
const CONNECTORS: u32 = 0x30;
const FIRST_BUFFER: u32 = 0x100;

const VIRTUAL_CONNECTOR: u32 = 15;
const VIRTUAL_ENCODER: u32 = 5;
const PREFERRED_MODE: u32 = 1 << 3;

/// What a request means for the display, if the client's VT is the one that shows.
#[derive(Debug, PartialEq)]
pub(super) enum Effect {
    None,
    /// Some head has another frame, or none.
    Frames,
    /// These parts of a framebuffer have been drawn in.
    Damage(u32, Rect),
}

/// A framebuffer: a buffer, and how its bytes make a picture.
pub(super) struct Frame {
    pub(super) buffer: Rc<Buffer>,
    pub(super) overlay: Overlay,
}

/// The objects of one open handle.
#[derive(Default)]
pub(super) struct Objects {
    /// Each with its id. Its place here says where it is mapped, which so fits in 32 bits.
    buffers: [Option<(u32, Rc<Buffer>)>; MAX_BUFFERS],
    framebuffers: BTreeMap<u32, Frame>,
    /// By head, the framebuffer to show.
    shown: [Option<u32>; MAX_HEADS],
    created: u32,
}

impl Objects {
    /// The framebuffer that this client wants on a head.
    pub(super) fn frame(&self, head: usize) -> Option<(u32, &Frame)> {
        let id = self.shown[head]?;
        Some((id, self.framebuffers.get(&id)?))
    }

    pub(super) fn map(&self, offset: u64) -> Result<&[u8]> {
        let buffer =
            usize::try_from(offset / BUFFER_SPAN).ok().and_then(|place| self.buffers.get(place)?.as_ref());
        buffer
            .and_then(|(_, buffer)| buffer.0.get((offset % BUFFER_SPAN) as usize..))
            .ok_or_else(|| unknown("buffer"))
    }

    /// The place of the buffer with this id, and the buffer.
    fn buffer(&self, id: u32) -> Result<(usize, &Rc<Buffer>)> {
        let mut places = self.buffers.iter().enumerate();
        let found =
            places.find_map(|(place, slot)| Some((place, &slot.as_ref().filter(|(own, _)| *own == id)?.1)));
        found.ok_or_else(|| unknown("buffer"))
    }

    /// Answers a request in place. `heads` has the width and height of each.
    pub(super) fn call(&mut self, heads: &[(u16, u16)], request: u64, payload: &mut [u8]) -> Result<Effect> {
        let head = |id: u32, first: u32, what| {
            let head = id.wrapping_sub(first) as usize;
            if head < heads.len() { Ok(head) } else { Err(unknown(what)) }
        };
        match request {
            wire::GET_CAP => exchange(payload, |asked: &mut Capability, _| {
                asked.value = match asked.capability {
                    wire::CAP_DUMB_BUFFER => 1,
                    wire::CAP_PREFERRED_DEPTH => 24,
                    wire::CAP_PREFER_SHADOW => 0,
                    // That includes the cursor's size, without which Orbital draws its own.
                    _ => return Err(Refusal::invalid("no such capability")),
                };
                Ok(Effect::None)
            }),
            wire::SET_CLIENT_CAP => exchange(payload, |asked: &mut Capability, _| match asked.capability {
                wire::CLIENT_CAP_CURSOR_HOTSPOT => Ok(Effect::None),
                _ => Err(Refusal::invalid("no such capability")),
            }),
            wire::GET_RESOURCES => exchange(payload, |resources: &mut Resources, arrays| {
                let ids = |first: u32| -> Vec<u32> { (first..).take(heads.len()).collect() };
                let framebuffers: Vec<u32> = self.framebuffers.keys().copied().collect();
                arrays.fill(&mut resources.framebuffers, &framebuffers)?;
                arrays.fill(&mut resources.crtcs, &ids(CRTCS))?;
                arrays.fill(&mut resources.connectors, &ids(CONNECTORS))?;
                arrays.fill(&mut resources.encoders, &ids(ENCODERS))?;
                (resources.min_width, resources.max_width) = (1, Mode::MAX_SIDE.into());
                (resources.min_height, resources.max_height) = (1, Mode::MAX_SIDE.into());
                Ok(Effect::None)
            }),
            wire::GET_CONNECTOR => exchange(payload, |connector: &mut Connector, arrays| {
                let head = head(connector.id, CONNECTORS, "connector")?;
                connector.encoder = ENCODERS + head as u32;
                arrays.fill(&mut connector.encoders, &[connector.encoder])?;
                arrays.fill(&mut connector.modes, &[mode_info(heads[head])])?;
                (connector.kind, connector.kind_index) = (VIRTUAL_CONNECTOR, head as u32 + 1);
                (connector.connection, connector.properties) = (wire::CONNECTED, 0);
                Ok(Effect::None)
            }),
            wire::GET_ENCODER => exchange(payload, |encoder: &mut Encoder, _| {
                let head = head(encoder.id, ENCODERS, "encoder")?;
                (encoder.kind, encoder.crtc) = (VIRTUAL_ENCODER, CRTCS + head as u32);
                (encoder.possible_crtcs, encoder.possible_clones) = (1 << head, 1 << head);
                Ok(Effect::None)
            }),
            wire::SET_CRTC => exchange(payload, |crtc: &mut Crtc, _| {
                let head = head(crtc.id, CRTCS, "CRTC")?;
                if (crtc.x, crtc.y) != (0, 0) {
                    return Err(Refusal::invalid("a frame is shown from its top left corner"));
                }
                self.show(head, crtc.framebuffer)
            }),
            wire::CREATE_DUMB => exchange(payload, |dumb, _| self.create_buffer(dumb)),
            wire::MAP_DUMB => exchange(payload, |map: &mut MapDumb, _| {
                map.offset = self.buffer(map.buffer)?.0 as u64 * BUFFER_SPAN;
                Ok(Effect::None)
            }),
            wire::DESTROY_DUMB => exchange(payload, |id: &mut u32, _| {
                self.buffers[self.buffer(*id)?.0] = None;
                Ok(Effect::None)
            }),
            wire::ADD_FRAMEBUFFER => exchange(payload, |framebuffer, _| self.add_framebuffer(framebuffer)),
            wire::REMOVE_FRAMEBUFFER => exchange(payload, |id: &mut u32, _| {
                self.framebuffers.remove(id).map(|_| Effect::Frames).ok_or_else(|| unknown("framebuffer"))
            }),
            wire::DIRTY => exchange(payload, |dirty, arrays| self.damage(dirty, arrays)),
            _ => Err(Refusal::invalid(format!("DRM request {request:#x} is not served"))),
        }
    }

    fn next_id(&mut self, existing: usize) -> Result<u32> {
        match FIRST_BUFFER.checked_add(self.created).filter(|&id| id < u32::MAX) {
            Some(id) if existing < MAX_BUFFERS => {
                self.created += 1;
                Ok(id)
            }
            _ => Err(Refusal::new(syscall::ENOSPC, format!("a client may have {MAX_BUFFERS} buffers"))),
        }
    }

    fn create_buffer(&mut self, dumb: &mut CreateDumb) -> Result<Effect> {
        let geometry = geometry(dumb.width, dumb.height, dumb.bits)?;
        if dumb.flags != 0 || geometry.size() as u64 > BUFFER_SPAN {
            return Err(Refusal::invalid("a buffer takes no flags, and at most 256 MiB"));
        }
        let place = self.buffers.iter().position(Option::is_none).unwrap_or(MAX_BUFFERS);
        dumb.buffer = self.next_id(place)?;
        (dumb.pitch, dumb.size) = (geometry.line_bytes, geometry.size() as u64);
        self.buffers[place] = Some((dumb.buffer, Rc::new(Buffer(Pages::zeroed(geometry.size())?))));
        Ok(Effect::None)
    }

    fn add_framebuffer(&mut self, framebuffer: &mut Framebuffer) -> Result<Effect> {
        let buffer = self.buffer(framebuffer.buffer)?.1.clone();
        let packed = geometry(framebuffer.width, framebuffer.height, framebuffer.bits)?;
        let overlay = Overlay::new(buffer.clone(), Geometry { line_bytes: framebuffer.pitch, ..packed }).ok();
        let overlay = overlay.filter(|_| matches!(framebuffer.depth, 24 | 32));
        let overlay =
            overlay.ok_or(Refusal::invalid("a frame must fit its buffer, and have depth 24 or 32"))?;
        framebuffer.id = self.next_id(self.framebuffers.len())?;
        self.framebuffers.insert(framebuffer.id, Frame { buffer, overlay });
        Ok(Effect::None)
    }

    fn show(&mut self, head: usize, framebuffer: u32) -> Result<Effect> {
        if framebuffer != 0 && !self.framebuffers.contains_key(&framebuffer) {
            return Err(unknown("framebuffer"));
        }
        self.shown[head] = Some(framebuffer);
        Ok(Effect::Frames)
    }

    fn damage(&self, dirty: &mut Dirty, arrays: &mut Arrays<'_>) -> Result<Effect> {
        let frame = self.framebuffers.get(&dirty.framebuffer).ok_or_else(|| unknown("framebuffer"))?;
        if dirty.clips as usize > MAX_CLIPS {
            return Err(Refusal::invalid(format!("a request may have {MAX_CLIPS} rectangles")));
        }
        let clips = arrays.take::<Clip>(dirty.clips)?.chunks(size_of::<Clip>());
        let clips = clips.filter_map(|bytes| Clip::read_from_bytes(bytes).ok());
        let joined =
            clips.filter(|clip| clip.left < clip.right && clip.top < clip.bottom).reduce(|one, other| Clip {
                left: one.left.min(other.left),
                top: one.top.min(other.top),
                right: one.right.max(other.right),
                bottom: one.bottom.max(other.bottom),
            });
        Ok(match joined {
            Some(Clip { left, top, right, bottom }) => {
                Effect::Damage(dirty.framebuffer, Rect::new(left, top, right - left, bottom - top))
            }
            None if dirty.clips == 0 => Effect::Damage(dirty.framebuffer, frame.overlay.geometry().bounds()),
            None => Effect::None,
        })
    }
}

/// The part of a payload after the structure.
struct Arrays<'a>(&'a mut [u8]);

impl<'a> Arrays<'a> {
    fn take<T>(&mut self, count: u32) -> Result<&'a mut [u8]> {
        self.0.split_off_mut(..(count as usize).saturating_mul(size_of::<T>())).ok_or_else(short)
    }

    /// Stores as many values as the caller has room for, and tells it how many there are.
    fn fill<T: Immutable + IntoBytes>(&mut self, count: &mut u32, values: &[T]) -> Result<()> {
        self.take::<T>(*count)?.iter_mut().zip(values.as_bytes()).for_each(|(place, byte)| *place = *byte);
        *count = values.len() as u32;
        Ok(())
    }
}

/// Works on a copy of the structure, since the caller can change the payload meanwhile.
fn exchange<T: FromBytes + Immutable + IntoBytes>(
    payload: &mut [u8],
    answer: impl FnOnce(&mut T, &mut Arrays<'_>) -> Result<Effect>,
) -> Result<Effect> {
    let (fields, arrays) = payload.split_at_mut_checked(size_of::<T>()).ok_or_else(short)?;
    let mut structure = T::read_from_bytes(fields).map_err(|_| short())?;
    let effect = answer(&mut structure, &mut Arrays(arrays))?;
    fields.copy_from_slice(structure.as_bytes());
    Ok(effect)
}

fn geometry(width: u32, height: u32, bits: u32) -> Result<Geometry> {
    let side = |pixels| u16::try_from(pixels).ok().filter(|side| (1..=Mode::MAX_SIDE).contains(side));
    match (side(width), side(height), bits) {
        (Some(width), Some(height), 32) => Ok(Geometry::packed(width, height, Format::standard(32))),
        _ => Err(Refusal::invalid(format!(
            "a frame has 32 bits a pixel, and sides of 1 to {}",
            Mode::MAX_SIDE
        ))),
    }
}

fn mode_info((width, height): (u16, u16)) -> ModeInfo {
    const REFRESH: u32 = 60;
    let mut name = [0; 32];
    name.iter_mut().zip(format!("{width}x{height}").bytes()).for_each(|(place, byte)| *place = byte);
    ModeInfo {
        clock: u32::from(width) * u32::from(height) / 1000 * REFRESH,
        width,
        horizontal_timing: [width, width, width, 0],
        height,
        vertical_timing: [height, height, height, 0],
        refresh: REFRESH,
        flags: 0,
        kind: PREFERRED_MODE,
        name,
    }
}

fn unknown(what: &str) -> Refusal {
    Refusal::new(syscall::ENOENT, format!("no such {what}"))
}

fn short() -> Refusal {
    Refusal::invalid("the payload is shorter than its counts say")
}

#[cfg(test)]
mod tests;
