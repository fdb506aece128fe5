//! The options of one boot.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::Console;

/// Builds a `viscons boot --headless` command line.
pub(crate) struct Setup {
    /// The launcher's working folder, removed with the console.
    pub(super) folder: TempDir,
    pub(super) args: Vec<OsString>,
    pub(super) command: Vec<OsString>,
}

impl Setup {
    pub(crate) fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), args: Vec::new(), command: Vec::new() }
    }

    /// A path in the launcher's working folder.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Any option of `viscons boot` that takes a value.
    pub(crate) fn option(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.args.extend([name.into(), value.as_ref().into()]);
        self
    }

    /// One that takes none.
    pub(crate) fn flag(mut self, name: &str) -> Self {
        self.args.push(name.into());
        self
    }

    pub(crate) fn mode(self, mode: &str) -> Self {
        self.option("--mode", mode)
    }

    /// Makes `/scheme/initfs/files/NAME`, and `NAME` in the working folder.
    pub(crate) fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::write(self.folder.path().join(name), contents).unwrap();
        self.option("--file", name)
    }

    /// Passes a file by its absolute path.
    pub(crate) fn host_file(self, path: impl AsRef<Path>) -> Self {
        self.option("--file", path.as_ref())
    }

    pub(crate) fn config(self, contents: impl AsRef<[u8]>) -> Self {
        fs::write(self.folder.path().join("viscons.toml"), contents).unwrap();
        self.option("--config", "viscons.toml")
    }

    /// Adds `NAME=VALUE` to the kernel's command line.
    pub(crate) fn env(self, variable: &str) -> Self {
        self.option("--env", variable)
    }

    /// Arguments for QEMU, such as `["-vga", "cirrus"]`.
    pub(crate) fn qemu(self, args: &[&str]) -> Self {
        args.iter().fold(self, |setup, arg| setup.option("--qemu-arg", arg))
    }

    /// Runs a host program on screen 1, in the working folder.
    pub(crate) fn command(mut self, command: &[&str]) -> Self {
        self.command = command.iter().map(OsString::from).collect();
        self
    }

    /// Boots, and waits for the shells' prompts.
    pub(crate) fn boot(self) -> Console {
        let mut console = self.start();
        console.wait_for_boot();
        console
    }

    /// Starts a guest that may never finish booting.
    pub(crate) fn start(self) -> Console {
        Console::launch(self)
    }
}
