//! What a driver tells the kernel, so that the kernel can draw without it.

use crate::{Geometry, MAX_HEADS, Rotation};
use core::ops::Range;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, TryFromBytes};

/// A range of physical memory. A length of 0 means none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Region {
    pub address: u64,
    pub length: u64,
}

impl Region {
    /// The window through which a VGA shows its memory, in text and in its own graphics modes.
    pub const VGA: Self = Self { address: 0xa_0000, length: 0x2_0000 };
}

/// How a register is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(u16)]
pub enum Access {
    Port8 = 0,
    Port16 = 1,
    /// A read whose value is dropped; some VGA registers have to be armed by one.
    PortRead = 2,
    Mapped8 = 3,
    Mapped16 = 4,
    MappedRead = 5,
}

/// One step in setting a mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct RegisterWrite {
    pub access: Access,
    /// A port, or an offset into the descriptor's `registers`.
    pub address: u16,
    pub value: u16,
}

/// Plain data that says where a head's frame is, and which writes set its whole mode: unblanked,
/// unpanned, with the default colour map, from any state that the adapter may be in.
///
/// It is a claim until [`Descriptor::validate`] has passed it.
#[derive(Clone, Debug, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
#[doc(alias = "vis_polledio")]
pub struct Descriptor {
    pub version: u16,
    /// A new descriptor replaces the last one of the same head.
    pub head: u16,
    /// Where the frame starts in `memory`.
    pub frame_offset: u32,
    /// The video memory to map. It need not start or end on a page.
    pub memory: Region,
    /// The registers to map, uncached.
    pub registers: Region,
    /// In a planar frame, `line_bytes` is that of one plane.
    pub geometry: Geometry,
    /// The frame is in the four planes of a VGA, one bit a pixel in each.
    pub planar: bool,
    rotation: Rotation,
    write_count: u16,
    writes: [RegisterWrite; Self::MAX_WRITES],
}

impl Descriptor {
    pub const VERSION: u16 = 1;
    /// Enough for a mode and 256 colours.
    pub const MAX_WRITES: usize = 1024;
    /// The size of a descriptor as it is written to the kernel.
    pub const BYTES: usize = size_of::<Self>();
    /// The most video memory that a descriptor can have the kernel map.
    pub const MAX_MEMORY: u64 = 256 << 20;

    /// A frame at the start of `memory` that needs no register writes, as a boot loader leaves one.
    pub const fn new(memory: Region, geometry: Geometry) -> Self {
        Self {
            version: Self::VERSION,
            head: 0,
            frame_offset: 0,
            memory,
            registers: Region { address: 0, length: 0 },
            geometry,
            planar: false,
            rotation: Rotation::Upright,
            write_count: 0,
            writes: [RegisterWrite { access: Access::Port8, address: 0, value: 0 }; Self::MAX_WRITES],
        }
    }

    /// VGA text as a BIOS leaves it: 80x25, at 0xB8000.
    pub const fn boot_text() -> Self {
        Self { frame_offset: 0x1_8000, ..Self::new(Region::VGA, Geometry::text(80, 25, 9, 16)) }
    }

    /// How the picture is turned in the frame.
    pub const fn rotation(&self) -> Rotation {
        self.rotation
    }

    pub const fn set_rotation(&mut self, rotation: Rotation) {
        self.rotation = rotation;
    }

    /// Adds a write. One too many makes the descriptor invalid.
    pub fn push(&mut self, write: RegisterWrite) {
        if let Some(slot) = self.writes.get_mut(usize::from(self.write_count)) {
            *slot = write;
        }
        self.write_count = self.write_count.saturating_add(1);
    }

    /// The writes, in order.
    pub fn writes(&self) -> &[RegisterWrite] {
        self.writes.get(..self.write_count.into()).unwrap_or_default()
    }

    /// The descriptor as it is written to the kernel.
    pub fn to_bytes(&self) -> &[u8] {
        self.as_bytes()
    }

    /// Reads a descriptor, which [`Descriptor::validate`] has yet to pass.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, &'static str> {
        Self::try_read_from_bytes(bytes).map_err(|_| "not a polled descriptor")
    }

    /// Checks that drawing by this descriptor stays inside its regions, that those are a device's,
    /// and that its ports are a display adapter's. `is_ram` says whether any part of a physical
    /// range is ordinary memory. The error is the reason.
    pub fn validate(&self, is_ram: impl Fn(Range<u64>) -> bool) -> Result<(), &'static str> {
        let require = |holds: bool, reason| if holds { Ok(()) } else { Err(reason) };
        require(self.version == Self::VERSION, "unknown version")?;
        require(usize::from(self.head) < MAX_HEADS, "no such head")?;
        require(self.geometry.is_valid(), "impossible geometry or pixel format")?;
        require(self.memory.length <= Self::MAX_MEMORY, "too much video memory")?;
        require(self.registers.length <= 0x1_0000, "too much register space")?;
        for Region { address, length } in [self.memory, self.registers] {
            let end = address.checked_add(length).filter(|&end| end <= 1 << 52);
            let end = end.ok_or("a region lies outside physical memory")?;
            require(length == 0 || !is_ram(address..end), "a region overlaps ordinary memory")?;
            require(
                length == 0 || !overlaps_chipset(address..end),
                "a region overlaps the chipset's registers",
            )?;
        }

        let Geometry { width, line_bytes, format, .. } = self.geometry;
        require(!self.planar || format.depth == 4, "only depth 4 can be planar")?;
        require(!(self.planar || format.is_text()) || self.memory == Region::VGA, "not the VGA's window")?;
        require(!format.is_text() || self.rotation == Rotation::Upright, "text cannot be turned")?;
        let row_bytes =
            if self.planar { usize::from(width).div_ceil(8) } else { format.row_bytes(width.into()) };
        require(row_bytes <= line_bytes as usize, "lines overlap")?;
        let frame_end = u64::from(self.frame_offset) + self.geometry.size() as u64;
        require(frame_end <= self.memory.length, "the frame leaves video memory")?;

        require(usize::from(self.write_count) <= Self::MAX_WRITES, "too many register writes")?;
        require(
            self.writes().iter().all(|write| self.may_write(write)),
            "a register is not a display adapter's",
        )
    }

    fn may_write(&self, write: &RegisterWrite) -> bool {
        let (address, mapped) = (u64::from(write.address), self.registers.length);
        match write.access {
            Access::Port8 | Access::PortRead => matches!(address, 0x3b4 | 0x3b5 | 0x3ba | 0x3c0..=0x3df),
            Access::Port16 => matches!(address, 0x1ce | 0x1cf | 0x3b4 | 0x3c0..=0x3de),
            Access::Mapped8 | Access::MappedRead => address < mapped,
            Access::Mapped16 => address + 2 <= mapped && (self.registers.address + address).is_multiple_of(2),
        }
    }
}

/// The interrupt controllers, the timers and the firmware lie at the top of the first 4 GiB.
fn overlaps_chipset(range: Range<u64>) -> bool {
    range.start < 1 << 32 && range.end > 0xfec0_0000
}
