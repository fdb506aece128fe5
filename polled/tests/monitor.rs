//! The page and the monitor, over a simulated keyboard and a text mode in memory.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use polled::{
    Bus, Chord, Descriptor, Kernel, Ports, RegisterWrite, Report, Serial, Stop, Storage, find_symbol,
};
use visual_io::Geometry;

const ENTER: u8 = 0x1c;
const PAGE_UP: u8 = 0x49;
const PAGE_DOWN: u8 = 0x51;
const HOME: u8 = 0x47;
const BACKSPACE: u8 = 0x0e;

struct TestKernel {
    log: Vec<u8>,
    /// Where the ring wraps.
    seam: usize,
    reboots: usize,
}

impl Kernel for TestKernel {
    fn log(&self) -> [&[u8]; 2] {
        self.log.split_at(self.seam).into()
    }

    fn processes(&self, out: &mut dyn Write) -> fmt::Result {
        out.write_str("1 init\n7 tem\n")
    }

    fn registers(&self, out: &mut dyn Write) -> fmt::Result {
        out.write_str("rip 1234")
    }

    fn symbol(&self, address: usize) -> Option<(&str, usize)> {
        find_symbol("bad line\n1000 20 <A as B>::call\n1020 8 next\n", address)
    }

    fn reboot(&mut self) {
        self.reboots += 1;
    }
}

struct Window<'a>(&'a RefCell<Vec<u8>>);

impl Bus for Window<'_> {
    fn register(&mut self, _: RegisterWrite) {}

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        self.0.borrow_mut()[offset..][..bytes.len()].copy_from_slice(bytes);
    }

    fn read(&mut self, _: usize, _: &mut [u8]) {
        panic!("the page has no need to read video memory");
    }
}

/// An i8042 that translates. Keys come only to a patient reader, so none is flushed as stale.
struct Keyboard {
    bytes: VecDeque<u8>,
    output: Option<u8>,
    idle_polls: usize,
}

impl Ports for Keyboard {
    fn read(&mut self, port: u16) -> u8 {
        if port == 0x60 {
            self.idle_polls = 0;
            return self.output.take().unwrap_or(0);
        }
        self.idle_polls += 1;
        if self.idle_polls == 2_000 {
            // After a panic the monitor never returns, so this is how a test gets out.
            self.output = Some(self.bytes.pop_front().unwrap_or_else(|| resume_unwind(Box::new(()))));
        }
        self.output.is_some().into()
    }

    fn write(&mut self, port: u16, value: u8) {
        match (port, value) {
            (0x64, 0x20) => self.output = Some(0x45),
            (0x60, 0xf4) => self.output = Some(0xfa),
            _ => {}
        }
    }
}

/// A terminal on a serial port.
struct Terminal {
    typed: VecDeque<u8>,
    shown: Vec<u8>,
}

impl Serial for Terminal {
    fn receive(&mut self) -> Option<u8> {
        Some(self.typed.pop_front().expect("the monitor was not left"))
    }

    fn send(&mut self, byte: u8) {
        self.shown.push(byte);
    }
}

/// A keyboard that falls silent after its last byte.
struct Silent(Keyboard);

impl Ports for Silent {
    fn read(&mut self, port: u16) -> u8 {
        let is_done = self.0.bytes.is_empty() && self.0.output.is_none();
        if is_done { 0 } else { self.0.read(port) }
    }

    fn write(&mut self, port: u16, value: u8) {
        self.0.write(port, value);
    }
}

fn silent_after(bytes: impl IntoIterator<Item = u8>) -> Silent {
    Silent(Keyboard { bytes: bytes.into_iter().collect(), output: None, idle_polls: 0 })
}

fn typed(word: &str) -> Vec<u8> {
    let key = |ch| "qwertyuiop[]  asdfghjkl;'` \\zxcvbnm".find(ch).unwrap() as u8 + 0x10;
    word.chars().map(key).chain([ENTER]).collect()
}

struct Run {
    stop: Stop,
    size: (u16, u16),
    report: Report,
    kernel: TestKernel,
    left: bool,
}

impl Run {
    fn new(stop: Stop, message: &str) -> Run {
        let mut report = Report::new();
        report.set_message(format_args!("{message}"));
        report.set_backtrace([0x1020, 0x2000]);
        let log = (1..=100).flat_map(|n| format!("line {n}\n").into_bytes()).collect();
        Run { stop, size: (50, 16), report, kernel: TestKernel { log, seam: 99, reboots: 0 }, left: false }
    }

    /// The rows of the display after `keys`. A second head must show the same at first.
    fn after(&mut self, keys: &[u8]) -> Vec<String> {
        let mut descriptor = Descriptor::boot_text();
        descriptor.geometry = Geometry::text(self.size.0, self.size.1, 9, 16);
        let memories = [(); 2].map(|()| RefCell::new(vec![0; 0x2_0000]));
        let heads = memories.iter().map(|memory| (&descriptor, Window(memory)));
        let bytes = keys.iter().flat_map(|key| [*key, key | 0x80]).collect();
        let keyboard = Keyboard { bytes, output: None, idle_polls: 0 };
        let storage = &mut Box::new(Storage::new());
        let run = || polled::run(storage, &self.report, self.stop, &mut self.kernel, heads, keyboard);
        let outcome = catch_unwind(AssertUnwindSafe(run));
        self.left = outcome.is_ok();
        assert!(outcome.err().is_none_or(|payload| payload.is::<()>()), "the console panicked");
        assert!(!keys.is_empty() || memories[0] == memories[1]);
        let frame = &memories[0].borrow()[0x1_8000..][..descriptor.geometry.size()];
        let text =
            |row: &[u8]| row.iter().step_by(2).map(|&code| tem_font::cp437::decode(code)).collect::<String>();
        frame.chunks(2 * usize::from(self.size.0)).map(|row| text(row).trim_end().to_owned()).collect()
    }
}

#[test]
fn a_panic_shows_its_cause_its_calls_and_the_end_of_the_log() {
    let rows = Run::new(Stop::Panic, "out of tea\nat pot.rs:3").after(&[]);
    let top = [
        " KERNEL PANIC",
        "out of tea",
        "at pot.rs:3",
        " backtrace",
        " 0 <A as B>::call+0x20 (1020)",
        " 1 2000",
    ];
    assert_eq!(rows[..6], top);
    assert!(rows[6].starts_with(" log 93-100 of 100"));
    assert_eq!([&rows[7], &rows[14], &rows[15]], ["line 93", "line 100", "monitor>"]);
}

#[test]
fn keys_page_through_the_log_and_the_cause_stays() {
    let mut run = Run::new(Stop::Panic, "out of tea");
    for (keys, first) in [(&[PAGE_UP][..], 84), (&[HOME, PAGE_UP, PAGE_DOWN], 9), (&[PAGE_DOWN, PAGE_UP], 84)]
    {
        let rows = run.after(keys);
        assert_eq!([&rows[1], &rows[6]], ["out of tea", &format!("line {first}")]);
    }
}

#[test]
fn the_start_of_a_long_cause_shows_on_any_screen_and_all_of_it_on_request() {
    let mut run = Run::new(Stop::Panic, &format!("first {}last", "é\n".repeat(40)));
    run.report.set_second_message(format_args!("again"));
    for size in [(8, 1), (8, 2), (8, 3), (10, 5), (40, 25), (132, 60)] {
        run.size = size;
        assert!(run.after(&[PAGE_UP]).contains(&"first é".to_owned()), "{size:?}");
    }
    assert_eq!(run.after(&[])[0], " KERNEL PANIC: type message for all of it");
    let rows = run.after(&[typed("message"), vec![PAGE_DOWN]].concat());
    assert_eq!([&rows[21], &rows[57], &rows[58]], ["second panic: again", "last", "second panic: again"]);
}

#[test]
fn the_log_cannot_carry_controls_onto_the_page() {
    let mut run = Run::new(Stop::Panic, "cause\x1b[2J");
    (run.kernel.log, run.kernel.seam) =
        (b"caf\xc3\xa9 \x1b[H\x1bc\x07\tx\xc2\x9b2J\xffy\xe2z\r\n".to_vec(), 4);
    let rows = run.after(&[]);
    assert_eq!(rows[1], "cause^[[2J");
    let replacement = rows[6].chars().nth(17).unwrap();
    assert_eq!(rows[6].replace(replacement, "?"), "café ^[[H^[c^G  x?2J?y?z");
}

#[test]
fn commands_answer_in_the_pane() {
    let mut run = Run::new(Stop::Panic, "cause");
    assert_eq!(run.after(&typed("ps"))[6..9], ["1 init", "7 tem", ""]);
    assert_eq!(run.after(&[&typed("rx")[..2], &[BACKSPACE, ENTER]].concat())[6], "rip 1234");
    assert_eq!(run.after(&[typed("help"), typed("log")].concat())[14], "line 100");
    assert_eq!(run.after(&typed("tea"))[5], " no such command: try help");
    assert_eq!(run.after(&typed("tea")[..3])[15], "monitor> tea");
    assert_eq!(run.after(&typed("continue"))[5], " cannot continue after a panic: reboot");
    assert_eq!((run.left, run.kernel.reboots), (false, 0));
    assert_eq!(run.after(&typed("reboot"))[5], " the machine did not restart");
    assert_eq!(run.kernel.reboots, 1);
}

#[test]
fn the_monitor_is_left_by_its_command_and_not_by_the_chords_key() {
    let mut run = Run::new(Stop::Monitor, "asked for");
    assert_eq!(run.after(&[0x01])[..2], [" KERNEL MONITOR", "asked for"]);
    assert!(!run.left);
    run.after(&typed("c"));
    assert!(run.left);
}

#[test]
fn a_key_that_is_never_released_does_not_keep_the_monitor_from_leaving() {
    let mut run = Run::new(Stop::Monitor, "asked for");
    let (descriptor, memory) = (Descriptor::boot_text(), RefCell::new(vec![0; 0x2_0000]));
    let hotkey = [0xe0, 0x20];
    let keyboard = silent_after(hotkey.into_iter().chain(typed("rebo")).chain(typed("c")));
    let heads = [(&descriptor, Window(&memory))];
    polled::run(&mut Box::default(), &run.report, run.stop, &mut run.kernel, heads, keyboard);
    assert_eq!(run.kernel.reboots, 1);
}

#[test]
fn the_monitor_works_on_a_serial_port_with_no_display_and_no_keyboard() {
    let mut run = Run::new(Stop::Monitor, "asked for");
    run.kernel.log = [b"old\n".repeat(10_000), b"\x1b[2Jlast\n".to_vec()].concat();
    let typed = b"px\x7fs\r\n\x1b[5~\x1bOAtea\nreboot\rlog\rc\r";
    let mut terminal = Terminal { typed: typed.iter().copied().collect(), shown: Vec::new() };
    let heads: [(&Descriptor, Window); 0] = [];
    let storage = &mut Box::default();
    polled::run_with_serial(
        storage,
        &run.report,
        run.stop,
        &mut run.kernel,
        heads,
        silent_after([]),
        &mut terminal,
    );

    let shown = String::from_utf8(terminal.shown).unwrap();
    assert!(shown.len() < 20_000, "the whole of a long log would take minutes");
    let wanted = "\nmonitor> px\x08 \x08s\n1 init\n7 tem\nmonitor> tea\nno such command: try help\n\
        monitor> reboot\nthe machine did not restart\nmonitor> log\n^[[2Jlast\nmonitor> c\n";
    assert_eq!(shown.replace("old\r\n", ""), wanted.replace('\n', "\r\n"));
}

#[test]
fn the_chord_is_found_in_either_scancode_set_and_only_when_whole() {
    let found = |bytes: &[u8]| {
        let mut chord = Chord::default();
        (0..bytes.len()).filter(|&index| chord.feed(bytes[index])).collect::<Vec<_>>()
    };
    assert_eq!(found(&[0x1d, 0x38, 0x01, 0x01]), [2]);
    assert_eq!(found(&[0xe0, 0x38, 0xe0, 0x1d, 0x01]), [4]);
    assert_eq!(found(&[0x14, 0x11, 0x76]), [2]);
    assert_eq!(found(&[0x1d, 0x38, 0x9d, 0x01]), []);
    assert_eq!(found(&[0x14, 0x11, 0xf0, 0x11, 0x76]), []);
}
