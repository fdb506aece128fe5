//! What a program is told about the screen that it runs on.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

/// Below this depth the console picks the nearest colour of a palette.
const TRUE_COLOR_DEPTH: u16 = 15;

/// A screen's size and abilities, as a terminal's winsize and environment give them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// Columns and rows.
    pub cells: (u16, u16),
    /// The width and height of all the cells together.
    pub pixels: (u16, u16),
    /// The value for `TERM`.
    pub term: String,
    /// Whether a colour that is given as red, green and blue shows as such.
    pub has_true_color: bool,
}

impl Description {
    /// Reads a screen's `status` with one more line, `term: NAME`.
    pub fn parse(report: &str) -> Option<Self> {
        let pair = |name| -> Option<(u16, u16)> {
            let (first, second) = field(report, name)?.split_once('x')?;
            Some((first.parse().ok()?, second.parse().ok()?))
        };
        let (cells, cell, mode) = (pair("size")?, pair("cell")?, field(report, "mode")?);
        let depth = mode.split('x').nth(2).and_then(|depth| depth.parse::<u16>().ok());
        // With no display the cells still keep their colours, for one that comes later.
        let is_deep = mode == "none" || depth.is_some_and(|depth| depth >= TRUE_COLOR_DEPTH);
        Some(Self {
            cells,
            pixels: (cells.0.saturating_mul(cell.0), cells.1.saturating_mul(cell.1)),
            term: field(report, "term")?.into(),
            has_true_color: is_deep && field(report, "emul")? == "vt",
        })
    }

    /// `TERM`, and `COLORTERM` where it applies.
    pub fn environment(&self) -> Vec<(String, String)> {
        let mut variables = vec![("TERM".into(), self.term.clone())];
        variables.extend(self.has_true_color.then(|| ("COLORTERM".into(), "truecolor".into())));
        variables
    }
}

/// The value on the line `name: value` of a report.
pub fn field<'a>(report: &'a str, name: &str) -> Option<&'a str> {
    report.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::*;

    fn described(mode: &str, emul: &str) -> Description {
        Description::parse(&format!("size: 80x25\ncell: 9x16\nmode: {mode}\nemul: {emul}\nterm: name\n"))
            .unwrap()
    }

    #[test]
    fn the_pixels_are_those_of_the_cells() {
        let description = described("80x25", "vt");
        assert_eq!((description.cells, description.pixels), ((80, 25), (720, 400)));
        assert_eq!(Description::parse("size: 80x25\n"), None);
    }

    #[test]
    fn true_colour_is_promised_only_where_it_shows() {
        let names = |mode, emul| -> Vec<String> {
            described(mode, emul).environment().into_iter().map(|(name, _)| name).collect()
        };
        for mode in ["1024x768x32", "800x600x16", "none"] {
            assert_eq!(names(mode, "vt"), ["TERM", "COLORTERM"]);
        }
        for (mode, emul) in [("80x25", "vt"), ("640x480x8", "vt"), ("1024x768x32", "sun"), ("none", "dumb")] {
            assert_eq!(names(mode, emul), ["TERM"]);
        }
    }
}
