//! The one place where Redox and the embedded system differ: a program's entry point, heap and panic
//! handler, how it starts another, and pseudo-terminals.
//! On Redox these are `std`'s, and relibc has the `redox_*` functions.
//! Elsewhere they are all here.
#![no_std]

extern crate alloc;

pub mod process;
pub mod pty;
// The embedded kernel keeps a reserve itself.
#[cfg(any(target_os = "redox", test))]
#[allow(unsafe_code)]
mod reserve;

#[doc(hidden)]
#[allow(unsafe_code)]
#[cfg_attr(target_os = "redox", path = "redox/mod.rs")]
#[cfg_attr(not(target_os = "redox"), path = "embedded/mod.rs")]
pub mod system;
