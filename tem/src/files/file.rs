//! What all files have in common.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{HandleId, Refusal, Result, value};
use syscall::EFBIG;

use super::rights::Rights;
use crate::console::{Parts, State};
use crate::system::ROOT;

/// One write of commands holds at most this much.
const MAX_COMMAND_BYTES: usize = 64 << 10;

/// Who has a file open.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    pub(super) handle: HandleId,
    pub(super) uid: u32,
    pub(super) reads: bool,
    pub(super) writes: bool,
}

impl Caller {
    pub(super) fn is_root(self) -> bool {
        self.uid == ROOT
    }
}

/// How a file is read and written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A snapshot, and one value a write.
    Value,
    /// The same, but writes are gathered up to this many bytes.
    Document(usize),
    Stream,
    /// Read as a stream, but it has an end like any report.
    LongReport,
}

/// A line of a directory. `Kind` says what opening it takes.
#[derive(Clone, Copy)]
pub(super) struct Listed<Kind> {
    pub(super) name: &'static str,
    pub(super) rights: Rights,
    pub(super) form: Form,
    pub(super) kind: Kind,
}

/// What one kind of file does while it is open.
#[expect(unused_variables, reason = "the defaults ignore their arguments, whose names document them")]
pub(super) trait File {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        Err(Refusal::UNSUPPORTED)
    }

    fn set(&mut self, parts: &mut Parts<'_>, value: &[u8]) -> Result<()> {
        Err(Refusal::UNSUPPORTED)
    }

    /// Whether the start of a document is all of it.
    fn is_complete(&self, so_far: &[u8]) -> bool {
        false
    }

    /// Whether a read of the stream would not wait.
    fn has_data(&self, state: State<'_>) -> bool {
        false
    }

    /// Called only if it [has data](Self::has_data).
    fn read(&mut self, parts: &mut Parts<'_>, buffer: &mut [u8]) -> Result<usize> {
        Err(Refusal::UNSUPPORTED)
    }

    fn write(&mut self, parts: &mut Parts<'_>, bytes: &[u8]) -> Result<usize> {
        Err(Refusal::UNSUPPORTED)
    }

    fn call(&mut self, parts: &mut Parts<'_>, words: [u64; 3]) -> Result<usize> {
        Err(Refusal::UNSUPPORTED)
    }

    fn sync(&mut self, parts: &mut Parts<'_>) {}

    fn close(&mut self, parts: &mut Parts<'_>) {}
}

pub(super) type Opened = Result<Box<dyn File>>;

/// Text as a file has it: with a last newline, unless there is none.
pub(super) fn with_newline(text: String) -> Vec<u8> {
    if text.is_empty() { Vec::new() } else { (text + "\n").into() }
}

/// Has `obey` carry out the text of one write to a stream, unless that is blank.
pub(super) fn take_commands(lent: &[u8], obey: impl FnOnce(&str) -> Result<()>) -> Result<usize> {
    if lent.len() > MAX_COMMAND_BYTES {
        return Err(Refusal::new(EFBIG, format!("one write holds at most {MAX_COMMAND_BYTES} bytes")));
    }
    // Copied, because on Redox the writer could change the bytes once they have passed as text.
    let copy = lent.to_vec();
    match value::text(&copy)? {
        "" => {}
        text => obey(text)?,
    }
    Ok(lent.len())
}
