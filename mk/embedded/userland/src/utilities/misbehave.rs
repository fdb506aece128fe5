//! `misbehave`: a bad client, to show what the servers withstand.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::time::Duration;

use daemon::file::EventQueue;
use daemon::{File, Invocation, Pages, Result};
use syscall::{O_NONBLOCK, O_RDONLY, O_RDWR, O_STAT, O_WRONLY, TimeSpec};

use super::{USAGE, number, open};
use crate::output::print;

/// The start of a batch of `VIS_*` requests, which gets noise past the display server's first check.
const BATCH_HEADER: &[u8] = b"VIS\x01\0\0\0\0";
/// Smaller blocks come out of the heap, whose growth the kernel allows for longer.
const SMALLEST_BLOCK_BYTES: usize = 256 << 10;
const KEY_PAUSE: Duration = Duration::from_millis(7);

pub(super) fn run(args: &[&str], _: &Invocation) -> Result<u8> {
    match *args {
        ["calls", path, count] => calls(&open(path, O_RDWR)?, number(count)?),
        ["hoard", path] => hoard(path, &mut []),
        ["hoard", "-r", path] => hoard(path, &mut [0]),
        ["hog"] => hog(),
        ["pipes"] => hoard_all(full_pipe),
        ["alarms"] => hoard_all(busy_timer),
        ["random", seed, ref paths @ ..] if !paths.is_empty() => random_requests(number(seed)?, paths),
        ["delays", screen, keys] => delays(screen, number(keys)?),
        _ => Err(USAGE),
    }
    .map(|()| 0)
}

/// A linear congruential generator, so that a run repeats.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }

    fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }
}

/// Each payload is a few requests with random bodies, and then one that is cut short.
fn calls(file: &File, count: u32) -> Result<()> {
    let mut source = Random(1);
    let mut random = || source.below(256) as u8;
    let mut refused = 0;
    for _ in 0..count {
        let mut payload = Vec::from(BATCH_HEADER);
        for _ in 0..random() % 4 {
            let length = random() % 32;
            payload.extend([random() % 32, 0x56, 0, 0, length, 0, 0, 0]);
            payload.extend((0..length).map(|_| random()));
        }
        payload.extend([5, 0x56, 0, 0, random() | 1, random(), random(), random()]);
        let start = if random() < 32 { usize::from(random()) % payload.len() } else { 0 };
        refused += u32::from(file.call(&mut payload[start..], &[random().into(), random().into()]).is_err());
    }
    print(format!("{refused} refused\n"))
}

/// Makes requests of every kind on the files at `paths` and below them, until it is killed.
fn random_requests(seed: u64, paths: &[&str]) -> Result<()> {
    const VALUES: [&str; 16] = [
        "on",
        "off",
        "1",
        "3",
        "2x1",
        "80x25",
        "2048x1024",
        "50000",
        "default",
        "top",
        "bottom",
        "8x8",
        "x",
        "\x1b[6n\x1b#8\x1b[65535b",
        "\x1bc",
        "640x480x8",
    ];
    let mut files: Vec<String> = paths.iter().map(|&path| path.into()).collect();
    let mut listed = 0;
    while let Some(path) = files.get(listed).cloned() {
        let entries = daemon::file::list(&path).unwrap_or_default();
        files.extend(entries.iter().map(|entry| format!("{path}/{}", entry.name)));
        listed += 1;
    }
    print(format!("holding {} paths\n", files.len()))?;
    let mut random = Random(seed);
    let mut buffer = vec![0; 64 << 10];
    let mut handles = VecDeque::new();
    loop {
        let flags = random.pick(&[O_RDONLY, O_WRONLY, O_RDWR, O_STAT]) | O_NONBLOCK;
        let path = random.pick(&files);
        let Ok(file) = File::open(path, flags) else { continue };
        for _ in 0..random.below(4) {
            let limit = 1 << random.below(17);
            let bytes = &mut buffer[..random.below(limit)];
            bytes.fill_with(|| random.below(256) as u8);
            // Most are refused, which is as good.
            let _ = match random.below(6) {
                0 => file.read(bytes),
                1 => file.write(bytes),
                2 => file.call(bytes, &[random.below(8) as u64, random.below(1 << 16) as u64]),
                3 => Pages::map(&file, 0, bytes.len()).map(|pages| pages.len()),
                _ => file.write(random.pick(&VALUES).as_bytes()),
            };
        }
        handles.push_front(file);
        handles.truncate(random.below(32));
    }
}

/// What the others do to one who behaves: presses keys on `screen`, echoes them, and waits for the pixels.
fn delays(screen: &str, keys: usize) -> Result<()> {
    let tty = open(&format!("/scheme/tem/{screen}/tty"), O_RDWR)?;
    let keyboard = open("/scheme/tem/keyboard/events", O_WRONLY)?;
    daemon::file::set("/scheme/tem/active", screen.as_bytes())?;
    let mut delays = Vec::new();
    for _ in 0..keys {
        // From when the key is due, so that the wait for the processor counts too.
        let due = daemon::now() + KEY_PAUSE;
        daemon::sleep(KEY_PAUSE)?;
        keyboard.write_all(b"tap 30")?;
        keyboard.sync()?;
        let mut key = [0];
        tty.read(&mut key)?;
        tty.write_all(&key)?;
        tty.sync()?;
        delays.push(daemon::now().saturating_sub(due));
    }
    delays.sort_unstable();
    let (Some(median), Some(longest)) = (delays.get(keys / 2), delays.last()) else { return Err(USAGE) };
    print(format!("{keys} keys, echoed after {median:.1?} in the median and {longest:.1?} at the longest\n"))
}

/// Each handle also fills `start`, if that has any room.
fn hoard(path: &str, start: &mut [u8]) -> Result<()> {
    hoard_all(|| {
        let file = File::open(path, O_RDONLY)?;
        if !start.is_empty() {
            file.read(start).map_err(|refusal| file.explain(refusal))?;
        }
        Ok(file)
    })
}

fn hoard_all<T>(mut take: impl FnMut() -> Result<T>) -> Result<()> {
    // Made first, so that it can still sleep when nothing more can be opened.
    let queue = EventQueue::new()?;
    let mut taken = Vec::new();
    let refusal = loop {
        match take() {
            Ok(thing) => taken.push(thing),
            Err(refusal) => break refusal,
        }
    };
    hold(&queue, &format!("{} handles: {refusal}", taken.len()))
}

fn full_pipe() -> Result<(File, File)> {
    let (reader, writer) = daemon::file::pipe()?;
    writer.write(&[0; 32 << 10])?;
    Ok((reader, writer))
}

fn busy_timer() -> Result<File> {
    let timer = File::open("/scheme/time/4", O_RDWR)?;
    (0..100).try_for_each(|_| timer.write_all(&TimeSpec { tv_sec: i64::MAX, tv_nsec: 0 }))?;
    Ok(timer)
}

fn hog() -> Result<()> {
    let queue = EventQueue::new()?;
    let mut blocks = Vec::new();
    let mut size = 1 << 30;
    while size >= SMALLEST_BLOCK_BYTES {
        let mut block = Vec::<u8>::new();
        match block.try_reserve_exact(size) {
            Ok(()) => blocks.push(core::hint::black_box(block)),
            Err(_) => size /= 2,
        }
    }
    hold(&queue, &format!("{} KiB", blocks.iter().map(Vec::capacity).sum::<usize>() >> 10))
}

fn hold(queue: &EventQueue, what: &str) -> Result<()> {
    print(format!("holding {what}\n"))?;
    queue.wait(&mut Default::default()).map(drop)
}
