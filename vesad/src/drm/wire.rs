//! The subset of Linux's DRM interface that Redox's display drivers speak.
//!
//! A request is a `call` whose first metadata word is the low byte of the ioctl number. Its payload is the DRM
//! structure without its pointer fields, and then each array that those pointed at, as long as the caller's counts say.

use zerocopy::{FromBytes, Immutable, IntoBytes};

pub(super) const GET_CAP: u64 = 0x0C;
pub(super) const SET_CLIENT_CAP: u64 = 0x0D;
pub(super) const GET_RESOURCES: u64 = 0xA0;
pub(super) const SET_CRTC: u64 = 0xA2;
pub(super) const GET_ENCODER: u64 = 0xA6;
pub(super) const GET_CONNECTOR: u64 = 0xA7;
pub(super) const ADD_FRAMEBUFFER: u64 = 0xAE;
pub(super) const REMOVE_FRAMEBUFFER: u64 = 0xAF;
pub(super) const DIRTY: u64 = 0xB1;
pub(super) const CREATE_DUMB: u64 = 0xB2;
pub(super) const MAP_DUMB: u64 = 0xB3;
pub(super) const DESTROY_DUMB: u64 = 0xB4;

pub(super) const CAP_DUMB_BUFFER: u64 = 1;
pub(super) const CAP_PREFERRED_DEPTH: u64 = 3;
pub(super) const CAP_PREFER_SHADOW: u64 = 4;
pub(super) const CLIENT_CAP_CURSOR_HOTSPOT: u64 = 6;
pub(super) const CONNECTED: u32 = 1;

macro_rules! structures {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Default, FromBytes, Immutable, IntoBytes)]
        #[repr(C)]
        pub(super) struct $name { $(pub(super) $field: $type),* }
    )*};
}

structures! {
    Capability { capability: u64, value: u64 }

    /// Followed by the ids of the framebuffers, CRTCs, connectors and encoders.
    Resources {
        framebuffers: u32, crtcs: u32, connectors: u32, encoders: u32,
        min_width: u32, max_width: u32, min_height: u32, max_height: u32,
    }

    /// Followed by the ids of the encoders, the modes, and the properties' ids and 64-bit values.
    Connector {
        modes: u32, properties: u32, encoders: u32, encoder: u32, id: u32, kind: u32, kind_index: u32,
        connection: u32, width_mm: u32, height_mm: u32, subpixel: u32, padding: u32,
    }

    Encoder { id: u32, kind: u32, crtc: u32, possible_crtcs: u32, possible_clones: u32 }

    ModeInfo {
        clock: u32, width: u16, horizontal_timing: [u16; 4], height: u16, vertical_timing: [u16; 4],
        refresh: u32, flags: u32, kind: u32, name: [u8; 32],
    }

    /// Followed by the ids of the connectors.
    Crtc { connectors: u32, id: u32, framebuffer: u32, x: u32, y: u32, gamma_size: u32, mode_valid: u32, mode: ModeInfo }

    CreateDumb { height: u32, width: u32, bits: u32, flags: u32, buffer: u32, pitch: u32, size: u64 }

    MapDumb { buffer: u32, padding: u32, offset: u64 }

    Framebuffer { id: u32, width: u32, height: u32, pitch: u32, bits: u32, depth: u32, buffer: u32 }

    /// Followed by the rectangles; none means the whole frame.
    Dirty { framebuffer: u32, flags: u32, color: u32, clips: u32 }

    /// The far edges are outside.
    Clip { left: u16, top: u16, right: u16, bottom: u16 }
}

const _: () = assert!(size_of::<ModeInfo>() == 68 && size_of::<Crtc>() == 96 && size_of::<Connector>() == 48);
