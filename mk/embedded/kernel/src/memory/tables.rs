//! Page tables.

use core::arch::asm;
use core::cell::Cell;

use mk_abi::USER_BASE;
use syscall::Result;

use super::{PAGE_SIZE, frames};

pub(super) const PRESENT: usize = 1;
pub(super) const WRITABLE: usize = 1 << 1;
pub(super) const USER: usize = 1 << 2;
const HUGE: usize = 1 << 7;
/// Ours: the mapping is one of the frame's counted users, unlike those of devices and of the initfs.
pub(super) const COUNTED: usize = 1 << 9;
/// Ours: mapped by its physical address, so the kernel may not see it and must not copy to or from it.
pub(super) const DEVICE: usize = 1 << 10;
pub(super) const NO_EXECUTE: usize = 1 << 63;
pub(super) const FRAME: usize = 0x000F_FFFF_FFFF_F000;
const ENTRIES: usize = 512;

/// The bits that pick an entry of the page attribute table.
#[derive(Clone, Copy)]
pub(crate) enum Caching {
    WriteBack = 0x00,
    WriteCombining = 0x08,
    Uncached = 0x18,
}

type Table = [Cell<usize>; ENTRIES];

unsafe extern "C" {
    static kernel_root: u8;
    static kernel_gigabytes: u8;
    static kernel_directories: u8;
}

/// The frame of an entry that is not a device's. Such frames lie in the first gigabyte.
#[inline]
pub(super) fn low_frame(entry: usize) -> usize {
    entry & (USER_BASE - PAGE_SIZE)
}

/// # Safety
/// The frame that `entry` names must hold a page table for as long as the result is used.
#[inline]
unsafe fn table<'a>(entry: usize) -> &'a Table {
    // SAFETY: frames are mapped where they lie; the rest is the caller's promise.
    unsafe { &*(low_frame(entry) as *const Table) }
}

#[inline]
fn load_root(root: usize) {
    // SAFETY: every root maps the kernel in the same way.
    unsafe { asm!("mov cr3, {}", in(reg) root, options(nostack, preserves_flags)) };
}

pub(crate) fn use_kernel_tables() {
    load_root(&raw const kernel_root as usize);
}

/// Makes a page of the first gigabyte fault, splitting the large page around it.
pub(super) fn unmap_kernel_page(address: usize) {
    // SAFETY: the boot code's tables are static, and the one added here is never freed.
    unsafe {
        let entry = &table(&raw const kernel_directories as usize)[address >> 21];
        if entry.get() & HUGE != 0 {
            let small = frames::allocate().expect("no memory for a page table");
            for (index, page) in table(small).iter().enumerate() {
                page.set((entry.get() & !HUGE) + index * PAGE_SIZE);
            }
            entry.set(small | PRESENT | WRITABLE);
        }
        table(entry.get())[address / PAGE_SIZE % ENTRIES].set(0);
    }
    use_kernel_tables();
}

/// A frame that holds one of a process's tables.
struct OwnedTable(usize);

impl OwnedTable {
    fn new() -> Result<Self> {
        frames::allocate().map(Self)
    }

    #[inline]
    fn entries(&self) -> &Table {
        // SAFETY: the frame is a table until `self` is dropped.
        unsafe { table(self.0) }
    }
}

impl Drop for OwnedTable {
    fn drop(&mut self) {
        frames::release(self.0);
    }
}

/// The tables of one process. They must not be in use when they are dropped.
pub(super) struct Tables {
    root: OwnedTable,
    _gigabytes: OwnedTable,
    directory: OwnedTable,
}

impl Tables {
    pub(super) fn new() -> Result<Self> {
        let (root, gigabytes, directory) = (OwnedTable::new()?, OwnedTable::new()?, OwnedTable::new()?);
        // SAFETY: the boot code's tables are static.
        let kernel = unsafe { table(&raw const kernel_gigabytes as usize) };
        gigabytes.entries().iter().zip(&kernel[..4]).for_each(|(own, shared)| own.set(shared.get()));
        gigabytes.entries()[USER_BASE >> 30].set(directory.0 | PRESENT | WRITABLE | USER);
        root.entries()[0].set(gigabytes.0 | PRESENT | WRITABLE | USER);
        Ok(Self { root, _gigabytes: gigabytes, directory })
    }

    #[inline]
    pub(super) fn activate(&self) {
        load_root(self.root.0);
    }

    /// The entry for `address`, if that is the process's and has a table.
    #[inline]
    fn slot(&self, address: usize) -> Option<&Cell<usize>> {
        let pages = self.directory.entries().get(address.wrapping_sub(USER_BASE) >> 21)?.get();
        // SAFETY: the directory names only tables of its own, which live as long as it does.
        (pages != 0).then(|| unsafe { &table(pages)[address / PAGE_SIZE % ENTRIES] })
    }

    /// The entry for `address`; 0 if there is none.
    #[inline]
    pub(super) fn entry(&self, address: usize) -> usize {
        self.slot(address).map_or(0, Cell::get)
    }

    /// Maps a free page of the process's gigabyte. On failure the frame is released.
    pub(super) fn map(&self, address: usize, entry: usize) -> Result<()> {
        let pages = &self.directory.entries()[(address - USER_BASE) >> 21];
        if pages.get() == 0 {
            pages.set(frames::allocate().inspect_err(|_| release(entry))? | PRESENT | WRITABLE | USER);
        }
        self.slot(address).inspect(|slot| slot.set(entry | PRESENT | USER));
        Ok(())
    }

    pub(super) fn unmap(&self, address: usize) {
        release(self.slot(address).map_or(0, Cell::take));
        x86_64::instructions::tlb::flush(x86_64::VirtAddr::new(address as u64));
    }

    /// Exchanges two mapped pages.
    pub(super) fn swap(&self, first: usize, second: usize) {
        if let (Some(one), Some(other)) = (self.slot(first), self.slot(second)) {
            one.swap(other);
        }
        for address in [first, second] {
            x86_64::instructions::tlb::flush(x86_64::VirtAddr::new(address as u64));
        }
    }

    /// Unmaps everything. The process must never run again, since stale translations are not flushed.
    pub(super) fn clear(&self) {
        for pages in self.page_tables() {
            pages.iter().for_each(|entry| release(entry.get()));
            frames::release(pages.as_ptr() as usize);
        }
        self.directory.entries().iter().for_each(|pages| pages.set(0));
    }

    /// How many pages of memory are mapped, not counting devices and program text.
    pub(super) fn counted_pages(&self) -> usize {
        self.page_tables().flatten().filter(|entry| entry.get() & COUNTED != 0).count()
    }

    fn page_tables(&self) -> impl Iterator<Item = &Table> {
        // SAFETY: as in `slot`.
        self.directory
            .entries()
            .iter()
            .filter(|pages| pages.get() != 0)
            .map(|pages| unsafe { table(pages.get()) })
    }
}

impl Drop for Tables {
    fn drop(&mut self) {
        self.clear();
    }
}

fn release(entry: usize) {
    if entry & COUNTED != 0 {
        frames::release(entry & FRAME);
    }
}
