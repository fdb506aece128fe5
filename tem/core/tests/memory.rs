//! What the core asks of the heap, and what it does when the heap says no.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use tem_core::{Direction, Emulation, Error, FixedStorage, Point, Size, Terminal};

#[derive(Clone, Copy)]
struct Account {
    requests: usize,
    bytes: isize,
    /// How many more requests are granted.
    allowance: usize,
}

thread_local! {
    static ACCOUNT: Cell<Account> = const { Cell::new(Account { requests: 0, bytes: 0, allowance: usize::MAX }) };
}

/// The system's allocator, with an account for each thread.
struct Metered;

#[global_allocator]
static ALLOCATOR: Metered = Metered;

#[allow(unsafe_code)]
// SAFETY: each request is either refused or passed on unchanged to `System`.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Account { requests, bytes, allowance } = ACCOUNT.get();
        let Some(allowance) = allowance.checked_sub(1) else { return std::ptr::null_mut() };
        ACCOUNT.set(Account { requests: requests + 1, bytes: bytes + layout.size() as isize, allowance });
        // SAFETY: the caller's promises are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        ACCOUNT.set(Account { bytes: ACCOUNT.get().bytes - layout.size() as isize, ..ACCOUNT.get() });
        // SAFETY: the block came from `System`, through `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `work` with an allowance of requests, and returns its result and its account.
fn metered<T>(allowance: usize, work: impl FnOnce() -> T) -> (T, Account) {
    let outer = ACCOUNT.replace(Account { requests: 0, bytes: 0, allowance });
    (work(), ACCOUNT.replace(outer))
}

/// Output that wants every kind of memory there is.
const DEMANDING: &[u8] = b"\x1b[?2027he\xcc\x81\xcc\x81\xcc\x81\xcc\x81\x1bPq~-~\x1b\\\x1b]52;;QQ\x07\
    \x1bP{ @~\x1b\\\x1bP|17/41\x1b\\\x1b]4;1;red\x07\x1b[132$|\x1b[?1049h\x1b[?1049l\n\n\n\nend";

struct AnyWidth;

impl tem_core::Host for AnyWidth {
    fn allow_resize(&mut self, _: Size) -> bool {
        true
    }
}

fn terminal(history: usize) -> Terminal<'static> {
    let mut terminal = Terminal::new(Size::new(128, 4), Emulation::Vt).unwrap();
    terminal.set_history_limit(history).unwrap();
    let mut options = terminal.options();
    options.selection = true;
    terminal.set_options(options);
    terminal
}

fn write_lines(terminal: &mut Terminal<'_>, count: usize) {
    (0..count).for_each(|_| terminal.write(b"twenty bytes of text\r\n", &mut ()));
}

#[test]
fn a_terminal_over_fixed_storage_never_allocates() {
    let mut storage = FixedStorage::<40, 4>::new();
    let ((), account) = metered(usize::MAX, || {
        Terminal::with_storage(&mut storage, Size::new(10, 4)).unwrap().write(DEMANDING, &mut AnyWidth);
    });
    assert_eq!(account.requests, 0);
}

#[test]
fn history_costs_nothing_until_used_then_what_its_text_needs_and_no_more_requests() {
    let (mut terminal, unused) = metered(usize::MAX, || terminal(1000));
    assert!(unused.bytes < 128 * 4 * 16 + 256, "{} bytes", unused.bytes);
    let ((), filling) = metered(usize::MAX, || write_lines(&mut terminal, 3000));
    assert!((20_000..60_000).contains(&filling.bytes), "{} bytes", filling.bytes);
    assert_eq!(metered(usize::MAX, || write_lines(&mut terminal, 5000)).1.requests, 0);
    assert_eq!(metered(usize::MAX, || terminal.clear_history()).1.bytes, -filling.bytes);
}

#[test]
fn short_of_memory_output_still_shows_and_history_keeps_its_newest_lines() {
    for allowance in 0..45 {
        let mut terminal = terminal(1000);
        write_lines(&mut terminal, 50);
        metered(allowance, || {
            terminal.write(DEMANDING, &mut AnyWidth);
            write_lines(&mut terminal, 500);
        });
        assert!(terminal.is_sound() && terminal.history_len() >= 30, "{allowance}");
        assert_eq!(terminal.row(2).to_string(), "twenty bytes of text");
    }
}

#[test]
fn a_request_that_runs_out_of_memory_at_any_point_changes_nothing() {
    type Request = fn(&mut Terminal<'static>, &[u8]) -> Result<(), Error>;
    let requests: [Request; 7] = [
        |terminal, _| terminal.resize(Size::new(7, 9)),
        |terminal, _| terminal.resize_lazily(Size::new(7, 9)),
        |terminal, _| terminal.set_view_offset(3),
        |terminal, _| terminal.set_screen_map(Some(&['x'; 256])),
        |terminal, _| terminal.search("none", Point::default(), Direction::Forward).map(drop),
        |terminal, _| terminal.save(&mut Vec::new()),
        |_, saved| Terminal::restore(saved).map(drop),
    ];
    let save = |terminal: &Terminal<'_>| {
        let mut saved = Vec::new();
        terminal.save(&mut saved).map(|()| saved).unwrap()
    };
    for request in requests {
        let mut terminal = terminal(100);
        terminal.set_labels(true).unwrap();
        write_lines(&mut terminal, 20);
        terminal.write(DEMANDING, &mut ());
        let (before, mut allowance) = (save(&terminal), 0);
        while let (Err(error), _) = metered(allowance, || request(&mut terminal, &before)) {
            assert_eq!((error, terminal.view_offset()), (Error::OutOfMemory, 0));
            assert!(save(&terminal) == before);
            allowance += 1;
        }
        assert!(allowance > 0);
    }
}
