//! Boots the console, types at it, and reads its text and its pixels.
//!
//! ```ignore
//! let mut console = Console::boot();            // or Setup::new().mode("80x25").boot()
//! console.type_text("echo hello\n");
//! console.wait_for_text(1, "\nhello\n");        // by /scheme/tem/1/text
//! console.wait_for_glyphs("hello");             // by QEMU's real pixels
//! assert_eq!(console.run("cat /scheme/tem/active"), "1\n");
//! ```
//!
//! Every wait is for a condition. One that fails saves the display under `target/tmp`, and prints
//! the end of the kernel's log.

mod console;
mod input;
mod pixels;
mod setup;

use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

pub(crate) use console::Console;
pub(crate) use pixels::{Cell, Grid, Picture};
pub(crate) use setup::Setup;

/// How long anything may take. It is reached only by a failure, even on an overloaded machine.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

/// The `viscons` executable, or the one that `VISCONS` names, with no display to find.
pub(crate) fn viscons() -> Command {
    let mut command =
        Command::new(std::env::var_os("VISCONS").unwrap_or(env!("CARGO_BIN_EXE_viscons").into()));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

/// Asks `probe` at growing intervals until it gives something, or [`PATIENCE`] is used up.
pub(crate) fn poll<T>(mut probe: impl FnMut() -> Option<T>) -> Option<T> {
    let started = Instant::now();
    loop {
        let found = probe();
        if found.is_some() || started.elapsed() > PATIENCE {
            return found;
        }
        thread::sleep((started.elapsed() / 4).clamp(Duration::from_millis(1), Duration::from_millis(250)));
    }
}

/// `bytes` as one shell word that `echo -e` turns back into them.
pub(crate) fn escaped(bytes: impl AsRef<[u8]>) -> String {
    let escape = |&byte: &u8| match byte {
        b'\'' | b'\\' | b'-' | ..b' ' | 0x7f.. => format!("\\x{byte:02x}"),
        _ => char::from(byte).to_string(),
    };
    format!("'{}'", bytes.as_ref().iter().map(escape).collect::<String>())
}
