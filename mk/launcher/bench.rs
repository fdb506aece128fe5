//! `viscons bench`: times the console from inside the guest, and checks what it drew.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use tem_core::{Emulation, Size, Terminal};

use crate::bench_redox::{self, Workloads};
use crate::guest::Guest;
use crate::image::{self, Image};
use crate::iso;
use crate::options::Options;
use crate::qemu::Display;

/// The screen that is timed, the one it is switched with, and one that stays empty.
const SCREEN: u8 = 3;
const OTHER: u8 = 4;
const EMPTY: u8 = 5;
/// One with a shell, to type at.
const SHELL: u8 = 2;
const SCREENS: u8 = 12;

const LINES: usize = 200;
const LINE_LETTERS: usize = 80;
const KEYS: usize = 75;
const DAEMONS: &str = "cat /scheme/viscond/status";
const FOLDER: &str = "/scheme/initfs/bench";
/// A guest that is asked whether it still runs is disturbed, so it is asked seldom.
const TIMEOUT_SECONDS: u32 = 600;

#[derive(clap::Args)]
#[command(mut_arg("headless", |arg| arg.hide(true)))]
pub(crate) struct Args {
    #[command(flatten)]
    options: Options,
    /// Run only this row; repeatable. flood-frame, flood-key, memory and memory-supervisor run only when named
    #[arg(long = "row", value_name = "NAME")]
    rows: Vec<String>,
    /// Lines of history for the screens, in place of the default
    #[arg(long, value_name = "LINES")]
    history: Option<u32>,
    /// Boot by GRUB, and draw on the frame that it sets up, which cannot pan
    #[arg(long, conflicts_with = "environment")]
    boot_framebuffer: bool,
    /// Give every screen this setting, as in font=8x16; repeatable
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse_setting)]
    settings: Vec<(String, String)>,
    /// Add a column, stored, with the bytes that went to video memory
    #[arg(long)]
    stored: bool,
    /// A folder of workloads, NAME.vt and NAME.writes, and a file `size` with the COLSxROWS that they are made for
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

fn parse_setting(text: &str) -> Result<(String, String)> {
    let is_plain = |part: &str| !part.is_empty() && !part.contains(['\'', '/', '\n']);
    let parts = text.split_once('=').filter(|(name, value)| is_plain(name) && is_plain(value));
    parts
        .map(|(name, value)| (name.into(), value.into()))
        .context("expected NAME=VALUE, without quotes or slashes")
}

/// What a row comes to.
#[derive(Default)]
struct Figures {
    bytes: usize,
    ns: u64,
    stored: u64,
    /// How many batches the display had taken when the clock stopped.
    batches: u64,
}

enum Row {
    Stream(Vec<u8>),
    /// Writes that are each drawn, with a NUL between two.
    Writes(Vec<u8>),
    Line,
    Echo,
    Switch,
    /// With this shell line in effect.
    Idle(String),
    /// The mean time between two frames while the shown screen is flooded.
    FloodFrame,
    /// The longest that a key takes to be echoed while another screen is flooded.
    FloodKey,
    /// What these processes hold once every screen has been flooded.
    Memory(&'static [&'static str]),
}

/// The rows that the Linux baseline has too, but for the last.
fn standard_rows() -> [(&'static str, Row); 6] {
    let cursor = |style| format!("echo {style} > /scheme/tem/{SCREEN}/cursor");
    [
        ("line", Row::Line),
        ("echo", Row::Echo),
        ("switch", Row::Switch),
        ("idle-steady", Row::Idle(cursor("steady"))),
        ("idle-blink", Row::Idle(cursor("blink"))),
        ("idle-blanked", Row::Idle(cursor("blink") + " && echo on > /scheme/tem/blanked")),
    ]
}

const EXTRA_ROWS: [(&str, Row); 4] = [
    ("flood-frame", Row::FloodFrame),
    ("flood-key", Row::FloodKey),
    ("memory", Row::Memory(&["vesad", "ps2d", "tem"])),
    ("memory-supervisor", Row::Memory(&["viscond"])),
];

pub(crate) fn run(args: Args) -> Result<u8> {
    let Args { mut options, rows: chosen, history, boot_framebuffer, mut settings, stored, folder } = args;
    options.check()?;
    options.timeout.get_or_insert(TIMEOUT_SECONDS);
    options.skip_idle_time = true;

    let mut rows = workloads(&folder).with_context(|| folder.display().to_string())?;
    let Some((_, Row::Stream(flood))) = rows.first() else {
        bail!("there is no workload, NAME.vt, in {}", folder.display())
    };
    let flood = flood.clone();
    if let Some(image) = options.redox.clone() {
        ensure!(
            history.is_none() && !boot_framebuffer && settings.is_empty() && !stored,
            "with --redox, bench takes only --row and the options of boot"
        );
        let size = fs::read_to_string(folder.join("size")).ok();
        let mut workloads = Workloads { lines: lines(), size, ..Workloads::default() };
        for (name, row) in rows {
            match row {
                Row::Stream(bytes) => workloads.streams.push((name, bytes)),
                Row::Writes(bytes) => workloads.writes.push((name, bytes)),
                _ => {}
            }
        }
        return bench_redox::run(&image, options, workloads, &chosen);
    }
    rows.extend(standard_rows().map(|(name, row)| (name.to_owned(), row)));
    if !chosen.is_empty() {
        rows.extend(EXTRA_ROWS.map(|(name, row)| (name.to_owned(), row)));
        let names: Vec<_> = rows.iter().map(|(name, _)| name.clone()).collect();
        if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
            bail!("--row {unknown}: the rows are {}", names.join(", "));
        }
        rows.retain(|(name, _)| chosen.contains(name));
    }

    let mut image = Image::new(&options)?;
    for (index, (_, row)) in rows.iter().enumerate() {
        if let Row::Stream(bytes) | Row::Writes(bytes) = row {
            image.add(&format!("bench/{index}"), bytes.clone())?;
        }
    }
    image.add("bench/flood", flood)?;
    image.add("bench/lines", lines())?;
    image.add("bench/keys", vec![b'H'; KEYS])?;
    image.add("bench/letters", letters())?;

    let boot = if boot_framebuffer {
        let disc = tempfile::NamedTempFile::new()?;
        iso::write(&image, options.mode()?, 0, disc.path())?;
        iso::boot(disc.path())?
    } else {
        image.into_boot()?
    };
    let mut guest = Guest::start(&options, &boot, Display::None)?;
    settings.extend(history.map(|lines| ("history".into(), lines.to_string())));
    let outcome = Bench::prepare(&mut guest, &folder, &settings).and_then(|mut bench| {
        writeln!(io::stdout(), "workload\tbytes\tns{}", if stored { "\tstored" } else { "" })?;
        for (index, (name, row)) in rows.iter().enumerate() {
            let figures = bench.measure(index, row).with_context(|| name.clone())?;
            let last = if stored { format!("\t{}", figures.stored) } else { String::new() };
            writeln!(io::stdout(), "{name}\t{}\t{}{last}", figures.bytes, figures.ns)?;
        }
        Ok(0)
    });
    guest.finish(outcome)
}

fn workloads(folder: &Path) -> Result<Vec<(String, Row)>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    let has = |path: &Path, wanted: &str| path.extension().is_some_and(|extension| extension == wanted);
    paths.retain(|path| has(path, "vt") || has(path, "writes"));
    paths.sort_by_key(|path| (has(path, "writes"), path.clone()));
    let workload = |path: &PathBuf| {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().replace(char::is_control, "?");
        let bytes = image::read(path)?;
        Ok((name, if has(path, "vt") { Row::Stream(bytes) } else { Row::Writes(bytes) }))
    };
    paths.iter().map(workload).collect()
}

/// Enough random letters for two of the largest screens. A console may skip cells that do not change.
fn letters() -> Vec<u8> {
    let states = std::iter::successors(Some(1_u32), |state| {
        Some(state.wrapping_mul(1664525).wrapping_add(1013904223))
    });
    states.skip(1).take(1 << 20).map(|state| b'a' + ((state >> 16) % 26) as u8).collect()
}

fn lines() -> Vec<u8> {
    letters().chunks(LINE_LETTERS).take(LINES).flat_map(|line| [line, b"\r\n"].concat()).collect()
}

fn on_every_screen(command: impl Fn(u8) -> String) -> String {
    (1..=SCREENS).map(command).collect::<Vec<_>>().join(" && ")
}

struct Bench<'a> {
    guest: &'a mut Guest,
    size: Size,
    /// The supervisor's report at the start.
    daemons: Vec<u8>,
}

impl<'a> Bench<'a> {
    fn prepare(guest: &'a mut Guest, folder: &Path, settings: &[(String, String)]) -> Result<Self> {
        guest.wait_for_boot()?;
        // While the guest waits for the launcher its clock may leap, as far as the time to blank.
        guest.output(&format!("echo off > /scheme/tem/blank && echo {SCREEN} > /scheme/tem/active"))?;
        for (name, value) in settings {
            guest.output(&on_every_screen(|screen| {
                format!("echo '{value}' > '/scheme/tem/{screen}/{name}'")
            }))?;
        }
        let size = String::from_utf8(guest.output(&format!("cat /scheme/tem/{SCREEN}/size"))?)?;
        if let Ok(wanted) = fs::read_to_string(folder.join("size")) {
            let (wanted, size) = (wanted.trim(), size.trim());
            ensure!(wanted == size, "the workloads are made for {wanted} cells, but this mode has {size}");
        }
        let size = crate::bridge::parse_size(size.as_bytes())?;
        let daemons = guest.output(DAEMONS)?;
        Ok(Self { guest, daemons, size: Size::new(size.cols.into(), size.rows.into()) })
    }

    fn measure(&mut self, index: usize, row: &Row) -> Result<Figures> {
        let (cols, rows) = (self.size.cols, self.size.rows);
        let tty = |screen| format!("/scheme/tem/{screen}/tty");
        let reset = |screen| {
            format!(r"echo -ne '\ec' > {} && echo steady > /scheme/tem/{screen}/cursor && ", tty(screen))
        };
        // What comes before the timed command, that command, its bytes, and all that the screen has then been sent.
        let (before, command, bytes, sent) = match row {
            Row::Stream(stream) => {
                (String::new(), format!("stream {SCREEN} {FOLDER}/{index}"), stream.len(), stream.clone())
            }
            Row::Writes(writes) => {
                (String::new(), format!("writes {SCREEN} {FOLDER}/{index}"), writes.len(), writes.clone())
            }
            Row::Line => {
                let rounds = rows.div_ceil(LINES);
                let before = format!("repeat {rounds} 'cat {FOLDER}/lines' > {} && ", tty(SCREEN));
                (before, format!("lines {SCREEN} {FOLDER}/lines"), lines().len(), lines().repeat(rounds + 1))
            }
            Row::Echo => (String::new(), format!("keys {SCREEN} {FOLDER}/keys"), 1, vec![b'H'; KEYS]),
            Row::Switch => {
                let fill = |screen, count| format!("head -c {count} {FOLDER}/letters > {} && ", tty(screen));
                let before = fill(SCREEN, cols * rows) + &reset(OTHER) + &fill(OTHER, 2 * cols * rows);
                (before, format!("switch {SCREEN} {OTHER}"), 0, letters()[..cols * rows].to_vec())
            }
            Row::FloodFrame => return self.under_flood(SCREEN, "frames"),
            Row::FloodKey => return self.under_flood(SHELL, &format!("typing {SHELL}")),
            Row::Memory(names) => return self.memory(names),
            Row::Idle(setting) => {
                return self.time(&format!("{}{setting} && bench idle", reset(SCREEN)));
            }
        };
        let figures = self.time(&format!("{}{before}sync && bench {command}", reset(SCREEN)))?;
        self.check(&sent, figures.batches)?;
        Ok(Figures { bytes, ..figures })
    }

    fn under_flood(&mut self, shown: u8, command: &str) -> Result<Figures> {
        let start = format!("echo {shown} > /scheme/tem/active; bench flood {SCREEN} {FOLDER}/flood &");
        // If the flood has ended early, there is nothing to kill, and the line fails.
        let figures = self.time(&format!("{start} bench {command} && kill $!"))?;
        self.guest.output(&format!("echo {SCREEN} > /scheme/tem/active"))?;
        Ok(figures)
    }

    fn memory(&mut self, names: &[&str]) -> Result<Figures> {
        let fill = |screen| {
            format!(
                "echo {screen} > /scheme/tem/active && cat {FOLDER}/flood > /scheme/tem/{screen}/tty && sync"
            )
        };
        let table = String::from_utf8(self.guest.output(&(on_every_screen(fill) + " && ps -l"))?)?;
        let rows: Vec<Vec<_>> = table.lines().map(|line| line.split_whitespace().collect()).collect();
        let column = rows.first().and_then(|headings| headings.iter().position(|&heading| heading == "KIB"));
        let column = column.context("the guest lists no memory")?;
        let chosen = rows.iter().filter(|row| row.last().is_some_and(|name| names.contains(name)));
        let kibibytes = chosen.map(|row| row[column].parse::<usize>()).sum::<Result<usize, _>>()?;
        Ok(Figures { bytes: kibibytes * 1024, ..Figures::default() })
    }

    fn time(&mut self, line: &str) -> Result<Figures> {
        let report = String::from_utf8(self.guest.output(line)?)?;
        let numbers: Result<Vec<u64>, _> = report.split_whitespace().map(str::parse).collect();
        match numbers.as_deref() {
            Ok(&[ns]) => Ok(Figures { ns, ..Figures::default() }),
            Ok(&[ns, stored, batches]) => Ok(Figures { bytes: 0, ns, stored, batches }),
            _ => bail!("the guest gave no time"),
        }
    }

    /// Checks the pixels that `batches` have left against a full repaint of the text, and that text against what
    /// the emulator makes of `sent` on the host.
    fn check(&mut self, sent: &[u8], batches: u64) -> Result<()> {
        let timed = self.guest.machine.picture()?;
        let stats = String::from_utf8(self.guest.output("cat /scheme/visual/0/stats")?)?;
        let is_as_timed = stats.lines().any(|line| line == format!("batches {batches}"));
        ensure!(is_as_timed, "drawing went on after the clock stopped");
        ensure!(self.guest.output(DAEMONS)? == self.daemons, "a daemon has been restarted");
        let show = |screen| format!("echo {screen} > /scheme/tem/active && sync");
        self.guest.output(&show(EMPTY))?;
        let empty = self.guest.machine.picture()?;
        self.guest.output(&show(SCREEN))?;

        let mut terminal = Terminal::new(self.size, Emulation::Vt)?;
        terminal.write(sent, &mut ());
        let expected =
            (0..self.size.rows).map(|row| format!("{}\n", terminal.display_row(row))).collect::<String>();
        let text = self.guest.output(&format!("cat /scheme/tem/{SCREEN}/text"))?;
        ensure!(text == expected.as_bytes(), "the screen does not hold the expected text");
        ensure!(timed != empty || expected.trim().is_empty(), "the text was not drawn");
        // A VGA blinks its cursor by itself, so the repaint is looked at through a whole period.
        for _ in 0..20 {
            if self.guest.machine.picture()? == timed {
                return Ok(());
            }
            self.guest.output("sleep 0.07")?;
        }
        bail!("when the clock stopped, the pixels differed from a full repaint")
    }
}
