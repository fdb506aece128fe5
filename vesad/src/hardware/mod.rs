//! Reaching adapters: their registers, their memory, and the bus that they are found on.

pub(crate) mod pci;
mod registers;

pub(crate) use registers::Bus;

use core::ptr::NonNull;
use daemon::hardware::{Caching, PhysicalMemory};
use daemon::{Pages, Refusal, Result};
use visual_io::VideoMemory;
use visual_io::polled::Region;

/// Maps `region` for the rest of the process's life.
fn map(region: Region, caching: Caching) -> Result<NonNull<[u8]>> {
    let (skip, length) = (region.address as usize % Pages::SIZE, region.length as usize);
    let with_skip = length.checked_add(skip).ok_or(Refusal::bare(syscall::ENOMEM))?;
    let mut pages = PhysicalMemory::open(caching)?.map(region.address - skip as u64, with_skip)?;
    let memory = NonNull::from(&mut pages[skip..with_skip]);
    core::mem::forget(pages);
    Ok(memory)
}

/// Maps video memory: write-combined, but for the VGA's window, whose stores go through its logic.
#[allow(unsafe_code)]
pub(crate) fn video_memory(region: Region) -> Result<VideoMemory> {
    let caching = if region == Region::VGA { Caching::Uncached } else { Caching::WriteCombining };
    let memory = map(region, caching).map_err(|refusal| refusal.about("cannot map video memory"))?;
    // SAFETY: the mapping is never undone, and nothing else refers to it.
    let memory = unsafe { VideoMemory::new(memory) };
    Ok(if region == Region::VGA { memory.emulated() } else { memory })
}
