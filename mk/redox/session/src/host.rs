//! The launcher's agent, which is added only to the launcher's own copy of an image: it says when the console is up,
//! runs shell lines, and carries a host program's terminal.
//!
//! Redox's kernel takes the second serial port's interrupt for itself, so the port and all else here is polled.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::attached::Attached;
use daemon::hardware::Ports;
use daemon::{File, Invocation, Refusal, Result, file};
use mk_link::{Channel, Decoder, Frame};
use mk_runtime::process;
use syscall::{O_NONBLOCK, O_RDONLY, O_WRONLY};

use crate::Screen;

const POLL: Duration = Duration::from_millis(10);
const RESTS_PER_DESCRIPTION: u64 = 10;
const BRIDGED_TTY: &str = "/scheme/tem/1/tty";

const DATA: u16 = 0x2f8;
const INTERRUPT_ENABLE: u16 = DATA + 1;
const LINE_STATUS: u16 = DATA + 5;
const DATA_READY: u8 = 0x01;
const TRANSMITTER_EMPTY: u8 = 0x20;
const FIFO_BYTES: usize = 16;

/// A running shell line.
struct Job {
    process: usize,
    outputs: [(Channel, File); 2],
}

struct Agent<'a> {
    invocation: &'a Invocation,
    ports: Ports,
    decoder: Decoder,
    job: Option<Job>,
    /// The keys and the output of the screen that a host program has.
    bridge: Option<(Attached, Attached)>,
    /// What the launcher was last told of that screen.
    described: String,
}

pub(crate) fn run(invocation: &Invocation, bridged: bool) -> Result<()> {
    let ports = Ports::acquire()?;
    ports.write8(INTERRUPT_ENABLE, 0);
    let mut agent = Agent {
        invocation,
        ports,
        decoder: Decoder::default(),
        job: None,
        bridge: None,
        described: String::new(),
    };
    if let Err(refusal) = agent.wait_for_console() {
        agent.send(Channel::Boot, refusal.reason().as_bytes());
        return Err(refusal);
    }
    agent.send(Channel::Boot, &[]);
    if bridged {
        let keys = Attached::open(BRIDGED_TTY, O_RDONLY | O_NONBLOCK)?;
        agent.bridge = Some((keys, Attached::open(BRIDGED_TTY, O_WRONLY)?));
        agent.describe_screen();
    }
    let mut rests = 0_u64;
    loop {
        if !(agent.receive()? | agent.follow_job()? | agent.forward_keys()?) {
            daemon::sleep(POLL)?;
            rests += 1;
            if bridged && rests.is_multiple_of(RESTS_PER_DESCRIPTION) {
                agent.describe_screen();
            }
        }
    }
}

fn read_text(path: &str) -> Option<String> {
    file::get(path, 1 << 20).ok().map(|bytes| String::from_utf8_lossy(&bytes).trim().into())
}

impl Agent<'_> {
    fn send(&self, channel: Channel, payload: &[u8]) {
        for burst in [&channel.header(payload.len() as u16)[..]].into_iter().chain(payload.chunks(FIFO_BYTES))
        {
            burst.iter().for_each(|&byte| self.ports.write8(DATA, byte));
            while self.ports.read8(LINE_STATUS) & TRANSMITTER_EMPTY == 0 {
                core::hint::spin_loop();
            }
        }
    }

    /// Tells the launcher of a change of the host program's screen.
    fn describe_screen(&mut self) {
        // While tem is down there is nothing to tell.
        if let Ok(report) = Screen(1).report()
            && report != self.described
        {
            self.send(Channel::Size, report.as_bytes());
            self.described = report;
        }
    }

    /// Waits for the login prompt, and checks that what the launcher was asked for has been done.
    fn wait_for_console(&mut self) -> Result<()> {
        // The configuration may have asked for no login there.
        let has_prompt_to_come = || {
            read_text("/scheme/tem/2/login").is_none_or(|when| when == "auto" || when == "boot")
                && read_text("/scheme/tem/2/text").is_some_and(|text| text.is_empty())
        };
        while has_prompt_to_come() {
            daemon::sleep(5 * POLL)?;
        }
        if let (Some(wanted), Some(mode)) =
            (self.invocation.var("VISCONS_MODE"), read_text("/scheme/visual/0/mode"))
            && wanted != mode
            && !crate::has_configuration()
        {
            return Err(Refusal::invalid(format!(
                "Redox did not offer the mode {wanted}, and started in {mode}"
            )));
        }
        if crate::has_configuration() {
            // At start-up a bad file is only logged, so it is applied once more to learn the outcome.
            let Job { process, outputs: [_, (_, errors)] } = self.start(&crate::APPLY_CONFIGURATION)?;
            if process::wait(Some(process))?.status != 0 {
                let mut reason = [0; 1024];
                let length = errors.read(&mut reason)?;
                return Err(Refusal::invalid(String::from(
                    String::from_utf8_lossy(&reason[..length]).trim(),
                )));
            }
        }
        Ok(())
    }

    fn start(&self, command: &[&str]) -> Result<Job> {
        let ((out, their_out), (errors, their_errors)) = (file::pipe()?, file::pipe()?);
        out.set_nonblocking()?;
        errors.set_nonblocking()?;
        let mut env = self.invocation.env.clone();
        env.push(("HOME".into(), "/root".into()));
        let process =
            crate::spawn(command, &env, [&File::open("/scheme/null", O_RDONLY)?, &their_out, &their_errors])?;
        Ok(Job { process, outputs: [(Channel::Out, out), (Channel::Err, errors)] })
    }

    /// Each of these three returns whether it had anything to do.
    fn receive(&mut self) -> Result<bool> {
        let mut bytes = Vec::new();
        while self.ports.read8(LINE_STATUS) & DATA_READY != 0 {
            bytes.push(self.ports.read8(DATA));
        }
        self.decoder.push(&bytes);
        while let Some(Frame { channel, payload }) = self.decoder.pop() {
            match (channel, &mut self.bridge) {
                (Channel::Ping, _) => self.send(Channel::Ping, &[]),
                (Channel::Shell, _) => {
                    self.job = Some(self.start(&["ion", "-c", &String::from_utf8_lossy(&payload)])?)
                }
                (Channel::Pty, Some((_, output))) if payload.is_empty() => {
                    output.sync()?;
                    self.send(Channel::Pty, &[]);
                }
                (Channel::Pty, Some((_, output))) => {
                    output.write_all(&payload)?;
                    self.send(Channel::Credit, &(payload.len() as u16).to_le_bytes());
                }
                _ => {}
            }
        }
        Ok(!bytes.is_empty())
    }

    fn follow_job(&mut self) -> Result<bool> {
        let Some(job) = &self.job else { return Ok(false) };
        // Asked first, so that all that it wrote is in the pipes by the time they are found empty.
        let ended = process::try_wait(Some(job.process))?;
        let (mut buffer, mut busy) = ([0; 4096], false);
        for (channel, pipe) in &job.outputs {
            while let Ok(count @ 1..) = pipe.read(&mut buffer) {
                self.send(*channel, &buffer[..count]);
                busy = true;
            }
        }
        if let Some(ended) = ended {
            self.send(Channel::Shell, &[ended.status]);
            self.job = None;
        }
        Ok(busy)
    }

    fn forward_keys(&mut self) -> Result<bool> {
        let Some((keys, _)) = &mut self.bridge else { return Ok(false) };
        let mut buffer = [0; 4096];
        let count = keys.read(&mut buffer, |_| Ok(()))?.unwrap_or(0);
        if count > 0 {
            self.send(Channel::Pty, &buffer[..count]);
        }
        Ok(count > 0)
    }
}
