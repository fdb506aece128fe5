//! One display, and who is using it.

use crate::probe::Found;
use alloc::{boxed::Box, format, string::String, vec::Vec};
use daemon::{HandleId, log};
use visual_io::device::LeaseId;
use visual_io::{Device, Driver, Mode, Pointer};

pub(crate) struct Head {
    pub(crate) device: Device,
    /// Why the mode asked for at boot was not set.
    pub(crate) fault: String,
    /// Whether it repeats head 0 while nobody uses it.
    pub(crate) mirror: bool,
    /// The handles that have done `VIS_DEVINIT`.
    pub(crate) consoles: Vec<HandleId>,
    /// The leases that are shown without being flushed.
    pub(crate) dumb_leases: Vec<LeaseId>,
    pub(crate) takeover: Option<Box<Takeover>>,
    /// The generation of head 0 that it is repeating, if it is.
    pub(crate) following: Option<u64>,
    /// The versions of the device that the kernel, the consoles and the supervisor know of.
    pub(crate) announced: Option<(u64, u64)>,
}

/// A handle's sole use of a head, with what has to be put back afterwards.
pub(crate) struct Takeover {
    pub(crate) holder: HandleId,
    pub(crate) settings: String,
    pub(crate) pointer: Pointer,
}

impl Head {
    pub(crate) fn new(device: Device) -> Self {
        Self {
            device,
            fault: String::new(),
            mirror: true,
            consoles: Vec::new(),
            dumb_leases: Vec::new(),
            takeover: None,
            following: None,
            announced: None,
        }
    }

    /// Starts a driver in the first mode that works: the one that it had before a restart, the one
    /// `wanted` at boot, the boot loader's, and then each of its own. `before` is told of each that is tried.
    pub(crate) fn start(
        found: Found,
        stored: Option<Mode>,
        wanted: Option<&str>,
        before: impl Fn(&dyn Driver, Mode),
    ) -> Option<Self> {
        let Found { mut driver, boot_mode } = found;
        // As in GRUB, `,auto` says that another mode will do.
        let optional = wanted.and_then(|name| name.strip_suffix(",auto"));
        let named =
            optional.or(wanted).map(|name| name.parse().and_then(|mode| driver.geometry(mode).map(|_| mode)));
        let mut fault = named.and_then(Result::err);
        let named = named.and_then(Result::ok);
        let own: Vec<Mode> = driver.modes().into();
        let mut last_error = visual_io::Error::NoSuchMode;
        for mode in [stored, named, boot_mode].into_iter().flatten().chain(own) {
            before(&*driver, mode);
            match Device::try_new(driver, mode) {
                Ok(device) => {
                    let mut head = Self::new(device);
                    if let (Some(error), Some(name), None) = (fault, wanted, optional) {
                        head.fault = format!("cannot set mode {}: {error}", name.escape_debug());
                        log!("{}; using {mode}", head.fault);
                    }
                    return Some(head);
                }
                Err((error, returned)) => (last_error, driver) = (error, returned),
            }
            if Some(mode) == named {
                fault = Some(last_error);
            }
        }
        log!("{} is refused: {last_error}", driver.identifier());
        None
    }

    /// Whether a client draws on it.
    pub(crate) fn is_used(&self) -> bool {
        !self.consoles.is_empty() || self.takeover.is_some() || self.device.leases().next().is_some()
    }

    #[inline]
    pub(crate) fn versions(&self) -> (u64, u64) {
        (self.device.generation(), self.device.settings_version())
    }
}
