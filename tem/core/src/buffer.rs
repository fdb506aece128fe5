//! The one place where the heap is used for a terminal's state, and the reason it need not be.

use core::ops::{Deref, DerefMut};

use crate::Error;

/// A slice that is either lent for good, or on the heap and able to grow.
pub(crate) enum Buffer<'a, T> {
    Fixed(&'a mut [T]),
    #[cfg(feature = "alloc")]
    Heap(alloc::boxed::Box<[T]>),
}

/// Where a terminal's buffers come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Memory {
    Fixed,
    #[cfg(feature = "alloc")]
    Heap,
}

impl<T: Copy + Default> Buffer<'_, T> {
    pub(crate) fn empty(memory: Memory) -> Self {
        match memory {
            Memory::Fixed => Self::Fixed(&mut []),
            #[cfg(feature = "alloc")]
            Memory::Heap => Self::Heap(Default::default()),
        }
    }

    pub(crate) fn with_len(memory: Memory, len: usize) -> Result<Self, Error> {
        let mut buffer = Self::empty(memory);
        buffer.grow(len)?;
        Ok(buffer)
    }

    /// Makes the buffer at least `len` long, or leaves it as it is.
    pub(crate) fn grow(&mut self, len: usize) -> Result<(), Error> {
        match self {
            _ if len <= self.len() => Ok(()),
            Self::Fixed(_) => Err(Error::OutOfMemory),
            #[cfg(feature = "alloc")]
            Self::Heap(slice) => {
                let mut items = core::mem::take(slice).into_vec();
                let reserved = items.try_reserve_exact(len - items.len());
                if reserved.is_ok() {
                    items.resize(len, T::default());
                }
                *slice = items.into_boxed_slice();
                reserved.map_err(|_| Error::OutOfMemory)
            }
        }
    }

    /// Gives back what is on the heap.
    pub(crate) fn release(&mut self) {
        #[cfg(feature = "alloc")]
        if let Self::Heap(slice) = self {
            *slice = Default::default();
        }
    }
}

impl<T> Deref for Buffer<'_, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Self::Fixed(slice) => slice,
            #[cfg(feature = "alloc")]
            Self::Heap(slice) => slice,
        }
    }
}

impl<T> DerefMut for Buffer<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Fixed(slice) => slice,
            #[cfg(feature = "alloc")]
            Self::Heap(slice) => slice,
        }
    }
}

/// A first-in, first-out queue whose items are always one slice.
pub(crate) struct Queue<'a, T> {
    buffer: Buffer<'a, T>,
    start: usize,
    end: usize,
}

impl<'a, T: Copy + Default> Queue<'a, T> {
    pub(crate) fn new(buffer: Buffer<'a, T>) -> Self {
        Self { buffer, start: 0, end: 0 }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.end - self.start
    }

    #[inline]
    pub(crate) fn items(&self) -> &[T] {
        &self.buffer[self.start..self.end]
    }

    /// Space for at least `count` more items; [`commit`](Self::commit) adds those that were written.
    #[inline]
    pub(crate) fn room(&mut self, count: usize) -> Result<&mut [T], Error> {
        if count > self.buffer[self.end..].len() {
            self.make_room(count)?;
        }
        Ok(&mut self.buffer[self.end..])
    }

    /// Keeps spare space in proportion to the items, so that each is moved only a few times.
    #[cold]
    fn make_room(&mut self, count: usize) -> Result<(), Error> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.len());
        let needed = self.end + count;
        if needed + needed / 2 <= self.buffer.len() {
            return Ok(());
        }
        self.buffer.grow(2 * needed).or_else(|_| self.buffer.grow(needed + needed / 8))
    }

    #[inline]
    pub(crate) fn commit(&mut self, count: usize) {
        self.end += count;
    }

    #[inline]
    pub(crate) fn extend(&mut self, items: &[T]) -> Result<(), Error> {
        self.room(items.len())?[..items.len()].copy_from_slice(items);
        self.commit(items.len());
        Ok(())
    }

    #[inline]
    pub(crate) fn pop_front(&mut self) -> Option<T> {
        let item = *self.buffer.get(self.start).filter(|_| self.start < self.end)?;
        self.start += 1;
        Some(item)
    }

    #[inline]
    pub(crate) fn drop_front(&mut self, count: usize) {
        self.start += count;
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.buffer[self.start..self.end]
    }

    /// Puts `items` in the place of those at `old`. There must be [`room`](Self::room) for them.
    #[cfg(feature = "alloc")]
    pub(crate) fn splice(&mut self, old: core::ops::Range<usize>, items: &[T]) {
        let (start, later) = (self.start + old.start, self.start + old.end..self.end);
        self.end = start + items.len() + later.len();
        self.buffer.copy_within(later, start + items.len());
        self.buffer[start..][..items.len()].copy_from_slice(items);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.end = self.start + len;
    }

    /// Moves the queue out, and leaves one that holds nothing and cannot grow.
    pub(crate) fn take(&mut self) -> Self {
        core::mem::replace(self, Self::new(Buffer::empty(Memory::Fixed)))
    }

    /// Empties the queue and gives back its memory.
    pub(crate) fn release(&mut self) {
        (self.start, self.end) = (0, 0);
        self.buffer.release();
    }
}
