//! From a cell's style to the two colours that a display can show it in.

use tem_core::{Attrs, Cell, Color, Palette, Rgb, Style};
use tem_font::cp437;
use visual_io::{Format, Kind, TextCell};

use crate::glyph::composed;
use crate::variant::Variant;

/// The colours that a display has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gamut {
    Direct,
    Map256,
    Map16,
    /// Black and white; in a text mode, bright white too.
    Mono,
}

impl Gamut {
    pub(crate) fn of(format: Format) -> Gamut {
        match (format.kind, format.depth) {
            (Kind::Direct, _) => Gamut::Direct,
            (Kind::MonochromeText, _) | (Kind::Indexed, 1) => Gamut::Mono,
            (Kind::Indexed, 8) => Gamut::Map256,
            (Kind::Text | Kind::Indexed, _) => Gamut::Map16,
        }
    }
}

/// What is done to a cell besides its style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Highlight {
    /// Selected, or pointed at.
    pub(crate) inverted: bool,
    /// Under a block cursor.
    pub(crate) cursor: bool,
}

/// A style as a display shows it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ink {
    pub(crate) fg: visual_io::Color,
    pub(crate) bg: visual_io::Color,
    pub(crate) variant: Variant,
    /// Only the background shows.
    pub(crate) hidden: bool,
    /// The two colours in a text mode.
    pub(crate) attribute: u8,
}

/// For each highlight, the last style that was asked for: most text has the style of its neighbour.
pub(crate) struct Memo([(u64, Ink); 4]);

impl Memo {
    /// No style has these bits.
    pub(crate) const EMPTY: Memo = {
        let black = visual_io::Color::BLACK;
        Memo(
            [(u64::MAX, Ink { fg: black, bg: black, variant: Variant::PLAIN, hidden: false, attribute: 0 });
                4],
        )
    };
}

/// Finds inks, and remembers the last. The memo has to be emptied when the scheme changes.
pub(crate) struct Inks<'a> {
    pub(crate) scheme: Scheme<'a>,
    pub(crate) memo: &'a mut Memo,
}

impl Inks<'_> {
    #[inline(always)]
    pub(crate) fn ink(&mut self, style: Style, highlight: Highlight) -> &Ink {
        let (known, ink) =
            &mut self.memo.0[usize::from(highlight.inverted) * 2 + usize::from(highlight.cursor)];
        if *known != style.bits() {
            (*known, *ink) = (style.bits(), self.scheme.ink(style, highlight));
        }
        ink
    }
}

/// Everything that the colours of a frame depend on.
#[derive(Clone, Copy)]
pub(crate) struct Scheme<'a> {
    pub(crate) palette: &'a Palette,
    pub(crate) gamut: Gamut,
    pub(crate) reverse_screen: bool,
    pub(crate) reverse: Option<(Color, Color)>,
    pub(crate) flash: bool,
    pub(crate) blink_on: bool,
    /// A text mode shows 512 glyphs, and so has no bright colours.
    pub(crate) dim_only: bool,
}

impl<'a> Scheme<'a> {
    pub(crate) fn plain(palette: &'a Palette, gamut: Gamut) -> Scheme<'a> {
        Scheme {
            palette,
            gamut,
            reverse_screen: false,
            reverse: None,
            flash: false,
            blink_on: true,
            dim_only: false,
        }
    }

    #[inline(never)]
    fn ink(&self, style: Style, highlight: Highlight) -> Ink {
        const RECOLORING: Attrs =
            Attrs::BOLD.union(Attrs::FAINT).union(Attrs::REVERSE).union(Attrs::CONCEAL).union(Attrs::BLINK);
        let is_as_written = !style.attrs().intersects(RECOLORING) && highlight == Highlight::default();
        if self.gamut != Gamut::Direct || !is_as_written || self.flash || self.reverse_screen {
            return self.any_ink(style, highlight);
        }
        // A picture made of cells has new colours in each.
        let lights = [self.palette.fg(style.fg()), self.palette.bg(style.bg())];
        let [fg, bg] = lights.map(|light| visual_io::Color::rgb(light.to_u32()));
        Ink { fg, bg, variant: Variant::of(style.attrs()), hidden: fg == bg, attribute: 0 }
    }

    #[inline(never)]
    fn any_ink(&self, style: Style, highlight: Highlight) -> Ink {
        let (fg, bg) = self.colors(style, highlight.inverted);
        let (fg, bg) = if highlight.cursor { self.under_cursor(fg, bg) } else { (fg, bg) };
        let (fg, bg) = match self.gamut {
            Gamut::Direct => (self.light(fg), self.light(bg)),
            _ => self.reduced(fg, bg, style.attrs()),
        };
        let attrs = style.attrs();
        let hidden = attrs.contains(Attrs::CONCEAL) || attrs.contains(Attrs::BLINK) && !self.blink_on;
        let mut attribute = attribute(fg, bg, attrs) & if self.dim_only { 0x77 } else { 0xff };
        // Without the bright colours, or under the cursor, a colour must still show against its background.
        if attribute & 0xf == attribute >> 4 {
            attribute ^= 7;
        }
        Ink { fg, bg, variant: Variant::of(attrs), hidden: hidden || fg == bg, attribute }
    }

    /// The colour of an underline that is to be `color`, under text in `ink`.
    #[cfg(feature = "painter")]
    pub(crate) fn line(&self, color: Color, ink: &Ink) -> visual_io::Color {
        if color == Color::Default || self.gamut == Gamut::Mono {
            return ink.fg;
        }
        Scheme::plain(self.palette, self.gamut).ink(Style::PLAIN.with_fg(color), Highlight::default()).fg
    }

    /// The colour of the margins.
    pub(crate) fn border(&self, border: Color) -> visual_io::Color {
        self.ink(Style::PLAIN.with_bg(border), Highlight::default()).bg
    }

    #[inline]
    fn defaults(&self) -> (Color, Color) {
        let Palette { foreground, background, .. } = *self.palette;
        if self.reverse_screen { (background, foreground) } else { (foreground, background) }
    }

    fn colors(&self, style: Style, inverted: bool) -> (Color, Color) {
        let (attrs, defaults) = (style.attrs(), self.defaults());
        let mut reversed = attrs.contains(Attrs::REVERSE);
        let (mut fg, mut bg) = (style.fg(), style.bg());
        if let (true, Color::Default, Color::Default, Some(colors)) = (reversed, fg, bg, self.reverse) {
            ((fg, bg), reversed) = (colors, false);
        }
        // As in xterm, bold brightens the first eight colours but not the default one.
        if let (true, Color::Indexed(index @ 0..8)) = (attrs.contains(Attrs::BOLD), fg) {
            fg = Color::Indexed(index + 8);
        }
        fg = if fg == Color::Default { defaults.0 } else { fg };
        bg = if bg == Color::Default { defaults.1 } else { bg };
        if attrs.contains(Attrs::FAINT) {
            fg = self.faint(fg, bg);
        }
        if reversed ^ inverted ^ self.flash { (bg, fg) } else { (fg, bg) }
    }

    fn faint(&self, fg: Color, bg: Color) -> Color {
        if self.gamut == Gamut::Map16 {
            let index = self.nearest_of_16(fg);
            return Color::Indexed(if index > 8 { index - 8 } else { 8 });
        }
        let (fg, bg) = (self.palette.fg(fg), self.palette.bg(bg));
        let mix = |fg: u8, bg: u8| ((3 * u16::from(fg) + 2 * u16::from(bg)) / 5) as u8;
        Color::Rgb(Rgb::new(mix(fg.r, bg.r), mix(fg.g, bg.g), mix(fg.b, bg.b)))
    }

    #[inline]
    fn under_cursor(&self, fg: Color, bg: Color) -> (Color, Color) {
        let block = if self.palette.cursor == Color::Default { fg } else { self.palette.cursor };
        let behind = self.palette.bg(bg);
        // A cursor in the colour of its background could not be found.
        if self.palette.fg(block) != behind {
            (bg, block)
        } else {
            (bg, Color::Indexed(if luminance(behind) < 128 { 7 } else { 0 }))
        }
    }

    #[inline]
    fn light(&self, color: Color) -> visual_io::Color {
        visual_io::Color::rgb(self.palette.fg(color).to_u32())
    }

    /// The colours on a display with a colour map. Two that differ still do.
    fn reduced(&self, fg: Color, bg: Color, attrs: Attrs) -> (visual_io::Color, visual_io::Color) {
        let entry = |index| visual_io::Color::index(pc_order(index));
        let (fg, bg) = match (self.gamut, fg, bg) {
            (Gamut::Map16 | Gamut::Map256, Color::Indexed(fg @ 0..16), Color::Indexed(bg @ 0..16)) => {
                (fg, bg)
            }
            (Gamut::Direct | Gamut::Map256, ..) => {
                let mapped =
                    |color| if let Color::Indexed(index) = color { entry(index) } else { self.light(color) };
                return (mapped(fg), mapped(bg));
            }
            (Gamut::Map16, ..) => match (self.nearest_of_16(fg), self.nearest_of_16(bg)) {
                (one, other) if one == other && self.light(fg) != self.light(bg) => (one ^ 8, other),
                pair => pair,
            },
            (Gamut::Mono, ..) => {
                let (fg, bg) = (luminance(self.palette.fg(fg)), luminance(self.palette.bg(bg)));
                match fg.cmp(&bg) {
                    core::cmp::Ordering::Greater => (if attrs.contains(Attrs::BOLD) { 15 } else { 7 }, 0),
                    core::cmp::Ordering::Less => (0, 7),
                    core::cmp::Ordering::Equal if bg < 128 => (0, 0),
                    core::cmp::Ordering::Equal => (7, 7),
                }
            }
        };
        (entry(fg), entry(bg))
    }

    fn nearest_of_16(&self, color: Color) -> u8 {
        if let Color::Indexed(index @ 0..16) = color {
            return index;
        }
        let wanted = deepened(self.palette.fg(color));
        let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
        let distance = |&index: &u8| {
            let entry = self.palette.colors[usize::from(index)];
            square(entry.r, wanted.r) + square(entry.g, wanted.g) + square(entry.b, wanted.b)
        };
        (0..16).min_by_key(distance).unwrap_or(0)
    }
}

/// Takes the white out of a pale colour. It would be nearest to a grey, but a program meant its hue.
fn deepened(color @ Rgb { r, g, b }: Rgb) -> Rgb {
    const TINT: u32 = 64;
    let [least, most] = [r.min(g).min(b), r.max(g).max(b)].map(u32::from);
    if least <= TINT || most - least <= TINT {
        return color;
    }
    let stretch = |level: u8| (TINT + (u32::from(level) - least) * (most - TINT) / (most - least)) as u8;
    Rgb::new(stretch(r), stretch(g), stretch(b))
}

pub(crate) fn luminance(Rgb { r, g, b }: Rgb) -> u32 {
    (3 * u32::from(r) + 6 * u32::from(g) + u32::from(b)) / 10
}

/// Between ANSI's order of the first 16 colours and a PC's, in which red and blue change places.
#[inline]
pub(crate) const fn pc_order(index: u8) -> u8 {
    if index < 16 { index & 0b1010 | index >> 2 & 1 | (index & 1) << 2 } else { index }
}

/// A text mode's attribute for two entries of the colour map. Brightness stands in for bold.
fn attribute(fg: visual_io::Color, bg: visual_io::Color, attrs: Attrs) -> u8 {
    let (fg, bg) = (fg.as_index().unwrap_or(7) & 0xf, bg.as_index().unwrap_or(0) & 0xf);
    let bright = attrs.intersection(Attrs::BOLD | Attrs::FAINT) == Attrs::BOLD && fg != 0 && fg | 8 != bg;
    bg << 4 | fg | u8::from(bright && fg != bg) << 3
}

/// A cell as a `SCRSHOT_` dump has it: code page 437, and an attribute whose top bit is set for blinking and
/// for a bright background alike.
pub fn dump_cell(cell: Cell, palette: &Palette) -> TextCell {
    let style = cell.style();
    let ink = Scheme::plain(palette, Gamut::Map16).ink(style, Highlight::default());
    let colors = if ink.hidden { ink.attribute & 0xf0 | ink.attribute >> 4 } else { ink.attribute };
    let glyph = if cell.is_wide_tail() {
        b' '
    } else {
        cp437::nearest(composed(cell.ch(), cell.marks()).0).unwrap_or(b'?')
    };
    TextCell { glyph, attribute: colors | u8::from(style.attrs().contains(Attrs::BLINK)) << 7 }
}
