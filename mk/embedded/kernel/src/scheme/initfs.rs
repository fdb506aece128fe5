//! `/scheme/initfs`: the boot archive, read-only.

use alloc::vec::Vec;

use syscall::{ENOENT, EROFS, O_WRONLY};

use super::fixed;
use crate::boot::Boot;
use crate::file::{Outcome, fail};
use crate::process::Process;

fn files() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    mk_abi::initfs::files(Boot::get().map_or(&[], |boot| boot.initfs))
}

/// The contents of a file. It allocates nothing, so the panic path can use it.
pub(crate) fn find(path: &str) -> Option<&'static [u8]> {
    files().find(|(name, _)| *name == path).map(|(_, contents)| contents)
}

pub(super) fn open(process: &Process, path: &str, flags: usize) -> Outcome {
    if flags & O_WRONLY != 0 {
        return fail(EROFS);
    }
    if let Some(contents) = find(path) {
        return fixed::open_file(process, contents, flags);
    }
    let below = |name: &'static str| {
        if path.is_empty() { Some(name) } else { name.strip_prefix(path)?.strip_prefix('/') }
    };
    let entry =
        |rest: &'static str| rest.split_once('/').map_or((rest, false), |(directory, _)| (directory, true));
    let entries: Vec<_> = files().filter_map(|(name, _)| below(name)).map(entry).collect();
    if entries.is_empty() { fail(ENOENT) } else { fixed::open_directory(process, entries, flags) }
}
