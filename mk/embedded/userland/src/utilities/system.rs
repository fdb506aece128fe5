//! Commands that act on processes and on the machine.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::time::Duration;

use daemon::{File, Invocation, Refusal, Result};
use mk_runtime::process::{self, Command, SIGCONT, SIGINT, SIGKILL, SIGSTOP};
use syscall::O_WRONLY;

use super::{USAGE, number, open};
use crate::output::{self, print, printable};
use crate::shell::Shell;
use crate::{BIN, processes};

const SIGTERM: u32 = 15;
const SUPERVISOR: &str = "viscond";
const KEEPER: &str = "viskeep";
/// How often `kill` looks for the end of a restart, and how long it waits in between.
const TRIES: u32 = 200;
const PAUSE: Duration = Duration::from_millis(5);

pub(super) fn ps(args: &[&str], _: &Invocation) -> Result<u8> {
    let line = |process: &processes::Process| format!("{} {}\n", process.pid, printable(&process.name));
    match args {
        [] => print(processes::list()?.iter().map(line).collect::<String>()),
        ["-l"] => print(processes::table()?),
        _ => Err(USAGE),
    }
    .map(|()| 0)
}

pub(super) fn kill(args: &[&str], _: &Invocation) -> Result<u8> {
    let (signal, targets) = match args.first().and_then(|arg| arg.strip_prefix('-')) {
        Some(name) => (signal_named(name)?, &args[1..]),
        None => (SIGKILL, args),
    };
    if targets.is_empty() {
        return Err(USAGE);
    }
    let ends = ![SIGSTOP, SIGCONT].contains(&signal);
    let all = list_once_restarted(targets)?;
    let me = libredox::call::getpid()?;
    let my_shell = all.iter().find(|process| process.pid == me).map(|process| process.parent);
    // All are looked up before any is signalled, so that a wrong name changes nothing.
    let mut victims = Vec::new();
    for &target in targets {
        let is_meant = |process: &&processes::Process| match target.parse::<usize>() {
            Ok(pid) => process.pid == pid,
            Err(_) => process.name == target && process.pid != me && Some(process.pid) != my_shell,
        };
        let before = victims.len();
        victims.extend(all.iter().filter(is_meant).map(|process| (target, process)));
        if victims.len() == before {
            return Err(Refusal::bare(syscall::ESRCH).about(target));
        }
    }
    let ends_supervisor =
        ends && victims.iter().any(|(_, victim)| victim.name == SUPERVISOR && !victim.is_stopped);
    if ends_supervisor {
        wait_for_console()?;
    }
    for (target, victim) in victims {
        match process::kill(victim.pid, signal) {
            Err(refusal) if refusal.errno() != syscall::ESRCH => return Err(refusal.about(target)),
            _ => {}
        }
    }
    if ends_supervisor {
        wait_for_console()?;
    }
    Ok(0)
}

fn supervisor_status() -> Result<String> {
    daemon::file::get("/scheme/viscond/status", 4096).map(|bytes| String::from_utf8_lossy(&bytes).into())
}

/// Waits a while for a restart that is under way. The console outlives one death at a time, and has no names
/// between two supervisors.
fn wait_for_console() -> Result<()> {
    for _ in 0..TRIES {
        let has_keeper = processes::list()?.iter().any(|process| process.name == KEEPER);
        if has_keeper && supervisor_status().is_ok_and(|status| !status.contains(" starting ")) {
            break;
        }
        daemon::sleep(PAUSE)?;
    }
    Ok(())
}

/// The processes, once any of `names` that the supervisor is just restarting is among them again.
fn list_once_restarted(names: &[&str]) -> Result<Vec<processes::Process>> {
    let is_due = |name: &str| {
        if [SUPERVISOR, KEEPER].contains(&name) {
            return true;
        }
        let states = supervisor_status().unwrap_or_default();
        let mut states = states.lines().filter_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
        states.any(|state| !state.starts_with("finished"))
    };
    for _ in 0..TRIES {
        let all = processes::list()?;
        if names.iter().all(|&name| all.iter().any(|process| process.name == name) || !is_due(name)) {
            return Ok(all);
        }
        daemon::sleep(PAUSE)?;
    }
    processes::list()
}

fn signal_named(name: &str) -> Result<u32> {
    let known = [("INT", SIGINT), ("KILL", SIGKILL), ("TERM", SIGTERM), ("CONT", SIGCONT), ("STOP", SIGSTOP)];
    let is_meant = |&(known, number): &(&str, u32)| {
        name.trim_start_matches("SIG") == known || name.parse() == Ok(number)
    };
    let unknown = || Refusal::invalid(format!("no signal {name}: there are INT, KILL, TERM, STOP and CONT"));
    known.into_iter().find(is_meant).map(|(_, number)| number).ok_or_else(unknown)
}

pub(super) fn sleep(args: &[&str], _: &Invocation) -> Result<u8> {
    let [text] = args else { return Err(USAGE) };
    let seconds = text.parse().ok().filter(|&seconds| seconds <= f64::from(u32::MAX));
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    daemon::sleep(duration.ok_or_else(|| Refusal::invalid(format!("`{text}` is not a number of seconds")))?)?;
    Ok(0)
}

pub(super) fn su(args: &[&str], invocation: &Invocation) -> Result<u8> {
    let (uid, shell_args) = match *args {
        [uid] => (uid, vec![]),
        [uid, line] | [uid, "-c", line] => (uid, vec!["-c".into(), line.into()]),
        _ => return Err(USAGE),
    };
    let uid = number(uid)?;
    // A person at a screen owns it while they are logged in, and leaves nothing on it.
    let terminal = File::stdin().path().ok().filter(|_| shell_args.is_empty() && uid != 0);
    let owner = terminal.and_then(|path| output::screen_file(&path, "owner"));
    let set_owner =
        |value: &str| owner.as_ref().map_or(Ok(()), |path| daemon::file::set(path, value.as_bytes()));

    set_owner(&format!("{uid} keep"))?;
    let standard = [File::stdin(), File::stdout(), File::stderr()];
    let files = standard.iter().map(|file| &**file).collect();
    let path = format!("{BIN}/sh");
    let shell = Command { path: &path, args: &shell_args, env: &invocation.env, files, uid: Some(uid) };
    let ended = shell.spawn().and_then(|pid| process::wait(Some(pid)));
    set_owner("0")?;
    Ok(ended?.status)
}

pub(super) fn repeat(args: &[&str], invocation: &Invocation) -> Result<u8> {
    let [count, line] = args else { return Err(USAGE) };
    let mut shell = Shell::new(invocation)?;
    Ok((0..number::<u64>(count)?)
        .map(|_| shell.run(line.as_bytes()))
        .find(|&status| status != 0)
        .unwrap_or(0))
}

pub(super) fn panic(words: &[&str], _: &Invocation) -> Result<u8> {
    let message = if words.is_empty() { "asked for from the shell".into() } else { words.join(" ") };
    open("/scheme/sys/panic", O_WRONLY)?.write_all(message.as_bytes()).map(|()| 0)
}

pub(super) fn stop(how: &str) -> Result<u8> {
    open("/scheme/sys/kstop", O_WRONLY)?.write_all(how.as_bytes()).map(|()| 0)
}

/// Shows what the kernel does to a process that reaches outside its own memory.
pub(super) fn poke(args: &[&str], _: &Invocation) -> Result<u8> {
    let (address, byte) = match *args {
        [address] => (address, None),
        [address, byte] => (address, Some(number::<u8>(byte)?)),
        _ => return Err(USAGE),
    };
    let address = usize::from_str_radix(address.trim_start_matches("0x"), 16)
        .map_err(|_| Refusal::invalid(format!("`{address}` is not a hexadecimal address")))?;
    let found: u8;
    #[allow(unsafe_code)]
    // SAFETY: none is claimed for the process, which asked to be hurt; the kernel keeps all others safe.
    unsafe {
        if let Some(byte) = byte {
            core::arch::asm!("mov [{}], {}", in(reg) address, in(reg_byte) byte, options(nostack));
        }
        core::arch::asm!("mov {}, [{}]", out(reg_byte) found, in(reg) address, options(nostack));
    }
    print(format!("{found:02x}\n")).map(|()| 0)
}
