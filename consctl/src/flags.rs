//! Single-letter flags, which may be run together and may have their first argument attached.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::{Quoted, Result, bail, error};

/// The flags of one program.
pub(crate) struct Grammar {
    pub program: &'static str,
    /// Each letter, with the names of the arguments that it needs.
    pub flags: &'static [(char, &'static [&'static str])],
}

pub(crate) struct Flag<'a> {
    pub letter: char,
    pub arguments: Vec<&'a str>,
}

impl Flag<'_> {
    pub(crate) fn spelling(&self) -> String {
        self.arguments.iter().fold(format!("-{}", self.letter), |text, argument| format!("{text} {argument}"))
    }
}

impl Grammar {
    /// The flags in `word`, which starts with a dash. They take their arguments from `rest`.
    pub(crate) fn parse<'a>(
        &self,
        word: &'a str,
        rest: &mut impl Iterator<Item = &'a str>,
    ) -> Result<Vec<Flag<'a>>> {
        if word.starts_with("--") {
            bail!("unknown option {}; {}", Quoted(word), self.choices());
        }
        let mut flags = Vec::new();
        let mut letters = &word[1..];
        while let Some(letter) = letters.chars().next() {
            letters = &letters[letter.len_utf8()..];
            let Some((_, needs)) = self.flags.iter().find(|(known, _)| *known == letter) else {
                bail!("unknown flag -{letter}; {}", self.choices());
            };
            let mut arguments = Vec::new();
            for _ in 0..needs.len() {
                let attached = Some(core::mem::take(&mut letters)).filter(|text| !text.is_empty());
                let missing = || error!("-{letter} needs {}; see '{} --help'", needs.join(" "), self.program);
                arguments.push(attached.or_else(|| rest.next()).ok_or_else(missing)?);
            }
            flags.push(Flag { letter, arguments });
        }
        Ok(flags)
    }

    fn choices(&self) -> String {
        let letters: String = self.flags.iter().map(|(letter, _)| letter).collect();
        format!("the flags are -{letters}, --screen, --json, --help and --version")
    }
}
