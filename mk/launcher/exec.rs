//! `viscons exec`: shell lines in a guest without a display.

use std::ffi::OsString;
use std::io;

use anyhow::Result;

use crate::guest::Guest;
use crate::image::Image;
use crate::machine::Stop;
use crate::options::Options;
use crate::qemu::Display;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: Options,
    /// Shell lines; the first that fails ends the run with its status
    #[arg(required = true, value_name = "LINE")]
    lines: Vec<OsString>,
}

pub(crate) fn run(Args { options, lines }: Args) -> Result<u8> {
    options.check()?;
    let boot = match &options.redox {
        Some(original) => crate::redox::boot(original, &options, false)?,
        None => Image::new(&options)?.into_boot()?,
    };
    let mut guest = Guest::start(&options, &boot, Display::None)?;
    let outcome = run_lines(&mut guest, &lines);
    guest.finish(outcome).or_else(|error| match error.downcast_ref() {
        Some(Stop::PowerOff) => Ok(0),
        Some(Stop::Signal(number)) => Ok(128 + number),
        _ => Err(error),
    })
}

fn run_lines(guest: &mut Guest, lines: &[OsString]) -> Result<u8> {
    guest.wait_for_boot()?;
    for line in lines {
        let status = guest.run(line.as_encoded_bytes(), &mut io::stdout())?;
        if status != 0 {
            return Ok(status);
        }
    }
    Ok(0)
}
