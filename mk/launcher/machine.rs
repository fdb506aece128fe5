//! A running virtual machine, as a source of events.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::BorrowedFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use mk_link::{Channel, Decoder, Frame};
use mk_monitor::{Picture, Qmp};
use rustix::event::{PollFd, PollFlags, Timespec};
use serde_json::{Value, json};

use crate::options::Options;
use crate::qemu::{self, Boot, Connections, Display, Qemu};
use crate::serial::{self, SerialSocket};
use crate::signals::Signals;

/// How much of the first serial port's output is kept to explain a failure.
const LOG_TAIL: usize = 16 * 1024;
/// QEMU passes a port's bytes on one by one; to wake for each would halve the link's speed.
const GATHER: Duration = Duration::from_micros(100);
const MONITOR_TIMEOUT: Duration = Duration::from_secs(120);

/// What [`Machine::wait`] waits for.
pub(crate) enum Event {
    /// A message from the guest, over COM2.
    Frame(Frame),
    /// The guest has asked to be booted again, and that has begun.
    Reboot,
    /// The time is up, a watched descriptor is ready, a child has ended or the log has grown.
    Woken,
}

/// Why a machine runs no further. It travels as an error, since it ends whatever was being awaited.
#[derive(Debug)]
pub(crate) enum Stop {
    PowerOff,
    /// A reset that the kernel had not announced.
    Reset,
    /// The kernel has drawn its panic screen; the line of its log that says why.
    Panic(String),
    /// The guest said nothing for this long.
    Hung(Duration),
    /// Its window was closed, or its monitor was told to quit.
    Closed,
    /// The launcher got this signal.
    Signal(u8),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::PowerOff => write!(f, "the guest powered off"),
            Self::Reset => write!(f, "the guest reset"),
            Self::Panic(line) => write!(f, "the guest panicked: {line}"),
            Self::Hung(time) => {
                write!(f, "the guest hangs: no answer in {} s (--timeout sets the limit)", time.as_secs())
            }
            Self::Closed => write!(f, "QEMU was closed"),
            Self::Signal(number) => write!(f, "stopped by signal {number}"),
        }
    }
}

impl std::error::Error for Stop {}

/// QEMU, with the connections to its monitor and its serial ports.
pub(crate) struct Machine {
    qemu: Qemu,
    qmp: Qmp,
    qmp_socket: Option<PathBuf>,
    scratch: File,
    signals: Signals,
    console: UnixStream,
    serial: Option<SerialSocket>,
    log: Vec<u8>,
    /// Resets are let through until the kernel speaks again, since the BIOS makes one of its own.
    is_rebooting: bool,
    link: UnixStream,
    decoder: Decoder,
    unsent: Vec<u8>,
    /// Gets a copy of all that comes over the link, and adds frames of its own.
    tap: Option<(UnixStream, Decoder)>,
}

impl Machine {
    pub(crate) fn start(options: &Options, boot: &Boot, display: Display) -> Result<Self> {
        if let Some(path) = &options.qmp {
            serial::remove_stale(path).context("--qmp")?;
        }
        let (mut qemu, Connections { monitor, console, link, scratch }) =
            Qemu::spawn(options, boot, display)?;
        let serial = match &options.serial {
            Some(path) => Some(SerialSocket::listen(path, console.try_clone()?)?),
            None => None,
        };
        let mut qmp = Qmp::connect(monitor, Some(MONITOR_TIMEOUT)).map_err(|error| {
            let words = qemu.last_words();
            anyhow!("QEMU did not start: {}", if words.is_empty() { format!("{error:#}") } else { words })
        })?;
        // The processor has waited so that no event is missed.
        if !options.qemu_args.iter().any(|arg| arg == "-S") {
            qmp.execute("cont", json!({}))?;
        }
        link.set_nonblocking(true)?;
        let tap = options.tap.as_ref().map(UnixStream::connect).transpose().context("--tap")?;
        Ok(Self {
            qemu,
            qmp,
            qmp_socket: options.qmp.clone(),
            scratch,
            signals: Signals::catch()?,
            console,
            serial,
            log: Vec::new(),
            is_rebooting: false,
            link,
            decoder: Decoder::default(),
            unsent: Vec::new(),
            tap: tap.map(|socket| (socket, Decoder::default())),
        })
    }

    /// Queues a message for the guest; [`Self::wait`] sends it.
    pub(crate) fn send(&mut self, channel: Channel, payload: &[u8]) -> Result<()> {
        let length = u16::try_from(payload.len())
            .map_err(|_| anyhow!("a line of {} bytes is over the limit of {}", payload.len(), u16::MAX))?;
        self.unsent.extend(channel.header(length));
        self.unsent.extend(payload);
        Ok(())
    }

    /// Waits for the next event. The end of the machine is a [`Stop`] error.
    pub(crate) fn wait(&mut self, until: Instant, watch: Option<(BorrowedFd, PollFlags)>) -> Result<Event> {
        loop {
            if let Some(frame) = self.decoder.pop() {
                return Ok(Event::Frame(frame));
            }
            let sending = if self.unsent.is_empty() { PollFlags::empty() } else { PollFlags::OUT };
            let mut fds = vec![
                PollFd::new(&self.signals.wake, PollFlags::IN),
                PollFd::new(&self.link, PollFlags::IN | sending),
                PollFd::new(&self.console, PollFlags::IN),
                PollFd::new(self.qmp.socket(), PollFlags::IN),
            ];
            fds.extend(self.tap.iter().map(|(socket, _)| PollFd::new(socket, PollFlags::IN)));
            fds.extend(watch.map(|(fd, flags)| PollFd::from_borrowed_fd(fd, flags)));
            let left = until.saturating_duration_since(Instant::now());
            let timeout = Timespec::try_from(if self.qmp.has_event() { Duration::ZERO } else { left })?;
            match rustix::event::poll(&mut fds, Some(&timeout)) {
                Err(rustix::io::Errno::INTR) => continue,
                result => result?,
            };
            let [signal, link, console, monitor] = [0, 1, 2, 3].map(|index| fds[index].revents());
            let tapped = self.tap.is_some() && !fds[4].revents().is_empty();
            let watched = watch.is_some() && fds.last().is_some_and(|fd| !fd.revents().is_empty());

            if !signal.is_empty() {
                return self.signals.take_stop().map_or(Ok(Event::Woken), |n| Err(Stop::Signal(n).into()));
            }
            if link.contains(PollFlags::OUT) {
                // A failure here is QEMU's end, which the monitor reports.
                let sent = self.link.write(&self.unsent).unwrap_or(0);
                self.unsent.drain(..sent);
            }
            let mut buffer = [0; 16 * 1024];
            if tapped {
                self.take_from_tap(&mut buffer)?;
            }
            // The ports come before the monitor: what the guest wrote before it stopped is delivered first.
            if let Some(bytes) = read_ready(&self.link, link, &mut buffer) {
                self.decoder.push(bytes);
                if let Some((socket, _)) = &mut self.tap {
                    socket.write_all(bytes).map_err(|_| Stop::Closed)?;
                }
                thread::sleep(GATHER);
            } else if let Some(bytes) = read_ready(&self.console, console, &mut buffer) {
                self.note_console(bytes);
                if std::mem::take(&mut self.is_rebooting) {
                    self.monitor("set-action", json!({ "reboot": "shutdown" }))?;
                }
                return Ok(Event::Woken);
            } else if self.qmp.has_event() || !monitor.is_empty() {
                match self.take_monitor_event() {
                    Err(error)
                        if matches!(error.downcast_ref(), Some(Stop::Reset)) && self.wants_reboot() =>
                    {
                        return self.reboot().map(|()| Event::Reboot);
                    }
                    outcome => outcome?,
                }
            } else if watched || left.is_zero() {
                return Ok(Event::Woken);
            }
        }
    }

    fn take_from_tap(&mut self, buffer: &mut [u8]) -> Result<()> {
        let Some((socket, decoder)) = &mut self.tap else { return Ok(()) };
        decoder.push(read_ready(socket, PollFlags::IN, buffer).ok_or(Stop::Closed)?);
        let frames: Vec<_> = std::iter::from_fn(|| decoder.pop()).collect();
        frames.iter().try_for_each(|frame| self.send(frame.channel, &frame.payload))
    }

    fn note_console(&mut self, bytes: &[u8]) {
        if let Some(serial) = &self.serial {
            serial.send(bytes);
        }
        self.log.extend_from_slice(bytes);
        if self.log.len() > 2 * LOG_TAIL {
            self.log.drain(..self.log.len() - LOG_TAIL);
        }
    }

    fn take_monitor_event(&mut self) -> Result<()> {
        let Ok(event) = self.qmp.event() else {
            let status = self.qemu.wait()?;
            ensure!(status.success(), "QEMU ended unexpectedly ({status}) {}", self.qemu.last_words());
            return Err(Stop::Closed.into());
        };
        let stop = match (event["event"].as_str(), event["data"]["reason"].as_str()) {
            (Some("GUEST_PANICKED"), _) => Stop::Panic(panic_line(&String::from_utf8_lossy(&self.log))),
            (Some("SHUTDOWN"), Some("guest-shutdown")) => Stop::PowerOff,
            (Some("SHUTDOWN"), Some("guest-reset" | "host-qmp-system-reset")) => Stop::Reset,
            (Some("STOP"), _) if self.has_failed() => {
                bail!(
                    "KVM cannot run the guest on this host (QEMU reports an internal error): leave out --kvm"
                )
            }
            _ => return Ok(()),
        };
        Err(stop.into())
    }

    /// Whether the kernel's last words are that it reboots. A program's lines have a tag in front.
    fn wants_reboot(&self) -> bool {
        let log = String::from_utf8_lossy(&self.log);
        let words = log.lines().next_back().and_then(|line| line.split_once("] "));
        words.is_some_and(|(_, words)| words == mk_abi::REBOOT_MESSAGE)
    }

    /// A reset has only stopped the machine, so that one that nobody asked for can be looked at.
    fn reboot(&mut self) -> Result<()> {
        self.monitor("set-action", json!({ "reboot": "reset" }))?;
        self.monitor("system_reset", json!({}))?;
        while self.qmp.event()?["event"] != "RESET" {}
        self.monitor("cont", json!({}))?;
        self.is_rebooting = true;
        self.log.clear();
        self.unsent.clear();
        self.decoder = Decoder::default();
        Ok(())
    }

    fn has_failed(&mut self) -> bool {
        self.monitor("query-status", json!({})).is_ok_and(|state| state["status"] == "internal-error")
    }

    /// Whether `text` has lately come over the first serial port.
    pub(crate) fn has_logged(&self, text: &str) -> bool {
        String::from_utf8_lossy(&self.log).contains(text)
    }

    /// Runs a command of QEMU's monitor.
    pub(crate) fn monitor(&mut self, command: &str, arguments: Value) -> Result<Value> {
        self.qmp.execute(command, arguments)
    }

    /// What the first head shows now.
    pub(crate) fn picture(&mut self) -> Result<Picture> {
        let path = qemu::inherited_path(&self.scratch);
        self.monitor("screendump", json!({ "filename": path }))?;
        Picture::from_ppm(&fs::read(path)?).context("QEMU's screen dump is not a PPM picture")
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        // Asked rather than killed, so that it gives back the terminal and finishes its files. Closed
        // ports keep it from waiting for room in them.
        let _ = self.link.shutdown(std::net::Shutdown::Both);
        let _ = self.console.shutdown(std::net::Shutdown::Both);
        let _ = self.qmp.socket().set_read_timeout(Some(Duration::from_secs(2)));
        let _ = self.qmp.execute("quit", json!({}));
        let _ = io::copy(&mut self.qmp.socket(), &mut io::sink());
        if let Some(path) = &self.qmp_socket {
            let _ = fs::remove_file(path);
        }
    }
}

/// Reads from a socket that `poll` has found readable; `None` if it gives nothing.
fn read_ready<'a>(mut socket: &UnixStream, state: PollFlags, buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    if !state.contains(PollFlags::IN) {
        return None;
    }
    socket.read(buffer).ok().filter(|&count| count > 0).map(|count| &buffer[..count])
}

/// The line of the log that gives the cause of a panic, made safe to print.
fn panic_line(log: &str) -> String {
    let mut lines = log.lines().rev().map(str::trim).filter(|line| !line.is_empty());
    let mentions = lines.clone().filter(|line| line.to_lowercase().contains("panic"));
    let line = mentions.min_by_key(|line| !line.starts_with("panic: ")).or_else(|| lines.next());
    let line = line.map_or("it gave no message", |line| line.strip_prefix("panic: ").unwrap_or(line));
    line.chars().filter(|c| !c.is_control()).collect()
}
