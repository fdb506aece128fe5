//! Plain values as bytes and back, for saved screens.

use alloc::vec::Vec;

use crate::Error;
use crate::buffer::Buffer;

/// A value whose stored form always has the same length.
pub(crate) trait Stored: Sized {
    fn store(&self, out: &mut Vec<u8>);

    fn load(input: &mut Reader<'_>) -> Option<Self>;

    fn store_all(items: &[Self], out: &mut Vec<u8>) {
        items.iter().for_each(|item| item.store(out));
    }
}

pub(crate) struct Writer<'a>(pub(crate) &'a mut Vec<u8>);

impl Writer<'_> {
    /// Lets `write` append to `out`, and takes that back if it fails.
    pub(crate) fn all_or_nothing(
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut Writer<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let start = out.len();
        write(&mut Writer(out)).inspect_err(|_| out.truncate(start))
    }

    pub(crate) fn reserve(&mut self, bytes: usize) -> Result<(), Error> {
        self.0.try_reserve(bytes).map_err(|_| Error::OutOfMemory)
    }

    /// No stored form is more than twice as long as the value is in memory.
    pub(crate) fn put<T: Stored>(&mut self, value: &T) -> Result<&mut Self, Error> {
        self.reserve(2 * size_of::<T>())?;
        value.store(self.0);
        Ok(self)
    }

    /// For values whose stored form is no longer than they are in memory.
    pub(crate) fn list<T: Stored>(&mut self, items: &[T]) -> Result<&mut Self, Error> {
        self.put(&items.len())?.reserve(size_of_val(items))?;
        T::store_all(items, self.0);
        Ok(self)
    }
}

pub(crate) struct Reader<'a> {
    pub(crate) rest: &'a [u8],
    /// The version of the format that is being read.
    pub(crate) version: u16,
}

impl<'a> Reader<'a> {
    pub(crate) fn get<T: Stored>(&mut self) -> Result<T, Error> {
        T::load(self).ok_or(Error::Corrupt)
    }

    /// A number that goes on being counted up, and so must be far from overflowing.
    pub(crate) fn counter(&mut self) -> Result<u64, Error> {
        Some(self.get()?).filter(|count| *count < 1 << 62).ok_or(Error::Corrupt)
    }

    pub(crate) fn bytes(&mut self) -> Result<&'a [u8], Error> {
        let len: usize = self.get()?;
        self.rest.split_off(..len).ok_or(Error::Corrupt)
    }

    pub(crate) fn vec<T: Stored>(&mut self) -> Result<Vec<T>, Error> {
        let len = Some(self.get()?).filter(|len| *len <= self.rest.len()).ok_or(Error::Corrupt)?;
        let mut items = Vec::new();
        items.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
        for _ in 0..len {
            items.push(self.get()?);
        }
        Ok(items)
    }

    pub(crate) fn list<T: Stored>(&mut self) -> Result<Buffer<'static, T>, Error> {
        Ok(Buffer::Heap(self.vec()?.into_boxed_slice()))
    }
}

impl Stored for u8 {
    fn store(&self, out: &mut Vec<u8>) {
        out.push(*self);
    }

    fn load(input: &mut Reader<'_>) -> Option<Self> {
        input.rest.split_off_first().copied()
    }

    fn store_all(items: &[Self], out: &mut Vec<u8>) {
        out.extend_from_slice(items);
    }
}

macro_rules! stored_numbers {
    ($($number:ty),*) => {$(
        impl Stored for $number {
            fn store(&self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }

            fn load(input: &mut Reader<'_>) -> Option<Self> {
                Some(Self::from_le_bytes(input.rest.split_off(..size_of::<Self>())?.try_into().ok()?))
            }

            fn store_all(items: &[Self], out: &mut Vec<u8>) {
                out.extend(items.iter().flat_map(|item| item.to_le_bytes()));
            }
        }
    )*};
}
stored_numbers!(u16, u32, u64, u128);

impl<T: Stored + Copy, const N: usize> Stored for [T; N] {
    fn store(&self, out: &mut Vec<u8>) {
        T::store_all(self, out);
    }

    fn load(input: &mut Reader<'_>) -> Option<Self> {
        let mut items = [T::load(input)?; N];
        for item in &mut items[1..] {
            *item = T::load(input)?;
        }
        Some(items)
    }
}

/// Stores a type as another, given the conversions there and back.
macro_rules! stored_as {
    ($type:ty: $form:ty, $to:expr, $from:expr) => {
        impl Stored for $type {
            fn store(&self, out: &mut Vec<u8>) {
                <$form>::store(&$to(*self), out);
            }

            fn load(input: &mut Reader<'_>) -> Option<Self> {
                <$form>::load(input).and_then($from)
            }
        }
    };
}

/// Stores an enum as the number of its variant. All must be listed, in the order declared.
macro_rules! stored_enum {
    ($type:ident: $($variant:ident),*) => {
        stored_as!(
            $type: u8,
            |value| match value { $($type::$variant)|* => value as u8 },
            |index| [$($type::$variant),*].get(usize::from(index)).copied()
        );
    };
}

/// Stores a struct as its fields. All must be listed. Those that came with a later version of the
/// format have their default value when an earlier one is read.
macro_rules! stored_struct {
    ($type:ty: $($field:ident),* $(; since $version:literal: $($later:ident),*)?) => {
        impl Stored for $type {
            fn store(&self, out: &mut Vec<u8>) {
                $(self.$field.store(out);)*
                $($(self.$later.store(out);)*)?
            }

            fn load(input: &mut Reader<'_>) -> Option<Self> {
                Some(Self {
                    $($field: Stored::load(input)?,)*
                    $($($later: if input.version < $version { Default::default() } else { Stored::load(input)? },)*)?
                })
            }
        }
    };
}

pub(crate) use {stored_as, stored_enum, stored_struct};

stored_as!(usize: u32, |value| value as u32, |value| Some(value as usize));
stored_as!(char: u32, u32::from, char::from_u32);
stored_as!(bool: u8, u8::from, |value| (value < 2).then_some(value == 1));
