//! Memory. The kernel sees the first gigabyte and the devices of the third and fourth where they lie; the
//! second gigabyte belongs to the running process.

pub(crate) mod frames;
pub(crate) mod heap;
mod space;
mod tables;

pub(crate) use space::{Access, Buffer, Loan, Space};
pub(crate) use tables::{Caching, use_kernel_tables};

use crate::boot::Boot;

pub(crate) const PAGE_SIZE: usize = 4096;

unsafe extern "C" {
    static kernel_stack_guard: u8;
}

pub(crate) fn init(boot: &Boot) {
    frames::init(boot);
    heap::init();
    tables::unmap_kernel_page(0);
    tables::unmap_kernel_page(&raw const kernel_stack_guard as usize);
}
