//! consctl on a machine with no console: its `check` commands, for files that are meant for one.
//!
//!     cargo run -p consctl --example check -- config check viscons.toml

use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::{env, fs};

use consctl::{Failure, Stream, System};

struct Host;

fn failure(error: io::Error) -> Failure {
    use io::ErrorKind::{IsADirectory, NotADirectory, NotFound};
    Failure {
        not_found: matches!(error.kind(), NotFound | NotADirectory | IsADirectory),
        reason: error.to_string(),
    }
}

fn no_console<T>() -> Result<T, Failure> {
    Err(Failure { not_found: true, reason: "this machine has no viscons console".into() })
}

impl System for Host {
    fn read(&mut self, path: &str, limit: usize) -> Result<Vec<u8>, Failure> {
        let mut content = Vec::new();
        fs::File::open(path)
            .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut content))
            .map_err(failure)?;
        if content.len() > limit {
            return Err(Failure {
                not_found: false,
                reason: format!("larger than the limit of {limit} bytes"),
            });
        }
        Ok(content)
    }

    fn list(&mut self, _: &str) -> Result<Vec<String>, Failure> {
        no_console()
    }

    fn set(&mut self, _: &str, _: &[u8]) -> Result<(), Failure> {
        no_console()
    }

    fn store(&mut self, _: &str, _: &[u8]) -> Result<(), Failure> {
        no_console()
    }

    fn wait(&mut self, _: &str) -> Result<(), Failure> {
        no_console()
    }

    fn path_of(&mut self, _: Stream) -> Option<String> {
        None
    }

    fn print(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), Failure> {
        match stream {
            Stream::Errors => io::stderr().write_all(bytes),
            _ => io::stdout().write_all(bytes),
        }
        .map_err(failure)
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    consctl::run_on(&mut Host, &arguments.iter().map(String::as_str).collect::<Vec<_>>()).into()
}
