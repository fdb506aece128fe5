//! The subcommands, and the options that go with every command line.

mod arguments;
mod change;
mod config;
mod font;
mod keymap;
mod near_miss;
mod screen;
mod state;
mod watch;

use alloc::format;
use alloc::vec::Vec;

use self::arguments::{Arguments, Usage};
use crate::console::Console;
use crate::error::{Context, Error, Result, error};
use crate::plan::Plan;
use crate::{kbdcontrol, vidcontrol};

struct Command {
    usage: Usage,
    run: fn(&mut Console, Arguments) -> Result<()>,
}

macro_rules! command {
    ($name:literal, $run:path, $valued:expr, $switches:expr) => {
        Command {
            usage: Usage {
                name: $name,
                valued: $valued,
                switches: $switches,
                help: include_str!(concat!("../help/", $name, ".txt")),
            },
            run: $run,
        }
    };
}

static COMMANDS: &[Command] = &[
    command!("status", state::status, &[], &[]),
    command!("list", state::list, &[], &[]),
    command!("get", state::get, &[], &[]),
    command!("set", state::set, &[], &[]),
    command!("screen", screen::run, &["mode", "emul"], &["force", "quiet"]),
    command!("font", font::run, font::OPTIONS, &["use"]),
    command!("keymap", keymap::run, &["name", "encoding"], &[]),
    command!("shot", screen::shot, &[], &[]),
    command!("watch", watch::run, &["count", "until"], &[]),
    command!("send", watch::send, &[], &["keys", "mouse"]),
    command!("config", config::run, &[], &["rc", "strict"]),
    command!("kbdcontrol", run_kbdcontrol, &[], &[]),
];

const HELP: &str = include_str!("../help/consctl.txt");

pub(crate) fn run(console: &mut Console, arguments: &[&str]) -> Result<()> {
    let (mut json, mut help) = (false, false);
    let mut rest = Vec::new();
    let mut arguments = arguments.iter().copied();
    while let Some(argument) = arguments.next() {
        match argument.split_once('=').map_or((argument, None), |(name, value)| (name, Some(value))) {
            ("--", None) => rest.extend([argument].into_iter().chain(arguments.by_ref())),
            ("--json", None) => json = true,
            ("--help", None) => help = true,
            ("help", None) if rest.is_empty() => help = true,
            ("--version", None) => return console.print(format!("consctl {}\n", env!("CARGO_PKG_VERSION"))),
            ("--screen", value) => {
                let value =
                    value.or_else(|| arguments.next()).ok_or_else(|| error!("--screen needs a number"))?;
                console.chosen_screen = Some(Plan::screen_number(value).within("--screen")?);
            }
            _ => rest.push(argument),
        }
    }
    match rest.first().and_then(|first| COMMANDS.iter().find(|command| command.usage.name == *first)) {
        Some(command) if help => console.print(command.usage.help),
        Some(command) => (command.run)(console, Arguments::parse(&command.usage, &rest[1..], json)?),
        None if help => console.print(HELP),
        None if rest.is_empty() => {
            Err(error!("nothing to do; 'consctl --help' lists the flags and commands"))
        }
        None => {
            let commands: Vec<&str> = COMMANDS.iter().map(|command| command.usage.name).collect();
            vidcontrol::run(console, &rest, &commands, json)
                .map_err(|error| near_miss::advice(console, &rest).map_or(error, Error::new))
        }
    }
}

fn run_kbdcontrol(console: &mut Console, arguments: Arguments) -> Result<()> {
    kbdcontrol::run(console, &arguments.words, arguments.json)
}
