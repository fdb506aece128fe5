//! The command line of kbdcontrol(1).

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::console::{Console, Report, console_file};
use crate::error::{Quoted, Result, bail};
use crate::flags::{Flag, Grammar};
use crate::format::json::Json;
use crate::listing::{report_json, report_text};
use crate::plan::Plan;
use crate::{bsd_words, search, syntax, transaction};

#[rustfmt::skip]
const GRAMMAR: Grammar = Grammar {
    program: "kbdcontrol",
    flags: &[
        ('A', &["KEYBOARD"]), ('a', &["KEYBOARD"]), ('b', &["MILLISECONDS.HERTZ|normal|visual|off"]), ('d', &[]),
        ('F', &[]), ('f', &["N", "TEXT"]), ('i', &[]), ('K', &[]), ('k', &["KEYBOARD"]), ('L', &["KEYMAP"]),
        ('l', &["KEYMAP"]), ('P', &["DIRECTORY"]), ('r', &["DELAY.INTERVAL|slow|normal|fast"]), ('x', &[]),
    ],
};

pub(crate) struct CommandLine<'a> {
    flags: Vec<Flag<'a>>,
}

pub(crate) fn run(console: &mut Console, arguments: &[&str], json: bool) -> Result<()> {
    let line = CommandLine::parse(arguments)?;
    if line.flags.iter().all(|flag| "Px".contains(flag.letter)) {
        bail!("nothing to do; 'kbdcontrol --help' lists the flags");
    }
    let mut plan = Plan::new(console);
    line.plan(&mut plan)?;
    let changes = plan.changes;
    let output = transaction::apply(console, &changes, |console| line.output(console, json))?;
    console.print(output)
}

impl<'a> CommandLine<'a> {
    pub(crate) fn parse(arguments: &[&'a str]) -> Result<Self> {
        let mut flags = Vec::new();
        let mut arguments = arguments.iter().copied();
        while let Some(argument) = arguments.next() {
            if !argument.starts_with('-') || argument == "-" {
                bail!("{} is not a flag; a layout goes after -l", Quoted(argument));
            }
            flags.extend(GRAMMAR.parse(argument, &mut arguments)?);
        }
        Ok(Self { flags })
    }

    fn has(&self, letter: char) -> bool {
        self.flags.iter().any(|flag| flag.letter == letter)
    }

    pub(crate) fn prints(&self) -> bool {
        self.has('d') || self.has('i')
    }

    pub(crate) fn plan(&self, plan: &mut Plan) -> Result<()> {
        self.flags.iter().try_for_each(|flag| plan.about(flag.spelling(), |plan| self.plan_flag(plan, flag)))
    }

    fn plan_flag(&self, plan: &mut Plan, flag: &Flag) -> Result<()> {
        match (flag.letter, &flag.arguments[..]) {
            ('b', [bell]) => bsd_words::bell(bell).and_then(|_| plan.set_named("bell", bell)),
            ('r', [rate]) => bsd_words::key_rate(rate).and_then(|_| plan.set_named("keyboard.repeat", rate)),
            ('l', [name]) => {
                let keymap = self.in_directories(plan.console, name)?;
                plan.set_named("keymap", keymap.as_deref().unwrap_or(name))
            }
            ('f', [key, text]) => {
                plan.set_named("keyboard.strings", &format!("{key} \"{}\"", syntax::quote(text)))
            }
            ('F', _) => plan.set_named("keyboard.strings", "restore all"),
            ('L', _) => bail!(
                "there is no C structure to print; 'consctl keymap check FILE' shows a file as it is read"
            ),
            ('A' | 'a' | 'K' | 'k', _) => bail!("all keyboards are merged; none can be attached or detached"),
            _ => Ok(()),
        }
    }

    /// The layout's file in a directory that `-P` names.
    fn in_directories(&self, console: &mut Console, name: &str) -> Result<Option<String>> {
        for directory in self.flags.iter().filter(|flag| flag.letter == 'P').flat_map(|flag| &flag.arguments)
        {
            let path = format!("{}/{name}", directory.trim_end_matches('/'));
            if let Some(file) = search::KEYMAP.find(console.system, &path, None)? {
                return Ok(Some(file.path));
            }
        }
        Ok(None)
    }

    fn output(&self, console: &mut Console, json: bool) -> Result<String> {
        let mut output = String::new();
        if self.has('i') {
            let report = information(console)?;
            output += &match json {
                true => format!("{}\n", report_json(&report)),
                false => format!("kbd0:\n{}", report_text(&report, "    ")),
            };
        }
        if self.has('d') {
            let map = console.text(&console_file("keyboard/map"))?;
            let map = if self.has('x') { in_hexadecimal(&map) } else { map };
            output += &match json {
                true => format!("{}\n", Json::List(map.lines().map(Json::text).collect())),
                false => map,
            };
        }
        Ok(output)
    }
}

fn information(console: &mut Console) -> Result<Report> {
    let mut facts = Vec::new();
    // A machine may have no PS/2 controller.
    if let Ok(status) = console.report("/scheme/ps2/status") {
        facts.push(("keyboard".into(), status.get("keyboard").into()));
    }
    for (name, file) in [("keymap", "keymap"), ("repeat", "keyboard/repeat"), ("bell", "bell")] {
        facts.push((name.into(), console.value(&console_file(file))?));
    }
    Ok(Report(facts))
}

/// A `.kbd` file with each quoted character as its number. Strings and comments stay as they are.
fn in_hexadecimal(map: &str) -> String {
    let mut output = String::new();
    let mut rest = map;
    while let Some(first) = rest.chars().next() {
        let mut after = rest[first.len_utf8()..].chars();
        let length = match (first, after.next(), after.next()) {
            ('\'', Some(character), Some('\'')) => {
                output += &format!("0x{:02x}", u32::from(character));
                // The number is one wider, and the columns are to stay.
                rest = after.as_str();
                rest = rest.strip_prefix(' ').filter(|rest| rest.starts_with(' ')).unwrap_or(rest);
                continue;
            }
            ('"', ..) => string_length(rest),
            ('#', ..) => rest.find('\n').unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        output += &rest[..length];
        rest = &rest[length..];
    }
    output
}

/// The bytes of the quoted string that `text` starts with.
fn string_length(text: &str) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '"' => return at + 1,
            _ => {}
        }
    }
    text.len()
}
