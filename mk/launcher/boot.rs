//! `viscons boot`: the console in a window, on the terminal, or on no display at all.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};

use anyhow::{Result, ensure};

use crate::guest::{self, Guest};
use crate::image::Image;
use crate::machine::Stop;
use crate::options::Options;
use crate::qemu::{Boot, Display};
use crate::{bridge, demo, redox};

const HOW_TO_LEAVE: &str = "To leave: poweroff, or Alt+2 and then quit. Esc and then F2 stands for Alt+F2.";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: Options,
    /// A host program to run on screen 1; its exit ends the run with its status
    #[arg(last = true, value_name = "CMD")]
    command: Vec<OsString>,
}

pub(crate) fn run(Args { mut options, command }: Args) -> Result<u8> {
    options.check()?;
    ensure!(
        options.iso.is_none() || command.is_empty(),
        "a host program cannot be added to a finished --iso"
    );
    let (mut guest, display) = start(&mut options, &command)?;
    guest.may_reboot = command.is_empty();
    let demonstrating = display == Display::None && !options.headless && command.is_empty();

    let mut outcome = guest.wait_for_boot().and_then(|()| match command.as_slice() {
        [] if demonstrating && options.redox.is_some() => redox::demonstrate(&mut guest, &options),
        [] if demonstrating => demo::run(&mut guest),
        [] => run_until_stopped(&mut guest),
        command => bridge::run(&mut guest, command),
    });
    let watched = display != Display::None || options.qmp.is_some() || options.serial.is_some();
    if watched && outcome.as_ref().is_err_and(|error| matches!(error.downcast_ref(), Some(Stop::Panic(_)))) {
        // The panic screen and the kernel's monitor stay for whoever can see them.
        guest.timeout = None;
        while run_until_stopped(&mut guest).is_err_and(|e| matches!(e.downcast_ref(), Some(Stop::Panic(_)))) {
        }
    }

    outcome = guest.finish(outcome);
    if demonstrating && options.redox.is_none() && outcome.is_ok() {
        outcome = demo::explain(&options);
    }
    outcome.or_else(|error| match error.downcast_ref() {
        Some(Stop::Signal(number)) if demonstrating || !command.is_empty() => Ok(128 + number),
        _ if command.is_empty() && guest::is_orderly(&error) => Ok(0),
        _ => Err(error),
    })
}

/// Starts the guest on the best display that works, and fills in the options that depend on it.
fn start(options: &mut Options, command: &[OsString]) -> Result<(Guest, Display)> {
    let boot = |options: &Options, on_terminal: bool| -> Result<Boot> {
        if let Some(original) = &options.redox {
            return redox::boot(original, options, !command.is_empty());
        }
        let mut image = Image::new(options)?;
        if !command.is_empty() {
            image.set("VISCONS_BRIDGE=1")?;
        }
        if on_terminal {
            image.add_own("etc/motd", format!("{HOW_TO_LEAVE}\n").into_bytes());
        }
        image.into_boot()
    };
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());

    let mut no_window = None;
    if !options.headless && (is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")) {
        let boot = boot(options, false)?;
        for display in [Display::Window("gtk,zoom-to-fit=off"), Display::Window("sdl")] {
            match Guest::start(options, &boot, display) {
                Ok(guest) => return Ok((guest, display)),
                Err(error) => no_window.get_or_insert(error),
            };
        }
    }

    // Redox always starts in a pixel mode.
    let capable =
        options.redox.is_none() && is_set("TERM") && env::var_os("TERM").is_some_and(|term| term != "dumb");
    let on_terminal = !options.headless && capable && io::stdin().is_terminal() && io::stdout().is_terminal();
    let display = if on_terminal { Display::Terminal } else { Display::None };
    if on_terminal {
        options.mode.get_or_insert_with(|| "80x25".into());
        let mode = options.mode()?;
        ensure!(
            mode.is_text(),
            "a terminal cannot show the pixels of --mode {mode}: choose a text mode such as 80x25, or --headless"
        );
        eprintln!("viscons: no display, so the console is shown here as VGA text.\n{HOW_TO_LEAVE}");
    } else if !options.headless && command.is_empty() {
        options.screenshot.get_or_insert_with(|| demo::SCREENSHOT.into());
        options.check()?;
    }
    let guest = Guest::start(options, &boot(options, on_terminal)?, display)?;
    // Said only now: had QEMU failed for another reason, that would have been the one message.
    if let Some(error) = no_window.filter(|_| !on_terminal) {
        eprintln!("viscons: no window, which on Debian needs qemu-system-gui: {error:#}");
    }
    Ok((guest, display))
}

fn run_until_stopped(guest: &mut Guest) -> Result<u8> {
    loop {
        guest.keep_picture();
        guest.receive(None)?;
    }
}
