//! What the console's servers share: start-up, the event loop, and trees of files.
//!
//! A server implements [`Service`], which says what its paths mean, and hands it to a [`Server`]:
//!
//! ```no_run
//! use daemon::{Context, Entry, Invocation, Node, Open, Refusal, Result, Server, Service};
//!
//! struct Lamp(bool);
//!
//! impl Service for Lamp {
//!     type Handle = ();
//!
//!     fn open(&mut self, _: &mut Context, request: &Open<'_>) -> Result<Node<()>> {
//!         match request.path {
//!             "" => Ok(Node::Directory(vec![Entry::file("power")])),
//!             "power" => Ok(Node::Setting(())),
//!             _ => Err(Refusal::NOT_FOUND),
//!         }
//!     }
//!
//!     fn get(&mut self, _: &mut Context, (): &mut ()) -> Result<Vec<u8>> {
//!         Ok(if self.0 { "on\n" } else { "off\n" }.into())
//!     }
//!
//!     fn set(&mut self, _: &mut Context, (): &mut (), value: &[u8]) -> Result<()> {
//!         self.0 = daemon::value::on_off(value)?;
//!         Ok(())
//!     }
//! }
//!
//! fn serve(invocation: &Invocation) -> Result<()> {
//!     let mut server = Server::new(invocation)?;
//!     server.publish("lamp")?;
//!     server.confine()?;
//!     server.run(&mut Lamp(false))
//! }
//! ```
//!
//! The system is reached only through `libredox`, so all of this runs on Redox and on the embedded system.
#![no_std]

extern crate alloc;

mod absent;
pub mod attached;
mod blob;
mod context;
pub mod file;
mod handles;
#[allow(unsafe_code)]
pub mod hardware;
mod invocation;
pub mod link;
#[doc(hidden)]
pub mod log;
mod metadata;
#[allow(unsafe_code)]
mod pages;
mod quota;
mod refusal;
mod requests;
mod server;
mod service;
mod time;
pub mod value;

pub use context::Context;
pub use file::File;
pub use invocation::Invocation;
pub use metadata::Metadata;
pub use pages::Pages;
pub use refusal::{Refusal, Result};
pub use server::{Server, exit_status};
pub use service::{Entry, HandleId, Node, Open, Service};
pub use syscall::EventFlags;
pub use time::{now, sleep};

/// The steps of the scheme protocol, for the supervisor, whose opens wait for another process.
#[doc(hidden)]
pub mod protocol {
    pub use crate::blob::Blob;
    pub use crate::handles::copy_what_fits;
    pub use crate::metadata::list_entries;
    pub use crate::quota::Quota;
    pub use crate::requests::{
        Query, address_to_share, answer_stat, errno_only, obtain, send_replies, words,
    };
    pub use crate::server::{create_socket, notify, read_requests, readiness_descriptor, register};
    pub use crate::time::Timer;
}
