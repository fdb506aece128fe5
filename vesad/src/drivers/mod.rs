//! One back end for each kind of hardware, behind [`visual_io::Driver`].

mod adapter;
mod boot;
mod cirrus;
mod dispi;
mod edid;
mod planar;
mod timing;
mod vga;

pub(crate) use adapter::{Adapter, Linear};
pub(crate) use boot::{BootDriver, BootFramebuffer};
pub(crate) use cirrus::Cirrus;
pub(crate) use dispi::Dispi;
