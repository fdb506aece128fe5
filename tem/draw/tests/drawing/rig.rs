//! A terminal, a renderer and the reference display, joined.

use tem_core::{Emulation, Size, Terminal};
use tem_draw::{CACHE_BYTES, Painter, Renderer, View, batch_bytes, capacity};
use tem_font::{Bitmap, Face, Part, builtin};
use tem_smooth::Stack;
use visual_io::reference::Model;
use visual_io::{Batch, Format, Geometry, Transport};

pub(crate) const GREY: u32 = 0xe5e5e5;

pub(crate) fn face() -> Face<'static> {
    Face { font: builtin::STANDARD, fallback: Some(&builtin::FALLBACK) }
}

pub(crate) fn glyph(ch: char) -> Bitmap {
    face().picture(ch, Part::Whole, false)
}

pub(crate) fn pixel_mode(cols: u16, rows: u16, depth: u8) -> Geometry {
    Geometry::packed(cols * 8, rows * 16, Format::standard(depth))
}

pub(crate) fn text_mode(cols: u16, rows: u16) -> Geometry {
    Geometry::text(cols, rows, 9, 16)
}

pub(crate) struct Rig {
    pub(crate) terminal: Terminal<'static>,
    pub(crate) view: View<'static>,
    pub(crate) renderer: Renderer<Vec<u8>>,
    pub(crate) painter: Option<Painter>,
    pub(crate) display: Model,
    pub(crate) batch: Vec<u8>,
    /// The calls of the last frame.
    pub(crate) calls: Vec<Vec<u8>>,
}

impl Rig {
    /// With the cursor hidden.
    pub(crate) fn new(geometry: Geometry) -> Rig {
        Rig::sized(geometry, capacity(&geometry, &face().font, 1))
    }

    pub(crate) fn sized(geometry: Geometry, size: Size) -> Rig {
        Rig {
            terminal: Terminal::new(size, Emulation::Vt).unwrap(),
            view: View { cursor_on: false, ..View::new(face(), 1) },
            renderer: Renderer::new(geometry, vec![0; CACHE_BYTES]),
            painter: None,
            display: Model::new(geometry),
            batch: vec![0; batch_bytes(&geometry, &face().font, 1)],
            calls: Vec::new(),
        }
    }

    pub(crate) fn with_painter(mut self, fonts: Stack) -> Rig {
        let painter = self.painter.insert(Painter::default());
        painter.set_fonts(fonts);
        self.batch.resize(painter.batch_bytes(self.display.geometry(), &self.view.face.font, 1), 0);
        self
    }

    pub(crate) fn draw(&mut self) {
        self.calls.clear();
        let mut transport = |batch: &mut [u8]| {
            self.calls.push(batch.to_vec());
            self.display.call(batch)
        };
        let batch = &mut Batch::new(&mut self.batch);
        match &mut self.painter {
            Some(painter) => {
                self.renderer.draw_with(painter, &self.terminal, &self.view, batch, &mut transport)
            }
            None => self.renderer.draw(&self.terminal, &self.view, batch, &mut transport),
        }
        .unwrap();
        self.terminal.clear_damage();
    }

    /// Writes, draws, and gives the picture.
    pub(crate) fn show(&mut self, text: &str) -> Picture {
        self.terminal.write(text.as_bytes(), &mut ());
        self.draw();
        Picture::of(&self.display)
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Picture {
    pub(crate) pixels: Vec<u32>,
    pub(crate) width: usize,
    /// From one cell to the next.
    pitch: usize,
}

impl Picture {
    pub(crate) fn of(display: &Model) -> Picture {
        let geometry = display.geometry();
        Picture {
            pixels: display.picture().into_iter().map(|color| color.to_u32()).collect(),
            width: geometry.in_pixels(geometry.bounds()).width.into(),
            pitch: geometry.cell_width.max(8).into(),
        }
    }

    pub(crate) fn at(&self, x: usize, y: usize) -> u32 {
        self.pixels[y * self.width + x]
    }

    /// The pixels of a cell that have `color`.
    pub(crate) fn ink(&self, col: usize, row: usize, color: u32) -> Bitmap {
        let mut ink = Bitmap::new(8, 16);
        ink.paint(|x, y| self.at(col * self.pitch + x, row * 16 + y) == color);
        ink
    }

    /// The pixels of a cell that are not black.
    pub(crate) fn lit(&self, col: usize, row: usize) -> Bitmap {
        let mut lit = self.ink(col, row, 0);
        lit.invert(0..8, 0..16);
        lit
    }

    /// The foreground and background of a cell that shows exactly `picture`.
    #[track_caller]
    pub(crate) fn colors(&self, col: usize, row: usize, picture: &Bitmap) -> (u32, u32) {
        let color = |inked| {
            let at = (0..128).find(|at| picture.get(at % 8, at / 8) == inked).unwrap();
            self.at(col * self.pitch + at % 8, row * 16 + at / 8)
        };
        assert_eq!(self.ink(col, row, color(true)), *picture, "column {col}, row {row}");
        (color(true), color(false))
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let shade = |&pixel: &u32| if pixel == 0 { ' ' } else { char::from(b'a' + (pixel % 23) as u8) };
        self.pixels
            .chunks(self.width)
            .try_for_each(|row| write!(f, "\n{}", row.iter().map(shade).collect::<String>()))
    }
}
