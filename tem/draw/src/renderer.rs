//! What is remembered of a display between frames.

use tem_core::{Color, Modes, Palette, Rgb, Size, Terminal};
use visual_io::{Batch, ColorMap, Error, Geometry, GlyphSize, Request, Transport};

use crate::cache::Cache;
use crate::canvas::{Canvas, Output};
use crate::frame::{Frame, Shown};
use crate::glyph::{GlyphMaker, Spares};
use crate::ink::{Gamut, Inks, Memo, Scheme, pc_order};
use crate::layout::{Layout, usable};
use crate::pixel::{Bitmaps, Finisher, Glyphs, PixelCanvas, Surface};
use crate::slots::{Sacrifice, Slots};
use crate::stars::twinkle;
use crate::text::TextCanvas;
use crate::view::View;

/// What the glyphs in the cache and the slots were made from.
#[derive(Clone, Copy, PartialEq, Eq)]
struct GlyphSource {
    font: (usize, usize),
    has_fallback: bool,
    arrow: Option<u8>,
    scale: Option<usize>,
}

/// What makes the glyphs of a frame.
pub(crate) struct Tools<'t, F> {
    pub(crate) finisher: F,
    pub(crate) spares: Option<&'t dyn Spares>,
    /// Where its glyphs are kept, if not in the renderer's own memory.
    pub(crate) memory: Option<&'t mut [u8]>,
    /// The scale, if its glyphs depend on that.
    pub(crate) scale: Option<usize>,
}

/// What the whole of a frame depends on, besides that.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Look {
    size: Size,
    scale: usize,
    border: Color,
    reverse: Option<(Color, Color)>,
    flash: bool,
}

/// Draws terminals on one display. It takes about 36 KiB, besides the cache memory `M`.
pub struct Renderer<M> {
    geometry: Geometry,
    gamut: Gamut,
    source: Option<GlyphSource>,
    /// `None` when nothing on the display can be kept.
    look: Option<Look>,
    layout: Layout,
    shown: Shown,
    /// The palette that the display's colour map was last brought in line with.
    palette: [Rgb; 256],
    palette_is_stale: bool,
    /// The colour of the adapter's own border, if that is known.
    border: Option<u8>,
    memo: Memo,
    memory: M,
    cache: Cache,
    slots: Slots,
}

impl<M: AsMut<[u8]>> Renderer<M> {
    /// A renderer for the display that `VIS_DEVINIT` described. `memory` holds finished glyphs:
    /// [`CACHE_BYTES`](crate::CACHE_BYTES) is ample, and less only costs time.
    pub fn new(geometry: Geometry, memory: M) -> Renderer<M> {
        Renderer {
            geometry,
            gamut: Gamut::of(geometry.format),
            source: None,
            look: None,
            layout: Layout { size: Size::new(0, 0), left: 0, top: 0, cell_width: 1, cell_height: 1 },
            shown: Shown::NOTHING,
            palette: Palette::XTERM.colors,
            palette_is_stale: false,
            border: Some(0),
            memo: Memo::EMPTY,
            memory,
            cache: Cache::EMPTY,
            slots: Slots::EMPTY,
        }
    }

    /// Assumes nothing of the display any more. Due after every `VIS_DEVINIT`.
    pub fn set_geometry(&mut self, geometry: Geometry) {
        (self.geometry, self.gamut) = (geometry, Gamut::of(geometry.format));
        (self.source, self.palette_is_stale) = (None, true);
        self.border.take_if(|index| *index != 0);
    }

    /// Makes the next frame a whole one. Due when it is of another terminal, or damage was cleared undrawn.
    pub fn invalidate(&mut self) {
        self.look = None;
    }

    /// Due when a font is loaded, changed or deleted, since another may come to lie at its address.
    pub fn forget_glyphs(&mut self) {
        self.source = None;
    }

    #[cfg(feature = "painter")]
    pub(crate) fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// Where the last frame's cells lie.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Whether blinking text may be on the display, so that [`View::blink_on`] should go on changing.
    pub fn shows_blinking_text(&self) -> bool {
        self.shown.blinks
    }

    /// Brings the display up to date, and leaves it to the caller to clear the terminal's damage.
    ///
    /// The requests follow any that `batch` holds already, and all are submitted. With nothing to send there
    /// is no call. The batch needs at least [`MIN_BATCH_BYTES`](crate::MIN_BATCH_BYTES); with
    /// [`batch_bytes`](crate::batch_bytes) a frame is one call. After an error the next frame is a whole one.
    pub fn draw(
        &mut self,
        terminal: &Terminal,
        view: &View,
        batch: &mut Batch,
        transport: &mut dyn Transport,
    ) -> Result<(), Error> {
        let tools = Tools { finisher: Bitmaps, spares: None, memory: None, scale: None };
        self.draw_frame(terminal, view, Output { batch, transport }, tools)
    }

    #[inline]
    pub(crate) fn draw_frame(
        &mut self,
        terminal: &Terminal,
        view: &View,
        output: Output,
        tools: Tools<impl Finisher>,
    ) -> Result<(), Error> {
        let drawn = self.frame(terminal, view, output, tools);
        if drawn.is_err() {
            self.set_geometry(self.geometry);
        }
        drawn
    }

    /// Draws step `tick` of the stars saver; step 0 clears the display. About ten steps a second look right.
    pub fn draw_stars(
        &mut self,
        view: &View,
        tick: u32,
        batch: &mut Batch,
        transport: &mut dyn Transport,
    ) -> Result<(), Error> {
        let drawn = self.stars(view, tick, Output { batch, transport });
        self.invalidate();
        if drawn.is_err() {
            self.set_geometry(self.geometry);
        }
        drawn
    }

    #[inline]
    fn frame(
        &mut self,
        terminal: &Terminal,
        view: &View,
        mut output: Output,
        tools: Tools<impl Finisher>,
    ) -> Result<(), Error> {
        let Tools { mut finisher, spares, memory, scale } = tools;
        let damage = terminal.damage();
        let (size, palette) = (terminal.display_size(), terminal.palette());
        if self.slots.has_soft && (damage.soft_font || self.look.is_none()) {
            self.source = None;
        }
        let glyphs_are_stale = self.adopt_font(view, scale);
        let whole = self.adopt_look(view, size)
            || damage.everything
            || damage.scroll.is_some_and(|scroll| scroll.bottom > self.layout.size.rows);
        let scheme = Scheme {
            reverse_screen: terminal.modes().contains(Modes::REVERSE_SCREEN),
            reverse: view.reverse,
            flash: view.flash,
            blink_on: view.blink_on,
            dim_only: self.slots.sacrifice != Sacrifice::Nothing,
            ..Scheme::plain(palette, self.gamut)
        };
        if whole {
            finisher.restart(glyphs_are_stale);
            self.surround(&scheme, view.border, &mut output)?;
        }
        if whole || self.shown.blink_on != view.blink_on {
            self.memo = Memo::EMPTY;
        }
        let inks = Inks { scheme, memo: &mut self.memo };
        let maker = GlyphMaker::new(&self.geometry, &view.face, Some(terminal), spares);
        let (geometry, layout, shown) = (&self.geometry, &self.layout, &mut self.shown);
        if !geometry.format.is_text() {
            let glyphs =
                Glyphs { cache: &mut self.cache, memory: memory.unwrap_or(self.memory.as_mut()), finisher };
            let surface = Surface { output, layout, inks, maker: &maker };
            let canvas = &mut PixelCanvas { surface, size: glyph_size(view), glyphs };
            let mut frame = Frame { canvas, terminal, view, layout, shown };
            if whole { frame.repaint() } else { frame.update(damage.scroll, geometry) }?;
            return canvas.surface.output.flush();
        }
        let canvas = &mut TextCanvas { output, layout, inks, maker: &maker, slots: &mut self.slots };
        let mut frame = Frame { canvas, terminal, view, layout, shown };
        // While anything is given up, every change is a chance to have it back.
        let mut deal = frame.canvas.slots.sacrifice != Sacrifice::Nothing && (whole || terminal.is_damaged());
        if !deal {
            if whole { frame.repaint() } else { frame.update(damage.scroll, geometry) }?;
            deal = frame.canvas.slots.overflowed && frame.canvas.slots.sacrifice == Sacrifice::Nothing;
        }
        if deal {
            frame.canvas.deal(terminal);
            frame.repaint()?;
        }
        canvas.finish()?;
        canvas.output.flush()
    }

    fn stars(&mut self, view: &View, tick: u32, mut output: Output) -> Result<(), Error> {
        self.adopt_font(view, None);
        self.adopt_look(view, Size::MAX);
        let scheme = Scheme {
            dim_only: self.slots.sacrifice != Sacrifice::Nothing,
            ..Scheme::plain(&Palette::XTERM, self.gamut)
        };
        if tick == 0 {
            self.surround(&scheme, Color::Default, &mut output)?;
            output.push(Request::Clear(scheme.border(Color::Default)), 0)?;
        }
        self.memo = Memo::EMPTY;
        let inks = Inks { scheme, memo: &mut self.memo };
        let (maker, layout) = (GlyphMaker::new(&self.geometry, &view.face, None, None), &self.layout);
        if self.geometry.format.is_text() {
            let mut canvas = TextCanvas { output, layout, inks, maker: &maker, slots: &mut self.slots };
            canvas.hide_cursor()?;
            twinkle(&mut canvas, layout.size, tick)?;
            canvas.finish()?;
            canvas.output.flush()
        } else {
            let glyphs = Glyphs { cache: &mut self.cache, memory: self.memory.as_mut(), finisher: Bitmaps };
            let surface = Surface { output, layout, inks, maker: &maker };
            let mut canvas = PixelCanvas { surface, size: glyph_size(view), glyphs };
            twinkle(&mut canvas, layout.size, tick)?;
            canvas.surface.output.flush()
        }
    }

    /// Takes on the font of `view`, and says whether that spoils the glyphs that were made.
    #[inline(always)]
    fn adopt_font(&mut self, view: &View, scale: Option<usize>) -> bool {
        let bytes = view.face.font.bytes();
        let font = (bytes.as_ptr().addr(), bytes.len());
        let source = GlyphSource {
            font,
            has_fallback: view.face.fallback.is_some(),
            arrow: view.pointer_glyph,
            scale,
        };
        let changed = self.source != Some(source);
        if changed {
            (self.source, self.look) = (Some(source), None);
            self.cache.clear();
            self.slots.reset(view.pointer_glyph);
        }
        changed
    }

    /// Takes on the look of `view`, and says whether that spoils all that the display shows.
    #[inline(always)]
    fn adopt_look(&mut self, view: &View, size: Size) -> bool {
        let look =
            Look { size, scale: view.scale, border: view.border, reverse: view.reverse, flash: view.flash };
        let changed = self.look != Some(look);
        if changed {
            self.look = Some(look);
            self.layout = Layout::new(&self.geometry, &view.face.font, view.scale, size);
        }
        changed
    }

    /// Draws the part of a whole frame that is not text: the colour map and the margins.
    #[inline(never)]
    fn surround(&mut self, scheme: &Scheme, border: Color, output: &mut Output) -> Result<(), Error> {
        let color = scheme.border(border);
        if matches!(self.gamut, Gamut::Map16 | Gamut::Map256) {
            self.load_palette(scheme.palette, output)?;
            self.load_border(color.as_index().filter(|_| border != Color::Default).unwrap_or(0), output)?;
        }
        self.layout.margins(&self.geometry).try_for_each(|area| output.push(Request::Fill { area, color }, 0))
    }

    /// Colours the adapter's own border. It goes in a call by itself, since one that has none refuses the batch.
    fn load_border(&mut self, index: u8, output: &mut Output) -> Result<(), Error> {
        if self.border.replace(index) == Some(index) {
            return Ok(());
        }
        output.flush()?;
        output.push(Request::SetBorder(index), 0)?;
        output.flush().or_else(|error| if error == Error::Unsupported { Ok(()) } else { Err(error) })
    }

    /// Loads the colours that the terminal has changed. The others stay the display's own, whoever set them.
    fn load_palette(&mut self, palette: &Palette, output: &mut Output) -> Result<(), Error> {
        let (count, stale) = (self.geometry.format.colors(), core::mem::take(&mut self.palette_is_stale));
        for (index, (loaded, &wanted)) in self.palette[..count].iter_mut().zip(&palette.colors).enumerate() {
            if *loaded != wanted || stale && wanted != Palette::XTERM.colors[index] {
                let first = pc_order(index as u8);
                let color = if wanted == Palette::XTERM.colors[index] {
                    ColorMap::DEFAULT.0[usize::from(first)]
                } else {
                    visual_io::Rgb::from_u32(wanted.to_u32())
                };
                output.push(Request::PutColorMap { first, colors: &[color] }, size_of_val(&color))?;
                *loaded = wanted;
            }
        }
        Ok(())
    }
}

#[inline]
fn glyph_size(view: &View) -> GlyphSize {
    let font = &view.face.font;
    GlyphSize { width: font.width() as u8, height: font.height() as u8, scale: usable(view.scale) as u8 }
}
