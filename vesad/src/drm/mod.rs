//! Sharing the display on Redox, whose `inputd` gives each client a VT and says which one shows.
//!
//! Where vesad is the display driver it serves DRM to the other VTs, such as Orbital's, and shows their frames in place
//! of the console. Where another driver has the display, vesad is itself a DRM client on the console's VT.

mod client;
mod damage;
mod server;
mod wire;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use daemon::{Context, File, HandleId, Open, Refusal, Result, Server, Service, value};
use syscall::{O_NONBLOCK, O_RDONLY, O_RDWR};
use visual_io::device::Overlay;
use visual_io::{Driver, Format, Geometry, Mode, Power};
use zerocopy::IntoBytes;

use crate::head::{Head, Takeover};
use crate::heads::{Heads, STORED};
use crate::kernel::Kernel;
use crate::probe::Found;
use crate::{refusal, settings};
use server::{Effect, Objects};

/// The name that DRM is served under: the stock driver's, since clients learn it from `inputd` in any case.
pub(crate) const SCHEME: &str = "display.vesa";
/// What `inputd`'s events are watched with.
pub(crate) const SEAT_TOKEN: usize = 1;
/// `st_dev` of a DRM device.
pub(crate) const DEVICE_NUMBER: u64 = 226 << 8;

/// The name under which the supervisor keeps the framebuffer that another driver holds for us.
const STORED_FRAMEBUFFER: &str = "framebuffer";
/// Who has taken over a head while another VT shows. No handle has this number.
const OTHER_VT: HandleId = HandleId(usize::MAX);
const ACTIVATE: usize = 0;
const MAX_CLIENTS: usize = 32;
/// What DRM clients get of a head that starts in a text mode.
const USUAL_SIZE: (u16, u16) = (1024, 768);

/// Who has the display.
#[derive(Default)]
pub(crate) struct Seat {
    /// Tells of switches between VTs, for as long as vesad is the display driver.
    switches: Option<File>,
    active_vt: Option<usize>,
    /// The display scheme and the VT of the console.
    console: Option<(String, usize)>,
    /// The size that each head's panel has for DRM clients.
    sizes: Vec<(u16, u16)>,
    clients: BTreeMap<HandleId, (usize, Objects)>,
}

impl Seat {
    /// Offers the heads to `inputd`, if there is one. A GPU driver displaces them, now or later.
    pub(crate) fn new<S: Service>(server: &mut Server<S>, heads: &mut Heads) -> Result<Self> {
        if heads.list.is_empty() || File::open("/scheme/input/control", O_RDONLY).is_err() {
            return Ok(Self::default());
        }
        // Consumers open the scheme as soon as they hear of it.
        server.publish(SCHEME)?;
        let switches = File::open(&format!("/scheme/input/handle_early/{SCHEME}"), O_RDONLY | O_NONBLOCK)?;
        server.context().watch(&switches, SEAT_TOKEN)?;
        let size = |head: &Head| match head.device.panel_mode() {
            Mode::Text { .. } => USUAL_SIZE,
            Mode::Pixel { width, height, .. } => (width, height),
        };
        let mut seat = Self {
            switches: Some(switches),
            sizes: heads.list.iter().map(size).collect(),
            ..Self::default()
        };
        seat.follow_switches(heads);
        heads.propagate(server.context());
        Ok(seat)
    }

    /// Acts on what `inputd` has said.
    pub(crate) fn follow_switches(&mut self, heads: &mut Heads) {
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
        self.show(heads);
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
        self.show(heads);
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
        self.show(heads);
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

    /// Opens `v2/VT`.
    pub(crate) fn open(&mut self, request: &Open<'_>) -> Result<()> {
        let vt = request.path.strip_prefix("v2/").and_then(|vt| vt.parse().ok()).ok_or(Refusal::NOT_FOUND)?;
        if request.uid != 0 {
            return Err(Refusal::DENIED);
        }
        if self.clients.len() >= MAX_CLIENTS {
            return Err(Refusal::new(syscall::EMFILE, format!("there may be {MAX_CLIENTS} DRM clients")));
        }
        self.clients.insert(request.id, (vt, Objects::default()));
        Ok(())
    }

    pub(crate) fn close(&mut self, heads: &mut Heads, client: HandleId) {
        self.clients.remove(&client);
        self.show(heads);
    }

    pub(crate) fn call(
        &mut self,
        heads: &mut Heads,
        client: HandleId,
        request: u64,
        payload: &mut [u8],
    ) -> Result<()> {
        let (vt, objects) = self.clients.get_mut(&client).ok_or(Refusal::bare(syscall::EBADF))?;
        let turn = |(head, &(width, height)): (&Head, _)| match head.device.rotation().is_sideways() {
            true => (height, width),
            false => (width, height),
        };
        let sizes: Vec<_> = heads.list.iter().zip(&self.sizes).map(turn).collect();
        let (effect, vt) = (objects.call(&sizes, request, payload)?, *vt);
        match effect {
            Effect::Frames => self.show(heads),
            Effect::Damage(framebuffer, area) if self.other_vt() == Some(vt) => {
                for (number, head) in heads.list.iter_mut().enumerate() {
                    if objects_show(&self.clients[&client].1, number, framebuffer) {
                        head.device.flush_overlay(area);
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(crate) fn map(&self, client: HandleId, offset: u64) -> Result<&[u8]> {
        self.clients.get(&client).ok_or(Refusal::bare(syscall::EBADF))?.1.map(offset)
    }

    /// The VT that shows, unless it is the console's.
    fn other_vt(&self) -> Option<usize> {
        self.active_vt.filter(|&active| self.console.as_ref().is_none_or(|&(_, vt)| vt != active))
    }

    /// Puts on each head what belongs there now.
    fn show(&self, heads: &mut Heads) {
        for (number, (head, &(width, height))) in heads.list.iter_mut().zip(&self.sizes).enumerate() {
            let mode = Mode::pixel(width, height, 32);
            let Some(vt) = self.other_vt() else {
                give_back(head, mode);
                continue;
            };
            let mut clients = self.clients.values().rev().filter(|(own, _)| *own == vt);
            let frame =
                clients.find_map(|(_, objects)| objects.frame(number)).map(|(_, frame)| frame.clone());
            // The console must not show while the keys go elsewhere, so a VT with no frame is black.
            let black = || Overlay::new(Rc::new([0; 4]), Geometry::packed(1, 1, Format::standard(32))).ok();
            head.device.set_overlay(frame.or_else(black));
            take(head, mode);
        }
    }
}

fn objects_show(objects: &Objects, head: usize, framebuffer: u32) -> bool {
    objects.frame(head).is_some_and(|(shown, _)| shown == framebuffer)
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
