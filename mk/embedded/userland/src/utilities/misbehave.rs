//! `misbehave`: a bad client, to show what the servers withstand.

use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{File, Invocation, Result};
use syscall::{O_RDONLY, O_RDWR};

use super::{USAGE, number, open};
use crate::output::print;

/// The start of a batch of `VIS_*` requests, which gets noise past the display server's first check.
const BATCH_HEADER: &[u8] = b"VIS\x01\0\0\0\0";
/// Smaller blocks come out of the heap, whose growth the kernel allows for longer.
const SMALLEST_BLOCK_BYTES: usize = 256 << 10;

pub(super) fn run(args: &[&str], _: &Invocation) -> Result<u8> {
    match *args {
        ["calls", path, count] => calls(&open(path, O_RDWR)?, number(count)?),
        ["hoard", path] => hoard(path, &mut []),
        ["hoard", "-r", path] => hoard(path, &mut [0]),
        ["hog"] => hog(),
        _ => Err(USAGE),
    }
    .map(|()| 0)
}

/// Each payload is a few requests with random bodies, and then one that is cut short.
fn calls(file: &File, count: u32) -> Result<()> {
    let mut state = 1u64;
    let mut random = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 56) as u8
    };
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

/// Each handle also fills `start`, if that has any room.
fn hoard(path: &str, start: &mut [u8]) -> Result<()> {
    let mut files = Vec::new();
    let mut take = || {
        let file = File::open(path, O_RDONLY)?;
        if !start.is_empty() {
            file.read(start).map_err(|refusal| file.explain(refusal))?;
        }
        Result::<File>::Ok(file)
    };
    loop {
        match take() {
            Ok(file) => files.push(file),
            Err(refusal) => return hold(&format!("{} handles: {refusal}", files.len())),
        }
    }
}

fn hog() -> Result<()> {
    let mut blocks = Vec::new();
    let mut size = 1 << 30;
    while size >= SMALLEST_BLOCK_BYTES {
        let mut block = Vec::<u8>::new();
        match block.try_reserve_exact(size) {
            Ok(()) => blocks.push(core::hint::black_box(block)),
            Err(_) => size /= 2,
        }
    }
    hold(&format!("{} KiB", blocks.iter().map(Vec::capacity).sum::<usize>() >> 10))
}

fn hold(what: &str) -> Result<()> {
    print(format!("holding {what}\n"))?;
    daemon::sleep(Duration::from_secs(u32::MAX.into()))
}
