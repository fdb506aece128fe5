//! A process's address space. The kernel reaches into it through the page tables and never by the
//! process's own addresses, so a bad pointer is an error and not a fault.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::Range;

use mk_abi::USER_BASE;
use syscall::{EFAULT, EINVAL, ENOMEM, Error, Result};

use super::tables::{COUNTED, FRAME, NO_EXECUTE, PRESENT, Tables, WRITABLE};
use super::{Caching, PAGE_SIZE, frames};
use crate::file::Description;

const PROGRAM: Range<usize> = USER_BASE..USER_BASE + (64 << 20);
const MAPPINGS: Range<usize> = PROGRAM.end..STACK.start - PAGE_SIZE;
const STACK: Range<usize> = 2 * USER_BASE - (8 << 20)..2 * USER_BASE;
const MAX_MAPPINGS: usize = 4096;

/// Bytes that a process claims to have.
#[derive(Clone, Copy)]
pub(crate) struct Buffer {
    pub(crate) address: usize,
    pub(crate) length: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Access {
    Read = NO_EXECUTE as isize,
    Write = (NO_EXECUTE | WRITABLE) as isize,
    Execute = 0,
}

struct Mapping {
    range: Range<usize>,
    /// As on Redox, a mapping keeps its file open.
    _file: Option<Rc<Description>>,
}

/// Empty once its process has died.
#[derive(Default)]
pub(crate) struct Space {
    tables: Option<Tables>,
    /// In order of address.
    mappings: Vec<Mapping>,
}

impl Space {
    pub(crate) const STACK_TOP: usize = STACK.end;

    pub(crate) fn new() -> Result<Self> {
        Ok(Self { tables: Some(Tables::new()?), mappings: Vec::new() })
    }

    #[inline]
    pub(crate) fn activate(&self) {
        self.tables.iter().for_each(Tables::activate);
    }

    pub(crate) fn resident_bytes(&self) -> usize {
        self.tables.as_ref().map_or(0, |tables| tables.counted_pages() * PAGE_SIZE)
    }

    #[inline]
    fn entry(&self, address: usize) -> usize {
        self.tables.as_ref().map_or(0, |tables| tables.entry(address))
    }

    fn map_page(&mut self, address: usize, entry: usize) -> Result<()> {
        self.tables.as_mut().ok_or(Error::new(EFAULT))?.map(address, entry)
    }

    /// Maps a page of a program: the initfs's own page `original`, or else zeroes.
    pub(crate) fn map_program_page(
        &mut self,
        address: usize,
        access: Access,
        original: Option<usize>,
    ) -> Result<()> {
        if !PROGRAM.contains(&address) || self.entry(address) != 0 {
            return Err(Error::new(syscall::ENOEXEC));
        }
        let frame = original.map_or_else(|| frames::allocate().map(|frame| frame | COUNTED), Ok)?;
        self.map_page(address, frame | access as usize)
    }

    /// Maps the page at `address`, if it is a new one of the stack.
    pub(crate) fn grow_stack(&mut self, address: usize) -> bool {
        STACK.contains(&address)
            && self.entry(address) == 0
            && frames::allocate()
                .and_then(|frame| self.map_page(address, frame | COUNTED | Access::Write as usize))
                .is_ok()
    }

    /// Finds room for `length` bytes and maps there what `entry` gives for each offset, all or nothing.
    fn map(
        &mut self,
        length: usize,
        file: Option<Rc<Description>>,
        mut entry: impl FnMut(usize) -> Result<usize>,
    ) -> Result<usize> {
        if length == 0 {
            return Err(Error::new(EINVAL));
        }
        if length > MAPPINGS.len() || self.mappings.len() >= MAX_MAPPINGS {
            return Err(Error::new(ENOMEM));
        }
        let length = length.next_multiple_of(PAGE_SIZE);
        let (mut index, mut start) = (0, MAPPINGS.start);
        while let Some(next) = self.mappings.get(index).filter(|next| next.range.start < start + length) {
            (index, start) = (index + 1, next.range.end);
        }
        if start + length > MAPPINGS.end {
            return Err(Error::new(ENOMEM));
        }
        self.mappings.insert(index, Mapping { range: start..start + length, _file: file });
        let mapped = (0..length)
            .step_by(PAGE_SIZE)
            .try_for_each(|offset| self.map_page(start + offset, entry(offset)?));
        mapped.or_else(|error| self.unmap(Buffer { address: start, length }).and(Err(error))).map(|()| start)
    }

    pub(crate) fn map_zeroes(&mut self, length: usize) -> Result<usize> {
        if length > frames::usage().free {
            return Err(Error::new(ENOMEM));
        }
        self.map(length, None, |_| Ok(frames::allocate()? | COUNTED | Access::Write as usize))
    }

    pub(crate) fn map_physical(&mut self, address: usize, length: usize, caching: Caching) -> Result<usize> {
        if address & !FRAME != 0 || !length.is_multiple_of(PAGE_SIZE) {
            return Err(Error::new(EINVAL));
        }
        self.map(length, None, |offset| Ok((address + offset) | caching as usize | Access::Write as usize))
    }

    /// Maps the pages that a server has lent for `file`.
    pub(crate) fn map_shared(&mut self, server: &Self, lent: Buffer, file: Rc<Description>) -> Result<usize> {
        self.map(lent.length, Some(file), |offset| match server.entry(lent.address.wrapping_add(offset)) {
            0 => Err(Error::new(EFAULT)),
            entry if entry & COUNTED == 0 => Ok(entry),
            entry => frames::share(entry & FRAME).map(|()| entry),
        })
    }

    /// Removes one whole mapping.
    pub(crate) fn unmap(&mut self, whole: Buffer) -> Result<()> {
        let index = self.mappings.binary_search_by_key(&whole.address, |mapping| mapping.range.start).ok();
        let pages = whole.length.div_ceil(PAGE_SIZE);
        let index = index.filter(|&index| self.mappings[index].range.len() / PAGE_SIZE == pages);
        for address in self.mappings.remove(index.ok_or(Error::new(EINVAL))?).range.step_by(PAGE_SIZE) {
            self.tables.iter_mut().for_each(|tables| tables.unmap(address));
        }
        Ok(())
    }

    /// Where the kernel sees `address`, and how many bytes follow it on its page.
    #[inline]
    fn locate(&self, address: usize, required: usize) -> Result<(*mut u8, usize)> {
        let (entry, offset) = (self.entry(address), address % PAGE_SIZE);
        // A device above the first gigabyte is no buffer, as on Redox.
        if entry & (required | PRESENT | FRAME & !(USER_BASE - 1)) != required | PRESENT || entry & FRAME == 0
        {
            return Err(Error::new(EFAULT));
        }
        Ok((((entry & FRAME) + offset) as *mut u8, PAGE_SIZE - offset))
    }

    #[inline]
    pub(crate) fn read(&self, address: usize, bytes: &mut [u8]) -> Result<()> {
        let start = bytes.as_mut_ptr();
        // SAFETY: `bytes` is the kernel's own, and has room from each offset to its end.
        unsafe { copy(bytes.len(), |at| self.locate(address + at, 0), |at| Ok((start.add(at), usize::MAX))) }
    }

    #[inline]
    pub(crate) fn write(&self, address: usize, bytes: &[u8]) -> Result<()> {
        let start = bytes.as_ptr().cast_mut();
        // SAFETY: `bytes` is only read, from each offset to its end at most.
        unsafe {
            copy(bytes.len(), |at| Ok((start.add(at), usize::MAX)), |at| self.locate(address + at, WRITABLE))
        }
    }

    /// Copies `source` to `address` in `target`.
    #[inline]
    pub(crate) fn copy_to(&self, source: Buffer, target: &Self, address: usize) -> Result<()> {
        // SAFETY: both ends are processes' pages, to which the kernel holds no reference.
        unsafe {
            copy(
                source.length,
                |at| self.locate(source.address + at, 0),
                |at| target.locate(address + at, WRITABLE),
            )
        }
    }
}

/// Copies `length` bytes piece by piece; `from` and `to` say where an offset is and how much lies there.
///
/// # Safety
/// What they return must be valid to read and to write.
#[inline(always)]
unsafe fn copy(
    length: usize,
    from: impl Fn(usize) -> Result<(*mut u8, usize)>,
    to: impl Fn(usize) -> Result<(*mut u8, usize)>,
) -> Result<()> {
    let mut done = 0;
    while done < length {
        let ((source, available), (target, room)) = (from(done)?, to(done)?);
        let count = (length - done).min(available).min(room);
        // SAFETY: the caller's promise. Two processes can share a page, so the ends may overlap.
        unsafe { target.copy_from(source, count) };
        done += count;
    }
    Ok(())
}
