//! The real terminal server on a model display, beside files in memory, with a record of what was written.
//!
//! The files of the display and of the keyboard driver are a model too. They take what the table of settings allows.

use std::collections::BTreeMap;

use consctl::{Failure, Stream, System};
use daemon::Refusal;
use tem::Simulation;
use tem_settings::{Scope, Setting};
use visual_io::Mode;

const TEM: &str = "/scheme/tem/";
/// The first is the mode of the boot.
const LISTED_MODES: &str = "1024x768x32\n1280x800x32\n640x480x8\n80x25\n80x43\n80x50\n90x60\n132x25\n";
const UNLISTED_MODES: [&str; 2] = ["800x600x32", "1360x768x32"];

pub(crate) struct Machine {
    tem: Simulation,
    files: BTreeMap<String, Vec<u8>>,
    /// The path behind standard input.
    pub input: Option<&'static str>,
    /// A write to this path fails.
    pub refused: Option<&'static str>,
    /// `PATH=VALUE`, without `/scheme/tem/`; for a document, `PATH`.
    pub writes: Vec<String>,
    pub output: String,
    pub errors: String,
}

fn drivers_settings() -> impl Iterator<Item = &'static Setting> {
    Scope::Display.settings().chain(Scope::Ps2.settings())
}

fn failure(refusal: Refusal) -> Failure {
    refusal.into()
}

impl Machine {
    /// A console as it boots.
    pub(crate) fn booted() -> Self {
        let modes: Vec<Mode> =
            LISTED_MODES.lines().chain(UNLISTED_MODES).map(|name| name.parse().unwrap()).collect();
        let mut machine = Self {
            tem: Simulation::start(&modes[..1], &modes),
            files: BTreeMap::new(),
            input: None,
            refused: None,
            writes: Vec::new(),
            output: String::new(),
            errors: String::new(),
        };
        machine.put("/scheme/visual/0/modes", LISTED_MODES);
        for setting in drivers_settings() {
            machine.put(
                &setting.path(0),
                setting.default.map_or(setting.grammar.samples().remove(0), String::from),
            );
        }
        machine
    }

    /// A console with two screens, both in bold.
    pub(crate) fn new() -> Self {
        let mut machine = Self::booted();
        for screen in 3..=12 {
            machine.tell("screens", format!("delete {screen} quiet"));
        }
        machine.tell("1/colors", "white black bold");
        machine.tell("2/colors", "white black bold");
        machine
    }

    /// Makes a file that is not the terminal server's.
    pub(crate) fn put(&mut self, path: &str, content: impl Into<Vec<u8>>) {
        self.files.insert(path.into(), content.into());
    }

    /// Writes a file of the terminal server.
    #[track_caller]
    pub(crate) fn tell(&mut self, name: &str, content: impl AsRef<[u8]>) {
        self.tem.write(name, content).unwrap();
    }

    /// Reads a file of the terminal server.
    #[track_caller]
    pub(crate) fn ask(&mut self, name: &str) -> String {
        String::from_utf8_lossy(&self.tem.read(name).unwrap()).trim_end().into()
    }

    /// Runs a command line, split at spaces, and says whether it succeeded.
    pub(crate) fn run(&mut self, line: &str) -> bool {
        self.writes.clear();
        self.output.clear();
        self.errors.clear();
        consctl::run_on(self, &line.split(' ').collect::<Vec<_>>()) == 0
    }

    #[track_caller]
    pub(crate) fn writes_of(&mut self, line: &str) -> String {
        assert!(self.run(line), "{line}: {}", self.errors);
        self.writes.join(", ")
    }

    #[track_caller]
    pub(crate) fn output_of(&mut self, line: &str) -> String {
        self.writes_of(line);
        self.output.clone()
    }

    /// The message of a command line that must fail without a write.
    #[track_caller]
    pub(crate) fn refusal_of(&mut self, line: &str) -> String {
        assert!(!self.run(line), "{line} was accepted");
        assert_eq!(self.writes, [""; 0], "{line}");
        self.errors.trim_end().into()
    }

    fn write(&mut self, path: &str, content: &[u8], record: String) -> Result<(), Failure> {
        if self.refused == Some(path) {
            return Err(failure(Refusal::invalid("the display cannot do that")));
        } else if let Some(name) = path.strip_prefix(TEM) {
            self.tem.write(name, content).map_err(failure)?;
        } else if let Some(setting) = drivers_settings().find(|setting| setting.path(0) == path) {
            let value = setting.check(&String::from_utf8_lossy(content));
            self.put(path, value.map_err(|error| failure(Refusal::invalid(error.to_string())))?);
        } else if path.starts_with("/scheme/") && path != "/scheme/ps2/reset" {
            return Err(failure(Refusal::NOT_FOUND));
        } else {
            self.put(path, content);
        }
        self.writes.push(record.replacen(TEM, "", 1).trim_end().into());
        Ok(())
    }
}

impl System for Machine {
    fn read(&mut self, path: &str, _: usize) -> Result<Vec<u8>, Failure> {
        match path.strip_prefix(TEM) {
            Some(name) => self.tem.read(name).map_err(failure),
            None => self.files.get(path).cloned().ok_or(failure(Refusal::NOT_FOUND)),
        }
    }

    fn list(&mut self, path: &str) -> Result<Vec<String>, Failure> {
        if let Some(name) = path.strip_prefix(TEM) {
            return Ok(self.tem.list(name).map_err(failure)?.into_iter().map(|entry| entry.name).collect());
        }
        let inside = self.files.keys().filter_map(|file| file.strip_prefix(path)?.split('/').nth(1));
        let mut names: Vec<String> = inside.map(String::from).collect();
        names.dedup();
        Ok(names)
    }

    fn set(&mut self, path: &str, value: &[u8]) -> Result<(), Failure> {
        self.write(path, value, format!("{path}={}", String::from_utf8_lossy(value)))
    }

    fn store(&mut self, path: &str, content: &[u8]) -> Result<(), Failure> {
        self.write(path, content, path.into())
    }

    fn wait(&mut self, _: &str) -> Result<(), Failure> {
        Ok(())
    }

    fn path_of(&mut self, stream: Stream) -> Option<String> {
        self.input.filter(|_| stream == Stream::Input).map(String::from)
    }

    fn print(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), Failure> {
        let text = if stream == Stream::Errors { &mut self.errors } else { &mut self.output };
        text.push_str(&String::from_utf8_lossy(bytes));
        Ok(())
    }
}
