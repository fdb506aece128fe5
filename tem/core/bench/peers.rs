//! Feeds each `NAME.vt` of a folder to four emulator cores, and prints their speeds in MB/s.
//!
//!     cargo bench --manifest-path tem/core/bench/Cargo.toml -- FOLDER
//!
//! FOLDER, an absolute path, also holds `size`, the screen's `COLSxROWS`. Each stream goes to a fresh
//! terminal with 1,000 lines of history, 4 KiB at a time. The cores take turns, and each one's best
//! round counts. With a stream's name after FOLDER, only `tem-core` runs, once: for profilers.

use std::error::Error;
use std::hint::black_box;
use std::num::NonZero;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs};

use alacritty_terminal::event::VoidListener;
use alacritty_terminal::term::{Config, Term, test::TermSize};
use alacritty_terminal::vte::ansi::Processor;
use tem_core::{Emulation, Size, Terminal};

const HISTORY: usize = 1000;
const WRITE: usize = 4096;
const ROUNDS: usize = 50;

type Core = fn(Size, &[u8]) -> Duration;
const CORES: [(&str, Core); 4] =
    [("tem-core", tem), ("alacritty_terminal", alacritty), ("vt100", vt100), ("ransid", ransid)];

#[inline(never)]
fn time(stream: &[u8], write: impl FnMut(&[u8])) -> Duration {
    let start = Instant::now();
    stream.chunks(WRITE).for_each(write);
    start.elapsed()
}

fn new_terminal(size: Size) -> Terminal<'static> {
    let mut terminal = Terminal::new(size, Emulation::Vt).expect("the size was checked");
    terminal.set_history_limit(HISTORY).expect("the history is within the limit");
    terminal
}

fn new_vt100(size: Size) -> vt100::Parser {
    let [rows, cols] = [size.rows, size.cols].map(|n| NonZero::new(n as u16).expect("the size was checked"));
    vt100::Parser::new(rows, cols, HISTORY)
}

fn tem(size: Size, stream: &[u8]) -> Duration {
    let mut terminal = new_terminal(size);
    time(stream, |bytes| black_box(&mut terminal).write(bytes, &mut ()))
}

fn alacritty(size: Size, stream: &[u8]) -> Duration {
    let config = Config { scrolling_history: HISTORY, ..Config::default() };
    let mut term = Term::new(config, &TermSize::new(size.cols, size.rows), VoidListener);
    let mut processor: Processor = Processor::new();
    time(stream, |bytes| processor.advance(black_box(&mut term), bytes))
}

fn vt100(size: Size, stream: &[u8]) -> Duration {
    let mut parser = new_vt100(size);
    time(stream, |bytes| black_box(&mut parser).process(bytes))
}

/// Redox's own. It keeps no cells, so its events are only looked at.
fn ransid(size: Size, stream: &[u8]) -> Duration {
    let mut console = ransid::Console::new(size.cols, size.rows);
    time(stream, |bytes| console.write(bytes, |event| _ = black_box(event)))
}

/// A speed means nothing unless the work was done, so the text left must be what a peer leaves.
fn agrees_with_peer(size: Size, stream: &[u8]) -> bool {
    let (mut ours, mut theirs) = (new_terminal(size), new_vt100(size));
    ours.write(stream, &mut ());
    theirs.process(stream);
    let rows = theirs.screen().rows(0, size.cols as u16);
    rows.zip(ours.to_string().lines()).all(|(theirs, ours)| theirs.trim_end() == ours)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = env::args().skip(1).filter(|arg| arg != "--bench");
    let folder = args.next().ok_or("name a folder of workloads, after --")?;
    let read = |path: &Path| fs::read(path).map_err(|error| format!("{}: {error}", path.display()));
    let folder = Path::new(&folder);
    let size: Size = String::from_utf8(read(&folder.join("size"))?)?.trim().parse()?;
    if let Some(name) = args.next() {
        tem(size, &read(&folder.join(name).with_extension("vt"))?);
        return Ok(());
    }

    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "vt"));
    paths.sort();
    println!("MB/s\t{}\ttimes alacritty_terminal", CORES.map(|core| core.0).join("\t"));
    for path in paths {
        let (name, stream) = (path.file_stem().unwrap_or_default().display(), read(&path)?);
        if !agrees_with_peer(size, &stream) {
            return Err(format!("{name}: tem-core and vt100 leave different text").into());
        }
        let mut best = [Duration::MAX; CORES.len()];
        for _ in 0..ROUNDS {
            best = std::array::from_fn(|core| best[core].min(CORES[core].1(size, &stream)));
        }
        let speeds = best.map(|time| stream.len() as f64 / 1e6 / time.as_secs_f64());
        println!(
            "{name}\t{}\t{:.1}",
            speeds.map(|speed| format!("{speed:.0}")).join("\t"),
            speeds[0] / speeds[1]
        );
    }
    Ok(())
}
