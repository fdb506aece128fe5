//! From a screen's settings to its mode, font and size.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{Refusal, Result};
use syscall::EOPNOTSUPP;
use tem_core::{LABEL_ROWS, Size};
use tem_font::builtin;
use tem_smooth::Stack;
use visual_io::{Geometry, Mode, vga};

use super::fonts::{Fonts, NamedFont, TEXT_MODE_WIDTH};
use super::settings::Settings;
use crate::numbers::HeadId;

/// The size of a screen that no display has ever shown.
const SIZE_WITHOUT_DISPLAY: Size = Size::new(80, 25);
/// The heights that `lines24` cuts down: a plain screen, and one that has room for the labels.
const LINES24_HEIGHTS: [usize; 2] = [25, 28];

/// A font that the console chooses is smooth in cells at least this high.
const SMOOTH_HEIGHT: usize = 24;

/// What a head offers.
#[derive(Clone, Copy)]
pub(crate) struct Offer<'a> {
    /// The mode of screens that have none of their own.
    pub(crate) default: Option<Mode>,
    pub(crate) modes: &'a [Mode],
    /// How the head is set now.
    pub(crate) geometry: Option<&'a Geometry>,
}

impl Offer<'_> {
    /// The height of a cell in a text mode, if the head is in that mode.
    fn scan_lines(&self, mode: Mode) -> Option<usize> {
        self.geometry.filter(|geometry| geometry.mode() == mode).map(|geometry| geometry.cell_height.into())
    }
}

/// All that the screens know of the displays.
pub(crate) trait Offers {
    fn offer(&self, head: HeadId) -> Offer<'_>;
}

/// How a screen is shown.
#[derive(Clone, PartialEq)]
pub(crate) struct Layout {
    pub(crate) mode: Option<Mode>,
    pub(crate) font: NamedFont,
    fallback: Vec<NamedFont>,
    pub(crate) scale: usize,
    /// Without the label rows.
    pub(crate) size: Size,
}

impl Layout {
    /// The layout nearest to what the settings say, and to the size that a program has `requested`.
    pub(super) fn choose(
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
            Some(Mode::Pixel { width, height, depth }) => {
                let pixels = (width.into(), height.into());
                let (font, scale) = typeface(chosen, settings.scale, pixels, needed, requested.is_some());
                let room = cells(&font, scale, pixels);
                // A scale that was asked for magnifies the font that the display would have anyway.
                let own_height = font.font().height() * if settings.scale.is_some() { 1 } else { scale };
                let is_smooth = settings.font.is_none() && depth > 8 && own_height >= SMOOTH_HEIGHT;
                (if is_smooth { font.smoothed() } else { font }, scale, room)
            }
            Some(mode @ Mode::Text { columns, rows, .. }) => {
                let height = offer.scan_lines(mode).unwrap_or_else(|| text_cell_height(rows));
                let chosen = chosen.filter(|font| font.suits_text_mode(height));
                let font = chosen.unwrap_or_else(|| fonts.for_text_mode(height));
                (font, 1, Size::new(columns.into(), rows.into()))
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
        let fallback = settings.fallback.iter().filter_map(|name| fonts.get(name).ok()).collect();
        Self { mode, font, fallback, scale, size }
    }

    /// Refuses a setting that has just changed from `old`, if this layout does not give it its effect.
    pub(super) fn check(
        &self,
        new: &Settings,
        old: &Settings,
        offer: Offer<'_>,
        fonts: &Fonts,
    ) -> Result<()> {
        let new_font = new.font.as_ref().filter(|_| new.font != old.font);
        let new_font = new_font.map(|name| fonts.get(name)).transpose()?;
        if new.fallback != old.fallback {
            new.fallback.iter().try_for_each(|name| fonts.get(name).map(drop))?;
        }
        let Some(mode) = self.mode else { return Ok(()) };
        if let Some(font) = new_font {
            self.check_font(&font, mode, offer)?;
        }
        if let Some((_, last)) = new.scan_lines.filter(|_| new.scan_lines != old.scan_lines) {
            let height =
                if mode.is_text() { offer.scan_lines(mode) } else { Some(self.font.font().height()) };
            if let Some(height) = height.filter(|&height| usize::from(last) >= height) {
                return Err(Refusal::invalid(format!("the cell has the scan lines 0-{}", height - 1)));
            }
        }
        if let Some(geometry) = new.geometry
            && new.geometry != old.geometry
            && (self.size.cols < geometry.cols || self.size.rows < geometry.rows && !new.lines24)
        {
            return unsupported(format!("{geometry} does not fit in the mode {mode}; {} does", self.size));
        }
        if new.scale != old.scale && new.scale.is_some_and(|scale| scale != self.scale) {
            return unsupported(format!(
                "the scale of this font in the mode {mode} is at most {}",
                self.scale
            ));
        }
        Ok(())
    }

    fn check_font(&self, font: &NamedFont, mode: Mode, offer: Offer<'_>) -> Result<()> {
        let needed = match offer.scan_lines(mode) {
            _ if *font == self.font && !mode.is_text() => return Ok(()),
            _ if !mode.is_text() => return unsupported(format!("the font is too large for the mode {mode}")),
            _ if font.outlines().is_some() => "of bitmaps".into(),
            Some(height) if !font.suits_text_mode(height) => format!("of {TEXT_MODE_WIDTH}x{height}"),
            None if font.font().width() > TEXT_MODE_WIDTH => format!("{TEXT_MODE_WIDTH} pixels wide"),
            _ => return Ok(()),
        };
        unsupported(format!("the text mode {mode} needs a font {needed}"))
    }

    /// The fonts that are asked besides the bitmaps of [`font`](Self::font).
    pub(crate) fn fonts(&self) -> Stack {
        Stack::new(self.font.outlines(), self.fallback.iter().map(NamedFont::spare).collect())
    }

    /// The width and height of a cell, in pixels.
    pub(crate) fn cell(&self) -> (usize, usize) {
        let font = self.font.font();
        (font.width() * self.scale, font.height() * self.scale)
    }
}

fn unsupported(reason: String) -> Result<()> {
    Err(Refusal::new(EOPNOTSUPP, reason))
}

/// A head tells the height of a text mode's cells only once it is in that mode.
fn text_cell_height(rows: u16) -> usize {
    vga::cell_height(rows).map_or(builtin::STANDARD.height(), usize::from)
}

fn standard_font() -> NamedFont {
    NamedFont::Builtin(builtin::for_text_mode(builtin::STANDARD.height()))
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

fn cells(font: &NamedFont, scale: usize, (width, height): (usize, usize)) -> Size {
    Size::new(width / (font.font().width() * scale), height / (font.font().height() * scale))
}

/// The font and scale for a display of `pixels`. To make room for `needed`, the scale comes down; then a
/// smaller font stands in, if none was chosen or a program insists.
fn typeface(
    chosen: Option<NamedFont>,
    scale: Option<usize>,
    pixels: (usize, usize),
    needed: Size,
    insist: bool,
) -> (NamedFont, usize) {
    let may_replace = chosen.is_none() || insist;
    let (font, automatic) = match chosen {
        Some(font) => (font.clone(), builtin::scale_for(&font.font(), pixels.0, pixels.1)),
        None => {
            let (font, scale) = builtin::for_display(pixels.0, pixels.1);
            (NamedFont::Builtin(font), scale)
        }
    };
    let holds = |font: &NamedFont, scale, needed: Size| {
        let room = cells(font, scale, pixels);
        room.cols >= needed.cols && room.rows >= needed.rows
    };
    let largest = scale.unwrap_or(automatic).min(builtin::max_scale(&font.font()));
    if let Some(scale) = (1..=largest).rfind(|&scale| holds(&font, scale, needed)) {
        return (font, scale);
    }
    let needed = if may_replace { needed } else { Size::MIN };
    let smaller = builtin::ALL.iter().map(NamedFont::Builtin).rfind(|other| holds(other, 1, needed));
    match smaller {
        Some(smaller) if may_replace || !holds(&font, 1, Size::MIN) => (smaller, 1),
        _ => (font, 1),
    }
}
