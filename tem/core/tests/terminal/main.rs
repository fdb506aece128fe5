//! The emulator core through its public interface: a small test for each behaviour, then properties.

mod charsets;
mod clusters;
mod damage;
mod editing;
mod emulations;
mod history;
mod images;
mod input;
mod key_protocols;
mod limits;
mod motion;
mod parsing;
mod properties;
mod reports;
mod rewrapping;
mod streams;
mod styles;
mod surroundings;
mod terminfo;
mod versus_vte;

use std::ops::{Deref, DerefMut};

use tem_core::{Cell, ConsoleRequest, Emulation, Host, Key, Modifiers, Size, Terminal};

/// All that a terminal told its host.
#[derive(Debug, Default, PartialEq)]
struct Heard {
    replies: Vec<u8>,
    bells: usize,
    resets: usize,
    selections: Vec<String>,
    requests: Vec<ConsoleRequest>,
    refuses_resize: bool,
}

impl Host for Heard {
    fn reply(&mut self, bytes: &[u8]) {
        self.replies.extend(bytes);
    }

    fn bell(&mut self) {
        self.bells += 1;
    }

    fn reset(&mut self) {
        self.resets += 1;
    }

    fn allow_resize(&mut self, _: Size) -> bool {
        !self.refuses_resize
    }

    fn set_selection(&mut self, text: &str) {
        self.selections.push(text.into());
    }

    fn request(&mut self, request: ConsoleRequest) {
        self.requests.push(request);
    }
}

struct Screen {
    terminal: Terminal<'static>,
    heard: Heard,
}

/// A VT with 100 lines of history.
fn screen(cols: usize, rows: usize) -> Screen {
    emulating(Emulation::Vt, cols, rows)
}

fn emulating(emulation: Emulation, cols: usize, rows: usize) -> Screen {
    let mut terminal = Terminal::new(Size::new(cols, rows), emulation).unwrap();
    terminal.set_history_limit(100).unwrap();
    Screen { terminal, heard: Heard::default() }
}

/// Bytes as the Latin-1 characters that they would be, so that tests can compare strings.
fn latin1(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| char::from(*byte)).collect()
}

impl Screen {
    fn feed(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.terminal.write(bytes.as_ref(), &mut self.heard);
        assert!(self.is_sound());
        self
    }

    /// The rows, joined by `|`.
    fn shown(&self) -> String {
        self.to_string().lines().collect::<Vec<_>>().join("|")
    }

    /// History, then the rows, joined by `|`.
    fn all_lines(&self) -> String {
        let mut lines = Vec::new();
        self.visit_lines(self.lines(), &mut |row| lines.push(self.row_text(&row).to_string())).unwrap();
        lines.join("|")
    }

    fn displayed(&self) -> String {
        let rows = (0..self.display_size().rows).map(|row| self.row_text(&self.display_row(row)).to_string());
        rows.collect::<Vec<_>>().join("|")
    }

    fn at(&self) -> (usize, usize) {
        (self.cursor().row, self.cursor().col)
    }

    fn cell(&self, row: usize, col: usize) -> Cell {
        self.row(row).cell(col)
    }

    fn ask(&mut self, query: impl AsRef<[u8]>) -> String {
        self.heard.replies.clear();
        latin1(&self.feed(query).heard.replies)
    }

    fn key(&self, key: Key, modifiers: Modifiers) -> String {
        let mut sent = Vec::new();
        self.encode_key(key, modifiers, &mut |bytes| sent.extend(bytes));
        latin1(&sent)
    }
}

impl Deref for Screen {
    type Target = Terminal<'static>;

    fn deref(&self) -> &Self::Target {
        &self.terminal
    }
}

impl DerefMut for Screen {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.terminal
    }
}

/// Five columns by four rows, each cell different, with the cursor at home.
fn lettered() -> Screen {
    let mut screen = screen(5, 4);
    screen.feed("abcde\r\nfghij\r\nklmno\r\npqrst\x1b[H");
    screen
}

fn empty() -> Screen {
    screen(5, 4)
}

/// A test for each line: `name: output => rows joined by |, cursor`, on the screen that `$start` makes.
macro_rules! cases {
    ($start:expr; $($name:ident: $output:expr => $shown:expr, $at:expr;)*) => {$(
        #[test]
        fn $name() {
            let mut screen = $start;
            screen.feed($output);
            assert_eq!((screen.shown().as_str(), screen.at()), ($shown, $at));
        }
    )*};
}
use cases;
