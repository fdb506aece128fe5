//! Orbital and getty, as far as the console sees them. Like the real ones, they end at the first error.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::file::EventQueue;
use daemon::{EventFlags, File, Pages, Refusal, Result};
use syscall::{O_NONBLOCK, O_RDONLY, O_RDWR};
use zerocopy::IntoBytes;

/// Takes the next VT and paints it magenta. Each input event then makes the top line green.
pub(crate) fn desktop() -> Result<()> {
    let consumer = File::open("/scheme/input/consumer", O_RDONLY | O_NONBLOCK)?;
    let path = consumer.path()?;
    let (scheme, vt) = path.rsplit_once('/').ok_or(Refusal::invalid("a consumer's path has no VT"))?;
    let display = File::open(&format!("{scheme}/v2/{vt}"), O_RDWR | O_NONBLOCK)?;
    let ask = |request: u64, words: &[u32], room: usize| {
        let mut payload: Vec<u32> = words.iter().copied().chain(core::iter::repeat_n(0, room)).collect();
        display.call(payload.as_mut_bytes(), &[request]).map(|_| payload)
    };
    ask(0x0D, &[6, 0, 1, 0], 0)?;
    let [crtc, connector] = ask(0xA0, &[0, 1, 1, 0], 4 + 2)?[8..] else { return Err(Refusal::UNSUPPORTED) };
    let mode = ask(0xA7, &[1, 0, 0, 0, connector], 7 + 17)?.split_off(12);
    let (width, height) = (mode[1] & 0xFFFF, mode[3] >> 16);
    let buffer = ask(0xB2, &[height, width, 32], 5)?[4];
    let offset = ask(0xB3, &[buffer], 3)?;
    let mut frame = Pages::map(
        &display,
        u64::from(offset[3]) << 32 | u64::from(offset[2]),
        (4 * width * height) as usize,
    )?;
    frame.as_chunks_mut().0.fill(0xFF00FF_u32.to_ne_bytes());
    let framebuffer = ask(0xAE, &[0, width, height, 4 * width, 32, 32, buffer], 0)?[0];
    ask(0xA2, &[&[1, crtc, framebuffer, 0, 0, 0, 1][..], &mode, &[connector]].concat(), 0)?;

    let queue = EventQueue::new()?;
    queue.watch(&consumer, 0, EventFlags::EVENT_READ)?;
    File::open("/scheme/input/control", O_RDWR)?.write([1, vt.parse().unwrap_or(0_usize)].as_bytes())?;
    loop {
        queue.wait(&mut Default::default())?;
        while consumer.read(&mut [0; 24])? > 0 {
            frame.as_chunks_mut().0[..width as usize].fill(0x00FF00_u32.to_ne_bytes());
            ask(0xB1, &[framebuffer, 0, 0, 1, 0, width | 1 << 16], 0)?;
        }
    }
}

/// Finds the size as getty does and shows it, and then echoes what is typed.
pub(crate) fn getty(path: &str) -> Result<()> {
    let (tty, queue) = (File::open(path, O_RDWR | O_NONBLOCK)?, EventQueue::new()?);
    let write = |bytes: &[u8]| match tty.write(bytes)? {
        count if count == bytes.len() => Ok(()),
        _ => Err(Refusal::invalid("getty does not repeat a short write")),
    };
    queue.watch(&tty, 0, EventFlags::EVENT_READ)?;
    let read = || loop {
        let mut byte = [0];
        match tty.read(&mut byte) {
            Err(refusal) if refusal.errno() == syscall::EAGAIN => {
                queue.wait(&mut Default::default()).map(drop)?
            }
            outcome => break outcome.map(|_| byte[0]),
        }
    };
    write(b"\x1b[s\x1b[999;999H\x1b[6n")?;
    let mut position = String::new();
    while !position.ends_with('R') {
        position.push(read()?.into());
    }
    write(b"\x1b[u")?;
    write(b"\x1bc")?;
    tty.sync()?;
    // A flush of the pseudo-terminal reaches the screen as a write of nothing.
    write(b"")?;
    write(format!("size {} login: ", position.trim_matches(['\x1b', '[', 'R'])).as_bytes())?;
    loop {
        write(&[read()?])?;
    }
}
