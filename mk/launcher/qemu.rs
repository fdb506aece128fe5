//! The QEMU process: its command line and its lifetime.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};

use anyhow::{Context, Result, anyhow};
use rustix::fs::MemfdFlags;
use rustix::io::FdFlags;
use rustix::process::Signal;
use rustix::termios::{self, OptionalActions, Termios};

use crate::options::Options;

const PROGRAM: &str = "qemu-system-x86_64";
/// No devices but a PC's own; enough video memory to pan at 3840x2160; a machine that resets,
/// powers off or panics stays as it is, to be looked at.
const MACHINE: &str = "-name viscons -nodefaults -machine pc -smp 1 -nic none -vga std -global VGA.vgamem_mb=64 \
    -device pvpanic -action reboot=shutdown,shutdown=pause,panic=none -S";

/// What QEMU says on a run that is going well.
const HARMLESS: [&str; 2] = ["warning:", "multiboot knows VBE"];

/// What to boot.
#[derive(Default)]
pub(crate) struct Boot {
    /// QEMU's arguments for it: memory, and a kernel or a disk.
    pub(crate) args: Vec<OsString>,
    /// Files that the arguments name by [`inherited_path`].
    pub(crate) files: Vec<File>,
}

/// Where the guest's display is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Display {
    None,
    /// A window, by this back end of QEMU's.
    Window(&'static str),
    /// VGA text on the launcher's terminal.
    Terminal,
}

/// The launcher's ends of QEMU's connections.
pub(crate) struct Connections {
    pub(crate) monitor: UnixStream,
    /// COM1.
    pub(crate) console: UnixStream,
    /// COM2.
    pub(crate) link: UnixStream,
    /// A file that QEMU can write by its [`inherited_path`].
    pub(crate) scratch: File,
}

/// A running QEMU, which ends when this is dropped or the launcher dies.
pub(crate) struct Qemu {
    child: Child,
    messages: File,
    terminal_modes: Option<Termios>,
}

impl Qemu {
    /// Starts QEMU with its processor stopped. Call it on the main thread: QEMU dies with the caller's.
    pub(crate) fn spawn(options: &Options, boot: &Boot, display: Display) -> Result<(Self, Connections)> {
        let (monitor, their_monitor) = UnixStream::pair()?;
        let (console, their_console) = UnixStream::pair()?;
        let (link, their_link) = UnixStream::pair()?;
        let scratch = memory_file(&[])?;
        let messages = memory_file(&[])?;

        let mut command = Command::new(PROGRAM);
        command.args(MACHINE.split_whitespace()).args(&boot.args);
        let mut inherited = vec![scratch.as_fd()];
        inherited.extend(boot.files.iter().map(AsFd::as_fd));
        for (id, socket) in [("launcher", &their_monitor), ("com1", &their_console), ("com2", &their_link)] {
            command.args(["-chardev", &format!("socket,id={id},fd={}", socket.as_raw_fd())]);
            inherited.push(socket.as_fd());
        }
        command.args("-mon launcher,mode=control -serial chardev:com1 -serial chardev:com2".split(' '));
        command.args(option_args(options)?);
        match display {
            Display::None => command.args(["-display", "none"]),
            Display::Window(back_end) => command.args(["-display", back_end]),
            Display::Terminal => command.args(["-display", "curses", "-monitor", "vc:80Cx24C"]),
        };
        command.args(&options.qemu_args).stderr(messages.try_clone()?);

        let mut terminal_modes = None;
        if display == Display::Terminal {
            terminal_modes = termios::tcgetattr(io::stdin()).ok();
        } else {
            // In a group of its own it outlasts a Ctrl-C by long enough for the screenshot.
            command.process_group(0).stdin(Stdio::null()).stdout(messages.try_clone()?);
        }
        tie_to_launcher(&mut command, &inherited);
        let child = command.spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => anyhow!(
                "QEMU is not installed: {PROGRAM} is not on PATH \
                 (on Debian: apt-get install qemu-system-x86 qemu-system-gui)"
            ),
            _ => anyhow!("cannot run {PROGRAM}: {error}"),
        })?;
        Ok((Self { child, messages, terminal_modes }, Connections { monitor, console, link, scratch }))
    }

    /// Waits for a QEMU that is ending.
    pub(crate) fn wait(&mut self) -> io::Result<ExitStatus> {
        self.child.wait()
    }

    /// Ends QEMU and returns what it printed, as one line.
    pub(crate) fn last_words(&mut self) -> String {
        self.kill();
        let mut bytes = Vec::new();
        let _ = self.messages.rewind().and_then(|()| self.messages.read_to_end(&mut bytes));
        let text = String::from_utf8_lossy(&bytes);
        let lines = text
            .lines()
            .filter(|line| !line.is_empty() && !HARMLESS.iter().any(|words| line.contains(words)));
        let lines: Vec<_> = lines.map(|line| line.trim_start_matches(&format!("{PROGRAM}: "))).collect();
        lines.join("; ")
    }

    fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Qemu {
    fn drop(&mut self) {
        self.kill();
        if let Some(modes) = &self.terminal_modes {
            let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, modes);
        }
    }
}

fn option_args(options: &Options) -> Result<Vec<String>> {
    let mut args = vec!["-cpu", "max", "-accel", if options.kvm { "kvm" } else { "tcg" }];
    if options.icount {
        args.extend(["-icount", if options.skip_idle_time { "shift=0,sleep=off" } else { "shift=0" }]);
    }
    let socket;
    if let Some(path) = &options.qmp {
        let path = path.to_str().context("--qmp: the path is not UTF-8")?;
        socket = format!("socket,id=user,server=on,wait=off,path={}", path.replace(',', ",,"));
        args.extend(["-chardev", &socket, "-mon", "user,mode=control"]);
    }
    Ok(args.into_iter().map(String::from).collect())
}

/// Lets the child inherit `files`, and has the kernel kill it when the launcher dies, however it does.
fn tie_to_launcher(command: &mut Command, files: &[BorrowedFd]) {
    let launcher = rustix::process::getpid();
    let files: Vec<_> = files.iter().map(AsRawFd::as_raw_fd).collect();
    #[allow(unsafe_code)]
    // SAFETY: the closure only makes system calls, on descriptors that stay open until the spawn returns.
    unsafe {
        command.pre_exec(move || {
            rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
            if rustix::process::getppid() != Some(launcher) {
                return Err(rustix::io::Errno::SRCH.into());
            }
            for &file in &files {
                rustix::io::fcntl_setfd(BorrowedFd::borrow_raw(file), FdFlags::empty())?;
            }
            Ok(())
        });
    }
}

/// A file with no name, so that even a killed launcher leaves nothing behind.
pub(crate) fn memory_file(contents: &[u8]) -> io::Result<File> {
    let mut file = File::from(rustix::fs::memfd_create("viscons", MemfdFlags::CLOEXEC)?);
    file.write_all(contents)?;
    Ok(file)
}

/// The path by which QEMU opens a file that it inherits.
pub(crate) fn inherited_path(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}
