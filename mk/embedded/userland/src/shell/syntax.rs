//! Turns a line into pipelines of words and redirections.

use alloc::string::String;
use alloc::vec::Vec;
use core::iter::Peekable;
use core::str::Chars;

/// What is wrong with a line.
pub(crate) type SyntaxError = &'static str;

/// A word before its variables are replaced.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Word(Vec<Part>);

#[derive(Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Variable(String),
}

impl Word {
    /// The word's text. A variable's value is never split.
    pub(crate) fn expand(&self, value_of: impl Fn(&str) -> String) -> String {
        let text = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Variable(name) => value_of(name),
        };
        self.0.iter().map(text).collect()
    }

    fn push(&mut self, c: char) {
        match self.0.last_mut() {
            Some(Part::Text(text)) => text.push(c),
            _ => self.0.push(Part::Text(c.into())),
        }
    }
}

/// What a descriptor is redirected to.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Read(Word),
    Write(Word),
    Append(Word),
    Descriptor(usize),
}

/// One program's words, and the descriptors (0 to 2) that differ from the shell's.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Command {
    pub(crate) words: Vec<Word>,
    pub(crate) redirections: Vec<(usize, Target)>,
}

/// When a pipeline runs, by the status of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Always,
    OnSuccess,
    OnFailure,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Pipeline {
    pub(crate) condition: Condition,
    pub(crate) commands: Vec<Command>,
    pub(crate) background: bool,
}

/// Parses all of `text`, so that a line with a mistake runs nothing.
pub(crate) fn parse(text: &str) -> Result<Vec<Pipeline>, SyntaxError> {
    let mut parser = Parser(text.chars().peekable());
    let mut pipelines = Vec::new();
    let mut commands = Vec::new();
    let mut condition = Condition::Always;
    loop {
        let command = parser.command()?;
        let separator = parser.0.next();
        if command == Command::default() {
            let continued = condition != Condition::Always || !commands.is_empty();
            match separator {
                Some('\n') => continue,
                Some(';') if !continued => continue,
                None if !continued => return Ok(pipelines),
                _ => return Err("a command is missing"),
            }
        }
        commands.push(command);
        let (next, background) = match separator {
            Some('|') if parser.take('|') => (Condition::OnFailure, false),
            Some('|') => continue,
            Some('&') if parser.take('&') => (Condition::OnSuccess, false),
            Some('&') if condition != Condition::Always => {
                return Err("only a pipeline can go into the background; use sh -c 'A && B' &");
            }
            separator => (Condition::Always, separator == Some('&')),
        };
        pipelines.push(Pipeline { condition, commands: core::mem::take(&mut commands), background });
        condition = next;
    }
}

/// Whether `c` may be part of a variable's name.
pub(crate) fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

struct Parser<'a>(Peekable<Chars<'a>>);

impl Parser<'_> {
    fn take(&mut self, c: char) -> bool {
        self.0.next_if_eq(&c).is_some()
    }

    fn skip_blanks(&mut self) {
        while self.0.next_if(|&c| matches!(c, ' ' | '\t' | '\r')).is_some() {}
    }

    /// Reads up to the next separator.
    fn command(&mut self) -> Result<Command, SyntaxError> {
        let mut command = Command::default();
        loop {
            self.skip_blanks();
            let mut ahead = self.0.clone();
            match (ahead.next(), ahead.next()) {
                (None | Some(';' | '\n' | '&' | '|'), _) => return Ok(command),
                (Some('#'), _) => while self.0.next_if(|&c| c != '\n').is_some() {},
                (Some('<'), _) => command.redirections.push((0, self.target()?)),
                (Some('>'), _) => command.redirections.push((1, self.target()?)),
                (Some(digit @ '0'..='2'), Some('<' | '>')) => {
                    self.0.next();
                    command.redirections.push((digit as usize - '0' as usize, self.target()?));
                }
                _ => command.words.push(self.word()?),
            }
        }
    }

    fn target(&mut self) -> Result<Target, SyntaxError> {
        let kind = match self.0.next() {
            Some('<') => Target::Read,
            _ if self.take('>') => Target::Append,
            _ => Target::Write,
        };
        if self.take('&') {
            let digit = self.0.next_if(|c| matches!(c, '0'..='2')).ok_or("`>&` takes 0, 1 or 2")?;
            return Ok(Target::Descriptor(digit as usize - '0' as usize));
        }
        self.skip_blanks();
        let path = self.word()?;
        if path.0.is_empty() { Err("a path is missing after `<` or `>`") } else { Ok(kind(path)) }
    }

    fn word(&mut self) -> Result<Word, SyntaxError> {
        let mut word = Word::default();
        while let Some(c) = self.0.next_if(|&c| !" \t\r\n;&|<>".contains(c)) {
            match c {
                '\'' => self.single_quoted(&mut word)?,
                '"' => self.double_quoted(&mut word)?,
                '\\' => word.push(self.0.next().unwrap_or('\\')),
                '$' => self.variable(&mut word)?,
                _ => word.push(c),
            }
        }
        Ok(word)
    }

    fn single_quoted(&mut self, word: &mut Word) -> Result<(), SyntaxError> {
        loop {
            match self.0.next().ok_or("a closing ' is missing")? {
                '\'' => return Ok(()),
                c => word.push(c),
            }
        }
    }

    fn double_quoted(&mut self, word: &mut Word) -> Result<(), SyntaxError> {
        loop {
            match self.0.next().ok_or("a closing \" is missing")? {
                '"' => return Ok(()),
                '\\' => word.push(self.0.next_if(|&c| "\"\\$`".contains(c)).unwrap_or('\\')),
                '$' => self.variable(word)?,
                c => word.push(c),
            }
        }
    }

    fn variable(&mut self, word: &mut Word) -> Result<(), SyntaxError> {
        let braced = self.take('{');
        let name: String = match self.0.next_if(|&c| c == '?' || c == '!') {
            Some(special) => special.into(),
            None => core::iter::from_fn(|| self.0.next_if(|&c| is_name_character(c))).collect(),
        };
        if braced && (name.is_empty() || !self.take('}')) {
            return Err("`${` takes a name and a closing }");
        }
        if name.is_empty() {
            word.push('$')
        } else {
            word.0.push(Part::Variable(name))
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::*;

    fn words(line: &str) -> Vec<String> {
        let pipelines = parse(line).unwrap();
        pipelines[0].commands[0].words.iter().map(|word| word.expand(|name| format!("<{name}>"))).collect()
    }

    #[test]
    fn quotes_join_and_protect() {
        assert_eq!(words(r#"a'b c'"d;e"\ f '' "\e[1m\"\\" '\n'"#), ["ab cd;e f", "", r#"\e[1m"\"#, r"\n"]);
    }

    #[test]
    fn variables_are_replaced_except_in_single_quotes() {
        assert_eq!(words(r#"$? "x${a}y$b" '$c' \$d $"#), ["<?>", "x<a>y<b>", "$c", "$d", "$"]);
    }

    #[test]
    fn a_comment_starts_only_at_a_word() {
        assert_eq!(words("a#b #c; d"), ["a#b"]);
    }

    #[test]
    fn only_a_lone_digit_names_a_descriptor() {
        let command = &parse("echo 2 a2>x 2>&1 <y").unwrap()[0].commands[0];
        assert_eq!(command.words.len(), 3);
        assert!(matches!(
            command.redirections[..],
            [(1, Target::Write(_)), (2, Target::Descriptor(1)), (0, Target::Read(_))]
        ));
    }

    #[test]
    fn separators_give_conditions_and_jobs() {
        let shape = |p: &Pipeline| (p.condition, p.commands.len(), p.background);
        assert_eq!(
            parse("a | b & c &&\nd || e;;\n").unwrap().iter().map(shape).collect::<Vec<_>>(),
            [
                (Condition::Always, 2, true),
                (Condition::Always, 1, false),
                (Condition::OnSuccess, 1, false),
                (Condition::OnFailure, 1, false)
            ]
        );
    }

    #[test]
    fn unfinished_lines_are_refused() {
        for line in ["'a", "\"a", "a |", "a &&", "| a", "a >", "a > ; b", "a >&3", "${a", "a && b &"] {
            assert!(parse(line).is_err(), "{line}");
        }
    }
}
