//! Pictures from the outline and fallback fonts, which take long to make.

use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;

use tem_core::{Attrs, MAX_CLUSTER};
use tem_font::{Bitmap, Face, Part};
use tem_smooth::{Depth, Order, Picture, Room, Stack, Style};

use crate::glyph::Spares;
use crate::variant::Variant;

/// When the pictures take more than this, all are dropped.
const MAX_BYTES: usize = 2 << 20;
/// What an entry takes besides its pixels, roughly.
const ENTRY_BYTES: usize = 256;

#[derive(Default)]
pub(super) struct Gallery {
    /// By the order's cell, then its style and room, then its characters.
    pictures: BTreeMap<Vec<u32>, Option<Rc<Picture>>>,
    bytes: usize,
}

impl Gallery {
    pub(super) fn clear(&mut self) {
        *self = Gallery::default();
    }

    /// What [`Stack::picture`] gives.
    pub(super) fn picture(&mut self, fonts: &Stack, face: &Face, order: &Order) -> Option<Rc<Picture>> {
        if !fonts.may_have(order) {
            return None;
        }
        let mut key = [0; 2 + MAX_CLUSTER];
        key[0] = (order.cell.0 << 16 | order.cell.1) as u32;
        key[1] = (order.style as u32) << 8 | order.room as u32;
        key[2..].iter_mut().zip(order.text).for_each(|(place, &ch)| *place = ch.into());
        let key = &key[..2 + order.text.len()];
        if let Some(known) = self.pictures.get(key) {
            return known.clone();
        }
        let picture = fonts.picture(face, order).map(Rc::new);
        if self.bytes > MAX_BYTES {
            self.clear();
        }
        self.bytes += ENTRY_BYTES + picture.as_ref().map_or(0, |picture| picture.bytes());
        self.pictures.insert(key.into(), picture.clone());
        picture
    }
}

pub(super) fn style(variant: Variant) -> Style {
    Style::new(variant.has(Attrs::BOLD), variant.has(Attrs::ITALIC))
}

pub(super) fn room(part: Part) -> Room {
    if part == Part::Whole { Room::Narrow } else { Room::Wide }
}

impl Spares for Stack {
    fn bitmap(&self, face: &Face, text: &[char], part: Part, variant: Variant) -> Option<Bitmap> {
        let (width, height) = (face.font.width(), face.font.height());
        let picture = self
            .picture(face, &Order::new(text, style(variant), (width, height), room(part), Depth::OneBit))?;
        Some(picture.part(if part == Part::Right { width } else { 0 }, 0, width, height).to_bitmap())
    }
}
