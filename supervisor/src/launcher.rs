//! Starting programs, and learning how they ended.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use daemon::{File, Invocation, Result, log};
use syscall::O_WRONLY;

use crate::Spawn;

const SIGKILL: u32 = 9;
const WNOHANG: i32 = 1;
/// `WUNTRACED` and `WCONTINUED`. Without them Redox never answers a wait for a child that has been stopped.
const WITH_STOPS: i32 = 0x02 | 0x08;

pub(crate) struct Launcher {
    spawn: Spawn,
    /// This program's environment, less what was meant for it alone.
    env: Vec<(String, String)>,
    /// Where this program is, with the last slash.
    folder: String,
}

impl Launcher {
    pub(crate) fn new(invocation: &Invocation, spawn: Spawn) -> Self {
        let mut env = invocation.env.clone();
        env.retain(|(name, _)| name != "INIT_NOTIFY" && !name.starts_with("VISCOND_"));
        let folder = invocation.program.rfind('/').map_or("", |slash| &invocation.program[..=slash]);
        Self { spawn, env, folder: folder.into() }
    }

    /// The path of a program: `name` itself if that is one, and else beside this program.
    pub(crate) fn path_of(&self, name: &str) -> String {
        if name.contains('/') { name.into() } else { format!("{}{name}", self.folder) }
    }

    /// Starts a program that logs under its own name. The number of each of `files` is in the variable beside it.
    pub(crate) fn start(
        &self,
        path: &str,
        files: &[(&str, &File)],
        variables: &[(&str, String)],
    ) -> Result<usize> {
        let log = File::open(&format!("/scheme/log/{}", name_of(path)), O_WRONLY)
            .or_else(|_| File::stderr().dup(""))?;
        let mut descriptors = vec![&log; 3];
        let mut env = self.env.clone();
        env.extend(variables.iter().map(|(name, value)| ((*name).into(), value.clone())));
        for &(variable, file) in files {
            env.push((variable.into(), descriptors.len().to_string()));
            descriptors.push(file);
        }
        (self.spawn)(path, &env, &descriptors).map_err(|refusal| refusal.about(path))
    }
}

pub(crate) fn name_of(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}

/// Kills a process, and says why in the log.
pub(crate) fn kill(name: &str, pid: usize, why: &str) {
    log!("{name} {why}; killing it");
    // It may have died meanwhile.
    let _ = libredox::call::kill(pid, SIGKILL);
}

/// How a process ended.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Ending {
    Exit(u8),
    Signal(u32),
    /// It was not this process's child.
    Unknown,
}

impl Ending {
    pub(crate) const KILLED: Self = Self::Signal(SIGKILL);

    /// Takes a dead process off the kernel's list. `None` if it is not quite gone.
    pub(crate) fn of(pid: usize) -> Option<Self> {
        Self::wait_with(pid, WNOHANG)
    }

    /// The same for one that is dying and needs nothing more of the caller.
    pub(crate) fn wait_for(pid: usize) -> Self {
        Self::wait_with(pid, 0).unwrap_or(Self::Unknown)
    }

    fn wait_with(pid: usize, options: i32) -> Option<Self> {
        let mut status = 0;
        match (libredox::call::waitpid(pid, &mut status, options | WITH_STOPS), status as u32 & 0x7F) {
            (Ok(0), _) => None,
            // It was stopped or continued before.
            (Ok(_), 0x7F) => Self::wait_with(pid, options),
            (Ok(_), 0) => Some(Self::Exit((status >> 8) as u8)),
            (Ok(_), signal) => Some(Self::Signal(signal)),
            (Err(_), _) => Some(Self::Unknown),
        }
    }

    /// What follows the program's name in the log.
    pub(crate) fn describe(self) -> String {
        match self {
            Self::Exit(code) => format!("exited with status {code}"),
            Self::Signal(signal) => format!("was ended by signal {signal}"),
            Self::Unknown => "is gone".into(),
        }
    }
}
