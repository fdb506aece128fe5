//! The variables that a shell script assigns. The script is read, never run.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::document::MAX_ENTRIES;
use super::reader::Reader;
use crate::error::{Result, bail, error};
use crate::plan::Plan;

/// One command, less its comment.
pub(super) struct Command {
    pub line: usize,
    pub text: String,
    /// Whether it stands inside an `if`, a loop or a function, or after `&&` or `||`.
    pub is_conditional: bool,
}

impl Command {
    /// The variable as it is spelled, and the text after its `=`.
    pub(super) fn assignment(&self) -> Option<(&str, &str)> {
        let (name, value) = self.text.split_once('=')?;
        match name.split_whitespace().collect::<Vec<_>>()[..] {
            [name] | ["export" | "readonly" | "set", name] if is_name(name) => Some((name, value)),
            _ => None,
        }
    }
}

/// `loader.conf` and `wsconsctl.conf` have dots and dashes in their names, and `+=`.
fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_ascii_alphanumeric() || "_.-+".contains(c))
}

fn starts_assignment(text: &str) -> bool {
    let end = text.find(|c: char| c == '=' || c.is_whitespace());
    end.is_some_and(|end| text[end..].starts_with('=') && is_name(&text[..end]))
}

/// Splits a script into commands, less those that only steer it. A quote that is left open ends before the next line that assigns something, so
/// that it spoils one command only.
pub(super) fn commands(script: &str) -> Vec<Command> {
    let mut splitter = Splitter::default();
    for (line, number) in script.lines().zip(1..) {
        if splitter.quote.is_some() && !splitter.is_continued && starts_assignment(line.trim_start()) {
            splitter.end_command();
        }
        splitter.add_line(line, number);
    }
    splitter.end_command();
    splitter.commands
}

#[derive(Default)]
struct Splitter {
    commands: Vec<Command>,
    text: String,
    line: usize,
    quote: Option<char>,
    /// The last line ended in a backslash.
    is_continued: bool,
    /// The command so far has an `=` that no quote hides.
    assigns: bool,
    /// The blocks that are open.
    depth: usize,
    follows_condition: bool,
}

impl Splitter {
    fn add_line(&mut self, line: &str, number: usize) {
        self.is_continued = false;
        let mut characters = line.char_indices().peekable();
        while let Some((at, c)) = characters.next() {
            if self.text.is_empty() {
                self.line = number;
            }
            let rest = &line[at + c.len_utf8()..];
            match (c, self.quote) {
                (_, None) if self.text.is_empty() && c.is_whitespace() => {}
                ('\\', None | Some('"')) if rest.is_empty() => self.is_continued = true,
                ('\\', None | Some('"')) => {
                    self.text.extend([c].into_iter().chain(characters.next().map(|next| next.1)))
                }
                ('#', None) if self.text.chars().next_back().is_none_or(char::is_whitespace) => break,
                (';', None) => self.end_command(),
                ('&' | '|', None) if rest.starts_with(c) => {
                    characters.next();
                    self.end_command();
                    self.follows_condition = true;
                }
                (' ' | '\t', None) if self.assigns && starts_assignment(rest) => self.end_command(),
                _ => self.push(c),
            }
        }
        match (self.is_continued, self.quote) {
            (true, _) => {}
            (false, Some(_)) => self.text.push('\n'),
            (false, None) => self.end_command(),
        }
    }

    fn push(&mut self, c: char) {
        match (c, self.quote) {
            ('"' | '\'', None) => self.quote = Some(c),
            ('=', None) => self.assigns = true,
            _ if self.quote == Some(c) => self.quote = None,
            _ => {}
        }
        self.text.push(c);
    }

    fn end_command(&mut self) {
        let whole = core::mem::take(&mut self.text);
        self.quote = None;
        self.assigns = false;
        let mut text = whole.trim();
        if text.is_empty() {
            return;
        }
        let (first, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        match first {
            "if" | "case" | "for" | "while" | "until" => self.depth += 1,
            "fi" | "esac" | "done" | "}" => self.depth = self.depth.saturating_sub(1),
            _ if first == "{" || text.ends_with(" {") || text.ends_with("(){") => self.depth += 1,
            "then" | "else" | "do" => text = rest,
            // A pattern of `case`.
            _ if first.ends_with(')') && !first.contains('=') => text = rest,
            _ => {}
        }
        let is_conditional = self.depth > 0 || self.follows_condition;
        self.follows_condition = false;
        let only_steers = ["", "if", "fi", "case", "esac", "for", "done", ".", "source"];
        if !only_steers.contains(&text.split_whitespace().next().unwrap_or_default()) {
            self.commands.push(Command { line: self.line, text: text.into(), is_conditional });
        }
    }
}

pub(super) struct Variable {
    pub line: usize,
    /// As the file spells it.
    pub name: String,
    pub value: String,
}

impl Variable {
    /// Plans what this variable asks for, as one entry.
    pub(super) fn plan(&self, reader: &mut Reader, request: impl FnOnce(&mut Plan, &str) -> Result<()>) {
        reader.entry_with_value(self.line, &self.name, &self.value, |plan| request(plan, &self.value));
    }
}

/// A script's console variables, by their names in lower case. Each dialect takes out those that it knows.
#[derive(Default)]
pub(super) struct Variables(BTreeMap<String, Variable>);

impl Variables {
    /// As in the shell, the last assignment stands. One that cannot be read is a problem.
    pub(super) fn gather(
        reader: &mut Reader,
        commands: &[Command],
        is_ours: fn(&str) -> bool,
    ) -> Result<Self> {
        let mut variables = Self::default();
        let mut count = 0;
        for command in commands {
            let Some((name, value)) = command.assignment() else { continue };
            let mut key = name.to_ascii_lowercase();
            if !is_ours(key.trim_end_matches('+')) {
                continue;
            }
            count += 1;
            if count > MAX_ENTRIES {
                bail!("a configuration may have up to {MAX_ENTRIES} entries");
            }
            let value = match command.is_conditional {
                true => {
                    Err(error!("only a shell could tell whether this is set; move it out of its condition"))
                }
                false => words(value).map(|words| words.join(" ")),
            };
            // Each `+=` counts.
            if key.ends_with('+') {
                key = format!("{key}{count:05}");
            }
            match value {
                Ok(value) => {
                    _ = variables.0.insert(key, Variable { line: command.line, name: name.into(), value })
                }
                Err(error) => reader.problem(command.line, error.within(name)),
            }
        }
        Ok(variables)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The variable, unless it is empty.
    pub(super) fn take(&mut self, name: &str) -> Option<Variable> {
        self.0.remove(name).filter(|variable| !variable.value.is_empty())
    }

    pub(super) fn take_if(&mut self, name: &str, wanted: fn(&Variable) -> bool) -> Option<Variable> {
        self.0.get(name).is_some_and(wanted).then(|| self.take(name))?
    }

    /// The variables whose names `wanted` accepts, in the order of their lines, but for the empty ones.
    pub(super) fn take_all(&mut self, wanted: impl Fn(&str) -> bool) -> Vec<Variable> {
        let taken = self.0.extract_if(.., |name, _| wanted(name)).map(|(_, variable)| variable);
        let mut taken: Vec<Variable> = taken.filter(|variable| !variable.value.is_empty()).collect();
        taken.sort_by_key(|variable| variable.line);
        taken
    }
}

/// Splits text into words as the shell does, up to a comment.
pub(super) fn words(text: &str) -> Result<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut quote = None;
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        match (c, quote) {
            ('"' | '\'', None) => {
                quote = Some(c);
                word.get_or_insert_default();
            }
            _ if quote == Some(c) => quote = None,
            ('$' | '`', None | Some('"')) => bail!("'{c}' would need a shell; write the value out"),
            ('\u{2018}' | '\u{201c}', None) => bail!("curly quotes do not quote; use straight ones (\")"),
            ('\\', None | Some('"')) => {
                let escaped = characters.next_if(|next| "\"\\$` ".contains(*next));
                word.get_or_insert_default().push(escaped.unwrap_or(c));
            }
            ('#', None) if word.is_none() && !words.is_empty() => break,
            (_, None) if c.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    if let Some(quote) = quote {
        bail!("the closing {quote} is missing from this line");
    }
    words.extend(word);
    Ok(words)
}
