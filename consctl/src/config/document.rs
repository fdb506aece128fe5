//! TOML text as a flat list of entries with their lines. A mistake costs only the entry that it is in.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use toml::de::{DeTable, DeValue};

use crate::error::{Error, Quoted, Result, bail, error};

/// The version of the format that is written, and the newest that is read.
pub(super) const VERSION: u32 = 1;

/// Each costs another pass over the file.
const MAX_SYNTAX_ERRORS: usize = 20;

/// Every setting of 64 screens takes a third of this.
pub(super) const MAX_ENTRIES: usize = 5000;

pub(super) struct Entry {
    pub line: usize,
    /// The names of its tables, then its key.
    pub path: Vec<String>,
    /// An array's items, or the one value, as text. `None` for the heading of a table.
    pub items: Option<Result<Vec<String>>>,
}

pub(super) struct Document {
    pub entries: Vec<Entry>,
    pub syntax_errors: Vec<(usize, Error)>,
}

pub(super) fn parse(text: &str) -> Result<Document> {
    let mut lines: Vec<String> = text.lines().map(lower_case_boolean).collect();
    let mut syntax_errors = Vec::new();
    loop {
        let text = lines.join("\n");
        let starts: Vec<usize> =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let line_of = |offset: usize| starts.partition_point(|&start| start <= offset);
        let (table, errors) = DeTable::parse_recoverable(&text);
        let offset = |error: &toml::de::Error| error.span().map_or(0, |span| span.start);
        let Some(error) = errors.iter().min_by_key(|error| offset(error)) else {
            let mut entries = Vec::new();
            flatten(table.get_ref(), &mut Vec::new(), &line_of, &mut entries);
            if entries.len() > MAX_ENTRIES {
                bail!("a configuration may have up to {MAX_ENTRIES} keys and tables");
            }
            entries.sort_by_key(|entry| entry.line);
            return Ok(Document { entries, syntax_errors });
        };
        let spoiled = spoiled_lines(&lines, line_of(offset(error)) - 1);
        let problem = describe(error.message(), &lines[spoiled.start]);
        syntax_errors.push((spoiled.start + 1, problem));
        if let [(line, first), ..] = &syntax_errors[..]
            && syntax_errors.len() > MAX_SYNTAX_ERRORS
        {
            bail!(
                "line {line}: {first}; with over {MAX_SYNTAX_ERRORS} such mistakes, this is not taken for TOML"
            );
        }
        lines[spoiled].fill(String::new());
    }
}

/// TOML knows only `true` and `false`, but `True` can mean nothing else.
fn lower_case_boolean(line: &str) -> String {
    let value = line.split_once('=').map_or("", |(_, value)| value.split('#').next().unwrap_or(value).trim());
    match line.split_once('=') {
        Some((key, _)) if value.eq_ignore_ascii_case("true") || value.eq_ignore_ascii_case("false") => {
            [key, "= ", &value.to_ascii_lowercase()].concat()
        }
        _ => line.into(),
    }
}

fn is_heading(line: &str) -> bool {
    line.trim_start().starts_with('[')
}

fn starts_entry(line: &str) -> bool {
    let is_key = |key: &str| key.chars().all(|c| c.is_alphanumeric() || "-_. \t".contains(c));
    is_heading(line) || line.split_once('=').is_some_and(|(key, _)| is_key(key))
}

/// The entry with a mistake at line `at`, counted from 0. After a bad heading that is its whole table,
/// whose entries would otherwise fall to the table before.
fn spoiled_lines(lines: &[String], at: usize) -> Range<usize> {
    let last_with_text = lines[..=at].iter().rposition(|line| !line.trim().is_empty()).unwrap_or(at);
    let opened_at = lines[..last_with_text].iter().rposition(|line| starts_entry(line));
    let is_open = |start: &usize| DeTable::parse(&lines[*start..last_with_text].join("\n")).is_err();
    let start = opened_at.filter(is_open).unwrap_or(last_with_text);
    let runs_on = start < last_with_text || starts_entry(&lines[start]);
    let ends = |line: &String| {
        if is_heading(&lines[start]) { is_heading(line) } else { !runs_on || starts_entry(line) }
    };
    start..lines[start + 1..].iter().position(ends).map_or(lines.len(), |length| start + 1 + length)
}

fn describe(message: &str, line: &str) -> Error {
    match line {
        _ if line.contains(['\u{2018}', '\u{2019}', '\u{201c}', '\u{201d}']) => {
            error!("curly quotes do not quote in TOML; use straight ones (\")")
        }
        _ if line.contains('\u{a0}') => error!("there is a no-break space here; use a plain one"),
        _ if is_heading(line) => error!("{message}; this table is left out"),
        _ if line.trim_end().ends_with('[') => error!("in the array that starts here: {message}"),
        _ if line.contains('=') && !line.contains(['"', '\'']) && !message.contains("duplicate") => {
            error!("{message}; any value but a number, true or false goes in double quotes")
        }
        _ => Error::new(message),
    }
    .within(Quoted(line.trim()))
}

fn flatten(
    table: &DeTable,
    path: &mut Vec<String>,
    line_of: &impl Fn(usize) -> usize,
    entries: &mut Vec<Entry>,
) {
    for (key, value) in table {
        path.push(key.get_ref().to_string());
        let items = match value.get_ref() {
            DeValue::Table(_) => None,
            DeValue::Array(items) => Some(items.iter().map(|item| scalar(item.get_ref())).collect()),
            value => Some(scalar(value).map(|item| [item].into())),
        };
        entries.push(Entry { line: line_of(key.span().start), path: path.clone(), items });
        if let DeValue::Table(inner) = value.get_ref() {
            flatten(inner, path, line_of, entries);
        }
        path.pop();
    }
}

fn scalar(value: &DeValue) -> Result<String> {
    match value {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Boolean(value) => Ok(if *value { "on" } else { "off" }.into()),
        DeValue::Integer(digits) => i64::from_str_radix(digits.as_str(), digits.radix())
            .map(|number| number.to_string())
            .map_err(|_| error!("the number is too large")),
        DeValue::Float(digits) => Ok(digits.as_str().into()),
        _ => bail!("give a string, a number, true, false or an array of them"),
    }
}
