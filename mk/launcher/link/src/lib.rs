//! The frames that the launcher and the guest exchange over a serial port.
//!
//! A frame is a channel number, a little-endian `u16` length and that many bytes. Both ends are
//! built together, so there is no version.
#![no_std]

extern crate alloc;

pub mod names;
pub mod screen;

use alloc::vec::Vec;

/// The most bytes that one frame carries.
pub const MAX_PAYLOAD: usize = u16::MAX as usize;
/// The most bytes that the host may have sent on [`Channel::Pty`] without credit for them.
pub const WINDOW: usize = 32 * 1024;

const HEADER: usize = 3;

/// What a frame is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    /// Sent by the host, and sent back by a guest that still runs.
    Ping,
    /// From the guest: nothing once it has booted, or the reason why the run cannot go on.
    Boot,
    /// From the host a line to run; from the guest its status, one byte.
    Shell,
    /// From the guest: for the launcher's standard output.
    Out,
    /// From the guest: for the launcher's standard error.
    Err,
    /// A host program's output, and its input. An empty frame ends the output, and another
    /// answers it when all is on the display.
    Pty,
    /// From the guest: that program's screen, at first and after each change, as [`screen::Description`] reads it.
    Size,
    /// From the guest: how many more [`Channel::Pty`] bytes have been read, a little-endian `u16`.
    Credit,
}

impl Channel {
    const ALL: [Self; 8] =
        [Self::Ping, Self::Boot, Self::Shell, Self::Out, Self::Err, Self::Pty, Self::Size, Self::Credit];

    /// The bytes that go before a payload of `length` bytes.
    pub fn header(self, length: u16) -> [u8; HEADER] {
        let [low, high] = length.to_le_bytes();
        [self as u8, low, high]
    }
}

/// One message.
#[derive(Debug, PartialEq, Eq)]
pub struct Frame {
    pub channel: Channel,
    pub payload: Vec<u8>,
}

/// Cuts a byte stream into frames.
#[derive(Default)]
pub struct Decoder {
    pending: Vec<u8>,
}

impl Decoder {
    /// Takes bytes as they arrive.
    pub fn push(&mut self, bytes: &[u8]) {
        self.pending.extend_from_slice(bytes);
    }

    /// Removes the next whole frame. Bytes that name no channel, such as a firmware's, are skipped.
    pub fn pop(&mut self) -> Option<Frame> {
        let noise = self.pending.iter().take_while(|&&byte| usize::from(byte) >= Channel::ALL.len()).count();
        self.pending.drain(..noise);
        let &[channel, low, high] = self.pending.first_chunk()?;
        let end = HEADER + usize::from(u16::from_le_bytes([low, high]));
        let payload = self.pending.get(HEADER..end)?.to_vec();
        self.pending.drain(..end);
        Some(Frame { channel: Channel::ALL[usize::from(channel)], payload })
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(64) })]

        #[test]
        fn frames_survive_any_cutting(
            messages in vec((0..Channel::ALL.len(), vec(any::<u8>(), 0..600)), 0..8),
            piece in 1..700_usize,
        ) {
            let sent: Vec<_> =
                messages.into_iter().map(|(index, payload)| Frame { channel: Channel::ALL[index], payload }).collect();
            let mut stream = b"firmware\r\n".to_vec();
            for frame in &sent {
                stream.extend(frame.channel.header(frame.payload.len() as u16));
                stream.extend(&frame.payload);
            }
            let mut decoder = Decoder::default();
            let mut received = Vec::new();
            for bytes in stream.chunks(piece) {
                decoder.push(bytes);
                received.extend(core::iter::from_fn(|| decoder.pop()));
            }
            prop_assert_eq!(received, sent);
        }
    }
}
