//! A screen's content in the forms that can be read.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::ops::Range;

use daemon::{Refusal, Result};
use syscall::EOVERFLOW;
use tem_core::{Attrs, Cell, Color, Size, Style};

use super::Screen;
use crate::buffer::Buffer;
use crate::{refusals, values};

/// The magic, the version, and the number of header bytes that follow.
const DUMP_HEADER: &[u8] = b"SCRSHOT_\x01\x02";

pub(crate) fn text(screen: &Screen) -> Result<Vec<u8>> {
    let mut text = Buffer::default();
    write!(text, "{}", screen.terminal());
    text.finish()
}

/// The next few lines of history, or nothing at its end. All of it at once could hold up the console.
pub(crate) fn scrollback(screen: &Screen, unread: &mut Option<Range<u64>>) -> Result<Vec<u8>> {
    const LINES_AT_ONCE: u64 = 64;
    let terminal = screen.terminal();
    let first = terminal.lines().start;
    let history = first..first + terminal.history_len() as u64;
    let unread = unread.get_or_insert(history.clone());
    let start = unread.start.max(first);
    unread.start = (start + LINES_AT_ONCE).min(unread.end).min(history.end).max(start);
    let mut text = Buffer::default();
    terminal
        .visit_lines(start..unread.start, &mut |row| writeln!(text, "{}", terminal.row_text(&row)))
        .map_err(refusals::of_terminal)?;
    text.finish()
}

pub(crate) fn dump(screen: &Screen) -> Result<Vec<u8>> {
    let terminal = screen.terminal();
    let size @ Size { cols, rows } = terminal.size();
    let (Ok(width), Ok(height)) = (u8::try_from(cols), u8::try_from(rows)) else {
        return Err(Refusal::new(
            EOVERFLOW,
            format!("a dump holds at most 255x255 cells; the screen has {size}"),
        ));
    };
    let mut dump = Buffer::default();
    dump.push(DUMP_HEADER);
    dump.push(&[width, height]);
    for row in (0..rows).map(|row| terminal.row(row)) {
        for cell in (0..cols).map(|col| with_reverse_colors(row.cell(col), screen.settings().reverse)) {
            let cell = tem_draw::dump_cell(cell, terminal.palette());
            dump.push(&[cell.glyph, cell.attribute]);
        }
    }
    dump.finish()
}

fn with_reverse_colors(cell: Cell, reverse: Option<(Color, Color)>) -> Cell {
    let style = cell.style();
    let applies = style.attrs().contains(Attrs::REVERSE)
        && (style.fg(), style.bg()) == (Color::Default, Color::Default);
    let Some((foreground, background)) = reverse.filter(|_| applies) else { return cell };
    let ch = if cell.is_wide_tail() { ' ' } else { cell.ch() };
    let plain = Cell::new(ch, Style::new(foreground, background, style.attrs() - Attrs::REVERSE));
    cell.marks().fold(plain, Cell::with_mark)
}

pub(crate) fn cells(screen: &Screen) -> Result<Vec<u8>> {
    let terminal = screen.terminal();
    let Size { cols, rows } = terminal.size();
    let cursor = terminal.cursor();
    let mut report = Buffer::default();
    let visibility = if cursor.visible { "visible" } else { "hidden" };
    write!(report, "screen {cols} {rows} cursor {} {} {visibility}", cursor.col, cursor.row);
    for number in 0..rows {
        let row = terminal.row(number);
        let mut style = None;
        let is_empty = |&col: &usize| row.cell(col).is_erased() && row.cell(col).style() == Style::PLAIN;
        for col in 0..cols - (0..cols).rev().take_while(is_empty).count() {
            let cell = row.cell(col);
            if style.replace(cell.style()) != Some(cell.style()) {
                write!(report, "\n{number}\t{col}\t{}\t", describe(cell.style()));
            }
            if !cell.is_wide_tail() {
                write!(report, "{}", terminal.cluster(cell));
            }
        }
    }
    report.push(b"\n");
    report.finish()
}

fn describe(style: Style) -> String {
    let color = |color| match color {
        Color::Indexed(index) => index.to_string(),
        other => values::show_color(other),
    };
    let overline = style.attrs().contains(Attrs::OVERLINE).then_some("overline");
    let attributes = values::attribute_names(style.attrs()).chain(overline).collect::<Vec<_>>().join(",");
    let attributes = if attributes.is_empty() { "-" } else { &attributes };
    format!("{}\t{}\t{attributes}", color(style.fg()), color(style.bg()))
}

/// A screen's `status`. The counters would tell others when its user types, so they are left out for those.
pub(crate) fn status(screen: &Screen, is_taken: bool, with_counters: bool) -> String {
    let layout = screen.layout();
    let (width, height) = layout.cell();
    let mut lines = vec![
        format!("size: {}", layout.size),
        format!("cell: {width}x{height}"),
        format!("font: {}", layout.font.name()),
        format!("mode: {}", values::show_or(layout.mode, "none")),
        format!("emul: {}", screen.settings().emulation),
        format!("head: {}", screen.settings().head),
        format!("owner: {}", screen.owner()),
        format!("open: {}", screen.open_ttys()),
        format!("taken: {}", if is_taken { "yes" } else { "no" }),
    ];
    if with_counters {
        lines.push(format!("history: {}", screen.terminal().history_len()));
        lines.push(format!("unknown: {}", screen.terminal().unknown_sequences()));
    }
    values::lines(lines)
}
