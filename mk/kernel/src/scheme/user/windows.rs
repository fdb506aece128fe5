//! The places in a server where its callers' bytes appear. They are reused, so that a request maps nothing.

use alloc::vec::Vec;
use core::cell::RefCell;

use syscall::{ENOMEM, Error, Result};

use crate::memory::{Buffer, PAGE_SIZE};
use crate::process::Process;

const MAX_SPARE: usize = 8;
const LARGEST_SPARE_BYTES: usize = 512 * 1024;

/// The spare ones, last used last.
#[derive(Default)]
pub(super) struct Windows(RefCell<Vec<Buffer>>);

impl Windows {
    #[inline]
    pub(super) fn take(&self, server: &Process, length: usize) -> Result<Buffer> {
        let length = length.max(PAGE_SIZE);
        let length = if length > LARGEST_SPARE_BYTES { length } else { length.next_power_of_two() };
        let mut spare = self.0.borrow_mut();
        if let Some(window) = spare.pop_if(|window| window.length == length) {
            return Ok(window);
        }
        match spare.iter().rposition(|window| window.length == length) {
            Some(index) => Ok(spare.remove(index)),
            None => {
                let address = server.space.borrow_mut().map_zeroes(length).map_err(|_| Error::new(ENOMEM))?;
                Ok(Buffer { address, length })
            }
        }
    }

    #[inline]
    pub(super) fn give_back(&self, server: &Process, window: Buffer) {
        let mut spare = self.0.borrow_mut();
        spare.push(window);
        let unwanted = match window.length {
            ..=LARGEST_SPARE_BYTES => (spare.len() > MAX_SPARE).then(|| spare.remove(0)),
            _ => spare.pop(),
        };
        if let Some(window) = unwanted {
            // It fails only if the server has unmapped the window itself, or died.
            let _ = server.space.borrow_mut().unmap(window);
        }
    }
}
