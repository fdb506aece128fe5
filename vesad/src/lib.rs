//! The display server: finds the adapters, and serves each head at `/scheme/visual/H`.
//!
//! It knows rectangles and modes, and nothing of characters. The drawing itself is
//! [`visual_io::Device`]'s; here are the drivers, and the files around them.
#![no_std]

extern crate alloc;

mod buffer;
mod drivers;
mod drm;
mod hardware;
mod head;
mod heads;
mod kernel;
mod probe;
mod service;
mod settings;

use daemon::{Invocation, Refusal, Result, Server};
use heads::Heads;
use kernel::Kernel;
use service::Vesad;

/// `vesad`. It takes no arguments; `docs/hardware.md` has its environment.
pub fn run(invocation: &Invocation) -> u8 {
    daemon::exit_status(serve(invocation))
}

/// `drmd`, which lets DRM clients such as Orbital outlive vesad. It takes no arguments, and starts before vesad.
pub fn run_drmd(invocation: &Invocation) -> u8 {
    daemon::exit_status(drm::drmd::serve(invocation))
}

fn serve(invocation: &Invocation) -> Result<()> {
    if !invocation.args.is_empty() {
        return Err(Refusal::invalid("usage: vesad"));
    }
    let mut server = Server::new(invocation)?;
    let environment = probe::Environment::of(invocation);
    let stored = server.context().load(heads::STORED)?;
    let kernel = Kernel::open(server.context())?;
    if stored.is_empty() {
        kernel.warn_if_absent();
    }

    let drivers = probe::drivers(server.context(), &environment)?;
    let mut heads = Heads::start(drivers, kernel, environment.var("VISCONS_MODE"), &stored);
    heads.propagate(server.context());
    server.publish("visual")?;
    let seat = drm::Seat::new(&mut server, &mut heads)?;
    server.confine()?;
    server.run(&mut Vesad::new(heads, seat))
}

/// A display's refusal as a client of the scheme gets it.
fn refusal(error: visual_io::Error) -> Refusal {
    Refusal::new(error.errno(), error.reason())
}
