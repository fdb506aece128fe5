//! `/scheme/viscond/restarts`, which has an event whenever a daemon has been started.
//!
//! It is a pipe, so that those who watch it need not notice the death of the supervisor.

use daemon::{File, Result};

use crate::record::{Key, Record};

pub(crate) struct Restarts {
    reader: File,
    writer: File,
}

impl Restarts {
    /// The pipe of the last supervisor, or else a new one.
    pub(crate) fn take_from(record: &mut Record) -> Result<Self> {
        let inherited = record.take_file(Key::RestartsReader).zip(record.take_file(Key::RestartsWriter));
        let (reader, writer) = inherited.map_or_else(daemon::file::pipe, Ok)?;
        reader.set_nonblocking()?;
        Ok(Self { reader, writer })
    }

    pub(crate) fn add_to(&self, record: &mut Record) -> Result<()> {
        record.add_file(Key::RestartsReader, "", &self.reader)?;
        record.add_file(Key::RestartsWriter, "", &self.writer)
    }

    pub(crate) fn open(&self) -> Result<File> {
        self.reader.dup("")
    }

    /// The byte is taken out again, or each later watcher would get an event for it.
    pub(crate) fn announce(&self) {
        let _ = self.writer.write(&[0]).and_then(|_| self.reader.read(&mut [0; 16]));
    }
}
