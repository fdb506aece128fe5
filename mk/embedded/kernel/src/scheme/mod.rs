//! The namespace: which scheme a path belongs to. Redox keeps it in a process; here it is one table.

pub(crate) mod debug;
pub(crate) mod event;
mod fixed;
pub(crate) mod initfs;
pub(crate) mod irq;
mod links;
pub(crate) mod memory;
mod pipe;
pub(crate) mod serio;
mod sys;
mod time;
pub(crate) mod user;

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

pub(crate) use debug::console_log;
use syscall::{EACCES, EEXIST, ENODEV, ENOENT};

use crate::file::{Description, Io, Outcome, fail};
use crate::global::{Global, global};
use crate::process::Process;

type Open = fn(&Process, &str, usize) -> Outcome;

const KERNEL_SCHEMES: [(&str, Open); 11] = [
    ("debug", debug::open),
    ("event", event::open),
    ("initfs", initfs::open),
    ("irq", irq::open),
    ("log", debug::open_log),
    ("memory", memory::open),
    ("namespace", user::open_capability),
    ("pipe", pipe::open),
    ("serio", serio::open),
    ("sys", sys::open),
    ("time", time::open),
];
const NULL_NAMESPACE: [&str; 2] = ["memory", "pipe"];

static ROOTS: Global<Vec<(String, Rc<Description>)>> = global(Vec::new());

/// Opens `/scheme/NAME/REST`, `NAME:REST` as Redox used to spell it, or one of the [`links`].
pub(crate) fn open(process: &Rc<Process>, path: &str, flags: usize) -> Outcome {
    let (name, rest) = match path.strip_prefix("/scheme/") {
        Some(below) => below.split_once('/').unwrap_or((below, "")),
        None if path == "/scheme" => ("", ""),
        None if path == "/" => {
            return fixed::open_directory(process, [("scheme", true), ("tmp", true)], flags);
        }
        None => match path.split_once(':') {
            Some((name, rest)) if !name.is_empty() && !name.contains('/') => (name, rest),
            _ => return links::resolve(path).map_or(fail(ENOENT), |target| open(process, &target, flags)),
        },
    };
    if process.confined.get() && !NULL_NAMESPACE.contains(&name) {
        return fail(ENODEV);
    }
    if let Some((_, open)) = KERNEL_SCHEMES.iter().find(|(known, _)| *known == name) {
        return open(process, rest.trim_matches('/'), flags);
    }
    let roots = ROOTS.borrow();
    if name.is_empty() {
        let names =
            KERNEL_SCHEMES.iter().map(|(name, _)| *name).chain(roots.iter().map(|(name, _)| name.as_str()));
        return fixed::open_directory(process, names.map(|name| (name, true)), flags);
    }
    let Some((_, description)) = roots.iter().find(|(known, _)| known == name) else { return fail(ENODEV) };
    description.file.open_at(Io { process, description }, rest, flags)
}

/// As on Redox, a name stays taken after its server's death, until it is unlinked.
pub(crate) fn register(process: &Process, name: String, root: Rc<Description>) -> Outcome {
    require_namespace(process)?;
    let mut roots = ROOTS.borrow_mut();
    if KERNEL_SCHEMES.iter().any(|(known, _)| *known == name) || roots.iter().any(|(known, _)| *known == name)
    {
        return fail(EEXIST);
    }
    roots.push((name, root));
    Ok(0)
}

fn unlink(process: &Process, name: &str) -> Outcome {
    require_namespace(process)?;
    let mut roots = ROOTS.borrow_mut();
    let Some(index) = roots.iter().position(|(known, _)| known == name) else { return fail(ENOENT) };
    roots.remove(index);
    Ok(0)
}

fn require_namespace(process: &Process) -> Outcome {
    if process.confined.get() { fail(EACCES) } else { require_root(process) }
}

fn require_root(process: &Process) -> Outcome {
    if process.uid == 0 { Ok(0) } else { fail(EACCES) }
}
