//! From bytes straight to the cells of one row, for the short cuts.

use crate::packed::Content;
use crate::terminal::sgr;
use crate::unicode::{self, is_narrow_in_two_bytes};
use crate::{Attrs, Cell, Style, widen};

const ESC: u8 = 0x1b;

/// Text with SGR sequences in it.
pub(crate) struct Run<'b> {
    /// What has not been taken yet.
    pub(crate) bytes: &'b [u8],
    pub(crate) style: Style,
    default_attrs: Attrs,
    /// What the cells that it has written may hold.
    pub(crate) content: Content,
}

impl<'b> Run<'b> {
    #[inline(always)]
    pub(crate) fn new(bytes: &'b [u8], style: Style, default_attrs: Attrs) -> Self {
        Self { bytes, style, default_attrs, content: Content::of_ascii(style) }
    }

    /// Takes spacing characters and SGR sequences for as long as they fit `cells`. Returns how many of
    /// those it wrote, and how many of them came before the last SGR if there was one.
    #[inline(never)]
    pub(crate) fn fill(&mut self, cells: &mut [Cell]) -> (usize, Option<usize>) {
        let Self { mut bytes, mut style, default_attrs, .. } = *self;
        let (total, mut free, mut free_at_sgr) = (cells.len(), cells, None);
        // Once the row is full, a scroll may have to come before an SGR, in the present background.
        while !free.is_empty() {
            let count = match bytes {
                [b' '..=b'~', ..] => copy_ascii(&mut bytes, free, style),
                [ESC, b'[', rest @ ..] => {
                    (style, bytes) = match rest {
                        [b'0', b'm', rest @ ..] => (sgr::normal(style, default_attrs), rest),
                        _ if let Some(read) = sgr::read_usual(style, rest, default_attrs) => read,
                        _ => break,
                    };
                    free_at_sgr = Some(free.len());
                    continue;
                }
                [0xc2..=0xff, ..] => match decode(bytes, free, style) {
                    (0, _) => break,
                    (count, rest) => {
                        bytes = rest;
                        self.content |= Content::UNICODE;
                        count
                    }
                },
                _ => break,
            };
            free = &mut free[count..];
        }
        (self.bytes, self.style) = (bytes, style);
        self.content |= if free_at_sgr.is_some() { Content::STYLES } else { Content::empty() };
        (total - free.len(), free_at_sgr.map(|free| total - free))
    }
}

/// Moves printable ASCII from the front of `input` into `cells`, and counts it.
#[inline(always)]
pub(crate) fn copy_ascii(input: &mut &[u8], cells: &mut [Cell], style: Style) -> usize {
    let count = widen::printable(input, cells, style);
    *input = &input[count..];
    count
}

/// Puts the spacing characters of up to three bytes that `bytes` start with into `cells`. Returns
/// how many of those it wrote, and the rest of the bytes.
///
/// The letters of a word tend to be equally long, so each length has a loop of its own. The bits that
/// mark each byte's place in a character add up to a constant, which is taken away.
#[inline(never)]
fn decode<'b>(mut bytes: &'b [u8], cells: &mut [Cell], style: Style) -> (usize, &'b [u8]) {
    let (total, mut free) = (cells.len(), cells.iter_mut());
    let cell = |code: u32| Cell { text: code.into(), style };
    loop {
        while let &[a @ b' '..=b'~', ref rest @ ..] = bytes
            && let Some(place) = free.next()
        {
            (*place, bytes) = (cell(a.into()), rest);
        }
        let unread = bytes.len();
        if let [0xe0..=0xff, ..] = bytes {
            while let &[a, b @ 0x80..0xc0, c @ 0x80..0xc0, ref rest @ ..] = bytes
                && let code @ 0x800..=0xffff =
                    ((u32::from(a) << 12) + (u32::from(b) << 6) + u32::from(c)).wrapping_sub(0xe2080)
            {
                match unicode::class(code) {
                    1 if let Some(place) = free.next() => *place = cell(code),
                    2 if free.len() >= 2
                        && let (Some(head), Some(tail)) = (free.next(), free.next()) =>
                    {
                        [*head, *tail] = cell(code).simple_halves();
                    }
                    _ => break,
                }
                bytes = rest;
            }
        } else {
            while let &[a, b @ 0x80..0xc0, ref rest @ ..] = bytes
                && let code = ((u32::from(a) << 6) + u32::from(b)).wrapping_sub(0x3080)
                && is_narrow_in_two_bytes(code)
                && let Some(place) = free.next()
            {
                (*place, bytes) = (cell(code), rest);
            }
        }
        if bytes.len() == unread {
            return (total - free.len(), bytes);
        }
    }
}
