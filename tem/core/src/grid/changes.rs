//! The damage that concerns more than one row.

use core::ops::Range;

use super::Toward;
use crate::{Damage, Scroll};

/// A range of rows that grows to take in more, and whose empty value needs no special case.
#[derive(Clone, Copy)]
struct Extent {
    start: usize,
    end: usize,
}

impl Extent {
    const EMPTY: Self = Self { start: usize::MAX, end: 0 };

    /// Mostly they are in already, and then nothing is stored.
    #[inline(always)]
    fn include(&mut self, rows: Range<usize>) {
        if rows.start < self.start {
            self.start = rows.start;
        }
        if rows.end > self.end {
            self.end = rows.end;
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Changes {
    /// No line outside these rows has a dirty span.
    touched: Extent,
    /// Displayed rows to draw again though their lines did not change: the selection did, or a label.
    stale: Extent,
    /// All scrolling so far. A `bottom` of 0 means none.
    scroll: Scroll,
    pub(crate) everything: bool,
    pub(crate) colors: bool,
    pub(crate) soft_font: bool,
}

impl Changes {
    pub(crate) const NONE: Self = Self {
        touched: Extent::EMPTY,
        stale: Extent::EMPTY,
        scroll: Scroll { top: 0, bottom: 0, lines: 0 },
        everything: false,
        colors: false,
        soft_font: false,
    };

    pub(crate) fn everything(rows: usize) -> Self {
        let touched = Extent { start: 0, end: rows };
        Self { touched, everything: true, colors: true, soft_font: true, ..Self::NONE }
    }

    #[inline(always)]
    pub(crate) fn touch(&mut self, row: usize) {
        self.touched.include(row..row + 1);
    }

    pub(crate) fn redraw(&mut self, rows: Range<usize>) {
        if !rows.is_empty() {
            self.stale.include(rows);
        }
    }

    /// Merges a scroll with those before it. Dirty spans travel with their lines, so only the sum
    /// matters; scrolls of two different regions have no sum, and leave everything to be drawn.
    #[inline(always)]
    pub(crate) fn scroll(&mut self, rows: Range<usize>, count: usize, toward: Toward) {
        let Scroll { top, bottom, lines } = self.scroll;
        self.everything |= self.stale.end != 0 || (bottom != 0 && (top, bottom) != (rows.start, rows.end));
        let Extent { start, end } = self.touched;
        let (moved, touched) = match toward {
            Toward::Start => (count as isize, start.min(rows.end).saturating_sub(count)..rows.end),
            Toward::End => (-(count as isize), rows.start..rows.end.min(end.max(rows.start) + count)),
        };
        self.touched.include(touched);
        self.scroll = Scroll { top: rows.start, bottom: rows.end, lines: lines.wrapping_add(moved) };
    }

    /// The rows whose lines may have dirty spans.
    #[inline]
    pub(crate) fn rows(&self) -> Range<usize> {
        self.touched.start..self.touched.end
    }

    #[inline]
    pub(crate) fn stale_rows(&self) -> Range<usize> {
        self.stale.start..self.stale.end
    }

    #[inline]
    pub(crate) fn damage(&self) -> Damage {
        let Self { scroll, everything, colors, soft_font, .. } = *self;
        let useful = !everything && (1..scroll.bottom - scroll.top).contains(&scroll.lines.unsigned_abs());
        Damage { everything, colors, soft_font, scroll: useful.then_some(scroll) }
    }
}
