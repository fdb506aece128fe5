//! What a supervisor's successor needs in order to carry on: which daemons there are, and their descriptors.
//! What they have stored is not in it, since they store that again.

use alloc::string::String;
use alloc::vec::Vec;

use daemon::{File, Refusal, Result};
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

#[derive(Clone, Copy, Debug, Eq, Immutable, IntoBytes, PartialEq, TryFromBytes)]
#[repr(u8)]
pub(crate) enum Key {
    /// The supervisor's socket.
    Socket = b'a',
    RestartsReader,
    RestartsWriter,
    /// A daemon's path. The items from here to the next are that daemon's.
    Daemon,
    Starts,
    Finished,
    Scheme,
    /// A file that is opened only once, with its path.
    Lasting,
    /// With the process id.
    Lifeline,
    Relink,
    Ready,
    DaemonSocket,
    Queue,
}

#[derive(Debug)]
pub(crate) struct Item {
    pub(crate) key: Key,
    pub(crate) text: String,
    pub(crate) file: Option<File>,
}

#[derive(Debug, Default)]
pub(crate) struct Record(Vec<Item>);

impl Record {
    pub(crate) fn add(&mut self, key: Key, text: impl Into<String>) {
        self.0.push(Item { key, text: text.into(), file: None });
    }

    pub(crate) fn add_file(&mut self, key: Key, text: impl Into<String>, file: &File) -> Result<()> {
        self.0.push(Item { key, text: text.into(), file: Some(file.dup("")?) });
        Ok(())
    }

    pub(crate) fn file(&self, key: Key) -> Option<&File> {
        self.0.iter().find(|item| item.key == key)?.file.as_ref()
    }

    /// Removes the first item with `key`.
    pub(crate) fn take(&mut self, key: Key) -> Option<Item> {
        self.0.iter().position(|item| item.key == key).map(|index| self.0.remove(index))
    }

    pub(crate) fn take_file(&mut self, key: Key) -> Option<File> {
        self.take(key)?.file
    }

    /// Removes the items of each daemon, in order.
    pub(crate) fn take_daemons(&mut self) -> Vec<Self> {
        let mut daemons = Vec::new();
        while let Some(start) = self.0.iter().rposition(|item| item.key == Key::Daemon) {
            daemons.insert(0, Self(self.0.split_off(start)));
        }
        daemons
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &File> {
        self.0.iter().filter_map(|item| item.file.as_ref())
    }

    /// For each item its key, `+` if it has one of the [`files`](Self::files) and else `-`, its text and a NUL.
    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for item in &self.0 {
            bytes.extend([item.key as u8, if item.file.is_some() { b'+' } else { b'-' }]);
            bytes.extend(item.text.bytes().filter(|&byte| byte != 0));
            bytes.push(0);
        }
        bytes
    }

    pub(crate) fn decode(bytes: &[u8], mut next_file: impl FnMut() -> Result<File>) -> Result<Self> {
        let damaged = || Refusal::invalid("the record is damaged");
        let decode_item = |item: &[u8]| {
            let [key, has_file, text @ .., 0] = item else { return Err(damaged()) };
            Ok(Item {
                key: Key::try_read_from_bytes(&[*key]).map_err(|_| damaged())?,
                text: String::from_utf8_lossy(text).into(),
                file: (*has_file == b'+').then(&mut next_file).transpose()?,
            })
        };
        bytes.split_inclusive(|&byte| byte == 0).map(decode_item).collect::<Result<_>>().map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_daemon_gets_its_own_items_and_files_back() {
        let mut record = Record::default();
        record.0.push(Item { key: Key::Socket, text: String::new(), file: Some(File::from_raw(0)) });
        for (path, schemes) in [("/a b\n", ["tem", "fbcon"]), ("vesad", ["visual", ""])] {
            record.add(Key::Daemon, path);
            schemes.into_iter().for_each(|scheme| record.add(Key::Scheme, scheme));
        }
        let mut record = Record::decode(&record.encode(), || Ok(File::from_raw(9))).unwrap();
        let texts = |daemon: &Record| daemon.0.iter().map(|item| item.text.clone()).collect::<Vec<_>>();
        let daemons: Vec<_> = record.take_daemons().iter().map(texts).collect();
        assert_eq!(daemons, [["/a b\n", "tem", "fbcon"], ["vesad", "visual", ""]]);
        assert_eq!(record.files().map(File::raw).collect::<Vec<_>>(), [9]);
    }

    #[test]
    fn a_damaged_record_is_refused() {
        for bytes in [&b"d-cut short"[..], b"d\0", b"?-text\0"] {
            assert!(Record::decode(bytes, || Err(Refusal::NOT_FOUND)).is_err());
        }
    }
}
