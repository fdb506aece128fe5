use alloc::vec;

use syscall::dirent::DirentKind;
use syscall::{EOPNOTSUPP, O_RDWR};

use super::*;
use crate::Entry;

crate::absent_system!();

/// One value, as the setting `value` and as the document `document`. It refuses to start with `!`,
/// and a document that ends in `.` is complete.
#[derive(Default)]
struct Store {
    value: Vec<u8>,
    refused_at_close: usize,
    opens: usize,
    closes: usize,
}

impl Service for Store {
    type Handle = ();

    fn open(&mut self, _: &mut Context, request: &Open<'_>) -> Result<Node<()>> {
        self.opens += 1;
        match request.path {
            "" => Ok(Node::Directory(vec![Entry::file("value"), Entry::file("document")])),
            "value" => Ok(Node::Setting(())),
            "document" => Ok(Node::Document { handle: (), limit: 8 }),
            _ => Err(Refusal::NOT_FOUND),
        }
    }

    fn describe(&self, _: &str, path: &str) -> Option<Metadata> {
        (path == "value").then_some(Metadata::stream(0o640).owned_by(7))
    }

    fn close(&mut self, _: &mut Context, (): ()) {
        self.closes += 1;
    }

    fn get(&mut self, _: &mut Context, (): &mut ()) -> Result<Vec<u8>> {
        Ok(self.value.clone())
    }

    fn set(&mut self, _: &mut Context, (): &mut (), value: &[u8]) -> Result<()> {
        if value.starts_with(b"!") {
            return Err(Refusal::invalid("no"));
        }
        self.value = value.into();
        Ok(())
    }

    fn is_complete(&self, (): &(), so_far: &[u8]) -> bool {
        so_far.ends_with(b".")
    }

    fn refused_at_close(&mut self, _: &str, _: &Refusal) {
        self.refused_at_close += 1;
    }
}

struct Fixture {
    store: Store,
    handles: Handles<()>,
    context: Context,
}

impl Fixture {
    fn new() -> Self {
        Self {
            store: Store { value: b"old".into(), ..Store::default() },
            handles: Handles::new(),
            context: Context::default(),
        }
    }

    fn open(&mut self, path: &str, flags: usize, uid: u32) -> Result<usize, i32> {
        self.handles
            .open(&mut self.store, &mut self.context, ("test", path), flags, uid)
            .map_err(|r| r.errno())
    }

    fn read(&mut self, id: usize, length: usize) -> Vec<u8> {
        let mut buffer = vec![0; length];
        let count =
            self.handles.get(id).unwrap().read(&mut self.store, &mut self.context, &mut buffer).unwrap();
        buffer[..count].into()
    }

    fn write(&mut self, id: usize, bytes: &[u8]) -> Result<usize, i32> {
        self.handles.get(id).unwrap().write(&mut self.store, &mut self.context, bytes).map_err(|r| r.errno())
    }

    fn stat(&mut self, path: &str, flags: usize) -> Stat {
        let id = self.open(path, flags, 1000).unwrap();
        let stat = self.handles.get(id).unwrap().stat(&self.store);
        self.close(id);
        stat
    }

    fn close(&mut self, id: usize) {
        self.handles.close(&mut self.store, &mut self.context, id);
    }
}

#[test]
fn a_setting_reads_as_one_snapshot_and_then_afresh() {
    let mut fixture = Fixture::new();
    let id = fixture.open("/./value/", O_RDONLY, 0).unwrap();
    assert_eq!(fixture.read(id, 2), b"ol");
    fixture.store.value = b"new".into();
    assert_eq!(fixture.read(id, 9), b"d");
    assert_eq!(fixture.read(id, 9), b"");
    assert_eq!(fixture.read(id, 9), b"new");
}

#[test]
fn the_end_stays_for_a_reader_that_has_sought_it_until_it_subscribes() {
    let mut fixture = Fixture::new();
    let id = fixture.open("value", O_RDONLY, 0).unwrap();
    assert_eq!(fixture.handles.get(id).unwrap().seek_end().map_err(|r| r.errno()), Err(syscall::ESPIPE));
    assert_eq!([(); 4].map(|()| fixture.read(id, 9)), [&b"old"[..], b"", b"", b""]);
    fixture.handles.get(id).unwrap().subscribed = true;
    assert_eq!([(); 2].map(|()| fixture.read(id, 9)), [&b""[..], b"old"]);
}

#[test]
fn only_a_writer_may_set_a_mode_and_the_mode_stays() {
    let mut fixture = Fixture::new();
    for (flags, expected) in [(O_WRONLY, Ok(0)), (O_RDONLY, Err(EOPNOTSUPP)), (O_STAT, Err(EOPNOTSUPP))] {
        let id = fixture.open("value", flags, 0).unwrap();
        let handle = fixture.handles.get(id).unwrap();
        assert_eq!(handle.change_mode().map_err(|r| r.errno()), expected);
        assert_eq!(handle.stat(&fixture.store).st_mode & 0o777, 0o640);
    }
}

#[test]
fn a_newline_written_after_the_value_is_no_new_value() {
    let mut fixture = Fixture::new();
    let id = fixture.open("value", O_WRONLY, 0).unwrap();
    assert_eq!((fixture.write(id, b"new"), fixture.write(id, b"\n")), (Ok(3), Ok(1)));
    assert_eq!(fixture.store.value, b"new");
}

#[test]
fn the_access_asked_for_at_open_is_enforced() {
    let mut fixture = Fixture::new();
    let id = fixture.open("value", O_RDONLY, 0).unwrap();
    assert_eq!(fixture.write(id, b"new"), Err(EBADF));
    assert_eq!(fixture.open("", O_RDWR, 0), Err(EISDIR));
    assert_eq!(fixture.open("value", O_RDONLY | O_DIRECTORY, 0), Err(ENOTDIR));
}

#[test]
fn a_document_is_set_when_complete_or_closed() {
    let mut fixture = Fixture::new();
    let id = fixture.open("document", O_WRONLY, 0).unwrap();
    fixture.write(id, b"ab").unwrap();
    assert_eq!(fixture.store.value, b"old");
    fixture.write(id, b"c.").unwrap();
    assert_eq!(fixture.store.value, b"abc.");
    fixture.write(id, b"de").unwrap();
    fixture.close(id);
    assert_eq!(fixture.store.value, b"de");
}

#[test]
fn no_part_of_a_refused_document_is_set() {
    for (start, errno) in [(&b"too long by far"[..], syscall::EFBIG), (b"!.", syscall::EINVAL)] {
        let mut fixture = Fixture::new();
        let id = fixture.open("document", O_WRONLY, 0).unwrap();
        assert_eq!(fixture.write(id, start), Err(errno));
        assert_eq!(fixture.write(id, b"rest."), Err(errno));
        fixture.close(id);
        assert_eq!(fixture.store.value, b"old");
    }
}

#[test]
fn a_refusal_at_close_is_reported() {
    let mut fixture = Fixture::new();
    let id = fixture.open("document", O_WRONLY, 0).unwrap();
    fixture.write(id, b"!").unwrap();
    fixture.close(id);
    assert_eq!(fixture.store.refused_at_close, 1);
}

#[test]
fn a_user_who_hoards_handles_locks_nobody_else_out() {
    let mut fixture = Fixture::new();
    for _ in 0..Quota::HANDLES.each {
        fixture.open("value", O_RDONLY, 1000).unwrap();
    }
    assert_eq!(fixture.open("value", O_RDONLY, 1000), Err(EMFILE));
    assert!(fixture.open("value", O_RDONLY, 1001).is_ok());
    fixture.close(0);
    assert_eq!(fixture.open("value", O_RDONLY, 1000), Ok(0));
}

#[test]
fn users_together_leave_root_the_last_handles() {
    let mut fixture = Fixture::new();
    let by_users = (1..).take_while(|&uid| fixture.open("value", O_RDONLY, uid).is_ok()).count();
    let by_root = (0..).take_while(|_| fixture.open("value", O_RDONLY, 0).is_ok()).count();
    assert_eq!((by_users, by_root), (3072, 1024));
    assert_eq!(fixture.open("value", O_RDONLY, 0), Err(EMFILE));
    assert_eq!(fixture.read(4095, 9), b"old");
}

#[test]
fn a_directory_is_listed_across_short_buffers() {
    let entries = [Entry::file("one"), Entry::directory("two")];
    let list =
        |buffer: &mut [u8], cookie| list_entries(("test", ""), &entries, |_| None, (buffer, 19, cookie));
    let mut buffer = [0; 30];
    assert_eq!(list(&mut buffer, 1), Ok(24));
    assert_eq!((buffer[18], &buffer[19..23]), (DirentKind::Directory as u8, &b"two\0"[..]));
    assert_eq!(list(&mut buffer, 0), Ok(24));
    assert_eq!(list(&mut buffer, 2), Ok(0));
    assert!(list(&mut buffer[..8], 0).is_err());
}

#[test]
fn a_described_file_is_not_opened_for_its_status() {
    let mut fixture = Fixture::new();
    let stat = fixture.stat("value", O_STAT);
    assert_eq!((stat.st_mode, stat.st_uid), (syscall::MODE_CHR | 0o640, 7));
    assert_eq!(fixture.open("value", O_STAT | O_DIRECTORY, 0), Err(ENOTDIR));
    let id = fixture.open("value", O_STAT, 0).unwrap();
    assert_eq!(fixture.write(id, b"new"), Err(EBADF));
    assert_eq!(fixture.handles.get(id).unwrap().own(), Err(Refusal::bare(EBADF)));
    assert_eq!((fixture.store.opens, fixture.store.closes), (0, 0));

    assert_eq!(fixture.stat("./value", O_RDONLY), stat);
    assert_eq!(fixture.stat("document", O_STAT).st_mode, syscall::MODE_FILE | 0o666);
    assert_eq!((fixture.store.opens, fixture.store.closes), (2, 2));
    assert_eq!(fixture.open("absent", O_STAT, 0), Err(syscall::ENOENT));
}

#[test]
fn a_listing_agrees_with_stat_across_short_buffers() {
    let mut fixture = Fixture::new();
    let [root, value, document] = ["", "value", "document"].map(|path| fixture.stat(path, O_STAT).st_ino);
    assert!(root != value && value != document && document != root);
    let id = fixture.open("", O_RDONLY, 0).unwrap();
    let (directory, store) = (fixture.handles.get(id).unwrap(), &fixture.store);
    let mut buffer = [0; 40];
    for (cookie, inode, kind, name) in
        [(1, document, DirentKind::Regular, &b"document\0"[..]), (0, value, DirentKind::CharDev, b"value\0")]
    {
        let length = directory.list(store, (&mut buffer, 19, cookie)).unwrap();
        assert_eq!((&buffer[..8], buffer[18]), (&inode.to_ne_bytes()[..], kind as u8));
        assert!(buffer[19..length].starts_with(name));
    }
    assert_eq!(directory.list(store, (&mut buffer, 19, 2)), Ok(0));
    assert!(directory.list(store, (&mut buffer[..8], 19, 0)).is_err());
}
