//! From a screen's settings to its mode, font and size.

use alloc::format;

use daemon::{Refusal, Result};
use syscall::EOPNOTSUPP;
use tem_core::{LABEL_ROWS, Size};
use tem_font::builtin;
use visual_io::Mode;

use crate::fonts::{Fonts, Named};
use crate::settings::Settings;

/// The size of a screen that no display has ever shown.
const SIZE_WITHOUT_DISPLAY: Size = Size::new(80, 25);
/// The heights that `lines24` cuts down: a plain screen, and one that has room for the labels.
const LINES24_HEIGHTS: [usize; 2] = [25, 28];

/// What a head offers.
#[derive(Clone, Copy)]
pub(crate) struct Offer<'a> {
    pub(crate) default: Option<Mode>,
    pub(crate) modes: &'a [Mode],
}

/// How a screen is shown.
#[derive(Clone, PartialEq)]
pub(crate) struct Layout {
    pub(crate) mode: Option<Mode>,
    /// In a text mode only a wish: the mode's cell decides.
    pub(crate) font: Named,
    pub(crate) scale: usize,
    /// Without the label rows.
    pub(crate) size: Size,
}

impl Layout {
    /// The layout nearest to what the settings say, and to the size that a program has `requested`.
    pub(crate) fn choose(
        settings: &Settings,
        requested: Option<Size>,
        offer: Offer<'_>,
        fonts: &Fonts,
    ) -> Self {
        let labels = if settings.labels { LABEL_ROWS } else { 0 };
        let wanted = requested.or(settings.geometry);
        let needed = wanted.map_or(Size::MIN, |size| Size::new(size.cols, size.rows + labels));
        let chosen = settings.font.as_ref().and_then(|name| fonts.get(name).ok());
        let mode = settings.mode.or(offer.default).map(|mode| widen(mode, needed, offer.modes));
        let (font, scale, room) = match mode {
            Some(Mode::Pixel { width, height, .. }) => {
                let pixels = (width.into(), height.into());
                let (font, scale) = typeface(chosen, settings.scale, pixels, needed, requested.is_some());
                let room = cells(&font, scale, pixels);
                (font, scale, room)
            }
            Some(Mode::Text { columns, rows, .. }) => {
                (chosen.unwrap_or_else(standard_font), 1, Size::new(columns.into(), rows.into()))
            }
            None => {
                (chosen.unwrap_or_else(standard_font), 1, wanted.map_or(SIZE_WITHOUT_DISPLAY, |_| needed))
            }
        };
        let mut size = Size::new(room.cols, room.rows.saturating_sub(labels));
        if let Some(wanted) = wanted {
            size = Size::new(size.cols.min(wanted.cols), size.rows.min(wanted.rows));
        }
        if settings.lines24 && LINES24_HEIGHTS.contains(&size.rows) {
            size.rows = 24;
        }
        let size = Size::new(
            size.cols.clamp(Size::MIN.cols, Size::MAX.cols),
            size.rows.clamp(Size::MIN.rows, Size::MAX.rows - labels),
        );
        Self { mode, font, scale, size }
    }

    /// Refuses a setting that has just changed from `old`, if this layout does not give it its effect.
    pub(crate) fn check(&self, new: &Settings, old: &Settings) -> Result<()> {
        let refuse = |reason| Err(Refusal::new(EOPNOTSUPP, reason));
        let Some(mode) = self.mode else { return Ok(()) };
        if let Some(geometry) = new.geometry
            && new.geometry != old.geometry
            && (self.size.cols < geometry.cols || self.size.rows < geometry.rows && !new.lines24)
        {
            return refuse(format!("{geometry} does not fit in the mode {mode}; {} does", self.size));
        }
        if new.scale != old.scale && new.scale.is_some_and(|scale| scale != self.scale) {
            return refuse(format!("the scale of this font in the mode {mode} is at most {}", self.scale));
        }
        if new.font != old.font && new.font.as_ref().is_some_and(|name| name != self.font.name()) {
            return refuse(format!("the font is too large for the mode {mode}"));
        }
        Ok(())
    }
}

fn standard_font() -> Named {
    Named::Builtin(builtin::for_text_mode(builtin::STANDARD.height()))
}

/// A text mode that is too narrow gives way to one of the same height that is not.
fn widen(mode: Mode, needed: Size, modes: &[Mode]) -> Mode {
    let Mode::Text { columns: narrow, rows: height, monochrome: mono } = mode else { return mode };
    if usize::from(narrow) >= needed.cols {
        return mode;
    }
    let suits = |other: &&Mode| {
        matches!(**other, Mode::Text { columns, rows, monochrome }
            if usize::from(columns) >= needed.cols && (rows, monochrome) == (height, mono))
    };
    modes.iter().filter(suits).min().copied().unwrap_or(mode)
}

fn cells(font: &Named, scale: usize, (width, height): (usize, usize)) -> Size {
    Size::new(width / (font.font().width() * scale), height / (font.font().height() * scale))
}

/// The font and scale for a display of `pixels`. To make room for `needed`, the scale comes down; then a
/// smaller font stands in, if none was chosen or a program insists.
fn typeface(
    chosen: Option<Named>,
    scale: Option<usize>,
    pixels: (usize, usize),
    needed: Size,
    insist: bool,
) -> (Named, usize) {
    let may_replace = chosen.is_none() || insist;
    let (font, automatic) = match chosen {
        Some(font) => (font.clone(), builtin::scale_for(&font.font(), pixels.0, pixels.1)),
        None => {
            let (font, scale) = builtin::for_display(pixels.0, pixels.1);
            (Named::Builtin(font), scale)
        }
    };
    let holds = |font: &Named, scale, needed: Size| {
        let room = cells(font, scale, pixels);
        room.cols >= needed.cols && room.rows >= needed.rows
    };
    let largest = scale.unwrap_or(automatic).min(builtin::max_scale(&font.font()));
    if let Some(scale) = (1..=largest).rfind(|&scale| holds(&font, scale, needed)) {
        return (font, scale);
    }
    let needed = if may_replace { needed } else { Size::MIN };
    let smaller = builtin::ALL.iter().map(Named::Builtin).rfind(|other| holds(other, 1, needed));
    match smaller {
        Some(smaller) if may_replace || !holds(&font, 1, Size::MIN) => (smaller, 1),
        _ => (font, 1),
    }
}
