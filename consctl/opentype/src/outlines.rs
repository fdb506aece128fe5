//! Glyphs that are contours.

use alloc::vec::Vec;

use skrifa::instance::{Location, Size};
use skrifa::outline::{DrawSettings, OutlineGlyphCollection, OutlinePen};
use skrifa::{GlyphId, MetadataProvider};
use tem_outline::{Builder, EM, MAX_POINTS, Metrics, Point, Segment, Style};

use crate::{Error, Source};

pub(crate) struct Outlines<'a> {
    source: &'a Source<'a>,
    glyphs: OutlineGlyphCollection<'a>,
    location: Location,
    advances: Advances<'a>,
    pen: Pen,
}

/// Looking the tables up takes longer than reading an advance, so that is done once, at the default weight.
type Advances<'a> = skrifa::metrics::GlyphMetrics<'a>;

fn size() -> Size {
    Size::new(EM.into())
}

impl<'a> Outlines<'a> {
    pub(crate) fn new(source: &'a Source<'a>, style: Style) -> Outlines<'a> {
        Outlines {
            source,
            glyphs: source.font.outline_glyphs(),
            location: source.location(style),
            advances: source.font.glyph_metrics(size(), &[][..]),
            pen: Pen(Vec::new()),
        }
    }

    pub(crate) fn metrics(&mut self) -> Metrics {
        let (font, charmap) = (self.source.font.metrics(size(), &self.location), self.source.font.charmap());
        let mut top = |letter: char| {
            let (_, segments) = self.draw(charmap.map(letter)?)?;
            let ends = segments.iter().map(
                |&(Segment::Move(end)
                 | Segment::Line(end)
                 | Segment::Quadratic(_, end)
                 | Segment::Cubic(_, _, end))| end[1],
            );
            ends.max()
        };
        let (x_height, cap_height) = top('x').zip(top('H')).unwrap_or_default();
        let advance = charmap.map('0').and_then(|glyph| self.advances.advance_width(glyph));
        Metrics {
            advance: advance.map_or(EM, round),
            ascent: round(font.ascent),
            descent: round(-font.descent),
            x_height,
            cap_height,
        }
    }

    /// Adds the glyph if it has any ink. tem leaves spaces blank by itself.
    pub(crate) fn add(
        &mut self,
        builder: &mut Builder,
        glyph: GlyphId,
    ) -> Result<Option<tem_outline::GlyphId>, Error> {
        match self.draw(glyph) {
            Some((advance, segments)) if !segments.is_empty() => Ok(builder.add_outline(advance, segments)?),
            _ => Ok(None),
        }
    }

    fn draw(&mut self, glyph: GlyphId) -> Option<(i16, &[Segment])> {
        self.pen.0.clear();
        let drawn = self
            .glyphs
            .get(glyph)?
            .draw(DrawSettings::unhinted(size(), &self.location), &mut self.pen)
            .ok()?;
        let advance = drawn.advance_width.or_else(|| self.advances.advance_width(glyph))?;
        Some((round(advance), &self.pen.0))
    }
}

fn round(value: f32) -> i16 {
    (if value < 0.0 { value - 0.5 } else { value + 0.5 }) as i16
}

fn point(x: f32, y: f32) -> Point {
    [round(x), round(y)]
}

struct Pen(Vec<Segment>);

impl Pen {
    /// Keeps just enough of too long an outline for the builder to refuse it.
    fn push(&mut self, segment: Segment) {
        if self.0.len() <= MAX_POINTS {
            self.0.push(segment);
        }
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.push(Segment::Move(point(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.push(Segment::Line(point(x, y)));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.push(Segment::Quadratic(point(cx, cy), point(x, y)));
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.push(Segment::Cubic(point(cx0, cy0), point(cx1, cy1), point(x, y)));
    }

    fn close(&mut self) {}
}
