//! Puts the console into a Redox system and takes it out again.
//!
//! A system is a [`Root`]: a folder (`/` on Redox itself) or a disk image. [`install`] and [`remove`] work out every
//! change first and then apply them together, so a refusal leaves the system as it was.

mod hook;
#[cfg(not(target_os = "redox"))]
mod image;
mod initfs;
mod install;
mod root;
mod units;

pub use hook::{hook_kernel, unhook_kernel};
#[cfg(not(target_os = "redox"))]
pub use image::Image;
pub use install::{add_to_initfs, install, remove};
pub use root::{Changes, Content, Folder, Root};
pub use units::Replace;
