//! Every setting of the console, defined once.
//!
//! tem passes each write through [`Setting::check`], and consctl checks a configuration with the same call, so
//! they cannot disagree. vesad, ps2d and the manual are tested against the table.
//!
//! ```
//! use tem_settings::table::BELL;
//!
//! assert_eq!(BELL.path(0), "/scheme/tem/bell");
//! assert_eq!(BELL.check("Visible, 440hz").unwrap(), "visible 440Hz");
//! assert!(BELL.check("5Hz").is_err());
//! ```
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod error;
mod grammar;
mod setting;
pub mod table;
mod word;

pub use error::Error;
pub use grammar::{ATTRIBUTES, Grammar, color};
pub use setting::{Scope, Setting, Who};
pub use table::ALL;
pub use word::{COLORS, Word, number};

/// The highest screen number.
pub const MAX_SCREENS: usize = 64;
