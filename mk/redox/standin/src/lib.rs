//! `standin`: the other halves of the console's conversations with Redox, for tests on the embedded system.
//!
//! They share no code with the daemons, and are as strict as the programs that they stand in for.
#![no_std]

extern crate alloc;

mod clients;
mod gpu;
mod inputd;

use alloc::string::String;
use alloc::vec::Vec;

use daemon::{Context, Invocation, Node, Open, Refusal, Result, Server, Service};

use gpu::Gpu;
use inputd::Inputd;

/// Runs the stand-in that the first argument names.
pub fn run(invocation: &Invocation) -> u8 {
    let args: Vec<&str> = invocation.args.iter().map(String::as_str).collect();
    daemon::exit_status(match args[..] {
        ["servers"] => serve(invocation),
        ["desktop"] => clients::desktop(),
        ["getty", path] => clients::getty(path),
        _ => Err(Refusal::invalid("usage: standin servers | desktop | getty PATH")),
    })
}

fn serve(invocation: &Invocation) -> Result<()> {
    let mut server = Server::new(invocation)?;
    server.publish("display.standin")?;
    server.publish("input")?;
    server.run(&mut Servers::default())
}

#[derive(Default)]
struct Servers {
    inputd: Inputd,
    gpu: Gpu,
}

enum ServedFile {
    Input(daemon::HandleId),
    Drm,
    /// `display.standin/frame`: what the GPU's monitor shows.
    Frame,
}

impl Service for Servers {
    type Handle = ServedFile;

    fn open(&mut self, context: &mut Context, request: &Open<'_>) -> Result<Node<ServedFile>> {
        match (request.scheme, request.path) {
            ("input", _) => {
                self.inputd.open(context, request).map(|()| Node::Stream(ServedFile::Input(request.id)))
            }
            (_, "frame") => Ok(Node::Setting(ServedFile::Frame)),
            (_, "v2/2") => Ok(Node::Stream(ServedFile::Drm)),
            _ => Err(Refusal::NOT_FOUND),
        }
    }

    fn close(&mut self, _: &mut Context, handle: ServedFile) {
        if let ServedFile::Input(id) = handle {
            self.inputd.close(id);
        }
    }

    fn get(&mut self, _: &mut Context, _: &mut ServedFile) -> Result<Vec<u8>> {
        Ok(self.gpu.picture())
    }

    fn read(&mut self, _: &mut Context, handle: &mut ServedFile, buffer: &mut [u8]) -> Result<usize> {
        let ServedFile::Input(id) = handle else { return Err(Refusal::UNSUPPORTED) };
        self.inputd.read(*id, buffer)
    }

    fn write(&mut self, context: &mut Context, handle: &mut ServedFile, bytes: &[u8]) -> Result<usize> {
        let ServedFile::Input(id) = handle else { return Err(Refusal::UNSUPPORTED) };
        self.inputd.write(context, *id, bytes).map(|()| bytes.len())
    }

    fn call(
        &mut self,
        _: &mut Context,
        handle: &mut ServedFile,
        payload: &mut [u8],
        [request, ..]: [u64; 3],
    ) -> Result<usize> {
        let ServedFile::Drm = handle else { return Err(Refusal::UNSUPPORTED) };
        self.gpu.call(request, payload).map(|()| 0)
    }

    fn map(&mut self, _: &mut Context, _: &mut ServedFile, offset: u64) -> Result<&[u8]> {
        self.gpu.map(offset)
    }

    fn path(&self, handle: &ServedFile) -> Option<String> {
        let ServedFile::Input(id) = handle else { return None };
        self.inputd.path(*id)
    }
}
