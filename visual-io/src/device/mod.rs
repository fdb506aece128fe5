//! The server's side: all that turns a [`Driver`] into a display that takes requests.

mod execute;
mod frame;
mod lease;
mod levels;
mod mirror;
mod output;
mod picture;
mod scene;

pub use lease::{LeaseId, MAX_LEASES, Overlay};
pub use levels::Levels;
pub(crate) use picture::TextPainter;

use crate::polled::Descriptor;
use crate::raster::Shadow;
use crate::{
    Color, ColorMap, Driver, Error, Features, Font, Geometry, Info, Mode, Pointer, Power, Rect, Rgb, Rotation,
};
use alloc::boxed::Box;
use frame::ColorCache;
use lease::Leases;
use output::{Output, Panel};
use scene::{Scene, Scratch};

/// What a device knows of one of its clients.
#[derive(Clone, Debug, Default)]
pub struct Session {
    /// The device's generation when the client last did `VIS_DEVINIT`.
    generation: Option<u64>,
    /// The lease that its flushes are for.
    pub lease: Option<LeaseId>,
    /// It may do nothing but flush.
    pub restricted: bool,
    /// Its requests are answered and have no effect, because another client has the device.
    pub muted: bool,
}

impl Session {
    /// Whether it has done `VIS_DEVINIT`, and not `VIS_DEVFINI` since.
    pub fn is_console(&self) -> bool {
        self.generation.is_some()
    }
}

/// Counts since the device was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub batches: u64,
    pub requests: u64,
    /// Batches that were refused.
    pub refused: u64,
    /// Pixels or cells that the driver has stored.
    pub pixels: u64,
    pub pans: u64,
    pub mode_sets: u64,
}

/// A head: a driver, with the shadow and all the state that its picture can be made again from.
pub struct Device {
    output: Output,
    scene: Scene,
    scratch: Scratch,
    cache: ColorCache,
    leases: Leases,
    /// What has been drawn in the shadow and not yet presented.
    pending: Option<Rect>,
    /// What the cursor's area of the shadow is XORed with at present.
    cursor_mask: u32,
    /// The bounds of what has changed on the display, kept once a mirror has asked for it.
    changed: Option<Rect>,
    power: Power,
    border: u8,
    generation: u64,
    settings_version: u64,
    stats: Stats,
}

impl Device {
    /// Sets `mode` on the driver, and shows a black screen.
    pub fn new(driver: Box<dyn Driver>, mode: Mode) -> Result<Self, Error> {
        Self::try_new(driver, mode).map_err(|(error, _)| error)
    }

    /// The same, but a refusal gives the driver back, so that another mode can be tried.
    pub fn try_new(mut driver: Box<dyn Driver>, mode: Mode) -> Result<Self, (Error, Box<dyn Driver>)> {
        let parts = Frames::new(&*driver, mode, Rotation::Upright).and_then(|frames| {
            let scene = Scene::new(frames.picture, frames.shadow)?;
            driver.set_mode(mode).map(|()| (scene, frames.scratch, frames.panel))
        });
        let (scene, scratch, panel) = match parts {
            Ok(parts) => parts,
            Err(error) => return Err((error, driver)),
        };
        let mut device = Self {
            output: Output::new(driver, panel),
            scene,
            scratch,
            cache: ColorCache::new(),
            leases: Leases::default(),
            pending: None,
            cursor_mask: 0,
            changed: None,
            power: Power::On,
            border: 0,
            generation: 0,
            settings_version: 0,
            stats: Stats::default(),
        };
        device.start_mode();
        Ok(device)
    }

    /// Moves to another driver and one of its own modes, which clients see as a mode change. A failure keeps
    /// the old one.
    pub fn replace_driver(&mut self, mut driver: Box<dyn Driver>, mode: Mode) -> Result<(), Error> {
        let frames = Frames::new(&*driver, mode, self.rotation())?;
        driver.set_mode(mode)?;
        self.output.driver = driver;
        self.adopt(frames);
        Ok(())
    }

    /// Changes to a mode as clients see it. A failure leaves the old one, with its picture.
    pub fn set_mode(&mut self, mode: Mode) -> Result<(), Error> {
        self.set_panel(self.rotation().mode(mode), self.rotation())
    }

    /// Changes the driver's own mode and how the picture is turned on it, which clients see as one mode change.
    /// A text mode can only be upright. A failure leaves the old ones, with their picture.
    pub fn set_panel(&mut self, mode: Mode, rotation: Rotation) -> Result<(), Error> {
        if (mode, rotation) == (self.panel_mode(), self.rotation()) {
            return Ok(());
        }
        let frames = Frames::new(self.driver(), mode, rotation)?;
        if let Err(error) = self.output.driver.set_mode(mode) {
            self.restore()?;
            return Err(error);
        }
        self.adopt(frames);
        Ok(())
    }

    fn adopt(&mut self, frames: Frames) {
        self.output.set_panel(frames.panel);
        self.scratch = frames.scratch;
        self.scene.resize(frames.picture, frames.shadow);
        self.start_mode();
    }

    /// Sets the mode and all else again, after something other than the driver used the adapter.
    pub fn restore(&mut self) -> Result<(), Error> {
        let mode = self.panel_mode();
        self.output.driver.set_mode(mode)?;
        self.load_adapter();
        Ok(())
    }

    /// Makes every console do `VIS_DEVINIT` again, and so repaint, as a mode change does.
    pub fn invalidate(&mut self) {
        self.generation += 1;
    }

    fn start_mode(&mut self) {
        (self.pending, self.cursor_mask, self.cache) = (None, 0, ColorCache::new());
        self.changed = self.changed.map(|_| Rect::default());
        self.generation += 1;
        self.settings_version += 1;
        self.stats.mode_sets += 1;
        self.choose_overlay();
        self.load_adapter();
    }

    fn load_adapter(&mut self) {
        if self.scene.geometry.format.is_text() {
            let height = self.scene.geometry.cell_height;
            let bitmaps = &self.scene.font[..Font::MAX_GLYPHS * usize::from(height)];
            self.output.driver.load_font(&Font { first: 0, height, bitmaps });
            self.output.driver.set_text_style(self.scene.style);
            self.output.driver.set_text_cursor(self.scene.shown_cursor());
        }
        self.output.driver.set_border(self.border);
        self.scene.dark = !self.output.driver.set_power(self.power) && self.power != Power::On;
        self.load_palette();
        self.repaint();
    }

    fn load_palette(&mut self) {
        let mut colors = [Rgb::BLACK; 256];
        let colors = self.scene.palette(&mut colors);
        if !colors.is_empty() {
            self.output.driver.set_palette(colors);
            self.note_change(self.scene.geometry.bounds());
        }
    }

    pub fn driver(&self) -> &dyn Driver {
        &*self.output.driver
    }

    /// The mode as clients see it: with its sides exchanged if the picture is turned sideways.
    pub fn mode(&self) -> Mode {
        self.scene.geometry.mode()
    }

    /// The driver's modes as clients see them.
    pub fn modes(&self) -> impl Iterator<Item = Mode> {
        let rotation = self.rotation();
        let modes = self.driver().modes().iter().filter(move |mode| can_turn(**mode, rotation));
        modes.map(move |&mode| rotation.mode(mode))
    }

    /// The mode that the driver is in.
    pub fn panel_mode(&self) -> Mode {
        self.output.geometry().mode()
    }

    pub fn rotation(&self) -> Rotation {
        self.output.rotation()
    }

    /// How the kernel can show a panic on this head as it is now.
    pub fn descriptor(&self) -> Option<Descriptor> {
        let mut descriptor = self.output.driver.polled(self.panel_mode())?;
        descriptor.set_rotation(self.rotation());
        Some(descriptor)
    }

    fn check_mode(&self, mode: Mode) -> Result<(), Error> {
        panel_geometry(self.driver(), self.rotation().mode(mode), self.rotation()).map(drop)
    }

    /// What `VIS_DEVINIT` answers.
    pub fn info(&self) -> Info {
        let geometry = self.scene.geometry;
        let has_pointer = !geometry.format.is_text();
        let mut features = Features::SHADOW;
        features.set(Features::PAN, self.output.driver.can_pan() && self.rotation() == Rotation::Upright);
        features.set(Features::POINTER, has_pointer);
        Info { geometry, features, pointer_size: if has_pointer { Pointer::MAX_SIZE.into() } else { 0 } }
    }

    /// Grows with each mode change. Consoles are to be told when it has.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Whether `session` is a console that has yet to learn of the last mode change.
    #[doc(alias("modechg_cb", "vis_modechg_arg"))]
    pub fn is_stale(&self, session: &Session) -> bool {
        session.generation.is_some_and(|generation| generation != self.generation)
    }

    /// Grows with each change to the mode, colour map, power, levels or border.
    pub fn settings_version(&self) -> u64 {
        self.settings_version
    }

    pub fn stats(&self) -> Stats {
        Stats { pixels: self.output.stored().pixels, ..self.stats }
    }

    /// The bytes that the driver has stored in its frames since the device was made.
    pub fn stored_bytes(&self) -> u64 {
        self.output.stored().bytes
    }

    pub fn color_map(&self) -> &ColorMap {
        &self.scene.colors
    }

    /// Sets entries of the colour map; those beyond its end are dropped.
    pub fn put_color_map(&mut self, first: u8, colors: &[Rgb]) {
        let entries = &mut self.scene.colors.0[first.into()..];
        if entries.starts_with(colors) {
            return;
        }
        entries.iter_mut().zip(colors).for_each(|(entry, color)| *entry = *color);
        self.lift_cursor();
        self.cache = ColorCache::new();
        self.settings_version += 1;
        self.load_palette();
        // The cursor and the pointer keep their colours, so they may now be made of other entries.
        self.damage_pointer(0);
        self.finish();
    }

    pub fn power(&self) -> Power {
        self.power
    }

    pub fn set_power(&mut self, power: Power) {
        if power == self.power {
            return;
        }
        self.power = power;
        self.settings_version += 1;
        let dark = !self.output.driver.set_power(power) && power != Power::On;
        if core::mem::replace(&mut self.scene.dark, dark) != dark {
            self.load_palette();
            self.refresh();
        }
    }

    pub fn levels(&self) -> Levels {
        self.scene.levels()
    }

    /// Applies levels: through the palette where there is one, else to each pixel as it leaves.
    pub fn set_levels(&mut self, levels: Levels) -> Result<(), Error> {
        if !levels.is_valid() {
            return Err(Error::Invalid);
        }
        if levels != self.levels() {
            self.scene.set_levels(levels);
            self.settings_version += 1;
            self.load_palette();
            self.refresh();
        }
        Ok(())
    }

    pub fn border(&self) -> u8 {
        self.border
    }

    /// Sets the border to an entry of the colour map.
    pub fn set_border(&mut self, index: u8) -> Result<(), Error> {
        self.check_border(index)?;
        self.settings_version += u64::from(index != self.border);
        self.border = index;
        self.output.driver.set_border(index);
        Ok(())
    }

    fn check_border(&self, index: u8) -> Result<(), Error> {
        match self.output.driver.has_border() {
            true if usize::from(index) < self.scene.geometry.format.colors() => Ok(()),
            true => Err(Error::Invalid),
            false => Err(Error::Unsupported),
        }
    }

    pub fn pointer(&self) -> &Pointer {
        &self.scene.pointer
    }

    #[inline]
    fn pixel(&mut self, color: Color) -> u32 {
        self.cache.pixel(color, &self.scene.colors, self.scene.geometry.format)
    }
}

/// The memory for one mode. Getting it is all of a mode change that can fail without the hardware having been
/// touched.
struct Frames {
    picture: Geometry,
    shadow: Shadow,
    scratch: Scratch,
    panel: Panel,
}

impl Frames {
    fn new(driver: &dyn Driver, mode: Mode, rotation: Rotation) -> Result<Self, Error> {
        let geometry = panel_geometry(driver, mode, rotation)?;
        if !geometry.is_valid() || geometry.mode() != mode {
            return Err(Error::Hardware);
        }
        let has_polled_io =
            driver.polled(mode).is_some_and(|descriptor| descriptor.validate(|_| false).is_ok());
        if !has_polled_io && !driver.is_layered() {
            return Err(Error::NoPolledIo);
        }
        let picture = rotation.picture(geometry);
        let (shadow, scratch) = (Scene::blank_shadow(&picture)?, Scratch::new(&picture)?);
        Ok(Self { picture, shadow, scratch, panel: Panel::new(geometry, rotation)? })
    }
}

fn panel_geometry(driver: &dyn Driver, mode: Mode, rotation: Rotation) -> Result<Geometry, Error> {
    let geometry = driver.geometry(mode.checked().ok_or(Error::NoSuchMode)?)?;
    if can_turn(mode, rotation) { Ok(geometry) } else { Err(Error::WrongKind) }
}

fn can_turn(mode: Mode, rotation: Rotation) -> bool {
    !mode.is_text() || rotation == Rotation::Upright
}
