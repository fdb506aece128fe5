//! `vischeck [--hold] HEAD [MODE...]`: the conformance suite, on a head of the running system.
//!
//! It checks answers and refusals itself. The picture can be checked only from outside: `--hold`
//! leaves the last one up until the program is killed.

use alloc::{format, string::String, vec::Vec};
use core::time::Duration;
use daemon::{File, Invocation, Refusal, Result};
use visual_io::conformance::{self, Failure};
use visual_io::{Client, Error, Mode, Request};

const USAGE: &str = "usage: vischeck [--hold] HEAD [MODE...]";
const MAX_MODES_BYTES: usize = 64 << 10;

pub fn run(invocation: &Invocation) -> u8 {
    crate::finish("vischeck", check(&invocation.args))
}

fn check(args: &[String]) -> Result<()> {
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let (hold, args) = args.strip_prefix(&["--hold"]).map_or((false, &args[..]), |rest| (true, rest));
    let (head, named) =
        args.split_first().filter(|(head, _)| head.parse::<u8>().is_ok()).ok_or(Refusal::invalid(USAGE))?;

    let display = crate::open(&format!("/scheme/visual/{head}/exclusive"))?;
    let listed = daemon::file::get(&format!("/scheme/visual/{head}/modes"), MAX_MODES_BYTES)?;
    let listed = String::from_utf8_lossy(&listed);
    for name in if named.is_empty() { listed.lines().collect() } else { named.to_vec() } {
        let mode = name.parse().map_err(|error: Error| Refusal::invalid(error.reason()).about(name))?;
        check_mode(&display, mode).map_err(|failure| Refusal::invalid(failure.0).about(name))?;
        File::stdout().write_all(format!("{mode} ok\n").as_bytes())?;
    }
    if hold { daemon::sleep(Duration::from_secs(u32::MAX.into())) } else { Ok(()) }
}

fn check_mode(file: &File, mode: Mode) -> Result<(), Failure> {
    let mut display = |batch: &mut [u8]| {
        file.call(batch, &[]).map(drop).map_err(|refusal| Error::Transport(refusal.errno()))
    };
    display.send(Request::SetMode(mode))?;
    conformance::check_protocol(&mut display)?;
    let geometry = display.init()?.geometry;
    Ok(conformance::play(&mut display, geometry)?)
}
