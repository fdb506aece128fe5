//! The numbers of screens and of heads, as types that cannot be mixed up or be out of range.

use alloc::format;
use core::fmt;
use core::marker::PhantomData;
use core::num::NonZeroU8;
use core::str::FromStr;

use daemon::{Refusal, Result};
pub(crate) use tem_settings::MAX_SCREENS;
pub(crate) use visual_io::MAX_HEADS;

/// One of a fixed number of things, at most 64.
pub(crate) trait Numbered: Copy {
    /// Its place in an array of all of them.
    fn index(self) -> usize;

    fn from_index(index: usize) -> Option<Self>;

    fn all() -> impl Iterator<Item = Self> {
        (0..).map_while(Self::from_index)
    }
}

/// The number of a screen, which need not exist. It counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ScreenId(NonZeroU8);

impl ScreenId {
    pub(crate) const FIRST: Self = Self(NonZeroU8::MIN);
    /// The highest of those that a new console has.
    pub(crate) const LAST_STANDARD: Self = Self(NonZeroU8::new(12).unwrap());

    #[inline]
    pub(crate) fn new(number: u8) -> Option<Self> {
        NonZeroU8::new(number).filter(|_| usize::from(number) <= MAX_SCREENS).map(Self)
    }

    #[inline]
    pub(crate) fn number(self) -> u8 {
        self.0.get()
    }
}

impl Numbered for ScreenId {
    #[inline]
    fn index(self) -> usize {
        usize::from(self.number() - 1)
    }

    #[inline]
    fn from_index(index: usize) -> Option<Self> {
        Self::new(u8::try_from(index + 1).ok()?)
    }
}

impl FromStr for ScreenId {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<Self> {
        let screen = text.parse().ok().and_then(Self::new);
        screen.ok_or_else(|| Refusal::invalid(format!("expected a number from 1 to {MAX_SCREENS}")))
    }
}

impl fmt::Display for ScreenId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The number of a head, which need not exist. It counts from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HeadId(u8);

impl HeadId {
    /// The head that is always the console's. The others mirror it until a screen is placed on them.
    pub(crate) const PRIMARY: Self = Self(0);
}

impl Numbered for HeadId {
    #[inline]
    fn index(self) -> usize {
        self.0.into()
    }

    #[inline]
    fn from_index(index: usize) -> Option<Self> {
        (index < MAX_HEADS).then_some(Self(index as u8))
    }
}

impl FromStr for HeadId {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<Self> {
        text.parse().ok().and_then(Self::from_index).ok_or(Refusal::invalid("expected a head's number"))
    }
}

impl fmt::Display for HeadId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Some screens or heads. It iterates in ascending order.
#[derive(Clone, Copy)]
pub(crate) struct Set<T>(u64, PhantomData<T>);

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self(0, PhantomData)
    }
}

impl<T: Numbered> Set<T> {
    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(crate) fn contains(self, member: T) -> bool {
        self.0 & (1 << member.index()) != 0
    }

    #[inline]
    pub(crate) fn insert(&mut self, member: T) {
        self.0 |= 1 << member.index();
    }

    #[inline]
    pub(crate) fn remove(&mut self, member: T) {
        self.0 &= !(1 << member.index());
    }

    #[inline]
    pub(crate) fn iter(self) -> impl Iterator<Item = T> + Clone {
        let mut rest = self.0;
        core::iter::from_fn(move || {
            if rest == 0 {
                return None;
            }
            let lowest = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            T::from_index(lowest)
        })
    }
}

impl<T: Numbered> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let mut set = Self::default();
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}
