//! Several writes that happen together or not at all.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use crate::console::Console;
use crate::dormant;
use crate::error::{Context, Error, Result};

#[derive(Debug, Clone)]
pub(crate) enum Write {
    Set { path: String, value: Vec<u8> },
    Store { path: String, content: Vec<u8> },
}

impl Write {
    pub(crate) fn set(path: String, value: impl Into<Vec<u8>>) -> Self {
        Self::Set { path, value: value.into() }
    }

    fn perform(&self, console: &mut Console) -> Result<()> {
        match self {
            Self::Set { path, value } => console.system.set(path, value),
            Self::Store { path, content } => console.system.store(path, content),
        }
        .map_err(Error::from)
    }

    /// The write that would put back what the file holds now.
    fn inverse(&self, console: &mut Console) -> Result<Self> {
        let (path, previous) = (self.path().into(), console.bytes(self.path())?);
        Ok(match self {
            Self::Set { .. } => Self::Set { path, value: previous },
            Self::Store { .. } => Self::Store { path, content: previous },
        })
    }

    pub(crate) fn path(&self) -> &str {
        let (Self::Set { path, .. } | Self::Store { path, .. }) = self;
        path
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Undo {
    /// Write back what the file held.
    WriteBack,
    /// As `WriteBack`, for a file to which a write only adds: first write the word that empties it.
    Refill(&'static str),
    /// As `WriteBack`, and then the same for another file that the write also changes.
    WriteBackWith(String),
    Write(Write),
    /// Text or a session is lost, so the write waits until all others have succeeded.
    Impossible,
}

#[derive(Debug, Clone)]
pub(crate) struct Change {
    /// The argument or line that asked for it.
    pub subject: String,
    pub write: Write,
    pub undo: Undo,
    /// The screen, if the value is to be kept even where it can have no effect.
    pub dormant_on: Option<u32>,
}

impl Change {
    fn perform(&self, console: &mut Console) -> Result<()> {
        let Err(refusal) = self.write.perform(console) else { return Ok(()) };
        match (self.dormant_on, &self.write) {
            (Some(screen), Write::Set { path, value })
                if dormant::set(console, screen, path, value).is_ok() =>
            {
                console
                    .warn(&refusal.within("note: kept, though it has no effect now").within(&self.subject));
                Ok(())
            }
            _ => Err(refusal.within(&self.subject)),
        }
    }
}

/// Makes the changes in order, and then calls `check`. If anything fails, what was done is undone.
/// The changes that cannot be undone come after all that.
pub(crate) fn apply<T>(
    console: &mut Console,
    changes: &[Change],
    check: impl FnOnce(&mut Console) -> Result<T>,
) -> Result<T> {
    let is_final = |change: &&Change| matches!(change.undo, Undo::Impossible);
    let mut log = Vec::new();
    let attempt = || {
        for change in changes.iter().filter(|change| !is_final(change)) {
            let undo = undo_writes(console, change).within(&change.subject)?;
            change.perform(console)?;
            log.push((&change.subject, undo));
        }
        let result = check(console)?;
        for change in changes.iter().filter(is_final) {
            change.perform(console)?;
        }
        Ok(result)
    };
    attempt().inspect_err(|_| {
        for (subject, writes) in log.iter().rev() {
            if let Err(error) = writes.iter().try_for_each(|write| write.perform(console)) {
                console.warn(&error.within("could not be undone").within(subject));
            }
        }
    })
}

fn undo_writes(console: &mut Console, change: &Change) -> Result<Vec<Write>> {
    let mut writes = match &change.undo {
        Undo::WriteBack => vec![change.write.inverse(console)?],
        Undo::Refill(reset) => {
            vec![Write::set(change.write.path().into(), *reset), change.write.inverse(console)?]
        }
        Undo::WriteBackWith(other) => {
            vec![change.write.inverse(console)?, Write::set(other.clone(), console.bytes(other)?)]
        }
        Undo::Write(write) => vec![write.clone()],
        Undo::Impossible => Vec::new(),
    };
    // An empty list has nothing to put back.
    writes.retain(|write| !matches!(write, Write::Set { value, .. } if value.trim_ascii().is_empty()));
    Ok(writes)
}
