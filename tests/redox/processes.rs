//! Redox's table of processes.

use crate::harness::Console;
use crate::soak::faults::Process;

/// `cat` asks for the status of a file that it is given by name, and this one has none.
pub(super) const PROCESSES: &str = "cat < /scheme/proc/ps";

fn living_process(row: &str) -> Option<Process> {
    let [pid, _, parent, session, .., status, path] = row.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let process = Process {
        pid: pid.parse().ok()?,
        parent: parent.parse().ok()?,
        session: session.parse().ok(),
        name: path.rsplit('/').next()?.into(),
    };
    (!matches!(status, "E" | "X")).then_some(process)
}

/// Redox cuts a path at 32 bytes, which in the initfs leaves viscond and the log relay the same name. viscond is
/// the one that is the keeper's parent or child.
pub(super) fn living_processes(table: &str) -> Vec<Process> {
    let mut processes: Vec<_> = table.lines().filter_map(living_process).collect();
    let keeper =
        processes.iter().find(|process| process.name == "viske").map(|keeper| (keeper.pid, keeper.parent));
    for process in &mut processes {
        let has_keeper = keeper.is_some_and(|(pid, parent)| process.pid == parent || process.parent == pid);
        match process.name.as_str() {
            "viske" => process.name = "viskeep".into(),
            "visco" if has_keeper => process.name = "viscond".into(),
            _ => {}
        }
    }
    processes
}

pub(super) fn processes(console: &mut Console) -> Vec<Process> {
    living_processes(&console.run(PROCESSES))
}

pub(super) fn pid_of(console: &mut Console, name: &str) -> Option<u32> {
    processes(console).iter().find(|process| process.name == name).map(|process| process.pid)
}

pub(super) fn runs(console: &mut Console, name: &str) -> bool {
    pid_of(console, name).is_some()
}

/// Waits for a process of this name, and returns it followed by its parent, that one's parent and so on.
pub(super) fn lineage(console: &mut Console, name: &str) -> Vec<Process> {
    console.wait_until(&format!("{name} runs"), |console| runs(console, name));
    let mut all = processes(console);
    let mut line = vec![all.remove(all.iter().position(|process| process.name == name).unwrap())];
    while let Some(index) = all.iter().position(|process| process.pid == line.last().unwrap().parent) {
        line.push(all.remove(index));
    }
    line
}
