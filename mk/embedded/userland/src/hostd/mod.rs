//! `hostd`: the launcher's channels as the files of `/scheme/host`, and `/scheme/null`.
//!
//! A write is sent as a frame before it is answered, and a read gives from one frame.

mod uart;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use daemon::{Context, Entry, EventFlags, HandleId, Invocation, Node, Open, Refusal, Result, Service};
use mk_link::{Channel, Decoder, Frame};

use uart::Uart;

const FILES: [(&str, Channel); 6] = [
    ("boot", Channel::Boot),
    ("err", Channel::Err),
    ("out", Channel::Out),
    ("pty", Channel::Pty),
    ("shell", Channel::Shell),
    ("size", Channel::Size),
];
/// Long writes are cut, so that the host sees signs of life meanwhile.
const FRAME_BYTES: usize = 4096;
/// The status of a line whose shell was killed.
const KILLED: u8 = 137;

pub(crate) fn run(invocation: &Invocation) -> Result<u8> {
    let mut server = crate::unsupervised_server(invocation)?;
    let uart = Uart::find()?;
    server.publish("null")?;
    if let Some(uart) = &uart {
        server.context().watch(&uart.interrupt, 0)?;
        server.publish("host")?;
    }
    server.confine()?;
    server.run(&mut Host { uart, ..Host::default() }).map(|()| 0)
}

#[derive(Default)]
struct Host {
    uart: Option<Uart>,
    decoder: Decoder,
    unread: VecDeque<Frame>,
    readers: Vec<(Channel, HandleId)>,
}

enum HostFile {
    Null,
    Channel { channel: Channel, id: HandleId, owes_status: bool },
}

impl Host {
    fn send(&self, channel: Channel, payload: &[u8]) {
        if let Some(uart) = &self.uart {
            uart.transmit(&channel.header(payload.len() as u16));
            uart.transmit(payload);
        }
    }
}

impl Service for Host {
    type Handle = HostFile;

    fn open(&mut self, _: &mut Context, request: &Open<'_>) -> Result<Node<HostFile>> {
        match (request.scheme, request.path) {
            ("null", _) => Ok(Node::Stream(HostFile::Null)),
            _ if request.uid != 0 => Err(Refusal::DENIED),
            (_, "") => Ok(Node::Directory(FILES.map(|(name, _)| Entry::file(name)).into())),
            (_, path) => {
                let (_, channel) =
                    FILES.into_iter().find(|&(name, _)| name == path).ok_or(Refusal::NOT_FOUND)?;
                self.readers.push((channel, request.id));
                Ok(Node::Stream(HostFile::Channel { channel, id: request.id, owes_status: false }))
            }
        }
    }

    fn close(&mut self, _: &mut Context, handle: HostFile) {
        let HostFile::Channel { id, owes_status, .. } = handle else { return };
        self.readers.retain(|&(_, reader)| reader != id);
        if owes_status {
            self.send(Channel::Shell, &[KILLED]);
        }
    }

    fn read(&mut self, _: &mut Context, handle: &mut HostFile, buffer: &mut [u8]) -> Result<usize> {
        let HostFile::Channel { channel, owes_status, .. } = handle else { return Ok(0) };
        let index = self.unread.iter().position(|frame| frame.channel == *channel).ok_or(Refusal::WAIT)?;
        let payload = &mut self.unread[index].payload;
        let count = payload.len().min(buffer.len());
        buffer[..count].copy_from_slice(payload.drain(..count).as_slice());
        if payload.is_empty() {
            self.unread.remove(index);
        }
        *owes_status = *channel == Channel::Shell;
        if *channel == Channel::Pty {
            self.send(Channel::Credit, &(count as u16).to_le_bytes());
        }
        Ok(count)
    }

    fn write(&mut self, _: &mut Context, handle: &mut HostFile, bytes: &[u8]) -> Result<usize> {
        if let HostFile::Channel { channel, owes_status, .. } = handle {
            *owes_status = false;
            bytes.chunks(FRAME_BYTES).for_each(|payload| self.send(*channel, payload));
        }
        Ok(bytes.len())
    }

    /// Sends the empty frame that says "done" on the channels that have one.
    fn sync(&mut self, _: &mut Context, handle: &mut HostFile) -> Result<()> {
        if let HostFile::Channel { channel: channel @ (Channel::Boot | Channel::Pty), .. } = handle {
            self.send(*channel, &[]);
        }
        Ok(())
    }

    fn event(&mut self, context: &mut Context, _: usize) {
        if let Some(uart) = &self.uart {
            uart.receive(|byte| self.decoder.push(&[byte]));
        }
        while let Some(frame) = self.decoder.pop() {
            if frame.channel == Channel::Ping {
                self.send(Channel::Ping, &[]);
                continue;
            }
            for &(_, reader) in self.readers.iter().filter(|(channel, _)| *channel == frame.channel) {
                context.wake(reader, EventFlags::EVENT_READ);
            }
            self.unread.push_back(frame);
        }
    }
}
