//! Copies logd's lines to the log screen.

use alloc::vec::Vec;

use daemon::attached::Attached;
use daemon::{File, Result};
use syscall::O_WRONLY;

const ESCAPE: u8 = 0x1b;
const LONGEST_COLOR: usize = 32;

/// logd keeps a sink for good, so it gets a pipe, which outlives any tem.
pub(crate) fn run() -> Result<()> {
    let mut screen = Attached::open("/scheme/tem/log", O_WRONLY)?;
    let (lines, sink) = daemon::file::pipe()?;
    File::open("/scheme/log/add_sink", O_WRONLY)?.send(sink, 0)?;
    let (mut buffer, mut filter) = ([0; 4096], ColorFilter::default());
    loop {
        match lines.read(&mut buffer)? {
            0 => return Ok(()),
            count => screen.write_all(&filter.pass(&buffer[..count]))?,
        }
    }
}

/// Takes out the colours that Redox's drivers log in. The log screen obeys no sequence, and would spell them out.
#[derive(Default)]
struct ColorFilter {
    /// What may yet turn out to be a colour.
    held: Vec<u8>,
}

impl ColorFilter {
    fn pass(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut text = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            match (self.held.len(), byte) {
                (1, b'[') | (2..LONGEST_COLOR, b'0'..=b'9' | b';') => self.held.push(byte),
                (2.., b'm') => self.held.clear(),
                _ => {
                    text.append(&mut self.held);
                    if byte == ESCAPE { &mut self.held } else { &mut text }.push(byte);
                }
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_colours_go_however_the_text_is_cut() {
        let logged = b"\x1b[1m\x1b[38;5;12mINFO\x1b[m [1m \x1b\x1b[2J\x1bm\n";
        for size in 1..logged.len() {
            let mut filter = ColorFilter::default();
            let text: Vec<u8> = logged.chunks(size).flat_map(|piece| filter.pass(piece)).collect();
            assert_eq!(text, b"INFO [1m \x1b\x1b[2J\x1bm\n");
        }
    }
}
