//! A process's address space. The kernel reaches into it through the page tables and never by the
//! process's own addresses, so a bad pointer is an error and not a fault.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;

use mk_abi::USER_BASE;
use syscall::{EFAULT, EINVAL, ENOMEM, Error, Result};

use super::tables::{COUNTED, DEVICE, FRAME, NO_EXECUTE, PRESENT, Tables, WRITABLE, low_frame};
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

/// Memory that a process has asked a server for.
pub(crate) struct Loan {
    pub(crate) length: usize,
    /// The address of an earlier loan of the same length, whose place it takes.
    pub(crate) replaces: Option<usize>,
    pub(crate) file: Rc<Description>,
}

#[derive(Clone, Copy)]
pub(crate) enum Access {
    Read,
    Write,
    Execute,
}

impl Access {
    const fn bits(self) -> usize {
        match self {
            Self::Read => NO_EXECUTE,
            Self::Write => NO_EXECUTE | WRITABLE,
            Self::Execute => 0,
        }
    }
}

struct Mapping {
    range: Range<usize>,
    /// As on Redox, a mapping keeps its file open.
    file: Option<Rc<Description>>,
}

/// Empty once its process has died.
pub(crate) struct Space {
    tables: Tables,
    /// In order of address.
    mappings: RefCell<Vec<Mapping>>,
}

impl Space {
    pub(crate) const STACK_TOP: usize = STACK.end;

    pub(crate) fn new() -> Result<Self> {
        Ok(Self { tables: Tables::new()?, mappings: RefCell::default() })
    }

    #[inline]
    pub(crate) fn activate(&self) {
        self.tables.activate();
    }

    /// Unmaps everything, and returns the files that were mapped, with their lengths.
    pub(crate) fn clear(&self) -> impl Iterator<Item = (Rc<Description>, usize)> {
        self.tables.clear();
        self.mappings.take().into_iter().filter_map(|mapping| Some((mapping.file?, mapping.range.len())))
    }

    /// Memory that a server has lent counts for the server.
    pub(crate) fn resident_bytes(&self) -> usize {
        let mappings = self.mappings.borrow();
        let loans = mappings.iter().filter(|mapping| mapping.file.is_some());
        let pages = loans.flat_map(|loan| loan.range.clone().step_by(PAGE_SIZE));
        let borrowed = pages.filter(|&page| self.tables.entry(page) & COUNTED != 0).count();
        (self.tables.counted_pages() - borrowed) * PAGE_SIZE
    }

    /// Maps a page of a program: the initfs's own page `original`, or else zeroes.
    pub(crate) fn map_program_page(
        &self,
        address: usize,
        access: Access,
        original: Option<usize>,
    ) -> Result<()> {
        if !PROGRAM.contains(&address) || self.tables.entry(address) != 0 {
            return Err(Error::new(syscall::ENOEXEC));
        }
        let frame = original.map_or_else(|| frames::allocate().map(|frame| frame | COUNTED), Ok)?;
        self.tables.map(address, frame | access.bits())
    }

    /// Maps the page at `address`, if it is a new one of the stack.
    pub(crate) fn grow_stack(&self, address: usize) -> bool {
        STACK.contains(&address)
            && self.tables.entry(address) == 0
            && frames::allocate()
                .and_then(|frame| self.tables.map(address, frame | COUNTED | Access::Write.bits()))
                .is_ok()
    }

    /// Finds room for `length` bytes and maps there what `entry` gives for each offset, all or nothing.
    fn map(
        &self,
        length: usize,
        file: Option<Rc<Description>>,
        mut entry: impl FnMut(usize) -> Result<usize>,
    ) -> Result<usize> {
        if length == 0 {
            return Err(Error::new(EINVAL));
        }
        let mut mappings = self.mappings.borrow_mut();
        if length > MAPPINGS.len() || mappings.len() >= MAX_MAPPINGS {
            return Err(Error::new(ENOMEM));
        }
        let length = length.next_multiple_of(PAGE_SIZE);
        let (mut index, mut start) = (0, MAPPINGS.start);
        while let Some(next) = mappings.get(index).filter(|next| next.range.start < start + length) {
            (index, start) = (index + 1, next.range.end);
        }
        if start + length > MAPPINGS.end {
            return Err(Error::new(ENOMEM));
        }
        mappings.insert(index, Mapping { range: start..start + length, file });
        drop(mappings);
        let mapped = (0..length)
            .step_by(PAGE_SIZE)
            .try_for_each(|offset| self.tables.map(start + offset, entry(offset)?));
        mapped.or_else(|error| self.unmap(Buffer { address: start, length }).and(Err(error))).map(|()| start)
    }

    pub(crate) fn map_zeroes(&self, length: usize) -> Result<usize> {
        if length > frames::usage().free {
            return Err(Error::new(ENOMEM));
        }
        self.map(length, None, |_| Ok(frames::allocate()? | COUNTED | Access::Write.bits()))
    }

    pub(crate) fn map_physical(&self, address: usize, length: usize, caching: Caching) -> Result<usize> {
        if address & !FRAME != 0 || !length.is_multiple_of(PAGE_SIZE) {
            return Err(Error::new(EINVAL));
        }
        self.map(length, None, |offset| {
            Ok((address + offset) | DEVICE | caching as usize | Access::Write.bits())
        })
    }

    /// Maps the pages that a server has lent from `address` on.
    pub(crate) fn map_shared(&self, server: &Self, address: usize, loan: Loan) -> Result<usize> {
        let start = self.map(loan.length, Some(loan.file), |offset| {
            match server.tables.entry(address.wrapping_add(offset)) {
                0 => Err(Error::new(EFAULT)),
                entry if entry & COUNTED == 0 => Ok(entry),
                entry => frames::share(entry & FRAME).map(|()| entry),
            }
        })?;
        let Some(earlier) = loan.replaces else { return Ok(start) };
        let swapped = self.swap_loans(earlier, start);
        self.unmap(Buffer { address: start, length: loan.length })?;
        swapped.map(|()| earlier)
    }

    fn swap_loans(&self, first: usize, second: usize) -> Result<()> {
        let mut mappings = self.mappings.borrow_mut();
        let find = |start| mappings.iter().position(|loan| loan.range.start == start && loan.file.is_some());
        let indices = find(first).zip(find(second)).ok_or(Error::new(EINVAL))?;
        match mappings.get_disjoint_mut(indices.into()) {
            Ok([one, other]) if one.range.len() == other.range.len() => {
                core::mem::swap(&mut one.file, &mut other.file);
                for offset in (0..one.range.len()).step_by(PAGE_SIZE) {
                    self.tables.swap(first + offset, second + offset);
                }
                Ok(())
            }
            _ => Err(Error::new(EINVAL)),
        }
    }

    /// Removes one whole mapping.
    pub(crate) fn unmap(&self, whole: Buffer) -> Result<()> {
        let mut mappings = self.mappings.borrow_mut();
        let index = mappings.binary_search_by_key(&whole.address, |mapping| mapping.range.start).ok();
        let index = index
            .filter(|&index| mappings[index].range.len() / PAGE_SIZE == whole.length.div_ceil(PAGE_SIZE));
        let pages = mappings.remove(index.ok_or(Error::new(EINVAL))?).range.step_by(PAGE_SIZE);
        pages.for_each(|address| self.tables.unmap(address));
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn is_writable(&self, address: usize) -> bool {
        self.tables.entry(address) & WRITABLE != 0
    }

    /// Where the kernel sees `address`, and how many bytes follow it on its page.
    #[inline(always)]
    fn locate(&self, address: usize, required: usize) -> Option<(*mut u8, usize)> {
        let (entry, offset) = (self.tables.entry(address), address % PAGE_SIZE);
        (entry & (required | PRESENT | DEVICE) == required | PRESENT)
            .then(|| ((low_frame(entry) + offset) as *mut u8, PAGE_SIZE - offset))
    }

    #[inline(always)]
    pub(crate) fn read(&self, address: usize, bytes: &mut [u8]) -> Result<()> {
        let start = bytes.as_mut_ptr();
        // SAFETY: `bytes` is the kernel's own, and has room from each offset to its end.
        unsafe {
            copy(
                bytes.len(),
                move |at| self.locate(address + at, 0),
                move |at| Some((start.add(at), usize::MAX)),
            )
        }
    }

    #[inline(always)]
    pub(crate) fn write(&self, address: usize, bytes: &[u8]) -> Result<()> {
        let start = bytes.as_ptr().cast_mut();
        // SAFETY: `bytes` is only read, from each offset to its end at most.
        unsafe {
            copy(
                bytes.len(),
                move |at| Some((start.add(at), usize::MAX)),
                move |at| self.locate(address + at, WRITABLE),
            )
        }
    }

    /// Copies `source` to `address` in `target`.
    #[inline(always)]
    pub(crate) fn copy_to(&self, source: Buffer, target: &Self, address: usize) -> Result<()> {
        // SAFETY: both ends are processes' pages, to which the kernel holds no reference.
        unsafe {
            copy(
                source.length,
                move |at| self.locate(source.address + at, 0),
                move |at| target.locate(address + at, WRITABLE),
            )
        }
    }
}

/// Says where the byte at an offset is, and how many lie there in one piece.
trait Place: Fn(usize) -> Option<(*mut u8, usize)> {}

impl<F: Fn(usize) -> Option<(*mut u8, usize)>> Place for F {}

/// # Safety
/// What `from` and `to` return must be valid to read and to write.
#[inline(always)]
unsafe fn copy(length: usize, from: impl Place, to: impl Place) -> Result<()> {
    // SAFETY: the caller's promise. Two processes can share a page, so the ends may overlap.
    unsafe {
        match (from(0), to(0)) {
            (Some((source, available)), Some((target, room))) if length <= available && length <= room => {
                target.copy_from(source, length);
                Ok(())
            }
            _ => copy_in_pieces(length, from, to),
        }
    }
}

/// # Safety
/// As for [`copy`].
#[cold]
#[inline(never)]
unsafe fn copy_in_pieces(length: usize, from: impl Place, to: impl Place) -> Result<()> {
    let mut done = 0;
    while done < length {
        let ((source, available), (target, room)) = from(done).zip(to(done)).ok_or(Error::new(EFAULT))?;
        let count = (length - done).min(available).min(room);
        // SAFETY: the caller's promise.
        unsafe { target.copy_from(source, count) };
        done += count;
    }
    Ok(())
}
