//! Files in memory, with a record of what was written to them.

use std::collections::BTreeMap;

use consctl::{Failure, Stream, System};

const CONSOLE: &[(&str, &str)] = &[
    ("tem/active", "1"),
    ("tem/screens", "1 128x48 vt default\n2 128x48 vt default"),
    ("tem/font-list", "8x8 8x8 900 builtin\n8x16 8x16 900 builtin\n12x24 12x24 900 builtin"),
    ("tem/keymap", "us"),
    ("tem/keymaps/de", ""),
    ("tem/keymaps/us", ""),
    ("tem/keymaps/no", ""),
    ("tem/blank-wake", "keyboard mouse output"),
    ("tem/log-colors", "default default"),
    ("tem/switching", "on"),
    ("visual/0/modes", "1024x768x32\n1280x800x32\n80x25\n80x43\n80x50\n90x60\n132x25"),
];
const SCREEN: &[(&str, &str)] =
    &[("status", "font: 8x16\nmode: 1024x768x32"), ("colors", "white black bold"), ("head", "0")];

#[derive(Default)]
pub(crate) struct Machine {
    pub files: BTreeMap<String, Vec<u8>>,
    /// The path behind standard input.
    pub input: Option<&'static str>,
    /// A write to this path fails.
    pub refused: Option<&'static str>,
    /// `PATH=VALUE`, without `/scheme/tem/`; for a document, `PATH`.
    pub writes: Vec<String>,
    pub output: String,
    pub errors: String,
}

impl Machine {
    pub(crate) fn new() -> Self {
        let mut machine = Self::default();
        for (path, value) in CONSOLE {
            machine.put(&format!("/scheme/{path}"), format!("{value}\n"));
        }
        for (screen, (name, value)) in
            [1, 2].into_iter().flat_map(|n| SCREEN.iter().map(move |file| (n, file)))
        {
            machine.put(&format!("/scheme/tem/{screen}/{name}"), format!("{value}\n"));
        }
        machine
    }

    pub(crate) fn put(&mut self, path: &str, content: impl Into<Vec<u8>>) {
        self.files.insert(path.into(), content.into());
    }

    /// Runs a command line, split at spaces, and says whether it succeeded.
    pub(crate) fn run(&mut self, line: &str) -> bool {
        (self.writes, self.output, self.errors) = Default::default();
        consctl::run_on(self, &line.split(' ').collect::<Vec<_>>()) == 0
    }

    #[track_caller]
    pub(crate) fn writes_of(&mut self, line: &str) -> String {
        assert!(self.run(line), "{line}: {}", self.errors);
        self.writes.join(", ")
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
            return Err(Failure { not_found: false, reason: "the display cannot do that".into() });
        }
        self.writes.push(record.replacen("/scheme/tem/", "", 1).trim_end().into());
        // What these take is not what they then hold.
        if !path.ends_with("/screens") {
            self.put(path, content);
        }
        Ok(())
    }
}

impl System for Machine {
    fn read(&mut self, path: &str, _: usize) -> Result<Vec<u8>, Failure> {
        match self.files.get(path) {
            Some(content) => Ok(content.clone()),
            None if ["/scheme/tem/", "/scheme/visual/0", "/scheme/ps2/"]
                .iter()
                .any(|s| path.starts_with(s)) =>
            {
                Ok(b"before\n".into())
            }
            None => Err(Failure { not_found: true, reason: "No such file or directory".into() }),
        }
    }

    fn list(&mut self, path: &str) -> Result<Vec<String>, Failure> {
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
