//! `sh`: the shell, and where it gets its lines.

mod editor;
mod interpreter;
mod keys;
mod syntax;

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use daemon::{File, Invocation, Refusal, Result, file};
use syscall::{O_RDWR, O_WRONLY};

use crate::output::{self, print};
use crate::{BIN, getty};
use editor::{Editor, Outcome, Surroundings};
pub(crate) use interpreter::{BUILTINS, Shell};

const MAX_SCRIPT_BYTES: usize = 1 << 20;

pub(crate) fn run(invocation: &Invocation) -> Result<u8> {
    let args: Vec<_> = invocation.args.iter().map(String::as_str).collect();
    let mut shell = Shell::new(invocation)?;
    let script = match args[..] {
        ["-c", line] => line.into(),
        ["--host"] => return serve_host(shell),
        ["--login"] => return greet(invocation).and_then(|()| converse(shell)),
        [] if getty::set_raw(&File::stdin()).is_ok() => return converse(shell),
        [] => File::stdin().read_to_end(MAX_SCRIPT_BYTES)?,
        [path] if !path.starts_with('-') => file::get(path, MAX_SCRIPT_BYTES).map_err(|r| r.about(path))?,
        _ => return Err(Refusal::invalid("usage: sh [-c LINE | FILE]")),
    };
    Ok(shell.run(&script))
}

fn greet(invocation: &Invocation) -> Result<()> {
    let screen = invocation.var("TTY").and_then(|tty| tty.strip_prefix("/scheme/tem/")?.strip_suffix("/tty"));
    let place = screen.map_or("serial port".into(), |number| format!("screen {number}"));
    let version = env!("CARGO_PKG_VERSION");
    print(format!("viscons {version}, embedded system, {place}. Try help; leave with poweroff.\n"))?;
    print(file::get("/scheme/initfs/etc/motd", MAX_SCRIPT_BYTES).unwrap_or_default())
}

/// Runs the lines of `viscons exec`.
fn serve_host(mut shell: Shell) -> Result<u8> {
    let lines = File::open("/scheme/host/shell", O_RDWR)?;
    shell.files = [
        File::open("/scheme/null", O_RDWR)?,
        File::open("/scheme/host/out", O_WRONLY)?,
        File::open("/scheme/host/err", O_WRONLY)?,
    ];
    let mut line = vec![0; mk_link::MAX_PAYLOAD];
    loop {
        let length = lines.read(&mut line)?;
        lines.write_all(&[shell.run(&line[..length])])?;
    }
}

/// Reads lines from a person until they leave.
fn converse(mut shell: Shell) -> Result<u8> {
    shell.interactive = true;
    let prompt = if libredox::call::geteuid() == Ok(0) { "# " } else { "$ " };
    let (mut editor, mut decoder) = (Editor::default(), keys::Decoder::default());
    while !shell.exited {
        getty::set_raw(&File::stdin())?;
        editor.start(prompt, &System);
        let mut outcome = None;
        let outcome = loop {
            print(core::mem::take(&mut editor.output))?;
            if let Some(outcome) = outcome {
                break outcome;
            }
            // A byte at a time, so that what is typed ahead is left for the command.
            let mut byte = [0];
            outcome = match File::stdin().read(&mut byte)? {
                0 => Some(Outcome::EndOfFile),
                _ => decoder.push(byte[0]).and_then(|key| editor.press(key, &System)),
            };
        };
        match outcome {
            Outcome::Line(line) => _ = shell.run(line.as_bytes()),
            Outcome::Interrupted => {}
            Outcome::EndOfFile => break,
        }
    }
    Ok(shell.status)
}

struct System;

impl Surroundings for System {
    fn columns(&self) -> usize {
        output::screen_columns(&File::stdout()).unwrap_or(80)
    }

    fn completions(&self, word: &str, is_command: bool) -> Vec<String> {
        let names = |directory: &str, prefix: &str| -> Vec<String> {
            let entries = file::list(directory).unwrap_or_default().into_iter();
            entries
                .map(|entry| format!("{prefix}{}{}", entry.name, if entry.is_directory { "/" } else { "" }))
                .collect()
        };
        let mut choices = match word.rfind('/') {
            None if is_command => [names(BIN, ""), BUILTINS.map(|(name, ..)| name.into()).into()].concat(),
            None | Some(0) => vec!["/scheme/".into()],
            Some(slash) => names(&word[..slash], &word[..=slash]),
        };
        choices.retain(|choice| choice.starts_with(word) && !choice.contains(char::is_control));
        choices.sort();
        choices
    }
}
