//! Installs the console on the running Redox system, or removes it.

use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use viscons_redox::{Folder, install, remove};

const USAGE: &str =
    "usage: viscons-setup install [fbcond,vesad,ps2d | all] [FOLDER]\n       viscons-setup remove";

fn run(args: &[&str]) -> Result<()> {
    let mut root = Folder("/".into());
    match args {
        ["install", rest @ ..] if rest.len() <= 2 => {
            let programs = match rest.get(1) {
                Some(folder) => folder.into(),
                None => std::env::current_exe()
                    .and_then(std::fs::canonicalize)
                    .context("cannot find the programs: name their folder")?
                    .with_file_name(""),
            };
            install(&mut root, &programs, rest.first().unwrap_or(&"all").parse()?)
        }
        ["remove"] => remove(&mut root),
        _ => bail!(USAGE),
    }
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match run(&args.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => {
            println!("Done. The change takes effect at the next boot.");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("viscons-setup: {error:#}");
            ExitCode::FAILURE
        }
    }
}
