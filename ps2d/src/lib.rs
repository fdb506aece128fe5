//! The PS/2 keyboard and mouse server, which also sounds the PC speaker.
//!
//! The kernel reads the controller's data port in its interrupt handlers and passes the bytes on
//! through `/scheme/serio`. So after the controller is set up nothing here waits: a command is
//! sent, and its answer arrives as an event like any key. `driver` holds that logic, `readers`
//! decides who gets each event, and `service` joins both to descriptors.
#![no_std]

extern crate alloc;

mod dialogue;
mod driver;
mod event;
mod keyboard;
#[allow(unsafe_code)]
mod machine;
mod mouse;
mod readers;
mod service;
mod settings;
mod speaker;
#[cfg(test)]
mod tests;
mod vmmouse;

use daemon::{Invocation, Result, Server};

use crate::machine::Pc;
use crate::service::{Links, Ps2};

pub fn run(invocation: &Invocation) -> u8 {
    daemon::exit_status(serve(invocation))
}

fn serve(invocation: &Invocation) -> Result<()> {
    let mut server = Server::new(invocation)?;
    let machine = Pc::acquire().map_err(|refusal| refusal.about("cannot use I/O ports"))?;
    let links = Links::open(server.context())?;
    let mut service = Ps2::new(machine, links, server.context());
    server.publish("ps2")?;
    server.confine()?;
    server.run(&mut service)
}
