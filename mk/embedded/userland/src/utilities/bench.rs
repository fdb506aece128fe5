//! `bench`: the guest's half of `viscons bench`. Each form times one row and prints its nanoseconds. One that
//! draws also prints the bytes that went to video memory, and the display's count of batches when the clock stopped.

use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{File, Invocation, Refusal, Result, file, now};
use syscall::{O_RDONLY, O_WRONLY};

use super::{USAGE, number, open};
use crate::output::print;
use crate::processes;

const MAX_STREAM_BYTES: usize = 256 << 20;
const CHUNK_BYTES: usize = 4096;
const SWITCHES: usize = 20;
const TYPED_KEYS: usize = 50;
const IDLE_SECONDS: u32 = 4;
/// Lets the work that came before, this program's start included, die down.
const REST: Duration = Duration::from_millis(50);
const BETWEEN_KEYS: Duration = Duration::from_millis(10);

pub(super) fn run(args: &[&str], _: &Invocation) -> Result<u8> {
    let stored_before = display_count("bytes")?;
    let (time, samples) = match *args {
        ["stream", screen, path] => (stream(&tty(screen)?, &load(path)?)?, 1),
        ["lines", screen, path] => {
            (frames_of(&tty(screen)?, load(path)?.split_inclusive(|&byte| byte == b'\n'))?, 1)
        }
        ["writes", screen, path] => (frames_of(&tty(screen)?, load(path)?.split(|&byte| byte == 0))?, 1),
        ["keys", screen, path] => {
            let typed = load(path)?;
            (keys(&tty(screen)?, &typed)?, typed.len())
        }
        ["switch", shown, other] => (switch(shown, other)?, SWITCHES),
        ["idle"] => return report(idle()?),
        ["flood", screen, path] => return flood(&tty(screen)?, &load(path)?),
        ["frames"] => return report(frames()?),
        ["typing", screen] => return report(typing(screen)?),
        _ => return Err(USAGE),
    };
    let batches = display_count("batches")?;
    let stored = (display_count("bytes")? - stored_before) / samples as u64;
    print(format!("{} {stored} {batches}\n", time.as_nanos())).map(|()| 0)
}

/// One of the numbers in the first head's `stats`.
fn display_count(name: &str) -> Result<u64> {
    let stats = load("/scheme/visual/0/stats")?;
    let mut lines = str::from_utf8(&stats).unwrap_or_default().lines();
    number(lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')).unwrap_or_default())
}

fn report(time: Duration) -> Result<u8> {
    print(format!("{}\n", time.as_nanos())).map(|()| 0)
}

fn tty(screen: &str) -> Result<File> {
    open(&format!("/scheme/tem/{}/tty", number::<u8>(screen)?), O_WRONLY)
}

fn load(path: &str) -> Result<Vec<u8>> {
    file::get(path, MAX_STREAM_BYTES).map_err(|refusal| refusal.about(path))
}

fn timed(rest: Duration, work: impl FnOnce() -> Result<()>) -> Result<Duration> {
    daemon::sleep(rest)?;
    let start = now();
    work()?;
    Ok(now() - start)
}

fn median(samples: impl Iterator<Item = Result<Duration>>) -> Result<Duration> {
    let mut samples = samples.collect::<Result<Vec<_>>>()?;
    samples.sort_unstable();
    samples.get(samples.len() / 2).copied().ok_or(Refusal::invalid("there is nothing to time"))
}

fn draw(tty: &File, bytes: &[u8]) -> Result<()> {
    tty.write_all(bytes)?;
    tty.sync()
}

fn stream(tty: &File, bytes: &[u8]) -> Result<Duration> {
    timed(REST, || {
        bytes.chunks(CHUNK_BYTES).try_for_each(|chunk| tty.write_all(chunk)).and_then(|()| tty.sync())
    })
}

/// Has each of `writes` drawn before the next.
fn frames_of<'w>(tty: &File, writes: impl Iterator<Item = &'w [u8]>) -> Result<Duration> {
    let writes: Vec<_> = writes.collect();
    timed(REST, || writes.iter().try_for_each(|bytes| draw(tty, bytes)))
}

fn keys(tty: &File, bytes: &[u8]) -> Result<Duration> {
    median(bytes.chunks(1).map(|key| timed(BETWEEN_KEYS, || draw(tty, key))))
}

fn switch(shown: &str, other: &str) -> Result<Duration> {
    let active = open("/scheme/tem/active", O_WRONLY)?;
    let screens = [(other, tty(other)?), (shown, tty(shown)?)];
    let show = |(screen, tty): &(&str, File)| active.write_all(screen.as_bytes()).and_then(|()| tty.sync());
    median(screens.iter().cycle().take(SWITCHES).map(|screen| timed(REST, || show(screen))))
}

/// The processor time of a second in which nothing is asked, of every process but the measuring ones.
fn idle() -> Result<Duration> {
    let busy = || -> Result<u64> {
        let others =
            processes::list()?.into_iter().filter(|process| !["bench", "hostd"].contains(&&*process.name));
        Ok(others.map(|process| process.time).sum())
    };
    daemon::sleep(Duration::from_secs(1))?;
    let before = busy()?;
    daemon::sleep(Duration::from_secs(IDLE_SECONDS.into()))?;
    Ok(Duration::from_nanos(busy()?.saturating_sub(before)) / IDLE_SECONDS)
}

/// Writes until it is killed.
fn flood(tty: &File, bytes: &[u8]) -> Result<u8> {
    bytes.chunks(CHUNK_BYTES).cycle().try_for_each(|chunk| tty.write_all(chunk)).map(|()| 0)
}

/// The mean time between frames, each of which is one batch to the display.
fn frames() -> Result<Duration> {
    daemon::sleep(REST)?;
    let (before, start) = (display_count("batches")?, now());
    daemon::sleep(Duration::from_secs(1))?;
    let count = display_count("batches")? - before;
    (now() - start).checked_div(count as u32).ok_or(Refusal::invalid("no frame was drawn"))
}

/// The longest time from a key's arrival at tem until the shell's echo of it is in video memory.
fn typing(screen: &str) -> Result<Duration> {
    const TAP_A: &[u8] = b"tap 30\n";
    let keyboard = open("/scheme/tem/keyboard/events", O_WRONLY)?;
    let (tty, text) = (tty(screen)?, format!("/scheme/tem/{screen}/text"));
    let changes = open(&format!("/scheme/tem/{screen}/changes"), O_RDONLY)?;
    let letters = || load(&text).map(|text| text.iter().filter(|&&byte| byte == b'a').count());
    let mut longest = Duration::ZERO;
    for _ in 0..TYPED_KEYS {
        let before = letters()?;
        longest = longest.max(timed(BETWEEN_KEYS, || {
            keyboard.write_all(TAP_A)?;
            while changes.read(&mut [0; 32]).and_then(|_| letters())? == before {}
            tty.sync()
        })?);
    }
    Ok(longest)
}
