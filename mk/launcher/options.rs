//! The options that `boot` and `exec` share.

use std::ffi::OsString;
use std::path::PathBuf;

/// How to build and watch the virtual machine.
#[derive(clap::Args, Default)]
pub(crate) struct Options {
    /// Display mode: pixels such as 1024x768x32 (the default), or text such as 80x25
    #[arg(long)]
    pub(crate) mode: Option<String>,
    /// A host file, readable in the guest as /scheme/initfs/files/NAME; repeatable
    #[arg(long = "file", value_name = "PATH")]
    pub(crate) files: Vec<PathBuf>,
    /// Save the display at the end of the run, also after a panic
    #[arg(long, value_name = "FILE.png")]
    pub(crate) screenshot: Option<PathBuf>,
    /// The console's configuration, applied before the first prompt
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// Boot real Redox, from a copy of this image with our programs installed
    #[arg(long, value_name = "IMAGE")]
    pub(crate) redox: Option<PathBuf>,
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
}
