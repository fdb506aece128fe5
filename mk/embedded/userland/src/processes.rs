//! The kernel's list of processes.

use alloc::string::String;
use alloc::vec::Vec;

use daemon::Result;

const TABLE: &str = "/scheme/sys/context";

pub(crate) struct Process {
    pub(crate) pid: usize,
    pub(crate) parent: usize,
    pub(crate) name: String,
    pub(crate) is_stopped: bool,
    /// Nanoseconds on the processor.
    pub(crate) time: u64,
}

/// The list as the kernel gives it: a line of headings, then a line a process.
pub(crate) fn table() -> Result<String> {
    let bytes = daemon::file::get(TABLE, 1 << 20).map_err(|refusal| refusal.about(TABLE))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub(crate) fn list() -> Result<Vec<Process>> {
    let table = table()?;
    let mut lines = table.lines();
    let headings = lines.next().unwrap_or_default();
    let parse = |line: &str| {
        let field =
            |name| Some(headings.split_whitespace().zip(line.split_whitespace()).find(|f| f.0 == name)?.1);
        Some(Process {
            pid: field("PID")?.parse().ok()?,
            parent: field("PPID")?.parse().ok()?,
            name: field("NAME")?.into(),
            is_stopped: field("STATE")? == "stopped",
            time: field("TIME")?.parse().ok()?,
        })
    };
    Ok(lines.filter_map(parse).collect())
}

/// The children of `roots`, their children and so on, each after its parent.
pub(crate) fn descendants(all: &[Process], roots: &[usize]) -> Vec<usize> {
    let mut found = roots.to_vec();
    let mut next = 0;
    while let Some(&parent) = found.get(next) {
        let children = all.iter().filter(|process| process.parent == parent && !roots.contains(&process.pid));
        found.extend(children.map(|process| process.pid));
        next += 1;
    }
    found.split_off(roots.len())
}
