//! `viscons replay`: a file through the emulator core, and the screen that it leaves.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::{Value, json};
use tem_core::{Attrs, Cell, Color, Emulation, Host, Size, Terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The screen's size
    #[arg(long, value_name = "COLSxROWS")]
    size: Size,
    /// The emulation: vt, sun or dumb
    #[arg(long, default_value = "vt")]
    emul: Emulation,
    /// The text alone, or also the cursor and each cell's style
    #[arg(long, default_value = "text")]
    format: Format,
    /// What a program wrote to its terminal; - is the standard input
    file: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

const ATTRIBUTE_NAMES: [(Attrs, &str); 8] = [
    (Attrs::BOLD, "bold"),
    (Attrs::FAINT, "faint"),
    (Attrs::ITALIC, "italic"),
    (Attrs::UNDERLINE, "underline"),
    (Attrs::BLINK, "blink"),
    (Attrs::REVERSE, "reverse"),
    (Attrs::CONCEAL, "conceal"),
    (Attrs::STRIKE, "strike"),
];

/// A terminal whose program is gone: replies go nowhere, and the width may change.
struct Replay(Terminal<'static>);

struct AnyWidth;

impl Host for AnyWidth {
    fn allow_resize(&mut self, _: Size) -> bool {
        true
    }
}

impl Write for Replay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes, &mut AnyWidth);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn run(args: Args) -> Result<u8> {
    let cannot_read = || format!("cannot read {}", args.file.display());
    let mut input: Box<dyn Read> = match args.file.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(File::open(&args.file).with_context(cannot_read)?),
    };
    let mut replay = Replay(Terminal::new(args.size, args.emul)?);
    io::copy(&mut input, &mut replay).with_context(cannot_read)?;

    let mut out = io::BufWriter::new(io::stdout().lock());
    let printed = match args.format {
        Format::Text => write!(out, "{}", replay.0),
        Format::Json => write_json(&replay.0, &mut out),
    };
    match printed.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot print the screen")
        }
        _ => Ok(0),
    }
}

/// Writes a row at a time, since the largest screen is too much to hold as JSON values.
fn write_json(terminal: &Terminal<'_>, out: &mut impl Write) -> io::Result<()> {
    let (Size { cols, rows }, cursor) = (terminal.size(), terminal.cursor());
    let cursor = json!({ "row": cursor.row, "col": cursor.col, "visible": cursor.visible });
    let lines: Value = (0..rows).map(|row| terminal.row_text(&terminal.row(row)).to_string()).collect();
    write!(out, r#"{{"cols":{cols},"rows":{rows},"cursor":{cursor},"lines":{lines},"cells":["#)?;
    for row in 0..rows {
        let cells: Value = (0..cols).map(|col| cell_json(terminal, terminal.row(row).cell(col))).collect();
        write!(out, "{}{cells}", if row == 0 { "" } else { "," })?;
    }
    writeln!(out, "]}}")
}

fn cell_json(terminal: &Terminal<'_>, cell: Cell) -> Value {
    let style = cell.style();
    let attrs: Value =
        ATTRIBUTE_NAMES.iter().filter(|attr| style.attrs().contains(attr.0)).map(|attr| attr.1).collect();
    let ch = if cell.is_wide_tail() { String::new() } else { terminal.cluster(cell).to_string() };
    json!({ "ch": ch, "fg": color_json(style.fg()), "bg": color_json(style.bg()), "attrs": attrs })
}

fn color_json(color: Color) -> Value {
    match color {
        Color::Default => "default".into(),
        Color::Indexed(index) => index.into(),
        Color::Rgb(rgb) => format!("#{:06x}", rgb.to_u32()).into(),
    }
}
