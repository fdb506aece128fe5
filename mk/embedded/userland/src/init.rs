//! `init`: brings the system up in order, and keeps its sessions running.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::time::Duration;

use daemon::{File, Invocation, Refusal, Result, file, log};
use mk_runtime::process::{self, Command, SIGKILL};
use syscall::{O_RDONLY, O_RDWR, O_WRONLY};

use crate::{BIN, processes};
use daemon::attached::Attached;

const CONFIGURATION: &str = "/scheme/initfs/etc/viscons.toml";
const DAEMONS: [&str; 3] = ["vesad", "ps2d", "tem"];
/// Each of them restarts the other, so init has to only when both are gone.
const SUPERVISORS: [&str; 2] = ["viscond", "viskeep"];
const LOGINS: &str = "logins";
const SERIAL: &str = "/scheme/debug/no-preserve";
/// A job that ends sooner than this after its start waits out the rest before the next.
const SHORTEST_LIFE: Duration = Duration::from_millis(250);
const MAX_REPORT_BYTES: usize = 64 * 1024;

/// A program that init keeps running.
#[derive(Clone, Copy, PartialEq)]
struct Job {
    name: &'static str,
    argument: Option<&'static str>,
    /// Whether it writes to `INIT_NOTIFY` when it is ready.
    notifies: bool,
}

const HOSTD: Job = Job { name: "hostd", argument: None, notifies: true };
const TMPD: Job = Job { name: "tmpd", argument: None, notifies: true };
const SUPERVISOR: Job = Job { name: "viscond", argument: None, notifies: true };
const LOG_RELAY: Job = Job { name: "logrelay", argument: None, notifies: false };
const BRIDGE: Job = Job { name: "bridge", argument: None, notifies: false };
const HOST_SHELL: Job = Job { name: "sh", argument: Some("--host"), notifies: false };

const fn getty(path: &'static str) -> Job {
    Job { name: "getty", argument: Some(path), notifies: true }
}

struct Running {
    job: Job,
    pid: usize,
    started: Duration,
    /// Kept open, as a job may write to it again.
    _readiness: File,
}

struct Init<'a> {
    environment: &'a [(String, String)],
    running: Vec<Running>,
}

pub(crate) fn run(invocation: &Invocation) -> Result<u8> {
    let mut init = Init { environment: &invocation.env, running: Vec::new() };
    init.start_or_log(HOSTD);
    init.start_or_log(TMPD);
    let host = File::open("/scheme/host/boot", O_WRONLY);
    let console =
        init.start(SUPERVISOR).and_then(|()| check_mode(invocation.var("VISCONS_MODE").unwrap_or_default()));
    configure();

    let bridged = host.is_ok() && invocation.var("VISCONS_BRIDGE").is_some();
    // A session waits for a console that is down, and the boot must not wait with it.
    let notifies = File::open("/scheme/tem/active", O_RDONLY).is_ok();
    init.start_or_log(Job { name: LOGINS, argument: bridged.then_some("--bridged"), notifies });
    log!("ready after {} ms", daemon::now().as_millis());
    init.start_or_log(getty(SERIAL));
    init.start_or_log(LOG_RELAY);
    if let Err(refusal) = &console {
        log!("{refusal}");
    }
    if let Ok(host) = host {
        init.start_or_log(HOST_SHELL);
        match console {
            Ok(()) => {
                // The prompts are to be on the display too. Whatever prevents that is in the log.
                let _ = File::open("/scheme/tem/current/tty", O_WRONLY).and_then(|tty| tty.sync());
                host.sync()?;
            }
            Err(refusal) => host.write_all(refusal.to_string().as_bytes())?,
        }
        if bridged {
            init.start_or_log(BRIDGE);
        }
    }
    init.restart_jobs()
}

impl Init<'_> {
    fn start(&mut self, job: Job) -> Result<()> {
        let log = File::open(&format!("/scheme/log/{}", job.name), O_RDWR)?;
        let (ready, notify) = file::pipe()?;
        let mut env = self.environment.to_vec();
        let mut files = vec![&log, &log, &log];
        if job.notifies {
            env.push(("INIT_NOTIFY".into(), files.len().to_string()));
            files.push(&notify);
        }
        let path = format!("{BIN}/{}", job.name);
        let args: Vec<_> = job.argument.into_iter().map(String::from).collect();
        let spawned = Command { path: &path, args: &args, env: &env, files, uid: None }.spawn();
        let pid = spawned.map_err(|refusal| refusal.about(&path))?;
        drop(notify);
        if job.notifies && ready.read(&mut [0])? == 0 {
            return Err(Refusal::new(syscall::EIO, format!("{} ended before it was ready", job.name)));
        }
        self.running.push(Running { job, pid, started: daemon::now(), _readiness: ready });
        Ok(())
    }

    /// A job that cannot start is given up.
    fn start_or_log(&mut self, job: Job) {
        if let Err(refusal) = self.start(job) {
            log!("{refusal}");
        }
    }

    fn restart_jobs(&mut self) -> Result<u8> {
        loop {
            let ended = process::wait(None)?;
            let has_supervisor =
                processes::list()?.iter().any(|process| SUPERVISORS.contains(&&*process.name));
            let has_ended = |running: &Running| match running.job {
                SUPERVISOR => !has_supervisor,
                _ => running.pid == ended.pid,
            };
            for job in self.running.extract_if(.., |running| has_ended(running)).collect::<Vec<_>>() {
                self.restart(job, ended.status)?;
            }
        }
    }

    fn restart(&mut self, Running { job, started, .. }: Running, status: u8) -> Result<()> {
        if status != 0 {
            log!("{} ended with status {status}; starting it again", job.name);
        }
        daemon::sleep((started + SHORTEST_LIFE).saturating_sub(daemon::now()))?;
        if job == SUPERVISOR {
            self.end_console()?;
        }
        self.start_or_log(job);
        if job == SUPERVISOR {
            configure();
        } else if job == HOSTD {
            let words = b"hostd was ended, and what it had of the conversation with the host is lost";
            // There may be no host.
            let _ = File::open("/scheme/host/boot", O_WRONLY).and_then(|host| host.write_all(words));
        }
        Ok(())
    }

    /// Ends what the supervisor and its keeper have left: the daemons, which would fight their successors for the
    /// hardware, and those who write to the screens, who may be waiting for ever.
    fn end_console(&self) -> Result<()> {
        let on_screen =
            |running: &&Running| [BRIDGE.name, LOGINS, LOG_RELAY.name].contains(&running.job.name);
        let jobs: Vec<_> = self.running.iter().filter(on_screen).map(|running| running.pid).collect();
        let others = processes::list()?.into_iter();
        let others =
            others.filter(|process| jobs.contains(&process.parent) || DAEMONS.contains(&&*process.name));
        for pid in jobs.iter().copied().chain(others.map(|process| process.pid)) {
            // It may have ended by itself.
            let _ = process::kill(pid, SIGKILL);
        }
        Ok(())
    }
}

/// The display carries on in another mode if it lacks the one that was asked for, but the launcher must not.
fn check_mode(wanted: &str) -> Result<()> {
    let read = |name| {
        let bytes = file::get(&format!("/scheme/visual/0/{name}"), MAX_REPORT_BYTES).unwrap_or_default();
        String::from_utf8_lossy(&bytes).split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let fault = read("fault");
    if fault.is_empty() {
        return Ok(());
    }
    let modes = read("modes");
    let depth = wanted.split('x').nth(2);
    let alike: Vec<_> = modes.split(' ').filter(|mode| mode.split('x').nth(2) == depth).collect();
    let choices = if alike.is_empty() { modes.clone() } else { alike.join(" ") };
    Err(Refusal::invalid(format!("{fault}; its modes include {choices}")))
}

/// Applies the configuration, if there is one. What is wrong with it goes to all who may be looking.
fn configure() {
    if File::open(CONFIGURATION, O_RDONLY).is_ok()
        && let Err(refusal) = run_consctl()
    {
        log!("{CONFIGURATION}: {refusal}");
    }
}

fn run_consctl() -> Result<()> {
    let (reader, writer) = file::pipe()?;
    let null = File::open("/scheme/null", O_RDONLY)?;
    let args = ["config", "apply", CONFIGURATION].map(String::from);
    let path = format!("{BIN}/consctl");
    let pid = Command { path: &path, args: &args, env: &[], files: vec![&null, &writer, &writer], uid: None }
        .spawn()?;
    drop(writer);
    let report = reader.read_to_end(MAX_REPORT_BYTES);
    drop(reader);
    process::wait(Some(pid))?;

    for line in String::from_utf8_lossy(&report?).lines().map(crate::output::printable) {
        log!("{line}");
        for (path, ending) in [("/scheme/host/err", "\n"), ("/scheme/tem/1/tty", "\r\n")] {
            // There may be no host, or no screen 1.
            let _ = File::open(path, O_WRONLY)
                .and_then(|file| file.write_all((line.clone() + ending).as_bytes()));
        }
    }
    Ok(())
}

/// `logrelay`: follows the kernel's log onto its screen.
pub(crate) fn relay_log() -> Result<u8> {
    let log = File::open("/scheme/debug/log", O_RDONLY)?;
    let mut screen = Attached::open("/scheme/tem/log", O_WRONLY)?;
    let mut buffer = [0; 4096];
    loop {
        let count = log.read(&mut buffer)?;
        screen.write_all(&buffer[..count])?;
    }
}
