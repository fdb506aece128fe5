//! The embedded system has no pseudo-terminals and no job control: its getty is a line discipline itself.

use alloc::string::String;

use daemon::{File, Refusal, Result};

fn absent<T>() -> Result<T> {
    Err(Refusal::new(syscall::ENOSYS, "the embedded system has no pseudo-terminals"))
}

pub(crate) fn open_pty() -> Result<(File, String)> {
    absent()
}

pub(crate) fn set_size(_: &File, _: (u16, u16), _: (u16, u16)) -> Result<()> {
    absent()
}

pub(crate) fn foreground_group(_: &File) -> Result<usize> {
    absent()
}

pub(crate) fn flushing_keys(_: &File) -> Result<[u8; 3]> {
    absent()
}

pub(crate) fn discard_queues(_: &File) -> Result<()> {
    absent()
}

pub(crate) fn make_raw(_: &File) -> Result<()> {
    absent()
}

pub(crate) fn lead_session() -> Result<()> {
    absent()
}

pub(crate) fn report_end(_: usize) -> Result<File> {
    absent()
}

/// Its scheduler takes turns by itself.
pub(crate) fn give_way() {}
