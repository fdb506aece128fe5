//! Tables and reports, as text for people or as JSON.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::console::Report;
use crate::error::Printable;
use crate::format::json::Json;

pub(crate) struct Listing {
    columns: &'static [&'static str],
    rows: Vec<Vec<String>>,
}

impl Listing {
    pub(crate) fn new(columns: &'static [&'static str]) -> Self {
        Self { columns, rows: Vec::new() }
    }

    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = impl Into<String>>) {
        self.rows.push(row.into_iter().map(Into::into).collect());
    }

    pub(crate) fn render(&self, json: bool) -> String {
        if json { format!("{}\n", self.json()) } else { self.text() }
    }

    pub(crate) fn json(&self) -> Json {
        let cell = |column: &str, text: &String| match (column, text.as_str()) {
            ("name", _) => Json::text(text),
            ("active", mark) => Json::Bool(!mark.is_empty()),
            _ => Json::scalar(text),
        };
        let object = |row: &Vec<String>| {
            Json::object(self.columns.iter().zip(row).map(|(&column, text)| (column, cell(column, text))))
        };
        Json::List(self.rows.iter().map(object).collect())
    }

    fn text(&self) -> String {
        let heading = self.columns.iter().map(|column| column.to_ascii_uppercase()).collect();
        let printable = |row: &Vec<String>| row.iter().map(|cell| Printable(cell).to_string()).collect();
        let rows: Vec<Vec<String>> = [heading].into_iter().chain(self.rows.iter().map(printable)).collect();
        let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(String::len).max();
        let widths: Vec<usize> = (0..self.columns.len()).filter_map(width).collect();
        let line = |row: &Vec<String>| {
            let padded: String =
                row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
            format!("{}\n", padded.trim_end())
        };
        rows.iter().map(line).collect()
    }
}

pub(crate) fn report_text(report: &Report, indent: &str) -> String {
    let line =
        |(name, value): &(String, String)| format!("{indent}{}: {}\n", Printable(name), Printable(value));
    report.0.iter().map(line).collect()
}

pub(crate) fn report_json(report: &Report) -> Json {
    Json::object(report.0.iter().map(|(name, value)| (name.as_str(), Json::scalar(value))))
}
