//! A back end that draws into a buffer of another display driver.

use alloc::vec;
use alloc::vec::Vec;
use core::ptr::NonNull;

use daemon::{File, Pages, Refusal, Result};
use visual_io::polled::Descriptor;
use visual_io::{Changes, Driver, Error, Format, Geometry, Mode, Update, VideoMemory};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::damage::Damage;
use super::wire::{
    self, Clip, Connector, CreateDumb, Crtc, Dirty, Encoder, Framebuffer, MapDumb, ModeInfo, Resources,
};

/// The most CRTCs and connectors that are looked at.
const MAX_OBJECTS: u32 = 32;

/// One VT's frame on a DRM driver, in the mode that the driver prefers.
pub(super) struct Client {
    file: File,
    framebuffer: u32,
    geometry: Geometry,
    modes: [Mode; 1],
    memory: VideoMemory,
    _mapping: Pages,
    damage: Damage,
}

/// Where a frame can be shown.
struct Output {
    connector: u32,
    crtc: u32,
    mode: ModeInfo,
}

impl Client {
    /// Makes a frame for the first connected display, and has it shown whenever the file's VT is.
    pub(super) fn new(file: File) -> Result<Self> {
        let Output { connector, crtc, mode } = first_output(&file)?;
        let (width, height) = (mode.width.into(), mode.height.into());
        let CreateDumb { buffer, pitch, size, .. } =
            ask(&file, wire::CREATE_DUMB, CreateDumb { width, height, bits: 32, ..Default::default() })?;
        let geometry =
            Geometry { line_bytes: pitch, ..Geometry::packed(mode.width, mode.height, Format::standard(32)) };
        if !geometry.is_valid() || pitch < 4 * width || size < geometry.size() as u64 {
            return Err(Refusal::new(
                syscall::EIO,
                "the driver made a buffer that does not hold its own mode",
            ));
        }
        let offset = ask(&file, wire::MAP_DUMB, MapDumb { buffer, ..Default::default() })?.offset;
        let mut mapping = Pages::map(&file, offset, geometry.size())?;
        let description = Framebuffer { id: 0, width, height, pitch, bits: 32, depth: 24, buffer };
        let framebuffer = ask(&file, wire::ADD_FRAMEBUFFER, description)?.id;
        let setting =
            Crtc { connectors: 1, id: crtc, framebuffer, mode_valid: 1, mode, ..Default::default() };
        ask_with(&file, wire::SET_CRTC, setting, connector.as_bytes())?;
        #[allow(unsafe_code)]
        // SAFETY: the mapping lives beside `memory`, and nothing else refers to it.
        let memory = unsafe { VideoMemory::new(NonNull::from(&mut *mapping)) };
        Ok(Self {
            file,
            framebuffer,
            geometry,
            modes: [geometry.mode()],
            memory,
            _mapping: mapping,
            damage: Damage::new(geometry.height),
        })
    }

    pub(super) fn framebuffer(&self) -> u32 {
        self.framebuffer
    }

    /// Frees the framebuffer of an earlier vesad. The stock drivers keep one after its maker has died.
    pub(super) fn free(&self, framebuffer: u32) {
        if framebuffer != self.framebuffer {
            let _ = ask(&self.file, wire::REMOVE_FRAMEBUFFER, framebuffer);
        }
    }
}

fn first_output(file: &File) -> Result<Output> {
    let (crtcs, connectors) = (MAX_OBJECTS, MAX_OBJECTS);
    let room = vec![0; 4 * (crtcs + connectors) as usize];
    let (found, ids) =
        ask_with(file, wire::GET_RESOURCES, Resources { crtcs, connectors, ..Default::default() }, &room)?;
    let ids: Vec<u32> = ids.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect();
    let (crtcs, connectors) = ids.split_at(MAX_OBJECTS as usize);
    for &id in connectors.iter().take(found.connectors as usize) {
        // With no room for modes, the driver looks at the hardware again.
        ask(file, wire::GET_CONNECTOR, Connector { id, ..Default::default() })?;
        let question = Connector { id, encoders: 1, modes: 1, ..Default::default() };
        let (connector, arrays) =
            ask_with(file, wire::GET_CONNECTOR, question, &[0; 4 + size_of::<ModeInfo>()])?;
        if connector.connection != wire::CONNECTED || connector.encoders == 0 || connector.modes == 0 {
            continue;
        }
        let (encoder, mode) = (read(&arrays)?, read(&arrays[4..])?);
        let possible =
            ask(file, wire::GET_ENCODER, Encoder { id: encoder, ..Default::default() })?.possible_crtcs;
        if let Some(&crtc) = crtcs.get(possible.trailing_zeros() as usize) {
            return Ok(Output { connector: id, crtc, mode });
        }
    }
    Err(Refusal::new(syscall::ENXIO, "the driver has no connected display"))
}

fn ask<T: FromBytes + Immutable + IntoBytes>(file: &File, request: u64, mut question: T) -> Result<T> {
    file.call(question.as_mut_bytes(), &[request])?;
    Ok(question)
}

/// The answer, and the arrays after it.
fn ask_with<T>(file: &File, request: u64, question: T, arrays: &[u8]) -> Result<(T, Vec<u8>)>
where
    T: FromBytes + Immutable + IntoBytes,
{
    let mut payload = [question.as_bytes(), arrays].concat();
    file.call(&mut payload, &[request])?;
    Ok((read(&payload)?, payload.split_off(size_of::<T>())))
}

fn read<T: FromBytes>(bytes: &[u8]) -> Result<T> {
    T::read_from_prefix(bytes).map(|(value, _)| value).or(Err(Refusal::bare(syscall::EIO)))
}

impl Driver for Client {
    fn identifier(&self) -> &str {
        "viscons,drm"
    }

    fn modes(&self) -> &[Mode] {
        &self.modes
    }

    fn geometry(&self, mode: Mode) -> Result<Geometry, Error> {
        if self.modes == [mode] { Ok(self.geometry) } else { Err(Error::NoSuchMode) }
    }

    fn set_mode(&mut self, _mode: Mode) -> Result<(), Error> {
        Ok(())
    }

    fn present(&mut self, update: &Update<'_>) {
        self.memory.present(0, self.geometry.line_bytes as usize, update);
        self.damage.add(update.area());
    }

    fn present_changes(&mut self, changes: Changes<'_>) {
        self.memory
            .present_changes(0, changes, |y, bytes| self.damage.add_line(y, bytes.start / 4..bytes.end / 4));
    }

    fn commit(&mut self) {
        #[derive(FromBytes, Immutable, IntoBytes)]
        #[repr(C)]
        struct OneRectangle(Dirty, Clip);

        self.memory.drain();
        for area in self.damage.take() {
            let dirty = Dirty { framebuffer: self.framebuffer, clips: 1, ..Default::default() };
            let clip =
                Clip { left: area.x, top: area.y, right: area.right() as u16, bottom: area.bottom() as u16 };
            // Damage that did not get through goes with the next frame's.
            if ask(&self.file, wire::DIRTY, OneRectangle(dirty, clip)).is_err() {
                self.damage.add(area);
            }
        }
    }

    fn polled(&self, _mode: Mode) -> Option<Descriptor> {
        None
    }

    fn is_layered(&self) -> bool {
        true
    }
}
