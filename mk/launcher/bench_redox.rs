//! `viscons bench --redox`: the same rows on Redox, once on our console and once on the stock one.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, bail, ensure};
use serde_json::json;
use tem_core::{Emulation, Size, Terminal};
use viscons_redox::Replace;

use crate::guest::Guest;
use crate::options::Options;
use crate::qemu::Display;

/// The one screen that the stock console has.
const TTY: &str = "/scheme/fbcon/2";
const TIME: &str = "/usr/lib/viscons/viscons-session time";
const STOCK: Replace = Replace { fbcond: false, vesad: false, ps2d: false };
/// The user, added to the copy of the image, whose login shell times the rows that need a pty. The name is one key.
const USER: &str = "q";
const PROCESSES: &str = "cat < /scheme/proc/ps";
/// Under a flood the stock console takes minutes.
const PATIENCE: Duration = Duration::from_secs(900);

enum Row {
    Stream(Vec<u8>),
    Writes(Vec<u8>),
    Line(Vec<u8>),
    Echo,
    /// Timed in a login session, under its own name.
    InSession,
}

impl Row {
    fn file(&self) -> Option<&[u8]> {
        match self {
            Self::Stream(bytes) | Self::Writes(bytes) | Self::Line(bytes) => Some(bytes),
            Self::Echo | Self::InSession => None,
        }
    }
}

/// The text that is timed.
#[derive(Default)]
pub(crate) struct Workloads {
    /// By name.
    pub(crate) streams: Vec<(String, Vec<u8>)>,
    /// Likewise, with a NUL between two writes.
    pub(crate) writes: Vec<(String, Vec<u8>)>,
    /// Those of the row `line`.
    pub(crate) lines: Vec<u8>,
    /// The `COLSxROWS` that they are made for, if that is known.
    pub(crate) size: Option<String>,
}

/// Prints the rows that are `chosen`, or all, with the stock console's time in a fourth column.
pub(crate) fn run(image: &Path, mut options: Options, workloads: Workloads, chosen: &[String]) -> Result<u8> {
    ensure!(options.replace.is_none_or(|replace| replace.fbcond), "bench times tem: add fbcond to --replace");
    let Workloads { streams, writes, lines, size } = workloads;
    let mut rows: Vec<_> = streams.into_iter().map(|(name, bytes)| (name, Row::Stream(bytes))).collect();
    rows.extend(writes.into_iter().map(|(name, bytes)| (name, Row::Writes(bytes))));
    let fixed = [("line", Row::Line(lines)), ("echo", Row::Echo), ("shell-echo", Row::InSession)];
    rows.extend(fixed.map(|(name, row)| (name.to_owned(), row)));
    if !chosen.is_empty() {
        rows.extend(["flood-lines", "flood-bulk"].map(|name| (name.to_owned(), Row::InSession)));
    }
    let names: Vec<_> = rows.iter().map(|(name, _)| name.clone()).collect();
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
        bail!("--row {unknown}: the rows on Redox are {}", names.join(", "));
    }
    rows.retain(|(name, _)| chosen.is_empty() || chosen.contains(name));

    let folder = tempfile::tempdir()?;
    for (index, (_, row)) in rows.iter().enumerate() {
        if let Some(bytes) = row.file() {
            let path = folder.path().join(format!("bench-{index}"));
            fs::write(&path, bytes)?;
            options.files.push(path);
        }
    }
    let ours = measure(image, &options, &rows, |guest| Ok(Some(screen_size(guest, size.as_deref())?)))?;
    (options.replace, options.config, options.screenshot) = (Some(STOCK), None, None);
    let stock = measure(image, &options, &rows, |_| Ok(None)).context("on the stock console");

    // A flood can starve the stock console for good, and our own times are still of use then.
    writeln!(io::stdout(), "workload\tbytes\tns\tstock-ns")?;
    for (index, ((name, row), ours)) in rows.iter().zip(ours).enumerate() {
        let bytes = row.file().map_or(usize::from(name.ends_with("echo")), <[u8]>::len);
        let stock = stock.as_ref().map_or("-".into(), |times| times[index].to_string());
        writeln!(io::stdout(), "{name}\t{bytes}\t{ours}\t{stock}")?;
    }
    stock.map(|_| 0)
}

/// Shows tem's screen 2, and returns its size.
fn screen_size(guest: &mut Guest, wanted: Option<&str>) -> Result<Size> {
    let size = guest
        .output("echo off > /scheme/tem/blank && echo 2 > /scheme/tem/active && cat /scheme/tem/2/size")?;
    let size = str::from_utf8(&size)?.trim();
    if let Some(wanted) = wanted.map(str::trim) {
        ensure!(wanted == size, "the workloads are made for {wanted} cells, but this mode has {size}");
    }
    Ok(size.parse()?)
}

/// Boots, and returns each row's nanoseconds. `prepare` gives the screen's size where its text can be checked.
fn measure(
    image: &Path,
    options: &Options,
    rows: &[(String, Row)],
    prepare: impl FnOnce(&mut Guest) -> Result<Option<Size>>,
) -> Result<Vec<u64>> {
    let mut guest = Guest::start(options, &crate::redox::boot(image, options, false)?, Display::None)?;
    let mut times = Vec::new();
    let outcome = guest.wait_for_boot().and_then(|()| {
        let size = prepare(&mut guest)?;
        // These are the last rows, but run first: a workload's replies would be typed at the login prompt.
        let (direct, others) = rows.split_at(rows.partition_point(|(_, row)| !matches!(row, Row::InSession)));
        let last_times = in_session(&mut guest, others)?;
        for (index, (name, row)) in direct.iter().enumerate() {
            times.push(time(&mut guest, index, row, size).with_context(|| name.clone())?);
        }
        times.extend(last_times);
        Ok(0)
    });
    guest.finish(outcome).map(|_| times)
}

fn time(guest: &mut Guest, index: usize, row: &Row, size: Option<Size>) -> Result<u64> {
    let file = format!("/scheme/initfs/files/bench-{index}");
    let (answer, sent) = match row {
        Row::Stream(bytes) => (guest.output(&format!("{TIME} {TTY} {file}"))?, Some(bytes.clone())),
        Row::Writes(bytes) => (guest.output(&format!("{TIME} writes {TTY} {file}"))?, Some(bytes.clone())),
        Row::Line(bytes) => (guest.output(&format!("{TIME} lines {TTY} {file}"))?, Some(bytes.repeat(2))),
        _ => (guest.output(&format!("{TIME} echo {TTY}"))?, None),
    };
    if let Some((size, sent)) = size.zip(sent) {
        let mut terminal = Terminal::new(size, Emulation::Vt)?;
        terminal.write(&sent, &mut ());
        let expected: String = (0..size.rows).map(|row| format!("{}\n", terminal.display_row(row))).collect();
        let text = guest.output("cat /scheme/tem/2/text")?;
        ensure!(text == expected.as_bytes(), "the screen does not hold the expected text");
    }
    str::from_utf8(&answer)?.trim().parse().context("the guest gave no time")
}

/// Logs a user in at the keyboard, so that the timing runs on the very pty of a session.
fn in_session(guest: &mut Guest, rows: &[(String, Row)]) -> Result<Vec<u64>> {
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let commands: String = rows.iter().map(|(name, _)| format!("{TIME} {name} >> /tmp/times; ")).collect();
    for line in [
        format!("echo '{USER};64000;64000;{USER};/tmp;/tmp/shell' >> /etc/passwd"),
        format!("echo '{USER};' >> /etc/shadow"),
        "echo '#!/usr/bin/ion' > /tmp/shell && touch /tmp/times && chmod 777 /tmp/shell /tmp/times".into(),
        // The session then stays, so that no new prompt disturbs the other rows.
        format!("echo '{commands}echo end >> /tmp/times; cat > /scheme/null' >> /tmp/shell"),
    ] {
        guest.output(&line)?;
    }
    // One is on the serial port. Keys that come before the other has started would be lost.
    wait_for(guest, PROCESSES, |table| table.matches("login").count() >= 2).context("no login prompt")?;
    guest.output("sleep 1")?;
    for name in [USER, "ret"] {
        let key = |down| json!({ "type": "key", "data": { "down": down, "key": { "type": "qcode", "data": name } } });
        guest.machine.monitor("input-send-event", json!({ "events": [key(true), key(false)] }))?;
    }
    // Asked seldom, since each question disturbs a sample or two.
    let answer = wait_for(guest, "sleep 2; cat /tmp/times", |text| text.ends_with("end\n"))?;
    let times: Vec<_> = answer.lines().map_while(|line| line.parse().ok()).collect();
    ensure!(times.len() == rows.len(), "a row has failed in the session: --screenshot shows why");
    Ok(times)
}

fn wait_for(guest: &mut Guest, line: &str, holds: impl Fn(&str) -> bool) -> Result<String> {
    let started = Instant::now();
    loop {
        let output = String::from_utf8(guest.output(line)?)?;
        if holds(&output) {
            return Ok(output);
        }
        ensure!(started.elapsed() < PATIENCE, "`{line}` never gave what was awaited");
        thread::sleep(Duration::from_millis(100));
    }
}
