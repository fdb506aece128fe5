//! Where a stopped kernel draws: the boot display, until a driver registers on `/scheme/debug/polled`.

use core::arch::x86_64::__cpuid;
use core::sync::atomic::{AtomicUsize, Ordering};

use polled::x86::Mapping;
use polled::{Descriptor, Format, Geometry, Region};
use spin::Mutex;
use syscall::data::GlobalSchemes;
use syscall::{EINVAL, EVENT_READ, Error};

use crate::memory::{KernelMapper, PAGE_SIZE, PageFlags, PhysicalAddress, RmmA, RmmArch};
use crate::scheme::SchemeExt;
use crate::sync::CleanLockToken;
use crate::syscall::usercopy::UserSliceRo;

/// What the debug scheme keeps in a handle on `polled`. Its own kinds are just below 0.
pub(crate) const HANDLE_KIND: usize = usize::MAX - 100;
/// The bits of a physical address that the kernel's linear map has room for.
const LINEAR_MAP_BITS: u32 = 46;

/// The handle by which the driver hears that the monitor has drawn and left.
static SUBSCRIBER: AtomicUsize = AtomicUsize::new(usize::MAX);
static REGISTERING: Mutex<()> = Mutex::new(());

/// Takes the boot loader's framebuffer for head 0. With none, VGA text is the one hope.
pub(super) fn register_boot_display(environment: &[u8]) {
    let environment = str::from_utf8(environment).unwrap_or_default();
    let descriptor = boot_frame(environment).unwrap_or_else(Descriptor::boot_text);
    if let Err(reason) = register(descriptor) {
        println!("viscons: a panic cannot be shown on the boot display: {reason}");
    }
}

fn boot_frame(environment: &str) -> Option<Descriptor> {
    let number = |name: &str| {
        let digits = environment.lines().find_map(|line| line.strip_prefix(name))?;
        u64::from_str_radix(digits, 16).ok()
    };
    let width = number("FRAMEBUFFER_WIDTH=")?.try_into().ok()?;
    let height = number("FRAMEBUFFER_HEIGHT=")?.try_into().ok()?;
    let mut geometry = Geometry::packed(width, height, Format::standard(32));
    geometry.line_bytes = number("FRAMEBUFFER_STRIDE=")?.checked_mul(4)?.try_into().ok()?;
    let memory = Region { address: number("FRAMEBUFFER_ADDR=")?, length: geometry.size() as u64 };
    Some(Descriptor::new(memory, geometry))
}

/// A write to `/scheme/debug/polled`: one descriptor.
pub(crate) fn write(buffer: UserSliceRo) -> syscall::Result<usize> {
    // One byte more, so that too long a write is not taken for a descriptor.
    let mut bytes = vec![0; Descriptor::BYTES + 1];
    let length = buffer.copy_common_bytes_to_slice(&mut bytes)?;
    bytes.truncate(length);
    Descriptor::from_bytes(&bytes).and_then(register).map_err(|reason| {
        println!("viscons: refused a polled descriptor: {reason}");
        Error::new(EINVAL)
    })?;
    Ok(length)
}

/// Checks and maps a descriptor. One that is refused leaves the head's last in place.
fn register(descriptor: Descriptor) -> Result<(), &'static str> {
    let standby = super::STANDBY.get().ok_or("there was no memory for the panic page")?;
    descriptor.validate(|range| {
        crate::memory::areas().iter().any(|ram| {
            let start = ram.base.data() as u64;
            start < range.end && range.start < start + ram.size as u64
        })
    })?;
    let _alone = REGISTERING.lock();
    // Stores to the VGA's planes must stay in order with the register writes that select them.
    let may_combine = descriptor.memory != Region::VGA;
    let mapping = Mapping {
        memory: map(descriptor.memory, may_combine)?,
        registers: map(descriptor.registers, false)?,
    };
    // SAFETY: it has been validated, every address space shares the mapping, and the lock is held.
    unsafe { standby.register(descriptor, mapping) };
    Ok(())
}

/// Adds a valid region to the kernel's linear map, and gives its address there.
fn map(region: Region, may_combine: bool) -> Result<usize, &'static str> {
    let start = region.address as usize;
    let end = start + region.length as usize;
    let address_bits = (__cpuid(0x8000_0008).eax & 0xFF).min(LINEAR_MAP_BITS);
    if end > 1 << address_bits {
        return Err("a region lies outside physical memory");
    }
    let writable = PageFlags::new().write(true);
    let flags = if may_combine { writable.write_combining(true) } else { writable.device_memory(true) };
    let mut mapper = KernelMapper::lock_rw();
    for page in (start & !(PAGE_SIZE - 1)..end).step_by(PAGE_SIZE).map(PhysicalAddress::new) {
        if mapper.translate(RmmA::phys_to_virt(page)).is_none() {
            // SAFETY: the page is no ordinary memory, and nothing was mapped in its place.
            let mapped = unsafe { mapper.map_linearly(page, flags) };
            mapped.ok_or("there is no memory for page tables")?.1.flush();
        }
    }
    Ok(RmmA::phys_to_virt(PhysicalAddress::new(start)).data())
}

/// Called when a handle of the debug scheme is subscribed to.
pub(crate) fn subscribe(kind: usize, handle: usize) {
    if kind == HANDLE_KIND {
        SUBSCRIBER.store(handle, Ordering::Relaxed);
    }
}

/// Whether an event on this handle would be taken for a request to repaint.
pub(crate) fn is_subscriber(handle: usize) -> bool {
    SUBSCRIBER.load(Ordering::Relaxed) == handle
}

pub(super) fn ask_for_repaint(token: &mut CleanLockToken) {
    let handle = SUBSCRIBER.load(Ordering::Relaxed);
    crate::event::trigger(GlobalSchemes::Debug.scheme_id(), handle, EVENT_READ, token);
}
