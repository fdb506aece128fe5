//! Sharing the display on Redox, whose `inputd` gives each client a VT and says which one shows.
//!
//! Where vesad is the display driver, it or drmd serves DRM to the other VTs, such as Orbital's, and it shows their
//! frames in place of the console. Where another driver has the display, vesad is itself a DRM client on the console's VT.

mod client;
mod clients;
mod damage;
mod desktops;
pub(crate) mod drmd;
mod server;
mod wire;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use daemon::{Context, File, HandleId, Refusal, Result, Server, Service, value};
use syscall::{O_NONBLOCK, O_RDONLY, O_RDWR};
use visual_io::device::Overlay;
use visual_io::{Driver, Format, Geometry, Mode, Power};
use zerocopy::IntoBytes;

use crate::head::{Head, Takeover};
use crate::heads::{Heads, STORED};
use crate::kernel::Kernel;
use crate::probe::Found;
use crate::{refusal, settings};
pub(crate) use clients::Clients;
use desktops::Desktops;

/// The name that DRM is served under: the stock driver's, since clients learn it from `inputd` in any case.
pub(crate) const SCHEME: &str = "display.vesa";
/// What `inputd`'s events are watched with.
pub(crate) const SEAT_TOKEN: usize = 1;
/// And drmd's.
pub(crate) const DRMD_TOKEN: usize = 2;

/// The name under which the supervisor keeps the framebuffer that another driver holds for us.
const STORED_FRAMEBUFFER: &str = "framebuffer";
/// And the sizes that DRM clients are given.
const STORED_SIZES: &str = "sizes";
/// Who has taken over a head while another VT shows. No handle has this number.
const OTHER_VT: HandleId = HandleId(usize::MAX);
const ACTIVATE: usize = 0;
/// What DRM clients get of a head that starts in a text mode.
const USUAL_SIZE: [u16; 2] = [1024, 768];

/// Who has the display.
#[derive(Default)]
pub(crate) struct Seat {
    /// Tells of switches between VTs, for as long as vesad is the display driver.
    switches: Option<File>,
    active_vt: Option<usize>,
    /// The display scheme and the VT of the console.
    console: Option<(String, usize)>,
    /// The size that each head's panel has for DRM clients.
    sizes: Vec<[u16; 2]>,
    desktops: Desktops,
}

impl Seat {
    /// Offers the heads to `inputd`, if there is one. A GPU driver displaces them, now or later.
    pub(crate) fn new<S: Service>(server: &mut Server<S>, heads: &mut Heads) -> Result<Self> {
        if heads.list.is_empty() || File::open("/scheme/input/control", O_RDONLY).is_err() {
            return Ok(Self::default());
        }
        let sizes = first_sizes(server.context(), heads)?;
        let mut seat = Self { sizes, desktops: Desktops::start(server)?, ..Self::default() };
        // Consumers open the scheme, and ask for its sizes, as soon as they hear of it.
        seat.show(server.context(), heads);
        let switches = File::open(&format!("/scheme/input/handle_early/{SCHEME}"), O_RDONLY | O_NONBLOCK)?;
        server.context().watch(&switches, SEAT_TOKEN)?;
        seat.switches = Some(switches);
        seat.follow_switches(server.context(), heads);
        heads.propagate(server.context());
        Ok(seat)
    }

    /// Acts on what `inputd` has said.
    pub(crate) fn follow_switches(&mut self, context: &Context, heads: &mut Heads) {
        let mut event = [0_usize; 2];
        while self
            .switches
            .as_ref()
            .is_some_and(|file| file.read(event.as_mut_bytes()) == Ok(size_of_val(&event)))
        {
            if let [ACTIVATE, vt] = event {
                self.active_vt = Some(vt);
            }
        }
        self.show(context, heads);
    }

    /// The value of `/scheme/visual/seat`.
    pub(crate) fn describe(&self) -> Vec<u8> {
        self.console
            .as_ref()
            .map_or("none\n".into(), |(scheme, vt)| format!("/scheme/{scheme}/{vt}\n"))
            .into()
    }

    /// Moves the console to the display and the VT that its `inputd` consumer has as its path.
    pub(crate) fn place_console(&mut self, context: &Context, heads: &mut Heads, path: &[u8]) -> Result<()> {
        let place = value::text(path)?.strip_prefix("/scheme/").and_then(|rest| rest.split_once('/'));
        let place = place.filter(|(scheme, _)| scheme.starts_with("display."));
        let place = place.and_then(|(scheme, vt)| Some((String::from(scheme), vt.parse().ok()?)));
        let (scheme, vt) =
            place.ok_or(Refusal::invalid("a seat is a display and a VT, as in /scheme/display.vesa/2"))?;
        let is_ours = scheme == SCHEME && self.switches.is_some();
        if !is_ours && self.console.as_ref().is_none_or(|(old, old_vt)| (old, *old_vt) != (&scheme, vt)) {
            let path = format!("/scheme/{scheme}/v2/{vt}");
            self.draw_through(context, heads, &path).map_err(|refusal| refusal.about(&path))?;
        }
        self.console = Some((scheme, vt));
        self.show(context, heads);
        Ok(())
    }

    fn draw_through(&mut self, context: &Context, heads: &mut Heads, path: &str) -> Result<()> {
        let driver = client::Client::new(context.open(path, O_RDWR | O_NONBLOCK)?)?;
        let stored = context.load(STORED_FRAMEBUFFER)?;
        if let Some(Ok(earlier)) = stored.strip_prefix(path.as_bytes()).map(<[u8; 4]>::try_from) {
            driver.free(u32::from_ne_bytes(earlier));
        }
        context.store(STORED_FRAMEBUFFER, &[path.as_bytes(), driver.framebuffer().as_bytes()].concat())?;

        (self.switches, self.active_vt) = (None, None);
        self.show(context, heads);
        let (mode, driver) = (driver.modes()[0], Box::new(driver));
        match heads.list.first_mut() {
            Some(head) => head.device.replace_driver(driver, mode).map_err(refusal)?,
            None => {
                heads.list = Heads::start(
                    vec![Found { driver, boot_mode: None }],
                    Kernel::default(),
                    None,
                    &context.load(STORED)?,
                )
                .list
            }
        }
        Ok(())
    }

    /// The DRM clients, if they are vesad's own.
    pub(crate) fn clients(&mut self) -> Result<&mut Clients> {
        match &mut self.desktops {
            Desktops::Own(clients) => Ok(clients),
            Desktops::Drmd(_) => Err(Refusal::NOT_FOUND),
        }
    }

    pub(crate) fn drmd_started(&mut self, context: &Context, heads: &mut Heads) {
        self.desktops.reconnect(context);
        self.show(context, heads);
    }

    /// The VT that shows, unless it is the console's.
    fn other_vt(&self) -> Option<usize> {
        self.active_vt.filter(|&active| self.console.as_ref().is_none_or(|&(_, vt)| vt != active))
    }

    /// Puts on each head what belongs there now.
    pub(crate) fn show(&mut self, context: &Context, heads: &mut Heads) {
        let turn = |(head, &[width, height]): (&Head, &[u16; 2])| match head.device.rotation().is_sideways() {
            true => (height, width),
            false => (width, height),
        };
        let vt = self.other_vt();
        let frames = self.desktops.frames(context, heads.list.iter().zip(&self.sizes).map(turn), vt);
        for ((head, &[width, height]), frame) in heads.list.iter_mut().zip(&self.sizes).zip(frames) {
            let mode = Mode::pixel(width, height, 32);
            if vt.is_none() {
                give_back(head, mode);
                continue;
            }
            let (frame, damage) = frame.unzip();
            // The console must not show while the keys go elsewhere, so a VT with no frame is black.
            let black = || Overlay::new(Rc::new([0; 4]), Geometry::packed(1, 1, Format::standard(32))).ok();
            head.device.set_overlay(frame.or_else(black));
            take(head, mode);
            head.device.flush_overlay(damage.unwrap_or_default());
        }
    }
}

/// The size of each panel when the first vesad started. A desktop keeps its size, whatever the console did since.
fn first_sizes(context: &Context, heads: &Heads) -> Result<Vec<[u16; 2]>> {
    let mut sizes: Vec<_> = heads
        .list
        .iter()
        .map(|head| match head.device.panel_mode() {
            Mode::Text { .. } => USUAL_SIZE,
            Mode::Pixel { width, height, .. } => [width, height],
        })
        .collect();
    match context.load(STORED_SIZES)? {
        stored if stored.len() == sizes.as_bytes().len() => sizes.as_mut_bytes().copy_from_slice(&stored),
        _ => context.store(STORED_SIZES, sizes.as_bytes())?,
    }
    Ok(sizes)
}

/// Mutes the console, which sees no keys now and would blank the display or change its mode under the other VT.
fn take(head: &mut Head, mode: Mode) {
    if head.takeover.is_none() {
        let takeover =
            Takeover { holder: OTHER_VT, settings: settings::save(head), pointer: *head.device.pointer() };
        head.takeover = Some(Box::new(takeover));
        // In a mode that cannot be left, the frame is converted.
        let _ = head.device.set_panel(mode, head.device.rotation());
        head.device.set_power(Power::On);
    }
}

/// Undoes [`take`]. What has been set by hand meanwhile stays.
fn give_back(head: &mut Head, mode: Mode) {
    if let Some(takeover) = head.takeover.take_if(|takeover| takeover.holder == OTHER_VT) {
        let earlier = settings::saved_mode(&takeover.settings);
        if let Some(earlier) = earlier.filter(|_| head.device.panel_mode() == mode) {
            let _ = head.device.set_panel(earlier, head.device.rotation());
        }
        head.device.invalidate();
    }
    head.device.set_overlay(None);
}
