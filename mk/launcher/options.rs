//! The options that `boot` and `exec` share.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use visual_io::Mode;

/// The mode of a run that names none, unless it is shown on a terminal.
pub(crate) const DEFAULT_MODE: Mode = Mode::pixel(1024, 768, 32);

/// Two numbers are pixels if the first is so large, and else columns and rows.
const NARROWEST_PIXEL_MODE: u16 = 320;

/// How to build and watch the virtual machine.
#[derive(clap::Args, Default)]
pub(crate) struct Options {
    /// Display mode: pixels such as 1024x768x32 (the default) or 800x600, or text such as 80x25
    #[arg(long)]
    pub(crate) mode: Option<String>,
    /// A host file, readable in the guest as /scheme/initfs/files/NAME; repeatable
    #[arg(long = "file", value_name = "PATH")]
    pub(crate) files: Vec<PathBuf>,
    /// Save the display at the end of the run, also after a panic
    #[arg(long, value_name = "FILE.png")]
    pub(crate) screenshot: Option<PathBuf>,
    /// The console's configuration, applied before the first prompt; the files beside it that it names come along
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// Boot real Redox, from a copy of this image with our programs installed
    #[arg(long, value_name = "IMAGE")]
    pub(crate) redox: Option<PathBuf>,
    /// Boot an image that `viscons iso` wrote
    #[arg(long, value_name = "FILE.iso", conflicts_with_all = ["mode", "files", "config", "redox", "environment"])]
    pub(crate) iso: Option<PathBuf>,
    /// With --redox, the stock daemons to replace: all (the default), or any of fbcond, vesad and ps2d
    #[arg(long, value_name = "LIST", requires = "redox")]
    pub(crate) replace: Option<viscons_redox::Replace>,
    /// No display and no demonstration: run until stopped
    #[arg(long)]
    pub(crate) headless: bool,
    /// Offer QEMU's monitor on this Unix socket
    #[arg(long, value_name = "SOCKET")]
    pub(crate) qmp: Option<PathBuf>,
    /// Offer a root shell with the kernel log on this Unix socket
    #[arg(long, value_name = "SOCKET")]
    pub(crate) serial: Option<PathBuf>,
    /// Count instructions as time: a guest nanosecond is one instruction
    #[arg(long, conflicts_with = "kvm")]
    pub(crate) icount: bool,
    /// Use KVM in place of software emulation
    #[arg(long)]
    pub(crate) kvm: bool,
    /// Pass an argument on to QEMU; repeatable
    #[arg(long = "qemu-arg", value_name = "ARG", allow_hyphen_values = true)]
    pub(crate) qemu_args: Vec<OsString>,
    /// Give up on a guest that takes this long to boot or to answer; 0 never does [default: 30]
    #[arg(long, value_name = "SECONDS")]
    pub(crate) timeout: Option<u32>,
    /// Add a variable to the guest's boot environment; repeatable
    #[arg(long = "env", value_name = "NAME=VALUE")]
    pub(crate) environment: Vec<String>,
    /// Share the link to the guest with whoever listens on this Unix socket: the test harness
    #[arg(long, hide = true)]
    pub(crate) tap: Option<PathBuf>,
    /// With `icount`, an idle guest's clock leaps to its next timer, which makes a run repeatable.
    #[arg(skip)]
    pub(crate) skip_idle_time: bool,
}

impl Options {
    /// Finds, before anything is started, the mistakes that would otherwise show only at the end.
    pub(crate) fn check(&self) -> Result<()> {
        self.mode()?;
        if let Some(path) = &self.screenshot {
            let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
            ensure!(folder.is_dir(), "--screenshot: there is no folder {}", folder.display());
            ensure!(!path.is_dir(), "--screenshot: {} is a folder", path.display());
        }
        Ok(())
    }

    pub(crate) fn mode(&self) -> Result<Mode> {
        self.mode.as_deref().map_or(Ok(DEFAULT_MODE), parse_mode)
    }

    pub(crate) fn timeout(&self) -> Option<Duration> {
        // KVM inside another virtual machine can take many seconds over the firmware alone.
        let seconds = self.timeout.unwrap_or(if self.kvm || self.redox.is_some() { 90 } else { 30 });
        (seconds > 0).then(|| Duration::from_secs(seconds.into()))
    }
}

/// A mode as consctl takes it: in either case, with vidcontrol's prefixes, and with pixels but no depth.
pub(crate) fn parse_mode(name: &str) -> Result<Mode> {
    let lower = name.to_ascii_lowercase();
    let bare =
        ["vga_", "ega_", "vesa_"].iter().find_map(|prefix| lower.strip_prefix(prefix)).unwrap_or(&lower);
    match bare.parse() {
        Ok(Mode::Text { columns: width @ NARROWEST_PIXEL_MODE.., rows: height, monochrome: false }) => {
            Ok(Mode::pixel(width, height, 32))
        }
        Ok(mode) => Ok(mode),
        Err(_) => bail!(
            "unknown mode {name:?}: give pixels as in 800x600, with a depth (1, 4, 8, 15, 16, 24 or 32) as in \
             1024x768x16, or columns and rows as in 80x25"
        ),
    }
}
