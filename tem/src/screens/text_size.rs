//! The settings that make a screen's text one step larger or smaller.

use alloc::vec::Vec;

use tem_font::builtin;
use visual_io::Mode;

use super::fonts::{Fonts, NamedFont};
use super::settings::Settings;
use super::{Offer, Screen};
use crate::effects::TextSize;

/// Settings to try, the nearest to the present size first. The display may refuse any of them.
pub(crate) fn candidates(screen: &Screen, step: TextSize, offer: Offer<'_>, fonts: &Fonts) -> Vec<Settings> {
    let settings = screen.settings();
    let layout = screen.layout();
    // Each comes with a measure that rises with the size of its text.
    let (present, mut sizes): (isize, Vec<(isize, Settings)>) = match (step, layout.mode) {
        (TextSize::Default, _) => {
            let baseline = &screen.choices().baseline;
            let font = baseline.font.clone();
            return [Settings { mode: baseline.mode, font, scale: baseline.scale, ..settings.clone() }]
                .into();
        }
        (_, Some(mode @ Mode::Text { rows, .. })) => (-(rows as isize), text_modes(settings, mode, offer)),
        (_, Some(Mode::Pixel { .. })) => (layout.cell().1 as isize, typefaces(settings, &layout.font, fonts)),
        (_, None) => return Vec::new(),
    };
    sizes.retain(|&(size, _)| if step == TextSize::Larger { size > present } else { size < present });
    // Of two that give the same cell, the one that is magnified less has the finer glyphs.
    sizes.sort_by_key(|(size, settings)| (size.abs_diff(present), settings.scale));
    sizes.into_iter().map(|(_, settings)| settings).collect()
}

/// The text modes that differ from `present` only in their rows.
fn text_modes(settings: &Settings, present: Mode, offer: Offer<'_>) -> Vec<(isize, Settings)> {
    let Mode::Text { columns, monochrome, .. } = present else { return Vec::new() };
    let with_size = |&mode: &Mode| match mode {
        Mode::Text { rows, .. } if mode == (Mode::Text { columns, rows, monochrome }) => {
            Some((-(rows as isize), Settings { mode: Some(mode), ..settings.clone() }))
        }
        _ => None,
    };
    offer.modes.iter().filter_map(with_size).collect()
}

/// The built-in fonts, smooth or not as the present one is, at each scale.
/// A font that was loaded stays, and only its scale changes.
fn typefaces(settings: &Settings, present: &NamedFont, fonts: &Fonts) -> Vec<(isize, Settings)> {
    let mut sizes = Vec::new();
    let is_alike =
        |font: &NamedFont| font.is_builtin() && font.outlines().is_some() == present.outlines().is_some();
    for font in fonts.all().filter(|font| font == present || present.is_builtin() && is_alike(font)) {
        for scale in 1..=builtin::max_scale(&font.font()) {
            let settings =
                Settings { font: Some(font.name().into()), scale: Some(scale), ..settings.clone() };
            sizes.push(((font.font().height() * scale) as isize, settings));
        }
    }
    sizes
}
