//! The places in a server where its callers' bytes appear. They are reused, so that a request maps nothing.

use alloc::vec::Vec;
use core::cell::RefCell;

use syscall::Result;

use crate::memory::{Buffer, PAGE_SIZE, frames};
use crate::process::Process;

const MAX_SPARE: usize = 8;
const LARGEST_SPARE_BYTES: usize = 512 * 1024;
/// A process has one request at a time, so these come to little, and users can go on when memory is short.
const ALWAYS_GRANTED_BYTES: usize = 16 * 1024;

/// The spare ones, last used last.
#[derive(Default)]
pub(super) struct Windows(RefCell<Vec<Buffer>>);

impl Windows {
    #[inline(always)]
    pub(super) fn take(&self, server: &Process, length: usize, uid: u32) -> Result<Buffer> {
        let last = self.0.borrow_mut().pop_if(|window| window.length == PAGE_SIZE && length <= PAGE_SIZE);
        last.map_or_else(|| self.find(server, length, uid), Ok)
    }

    #[inline(never)]
    fn find(&self, server: &Process, length: usize, uid: u32) -> Result<Buffer> {
        let length =
            if length > LARGEST_SPARE_BYTES { length } else { length.max(PAGE_SIZE).next_power_of_two() };
        let mut spare = self.0.borrow_mut();
        match spare.iter().rposition(|window| window.length == length) {
            Some(index) => Ok(spare.remove(index)),
            None => {
                if uid != 0 && length > ALWAYS_GRANTED_BYTES {
                    frames::admit(length, uid)?;
                }
                Ok(Buffer { address: server.space.map_zeroes(length)?, length })
            }
        }
    }

    #[inline(always)]
    pub(super) fn give_back(&self, server: &Process, window: Buffer) {
        let mut spare = self.0.borrow_mut();
        spare.push(window);
        if window.length > LARGEST_SPARE_BYTES || spare.len() > MAX_SPARE {
            discard(server, &mut spare);
        }
    }
}

/// Unmaps the newest window if it is too large to keep, and else the oldest.
#[cold]
fn discard(server: &Process, spare: &mut Vec<Buffer>) {
    let window =
        spare.pop_if(|window| window.length > LARGEST_SPARE_BYTES).unwrap_or_else(|| spare.remove(0));
    // It fails only if the server has unmapped the window itself, or died.
    let _ = server.space.unmap(window);
}
