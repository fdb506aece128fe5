//! `config`.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::arguments::Arguments;
use crate::config::{self, Configuration};
use crate::console::Console;
use crate::error::{Context, Result, bail};
use crate::format::json::Json;
use crate::search;
use crate::transaction::{self, Change, Write};

const DEFAULT_FILE: &str = "viscons.toml";

pub(super) fn run(console: &mut Console, arguments: Arguments) -> Result<()> {
    let (action, name) = match arguments.words[..] {
        ["show"] => {
            arguments.allow(&[])?;
            return config::show(console, arguments.json)
                .within("config show")
                .and_then(|text| console.print(text));
        }
        [action @ ("check" | "apply")] => (action, DEFAULT_FILE),
        [action @ ("check" | "apply"), name] => (action, name),
        _ => return Err(arguments.usage()),
    };
    let file = search::CONFIGURATION.read(console.system, name, None).within(name)?;
    let configuration = config::read(console, &file, arguments.option("rc").is_some())?;
    configuration.problems.iter().for_each(|(_, problem)| console.warn(problem));
    let mut problems = configuration.problems.len();
    let outcome = match (action, arguments.option("strict")) {
        ("check", _) => {
            if arguments.json {
                console.print(format!("{}\n", findings(&configuration)))?;
            } else if problems == 0 {
                console.print(format!("no problems in {} entries\n", configuration.entries.len()))?;
            }
            ""
        }
        (_, Some(_)) => {
            if problems == 0 {
                transaction::apply(console, &configuration.entries.concat(), |_| Ok(()))?;
            }
            "; nothing was changed"
        }
        _ => {
            console.screens()?;
            for entry in &configuration.entries {
                if let Err(error) = transaction::apply(console, entry, |_| Ok(())) {
                    console.warn(&error);
                    problems += 1;
                }
            }
            "; the rest was applied"
        }
    };
    match problems {
        0 => Ok(()),
        1 => bail!("{}: 1 bad entry{outcome}", configuration.name),
        _ => bail!("{}: {problems} bad entries{outcome}", configuration.name),
    }
}

/// The problems, and the writes that applying the file would make.
fn findings(configuration: &Configuration) -> Json {
    let problems = configuration.problems.iter().map(|(line, problem)| {
        Json::object([("line", Json::Number(*line as u64)), ("message", Json::Text(problem.to_string()))])
    });
    let write = |change: &Change| {
        let content = match &change.write {
            Write::Set { value, .. } => ("value", Json::text(&String::from_utf8_lossy(value))),
            Write::Store { content, .. } => ("bytes", Json::Number(content.len() as u64)),
        };
        Json::object([("path", Json::text(change.write.path())), content])
    };
    let writes: Vec<Json> = configuration.entries.iter().flatten().map(write).collect();
    Json::object([("problems", Json::List(problems.collect())), ("writes", Json::List(writes))])
}
