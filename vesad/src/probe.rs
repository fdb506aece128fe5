//! Finding the displays, and choosing a driver for each.

use crate::drivers::{Adapter, BootDriver, BootFramebuffer, Cirrus, Dispi, Linear};
use crate::hardware::{self, Bus, pci};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use daemon::hardware::Ports;
use daemon::{Context, Invocation, Refusal, Result, log};
use visual_io::polled::Region;
use visual_io::{Driver, MAX_HEADS, Mode};

const BOCHS: [u16; 2] = [0x1234, 0x1111];
const CIRRUS: [u16; 2] = [0x1013, 0x00b8];
const QEMU_SUBSYSTEM: u16 = 0x1af4;
const MAX_ENVIRONMENT_BYTES: usize = 64 << 10;

/// The process's environment, over that of the boot, of which Redox's init passes on only a part.
pub(crate) struct Environment<'i> {
    invocation: &'i Invocation,
    boot: String,
}

impl<'i> Environment<'i> {
    pub(crate) fn of(invocation: &'i Invocation) -> Self {
        let boot = daemon::file::get("/scheme/sys/env", MAX_ENVIRONMENT_BYTES).unwrap_or_default();
        Self { invocation, boot: String::from_utf8_lossy(&boot).into() }
    }

    pub(crate) fn var(&self, name: &str) -> Option<&str> {
        let at_boot = || self.boot.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='));
        self.invocation.var(name).or_else(at_boot)
    }

    fn boot_frames(&self) -> Vec<BootFramebuffer> {
        let first = BootFramebuffer::first(|name| self.var(name));
        if first.is_none() && self.var("FRAMEBUFFER_ADDR").is_some() {
            log!("the boot loader's framebuffer is not one that can be drawn on");
        }
        let further = (1..MAX_HEADS)
            .map_while(|head| BootFramebuffer::further(self.var(&format!("FRAMEBUFFER{head}"))?));
        first.into_iter().chain(further).collect()
    }
}

/// A display's driver, with the mode that the boot loader left it in.
pub(crate) struct Found {
    pub(crate) driver: Box<dyn Driver>,
    pub(crate) boot_mode: Option<Mode>,
}

/// A driver for each head, as `VISCONS_DISPLAY` allows.
pub(crate) fn drivers(context: &Context, environment: &Environment<'_>) -> Result<Vec<Found>> {
    let frames = environment.boot_frames();
    let mut found = match environment.var("VISCONS_DISPLAY").unwrap_or("auto") {
        "auto" => all(context, frames)?,
        "boot" if frames.is_empty() => {
            log!("VISCONS_DISPLAY=boot, but the boot loader set no framebuffer");
            all(context, frames)?
        }
        "boot" => frames.into_iter().map(boot).collect::<Result<_>>()?,
        "vga" => plain_vga(Ports::acquire()?)?.into_iter().collect(),
        "drm" => return Ok(Vec::new()),
        _ => return Err(Refusal::invalid("VISCONS_DISPLAY is auto, boot, vga or drm")),
    };
    if found.is_empty() {
        log!("no display adapter found");
    }
    found.truncate(MAX_HEADS);
    Ok(found)
}

/// The best driver for each adapter: its own, else the boot loader's frame, else the VGA's registers.
fn all(context: &Context, frames: Vec<BootFramebuffer>) -> Result<Vec<Found>> {
    if !Ports::EXIST {
        return frames.into_iter().map(boot).collect();
    }
    let ports = Ports::acquire().map_err(|refusal| refusal.about("cannot use I/O ports"))?;
    let (mut natives, mut has_vga) = (Vec::new(), false);
    for device in pci::adapters(context, ports)?.iter().take(MAX_HEADS) {
        match native(ports, device) {
            Ok(Some(native)) => {
                has_vga |= device.is_vga;
                natives.push(native);
            }
            Ok(None) => {}
            Err(refusal) => log!("adapter {:04x}:{:04x}: {refusal}", device.id()[0], device.id()[1]),
        }
    }
    // The loader's displays come first: they are the ones that the user has been looking at.
    let mut found = Vec::new();
    for frame in frames {
        let own = natives.iter().position(|native| native.memory.contains(&frame.address));
        found.push(driver_of_frame(frame, own.map(|index| natives.remove(index).driver))?);
    }
    if found.is_empty() && !has_vga {
        found.extend(plain_vga(ports)?);
    }
    found.extend(natives.into_iter().map(|native| Found { driver: native.driver, boot_mode: None }));
    Ok(found)
}

/// The adapter's `own` driver if it can do the mode that is known to work, and else the frame as it is.
fn driver_of_frame(frame: BootFramebuffer, own: Option<Box<dyn Driver>>) -> Result<Found> {
    let mode = frame.geometry.mode();
    let Some(driver) = own else { return boot(frame) };
    match driver.geometry(mode) {
        Ok(_) => Ok(Found { driver, boot_mode: Some(mode) }),
        Err(error) => {
            log!("{} cannot do {mode} ({error}); keeping the boot loader's frame", driver.identifier());
            boot(frame)
        }
    }
}

/// An adapter that has a driver of its own.
struct Native {
    memory: core::ops::Range<u64>,
    driver: Box<dyn Driver>,
}

fn native(ports: Ports, device: &pci::Adapter) -> Result<Option<Native>> {
    let Some(address) = (0..6).find_map(|register| device.memory(register)) else { return Ok(None) };
    let page = device.memory(2).filter(|_| device.id() == BOCHS);
    let page = page.map(Bus::map).transpose()?;
    let edid = page.as_ref().map(Dispi::edid);
    let Some(bus) = (if device.is_vga { Some(Bus::Ports(ports)) } else { page }) else { return Ok(None) };
    let linear = if device.id() == CIRRUS && device.subsystem_vendor == QEMU_SUBSYSTEM {
        Linear::map(Cirrus, address)?
    } else if let Some(chip) = Dispi::detect(&bus) {
        Linear::map(chip, address)?
    } else {
        return Ok(None);
    };
    let window = device.is_vga.then(|| hardware::video_memory(Region::VGA)).transpose()?;
    let memory = address..address + linear.memory.size() as u64;
    let driver = Box::new(Adapter::new(bus, window, Some(linear), edid.unwrap_or_default()));
    Ok(Some(Native { memory, driver }))
}

fn plain_vga(ports: Ports) -> Result<Option<Found>> {
    let bus = Bus::Ports(ports);
    if !bus.has_vga() {
        return Ok(None);
    }
    let driver = Adapter::new(bus, Some(hardware::video_memory(Region::VGA)?), None, Vec::new());
    Ok(Some(Found { driver: Box::new(driver), boot_mode: None }))
}

fn boot(frame: BootFramebuffer) -> Result<Found> {
    let is_indexed = frame.geometry.format.colors() > 0;
    let palette = is_indexed.then(|| Ports::acquire().map(Bus::Ports)).transpose()?;
    let driver = BootDriver::new(frame, hardware::video_memory(frame.region())?, palette);
    Ok(Found { driver: Box::new(driver), boot_mode: None })
}
