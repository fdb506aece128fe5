//! `watch` and `send`: a screen reader in small.
//!
//! Wait on `changes`, read `cells`, say what is new, and type through `keys`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use tem_settings::{Grammar, Word};

use super::arguments::Arguments;
use crate::console::{Console, console_file, screen_file};
use crate::error::{Context, Error, Quoted, Result, bail, error};
use crate::format::json::Json;
use crate::syntax;
use crate::system::Stream;

/// Neighbouring cells in one style.
#[derive(PartialEq)]
struct Run {
    column: usize,
    foreground: String,
    background: String,
    attributes: String,
    text: String,
}

#[derive(Default, PartialEq)]
struct Cursor {
    row: usize,
    column: usize,
    visible: bool,
}

#[derive(Default)]
struct Picture {
    columns: usize,
    cursor: Option<Cursor>,
    rows: Vec<Vec<Run>>,
}

impl Picture {
    fn parse(cells: &str) -> Option<Self> {
        let mut lines = cells.lines();
        let heading: Vec<&str> = lines.next()?.split(' ').collect();
        let ["screen", columns, rows, "cursor", column, row, visibility] = heading[..] else { return None };
        let cursor =
            Cursor { row: row.parse().ok()?, column: column.parse().ok()?, visible: visibility == "visible" };
        let rows = (0..rows.parse::<u16>().ok()?).map(|_| Vec::new()).collect();
        let mut picture = Self { columns: columns.parse().ok()?, cursor: Some(cursor), rows };
        for line in lines {
            let fields: Vec<&str> = line.splitn(6, '\t').collect();
            let [row, column, foreground, background, attributes, text] = fields[..] else { return None };
            picture.rows.get_mut(row.parse::<usize>().ok()?)?.push(Run {
                column: column.parse().ok()?,
                foreground: foreground.into(),
                background: background.into(),
                attributes: attributes.into(),
                text: text.into(),
            });
        }
        Some(picture)
    }

    /// The rows that differ from those of `before`; of a first picture, those with anything on them.
    fn changed_rows<'a>(&'a self, before: &'a Self) -> impl Iterator<Item = (usize, &'a [Run])> {
        let changed = |(row, runs): &(usize, &[Run])| match before.rows.get(*row) {
            Some(earlier) => earlier != runs,
            None => !text_of(runs).is_empty(),
        };
        self.rows.iter().map(Vec::as_slice).enumerate().filter(changed)
    }

    fn changes_as_text(&self, before: &Self) -> String {
        let rows = self.changed_rows(before).map(|(row, runs)| format!("row {row}: {}\n", text_of(runs)));
        let moved = self.cursor.as_ref().filter(|_| self.cursor != before.cursor).map(|cursor| {
            let visibility = if cursor.visible { "" } else { ", hidden" };
            format!("cursor: row {}, column {}{visibility}\n", cursor.row, cursor.column)
        });
        rows.chain(moved).collect()
    }

    fn changes_as_json(&self, before: &Self) -> Json {
        let number = |value: usize| Json::Number(value as u64);
        let run = |run: &Run| {
            let attributes = run.attributes.split(',').filter(|name| *name != "-").map(Json::text).collect();
            Json::object([
                ("col", number(run.column)),
                ("fg", Json::scalar(&run.foreground)),
                ("bg", Json::scalar(&run.background)),
                ("attrs", Json::List(attributes)),
                ("text", Json::text(&run.text)),
            ])
        };
        let row = |(row, runs): (usize, &[Run])| {
            let styled = Json::List(runs.iter().map(run).collect());
            Json::object([("row", number(row)), ("text", Json::Text(text_of(runs))), ("runs", styled)])
        };
        let cursor = self.cursor.iter().flat_map(|cursor| {
            [
                ("row", number(cursor.row)),
                ("col", number(cursor.column)),
                ("visible", Json::Bool(cursor.visible)),
            ]
        });
        Json::object([
            ("cols", number(self.columns)),
            ("rows", number(self.rows.len())),
            ("cursor", Json::object(cursor)),
            ("changed", Json::List(self.changed_rows(before).map(row).collect())),
        ])
    }
}

fn text_of(runs: &[Run]) -> String {
    runs.iter().map(|run| run.text.as_str()).collect::<String>().trim_end().into()
}

pub(super) fn run(console: &mut Console, arguments: Arguments) -> Result<()> {
    if !arguments.words.is_empty() {
        return Err(arguments.usage());
    }
    let count = arguments
        .option("count")
        .map(|count| Grammar::One(&[Word::Number(1, u32::MAX)]).check(count).map_err(Error::new));
    let mut left = count.transpose().within("watch: --count")?.as_deref().and_then(syntax::number);
    let screen = console.screen()?;
    if left != Some(1) && console.screen_behind(Stream::Output) == Some(screen) {
        bail!("watch: screen {screen} would report its own reports for ever; choose another with --screen");
    }
    let mut before = Picture::default();
    loop {
        // The first wait ends at once, and no change after it is missed.
        console.system.wait(&screen_file(screen, "changes")).map_err(Error::from).within("watch")?;
        let cells = console.text(&screen_file(screen, "cells")).within("watch")?;
        let now = Picture::parse(&cells).ok_or_else(|| error!("watch: the screen's cells are malformed"))?;
        let changes = now.changes_as_text(&before);
        if !changes.is_empty() {
            console.print(if arguments.json {
                format!("{}\n", now.changes_as_json(&before))
            } else {
                changes
            })?;
            left = left.map(|left| left - 1);
        }
        let awaited = |text| now.rows.iter().any(|runs| text_of(runs).contains(text));
        if left == Some(0) || arguments.option("until").is_some_and(awaited) {
            return Ok(());
        }
        before = now;
    }
}

pub(super) fn send(console: &mut Console, arguments: Arguments) -> Result<()> {
    let events = |file| (console_file(file), format!("{}\n", arguments.words.join("\n")).into_bytes());
    let (path, bytes) = match arguments.options[..] {
        _ if arguments.words.is_empty() => return Err(arguments.usage()),
        [] => (screen_file(console.screen()?, "keys"), unescape(&arguments.words.join(" ")).within("send")?),
        [_] if console.chosen_screen.is_some() => {
            bail!("send: events go to the active screen; leave out --screen")
        }
        [("keys", _)] => events("keyboard/events"),
        [("mouse", _)] => events("mouse/events"),
        _ => return Err(arguments.usage()),
    };
    console.system.set(&path, &bytes).map_err(Error::from).within("send")
}

fn unescape(mut text: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        bytes.extend(plain.bytes());
        let hexadecimal = escape.get(1..3).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        let (byte, length) = match (escape.chars().next(), hexadecimal) {
            (Some('e'), _) => (0x1b, 1),
            (Some('n'), _) => (b'\n', 1),
            (Some('r'), _) => (b'\r', 1),
            (Some('t'), _) => (b'\t', 1),
            (Some('\\'), _) => (b'\\', 1),
            (Some('x'), Some(byte)) => (byte, 3),
            _ => bail!(
                r"unknown escape at {}; choose \e, \n, \r, \t, \\ or \xHH",
                Quoted(&text[plain.len()..])
            ),
        };
        bytes.push(byte);
        text = &escape[length..];
    }
    bytes.extend(text.bytes());
    Ok(bytes)
}
