//! Where a stopped kernel draws: the boot display, until a driver registers on `/scheme/debug/polled`.

use core::arch::x86_64::__cpuid;
use core::cell::Cell;
use core::ops::Range;

use polled::x86::Mapping;
use polled::{Descriptor, Region};
use syscall::{EINVAL, Error};
use visual_io::{Channel, Format, Geometry, Kind, MAX_HEADS};

use super::{STANDBY, faults, pci};
use crate::boot::{Boot, Framebuffer};
use crate::file::{File, Io, Outcome, READABLE, Watchers};
use crate::global::Local;
use crate::memory::{self, Buffer, Caching};

const LARGE_PAGE: u64 = 2 << 20;
/// The second entry of the kernel's own root table leads here, with a gigabyte for each head.
const WINDOWS: usize = 1 << 39;
/// In a head's gigabyte, the large page at which its registers start. Its video memory comes first.
const REGISTER_PAGE: usize = 256;

#[repr(C, align(4096))]
struct Table([Cell<u64>; 512]);

unsafe extern "C" {
    static mut kernel_root: [u64; 512];
}

static GIGABYTES: Local<Table> = Local(Table([const { Cell::new(0) }; 512]));
static DIRECTORIES: Local<[Table; MAX_HEADS]> =
    Local([const { Table([const { Cell::new(0) }; 512]) }; MAX_HEADS]);
static DRIVERS: Local<Watchers> = Local(Watchers::new());

/// Takes the loader's framebuffer for head 0, if there is one that can be drawn on.
pub(crate) fn init(boot: &Boot) {
    if let Some(Err(reason)) = boot.framebuffer.map(|framebuffer| register(describe(&framebuffer))) {
        log!("a panic cannot be shown on the boot framebuffer: {reason}");
    }
}

/// Makes the displays reachable: only the kernel's own tables map them. With none registered, VGA text is the one hope.
pub(super) fn prepare() {
    memory::use_kernel_tables();
    // SAFETY: there is one processor.
    if !unsafe { STANDBY.has_head() } {
        let vga = Mapping { memory: Region::VGA.address as usize, registers: 0 };
        // SAFETY: that descriptor is valid, and the kernel's tables map the VGA's window at its own address.
        unsafe { STANDBY.register(Descriptor::boot_text(), vga) };
    }
}

/// Tells the drivers that the monitor has drawn and gone.
pub(super) fn ask_for_repaint() {
    DRIVERS.notify(READABLE);
}

/// `/scheme/debug/polled`: each write is one descriptor.
pub(crate) struct Registry;

impl File for Registry {
    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        faults::at_registration();
        let bytes = io.process.fetch(buffer, 2 * Descriptor::BYTES)?;
        Descriptor::from_bytes(&bytes).and_then(register).map_err(|reason| {
            log!("refused a polled descriptor from {}: {reason}", io.process.name);
            Error::new(EINVAL)
        })?;
        Ok(bytes.len())
    }

    fn readiness(&self) -> Option<(&Watchers, usize)> {
        Some((&DRIVERS, 0))
    }
}

/// Checks and maps a descriptor. One that is refused leaves the head's last in place.
fn register(descriptor: Descriptor) -> Result<(), &'static str> {
    let boot = Boot::get().ok_or("the kernel has not started")?;
    descriptor.validate(|range| {
        boot.memory().iter().any(|ram| (ram.start as u64) < range.end && range.start < ram.end as u64)
    })?;
    let boot_frame = boot.framebuffer.map(|framebuffer| span(describe(&framebuffer).memory));
    let physical_end = 1 << (__cpuid(0x8000_0008).eax & 0xFF);
    for range in [descriptor.memory, descriptor.registers].map(span) {
        let within = |known: Range<u64>| known.start <= range.start && range.end <= known.end;
        let is_display =
            within(span(Region::VGA)) || boot_frame.clone().is_some_and(within) || range.is_empty();
        if range.end > physical_end || !(is_display || pci::any_display_range(within)) {
            return Err("a region is not a display adapter's");
        }
    }
    let head = usize::from(descriptor.head);
    let mapping = Mapping {
        memory: map(head, 0, descriptor.memory, Caching::WriteCombining),
        registers: map(head, REGISTER_PAGE, descriptor.registers, Caching::Uncached),
    };
    // SAFETY: it has been validated and mapped, and there is no second thread.
    unsafe { STANDBY.register(descriptor, mapping) };
    Ok(())
}

fn span(region: Region) -> Range<u64> {
    region.address..region.address.saturating_add(region.length)
}

fn describe(framebuffer: &Framebuffer) -> Descriptor {
    let Framebuffer { address, line_bytes, width, height, depth, channels, .. } = *framebuffer;
    let [red, green, blue] = [0, 2, 4].map(|at| Channel { shift: channels[at], bits: channels[at + 1] });
    let [width, height] = [width, height].map(|side| side.try_into().unwrap_or(0));
    let direct = Format { kind: Kind::Direct, depth, red, green, blue };
    let packed = Geometry::packed(width, height, if depth <= 8 { Format::standard(depth) } else { direct });
    let geometry = Geometry { line_bytes, ..packed };
    Descriptor::new(Region { address, length: geometry.size() as u64 }, geometry)
}

/// Maps a valid region from `first_page` of the head's gigabyte, and gives its address. A stop loads the
/// kernel's tables afresh, so there is nothing to flush.
fn map(head: usize, first_page: usize, region: Region, caching: Caching) -> usize {
    const PRESENT_AND_WRITABLE: u64 = 0b11;
    const LARGE_DATA: u64 = 1 << 7 | 1 << 63;
    if span(region).end <= span(Region::VGA).end {
        return region.address as usize;
    }
    let pages = (region.address & !(LARGE_PAGE - 1)..span(region).end).step_by(LARGE_PAGE as usize);
    for (entry, page) in DIRECTORIES[head].0[first_page..].iter().zip(pages) {
        entry.set(page | LARGE_DATA | caching as u64 | PRESENT_AND_WRITABLE);
    }
    GIGABYTES.0.0[head].set(&raw const DIRECTORIES.0[head] as u64 | PRESENT_AND_WRITABLE);
    // SAFETY: the boot code's root table is static, and nothing else uses this entry.
    unsafe { kernel_root[WINDOWS >> 39] = &raw const GIGABYTES as u64 | PRESENT_AND_WRITABLE };
    WINDOWS + (head << 30) + first_page * LARGE_PAGE as usize + (region.address % LARGE_PAGE) as usize
}
