//! Physical pages, counted by how many mappings share each.

use core::ops::Range;

use mk_abi::USER_BASE;
use syscall::{ENOMEM, Error, Result};

use super::PAGE_SIZE;
use crate::boot::Boot;
use crate::global::{Global, global};

const MAX_RANGES: usize = 40;
/// The step by which a program's heap grows.
const SMALL_REQUEST_BYTES: usize = 128 << 10;
const KEPT_FOR_SMALL_REQUESTS: usize = 8 << 20;
const KEPT_FOR_ROOT: usize = 24 << 20;

struct Frames {
    /// Memory that has never been handed out. Leaving it untouched keeps the boot short.
    fresh: [Range<usize>; MAX_RANGES],
    /// The last frame freed, which holds the address of the one before; 0 ends the list.
    freed: usize,
    users: [u16; USER_BASE / PAGE_SIZE],
    usage: Usage,
}

/// In bytes.
#[derive(Clone, Copy)]
pub(crate) struct Usage {
    pub(crate) total: usize,
    pub(crate) free: usize,
}

static FRAMES: Global<Frames> = global(Frames {
    fresh: [const { 0..0 }; MAX_RANGES],
    freed: 0,
    users: [0; USER_BASE / PAGE_SIZE],
    usage: Usage { total: 0, free: 0 },
});

unsafe extern "C" {
    static kernel_end: u8;
}

pub(super) fn init(boot: &Boot) {
    let initfs = boot.initfs.as_ptr_range();
    let (first, initfs_start, initfs_end) =
        (&raw const kernel_end as usize, initfs.start as usize, initfs.end as usize);
    let unused = [first..initfs_start, first.max(initfs_end)..USER_BASE];
    let pieces = boot.memory().iter().flat_map(|region| {
        unused.iter().map(move |gap| {
            region.start.max(gap.start).next_multiple_of(PAGE_SIZE)
                ..region.end.min(gap.end) & !(PAGE_SIZE - 1)
        })
    });
    let frames = &mut *FRAMES.borrow_mut();
    for (slot, piece) in frames.fresh.iter_mut().zip(pieces.filter(|piece| !piece.is_empty())) {
        frames.usage.total += piece.len();
        *slot = piece;
    }
    frames.usage.free = frames.usage.total;
}

pub(crate) fn usage() -> Usage {
    FRAMES.borrow().usage
}

/// Refuses a user's request that would take the last of the memory. That is kept for root's small
/// requests, because a server survives the failure of a large allocation but not of a small one.
pub(crate) fn admit(length: usize, uid: u32) -> Result<()> {
    let kept = match (uid, length) {
        (0, ..=SMALL_REQUEST_BYTES) => 0,
        (0, _) => KEPT_FOR_SMALL_REQUESTS,
        _ => KEPT_FOR_ROOT,
    };
    if length.saturating_add(kept) <= usage().free { Ok(()) } else { Err(Error::new(ENOMEM)) }
}

/// Contiguous memory that is never given back.
pub(super) fn reserve(length: usize) -> Result<usize> {
    let frames = &mut *FRAMES.borrow_mut();
    let range = frames.fresh.iter_mut().find(|range| range.len() >= length).ok_or(Error::new(ENOMEM))?;
    range.start += length;
    frames.usage.free -= length;
    Ok(range.start - length)
}

/// A frame of zeroes, with one user.
pub(super) fn allocate() -> Result<usize> {
    let freed = FRAMES.borrow().freed;
    let frame = if freed == 0 { reserve(PAGE_SIZE)? } else { freed };
    let mut frames = FRAMES.borrow_mut();
    // SAFETY: the frame is mapped where it lies, and has no user.
    unsafe {
        if freed != 0 {
            frames.freed = (frame as *const usize).read();
            frames.usage.free -= PAGE_SIZE;
        }
        (frame as *mut u8).write_bytes(0, PAGE_SIZE);
    }
    frames.users[frame / PAGE_SIZE] = 1;
    Ok(frame)
}

pub(super) fn share(frame: usize) -> Result<()> {
    let users = &mut FRAMES.borrow_mut().users[frame / PAGE_SIZE];
    *users = users.checked_add(1).ok_or(Error::new(ENOMEM))?;
    Ok(())
}

pub(super) fn release(frame: usize) {
    let mut frames = FRAMES.borrow_mut();
    frames.users[frame / PAGE_SIZE] -= 1;
    if frames.users[frame / PAGE_SIZE] == 0 {
        // SAFETY: the frame is mapped where it lies, and its last user has gone.
        unsafe { (frame as *mut usize).write(frames.freed) };
        frames.freed = frame;
        frames.usage.free += PAGE_SIZE;
    }
}
