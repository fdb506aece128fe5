//! consctl's own languages: the bytes as a configuration of any form, and as its two command lines.
//! No message may carry a control character.
#![no_main]

use consctl::{Failure, Stream, System};

/// One file, and a console that takes anything.
struct Machine<'a>(&'a [u8]);

impl System for Machine<'_> {
    fn read(&mut self, path: &str, _: usize) -> Result<Vec<u8>, Failure> {
        match path {
            "file" | "/scheme/tem/keyboard/map" => Ok(self.0.into()),
            "/scheme/tem/screens" => Ok(b"1\n2\n".into()),
            "/scheme/tem/font-list" => Ok(b"8x16 8x16 1 builtin\n".into()),
            _ if path.starts_with("/scheme/tem/") => Ok(b"1\n".into()),
            _ => Err(Failure { not_found: true, reason: "not found".into() }),
        }
    }

    fn list(&mut self, _: &str) -> Result<Vec<String>, Failure> {
        Ok(Vec::new())
    }

    fn set(&mut self, _: &str, _: &[u8]) -> Result<(), Failure> {
        Ok(())
    }

    fn store(&mut self, _: &str, _: &[u8]) -> Result<(), Failure> {
        Ok(())
    }

    fn wait(&mut self, _: &str) -> Result<(), Failure> {
        Ok(())
    }

    fn path_of(&mut self, _: Stream) -> Option<String> {
        None
    }

    fn print(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), Failure> {
        if stream == Stream::Errors {
            let line = str::from_utf8(bytes).unwrap().strip_suffix('\n').unwrap();
            assert!(!line.contains(char::is_control), "{line:?}");
        }
        Ok(())
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let machine = &mut Machine(bytes);
    consctl::run_on(machine, &["config", "apply", "file"]);
    consctl::run_on(machine, &["config", "apply", "file", "--rc"]);
    let line = format!("kbdcontrol {}", String::from_utf8_lossy(bytes));
    let words: Vec<&str> = line.split(' ').collect();
    consctl::run_on(machine, &words);
    consctl::run_on(machine, &words[1..]);
    consctl::run_on(machine, &["kbdcontrol", "-dx"]);
});
