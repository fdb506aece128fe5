//! Line editing: keys in, bytes for the terminal out.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;
use core::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::keys::Key;

const LONGEST_LINE: usize = 4096;
const HISTORY: usize = 100;

/// What the editor needs to know of the world.
pub(crate) trait Surroundings {
    /// The terminal's width.
    fn columns(&self) -> usize;
    /// The commands or paths that start with `word`. A directory ends in `/`.
    fn completions(&self, word: &str, is_command: bool) -> Vec<String>;
}

/// How a line ended.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Line(String),
    Interrupted,
    EndOfFile,
}

/// A place on the terminal, counted from the start of the prompt.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Place {
    row: usize,
    column: usize,
}

#[derive(Default)]
pub(crate) struct Editor {
    prompt: &'static str,
    columns: usize,
    line: Vec<char>,
    cursor: usize,
    /// Where the terminal's cursor is.
    shown: Place,
    history: Vec<Vec<char>>,
    /// Which line of the history is being edited; its length for a new one.
    recalled: usize,
    draft: Vec<char>,
    killed: Vec<char>,
    /// To be written to the terminal. A newline in it is expected to return the carriage too.
    pub(crate) output: String,
}

impl Editor {
    /// Shows the prompt of a new line.
    pub(crate) fn start(&mut self, prompt: &'static str, world: &impl Surroundings) {
        self.prompt = prompt;
        self.columns = world.columns().max(2);
        self.line.clear();
        self.cursor = 0;
        self.recalled = self.history.len();
        self.output += prompt;
        self.shown = self.place(0);
    }

    pub(crate) fn press(&mut self, key: Key, world: &impl Surroundings) -> Option<Outcome> {
        let (cursor, end) = (self.cursor, self.line.len());
        // The screen may have been resized and rewrapped. To append far from the margin needs no width.
        if !matches!(key, Key::Char(_)) || cursor < end || self.shown.column + 2 >= self.columns {
            self.columns = world.columns().max(2);
            self.shown = self.place(cursor);
        }
        match key {
            Key::Enter => return Some(self.accept()),
            Key::Interrupt => {
                self.move_to(end);
                self.output += "^C\n";
                return Some(Outcome::Interrupted);
            }
            Key::EndOfFile if end == 0 => {
                self.output += "\n";
                return Some(Outcome::EndOfFile);
            }
            Key::Char(c) => self.replace(cursor..cursor, &[c]),
            Key::Backspace => self.replace(cursor.saturating_sub(1)..cursor, &[]),
            Key::Delete | Key::EndOfFile => self.replace(cursor..end.min(cursor + 1), &[]),
            Key::Left => self.move_to(cursor.saturating_sub(1)),
            Key::Right => self.move_to(end.min(cursor + 1)),
            Key::WordLeft => self.move_to(self.previous_word()),
            Key::WordRight => self.move_to(self.next_word()),
            Key::Home => self.move_to(0),
            Key::End => self.move_to(end),
            Key::Up => self.recall(self.recalled.saturating_sub(1)),
            Key::Down => self.recall(self.history.len().min(self.recalled + 1)),
            Key::KillToStart => self.kill(0..cursor),
            Key::KillToEnd => self.kill(cursor..end),
            Key::KillWord => self.kill(self.previous_word()..cursor),
            Key::Yank => self.replace(cursor..cursor, &self.killed.clone()),
            Key::Tab => self.complete(world),
            Key::Redraw => {
                self.output += "\x1b[H\x1b[2J";
                self.show_afresh();
            }
        }
        None
    }

    fn accept(&mut self) -> Outcome {
        self.move_to(self.line.len());
        self.output += "\n";
        if !self.line.is_empty() && self.history.last() != Some(&self.line) {
            self.history.drain(..(self.history.len() + 1).saturating_sub(HISTORY));
            self.history.push(self.line.clone());
        }
        Outcome::Line(self.line.iter().collect())
    }

    fn recall(&mut self, index: usize) {
        if index == self.recalled {
            return;
        }
        if self.recalled == self.history.len() {
            self.draft = self.line.clone();
        }
        self.recalled = index;
        self.replace(0..self.line.len(), &self.history.get(index).unwrap_or(&self.draft).clone());
    }

    fn kill(&mut self, range: Range<usize>) {
        self.killed = self.line[range.clone()].to_vec();
        self.replace(range, &[]);
    }

    fn previous_word(&self) -> usize {
        let end = self.line[..self.cursor].iter().rposition(|&c| c != ' ').unwrap_or(0);
        self.line[..end].iter().rposition(|&c| c == ' ').map_or(0, |blank| blank + 1)
    }

    fn next_word(&self) -> usize {
        let mut rest = (self.cursor..self.line.len()).skip_while(|&index| self.line[index] == ' ');
        rest.find(|&index| self.line[index] == ' ').unwrap_or(self.line.len())
    }

    fn complete(&mut self, world: &impl Surroundings) {
        let before: String = self.line[..self.cursor].iter().collect();
        let word = before.rsplit([' ', ';', '|', '&', '<', '>']).next().unwrap_or("");
        let lead = before[..before.len() - word.len()].trim_end();
        let choices = world.completions(word, lead.is_empty() || lead.ends_with([';', '|', '&']));
        let Some(first) = choices.first() else { return };

        let shared = |other: &String| first.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
        let common = choices.iter().map(shared).min().unwrap_or(0);
        let mut addition: Vec<_> = first.chars().take(common).skip(word.chars().count()).collect();
        if choices.len() == 1 && !first.ends_with('/') {
            addition.push(' ');
        }
        if !addition.is_empty() {
            return self.replace(self.cursor..self.cursor, &addition);
        }
        self.go(self.place(self.line.len()));
        let directory = word.rfind('/').map_or(0, |slash| slash + 1);
        let names: Vec<_> = choices.iter().map(|choice| &choice[directory..]).collect();
        self.output += "\n";
        self.output += &crate::output::in_columns(&names, self.columns);
        self.show_afresh();
    }

    /// Changes part of the line, redraws from there on, and leaves the cursor after the new text.
    fn replace(&mut self, range: Range<usize>, text: &[char]) {
        if self.line.len() - range.len() + text.len() > LONGEST_LINE {
            return self.output.push('\x07');
        }
        let mut start = range.start;
        // A combining mark can be changed only by drawing its base again.
        while start > 0 && self.line.get(start).is_some_and(|&c| width(c) == 0) {
            start -= 1;
        }
        let (old_end, from) = (self.place(self.line.len()), self.place(start));
        let at_end = start == self.line.len();
        self.go(from);
        if from.row == old_end.row && old_end.column == from.column + 1 {
            // The commonest erasure works on a dumb terminal too.
            self.output += " \x08";
        } else if !at_end {
            self.output += "\x1b[J";
        }
        self.line.splice(range.clone(), text.iter().copied());
        self.show_from(start);
        self.move_to(range.start + text.len());
    }

    fn show_afresh(&mut self) {
        self.output += self.prompt;
        self.show_from(0);
        self.move_to(self.cursor);
    }

    fn show_from(&mut self, start: usize) {
        self.output.extend(&self.line[start..]);
        self.shown = self.place(self.line.len());
        if self.shown.column == 0 && start < self.line.len() {
            // The terminal wraps only when the next character comes.
            self.output += " \r";
        }
    }

    fn move_to(&mut self, index: usize) {
        self.cursor = index;
        self.go(self.place(index));
    }

    fn go(&mut self, to: Place) {
        let from = core::mem::replace(&mut self.shown, to);
        let rows = (to.row.abs_diff(from.row), if to.row < from.row { 'A' } else { 'B' });
        let columns = (to.column.abs_diff(from.column), if to.column < from.column { 'D' } else { 'C' });
        for step in [rows, columns] {
            let _ = match step {
                (0, _) => Ok(()),
                (1, 'D') => self.output.write_char('\x08'),
                (count, direction) => write!(self.output, "\x1b[{count}{direction}"),
            };
        }
    }

    /// Where the cursor is after the first `count` characters of the line.
    fn place(&self, count: usize) -> Place {
        let mut place = Place::default();
        for c in self.prompt.chars().chain(self.line[..count].iter().copied()) {
            if place.column + width(c) > self.columns {
                place = Place { row: place.row + 1, column: 0 };
            }
            place.column += width(c);
            if place.column == self.columns {
                place = Place { row: place.row + 1, column: 0 };
            }
        }
        place
    }
}

fn width(c: char) -> usize {
    c.width().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::super::keys::Decoder;
    use super::*;

    struct Narrow;

    impl Surroundings for Narrow {
        fn columns(&self) -> usize {
            10
        }

        fn completions(&self, word: &str, is_command: bool) -> Vec<String> {
            let all: &[&str] =
                if is_command { &["cat", "consctl"] } else { &["/scheme/tem/", "/scheme/time/"] };
            all.iter().filter(|name| name.starts_with(word)).map(|&name| name.into()).collect()
        }
    }

    /// The lines that typing `text` gives, and what the terminal was sent.
    fn type_in(text: &str) -> (Vec<String>, String) {
        let (mut editor, mut decoder, mut lines) = (Editor::default(), Decoder::default(), Vec::new());
        editor.start("# ", &Narrow);
        for key in text.bytes().filter_map(|byte| decoder.push(byte)) {
            if let Some(outcome) = editor.press(key, &Narrow) {
                if let Outcome::Line(line) = outcome {
                    lines.push(line);
                }
                editor.start("# ", &Narrow);
            }
        }
        (lines, editor.output)
    }

    #[test]
    fn plain_typing_and_erasing_need_no_escape_sequence() {
        assert_eq!(type_in("ab\x7fc\r"), (["ac".into()].into(), "# ab\x08 \x08c\n# ".into()));
    }

    #[test]
    fn editing_keys_change_the_line() {
        assert_eq!(type_in("two three\x01one \x05\x17\x1bb\x19\x04\r").0, ["one threewo "]);
    }

    #[test]
    fn the_cursor_goes_back_across_a_wrap() {
        assert_eq!(type_in("12345678\x7f").1, "# 12345678 \r\x1b[1A\x1b[9C\x1b[J");
    }

    #[test]
    fn a_screen_that_has_grown_is_not_wrapped_at_its_old_width() {
        let mut editor = Editor::default();
        editor.start("# ", &Narrow);
        editor.columns = 5;
        "12345".chars().for_each(|c| _ = editor.press(Key::Char(c), &Narrow));
        assert_eq!(editor.output, "# 12345");
    }

    #[test]
    fn history_keeps_the_draft_and_skips_interrupted_lines() {
        assert_eq!(type_in("a\rb\rx\x03\x10\x10\x10\rd\x10\x0e\r").0, ["a", "b", "a", "d"]);
    }

    #[test]
    fn tab_completes_as_far_as_the_choices_agree() {
        let (lines, output) = type_in("ca\t/\t\te\t\r");
        assert_eq!(lines, ["cat /scheme/tem/"]);
        assert!(output.contains("tem/\ntime/\n"), "{output:?}");
    }
}
