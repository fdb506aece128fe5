//! The conversation with the embedded system: waiting for it, running lines, noticing a hang.

use std::io::{self, Write};
use std::os::fd::BorrowedFd;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use mk_link::{Channel, Frame};
use mk_monitor::Picture;
use rustix::event::PollFlags;

use crate::machine::{Event, Machine, Stop};
use crate::options::Options;
use crate::qemu::{Boot, Display};

/// A guest that has been silent for this part of its time-out is asked whether it still runs.
const PING_FRACTION: u32 = 15;
/// The longest that one wait lasts.
const TICK: Duration = Duration::from_millis(500);
/// How long a screenshot waits for text that is not drawn yet. The console may be hung on purpose.
const SETTLE: Duration = Duration::from_secs(5);

const MENU_KEY: Duration = Duration::from_millis(400);

/// A booting or running guest.
pub(crate) struct Guest {
    pub(crate) machine: Machine,
    display: Display,
    /// How long the guest may take to boot or to answer a ping.
    pub(crate) timeout: Option<Duration>,
    /// Whether the run can go on over a reboot. A host program's terminal cannot.
    pub(crate) may_reboot: bool,
    booted: bool,
    /// When Enter was last pressed, while a boot loader waits in its menu.
    menu: Option<Instant>,
    /// The line that returns once all text is drawn. Redox's `sync` knows nothing of screens.
    settling: &'static str,
    last_heard: Instant,
    asked_at: Option<Instant>,
    screenshot: Option<PathBuf>,
    will_be_pictured: bool,
    /// Stands in for the screenshot if QEMU is closed, which leaves no chance to take one.
    recent_picture: Option<(Instant, Picture)>,
}

impl Guest {
    pub(crate) fn start(options: &Options, boot: &Boot, display: Display) -> Result<Self> {
        let machine = Machine::start(options, boot, display)?;
        Ok(Self {
            machine,
            display,
            timeout: options.timeout(),
            may_reboot: true,
            booted: false,
            settling: if options.redox.is_some() { "sleep 0.2" } else { "sync 2>/scheme/null" },
            menu: options.redox.as_ref().map(|_| Instant::now()),
            last_heard: Instant::now(),
            asked_at: Some(Instant::now()),
            screenshot: options.screenshot.clone(),
            will_be_pictured: options.screenshot.is_some() || options.qmp.is_some(),
            recent_picture: None,
        })
    }

    /// Waits until the shells have shown their prompts.
    pub(crate) fn wait_for_boot(&mut self) -> Result<()> {
        loop {
            self.pass_menu();
            if self.receive(None)?.is_some_and(|frame| frame.channel == Channel::Boot) {
                self.booted = true;
                if self.display != Display::None {
                    // Whoever watches can tell a hang, and may stop the guest on purpose.
                    self.timeout = None;
                } else if self.will_be_pictured {
                    // QEMU shows a notice of its own for a display that is blanked before it has ever looked.
                    let _ = self.machine.picture();
                }
                return Ok(());
            }
        }
    }

    /// Redox's boot loader waits for a key. Under UEFI the serial port is busy long before the kernel starts.
    fn pass_menu(&mut self) {
        self.menu.take_if(|_| self.machine.has_logged("Redox OS starting"));
        if let Some(pressed) = self.menu.as_mut().filter(|pressed| pressed.elapsed() > MENU_KEY) {
            *pressed = Instant::now();
            // A key during the BIOS's test of the keyboard leaves it without one. It reads the disk only later.
            let disks = self.machine.monitor("query-blockstats", serde_json::json!({}));
            if disks.is_ok_and(|disks| disks[0]["stats"]["rd_operations"] == 0) {
                return;
            }
            let enter = serde_json::json!({ "keys": [{ "type": "qcode", "data": "ret" }] });
            let _ = self.machine.monitor("send-key", enter);
        }
    }

    /// Waits a while for a message, or for `watch` to be ready. Error output is passed on here.
    pub(crate) fn receive(&mut self, watch: Option<(BorrowedFd, PollFlags)>) -> Result<Option<Frame>> {
        let frame = match self.machine.wait(Instant::now() + TICK, watch)? {
            Event::Frame(frame) => frame,
            Event::Woken => return self.check_pulse().map(|()| None),
            Event::Reboot => {
                ensure!(self.may_reboot, Stop::Reset);
                // Nothing answers a ping until the boot is over, which takes the answer's place.
                self.asked_at = Some(Instant::now());
                return Ok(None);
            }
        };
        let failed = frame.channel == Channel::Boot && !frame.payload.is_empty();
        ensure!(!failed, "{}", String::from_utf8_lossy(&frame.payload));
        self.last_heard = Instant::now();
        if self.booted || frame.channel == Channel::Boot {
            self.asked_at = None;
        }
        if frame.channel == Channel::Err && self.display != Display::Terminal {
            let _ = io::stderr().write_all(&frame.payload);
        }
        Ok(Some(frame))
    }

    fn check_pulse(&mut self) -> Result<()> {
        match (self.timeout, self.asked_at) {
            (Some(limit), Some(asked)) if asked.elapsed() > limit => bail!(Stop::Hung(limit)),
            (Some(limit), None) if self.last_heard.elapsed() > limit / PING_FRACTION => {
                self.asked_at = Some(Instant::now());
                self.machine.send(Channel::Ping, &[])
            }
            _ => Ok(()),
        }
    }

    /// Keeps a picture no older than a second, if a screenshot is wanted.
    pub(crate) fn keep_picture(&mut self) {
        let fresh = self.recent_picture.as_ref().is_some_and(|(taken, _)| taken.elapsed().as_secs() < 1);
        if self.screenshot.is_some()
            && !fresh
            && let Ok(picture) = self.machine.picture()
        {
            self.recent_picture = Some((Instant::now(), picture));
        }
    }

    /// Runs a line in the root shell, copies its output to `out` and returns its status.
    pub(crate) fn run(&mut self, line: &[u8], out: &mut dyn Write) -> Result<u8> {
        self.machine.send(Channel::Shell, line)?;
        loop {
            match self.receive(None)? {
                Some(Frame { channel: Channel::Out, payload }) => {
                    out.write_all(&payload).and_then(|()| out.flush()).context("cannot write the output")?;
                }
                Some(Frame { channel: Channel::Shell, payload }) => {
                    return payload.first().copied().context("the guest sent no status");
                }
                // The line has rebooted the guest.
                Some(Frame { channel: Channel::Boot, .. }) => return Ok(0),
                _ => {}
            }
        }
    }

    /// The output of a line that has to succeed.
    pub(crate) fn output(&mut self, line: &str) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        let status = self.run(line.as_bytes(), &mut output)?;
        ensure!(status == 0, "`{line}` failed in the guest, with status {status}");
        Ok(output)
    }

    /// Ends the run that had this outcome: saves the screenshot, and stops QEMU.
    pub(crate) fn finish(mut self, outcome: Result<u8>) -> Result<u8> {
        let Some(path) = self.screenshot.take() else { return outcome };
        if outcome.is_ok() {
            // Whatever goes wrong now, the screenshot shows it.
            let _ = self.settle();
        }
        let recent = self.recent_picture.take().map(|(_, picture)| picture);
        let picture = self.machine.picture().or_else(|error| recent.ok_or(error));
        let saved = picture.context("no screenshot").and_then(|picture| picture.save(&path));
        match (outcome, saved) {
            (outcome, Ok(())) => outcome,
            (Err(error), Err(_)) if !is_orderly(&error) => Err(error),
            (_, Err(error)) => Err(error),
        }
    }

    fn settle(&mut self) -> Result<()> {
        self.machine.send(Channel::Shell, self.settling.as_bytes())?;
        let started = Instant::now();
        while started.elapsed() < SETTLE {
            if self.receive(None)?.is_some_and(|frame| frame.channel == Channel::Shell) {
                break;
            }
        }
        Ok(())
    }
}

/// Whether `error` is only the end that someone asked for.
pub(crate) fn is_orderly(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(Stop::PowerOff | Stop::Closed | Stop::Signal(_)))
}
