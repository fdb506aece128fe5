//! Readers, rights and settings.

use core::time::Duration;

use daemon::{Refusal, Service};
use ps2_protocol::controller::Device::{Keyboard, Mouse};
use ps2_protocol::{KeyCode, Repeat};

use super::{A, Rig, down, up};
use crate::event::{EVENT_SIZE, Event};
use crate::readers::{Format, MAX_QUEUED, MAX_READERS, Readers};

#[test]
fn each_key_reaches_the_newest_reader_alone() {
    let mut rig = Rig::new();
    let mut events = rig.open("events");
    rig.machine.send(Keyboard, b"\x1d");
    rig.run();
    let mut raw = rig.open("raw");
    rig.machine.send(Keyboard, b"\x1e\x9e");
    rig.machine.send(Mouse, b"\x08\x01\0");
    assert_eq!(rig.read(&mut raw), b"\x1e\x9e");
    rig.expect(&mut events, &[down(KeyCode::LEFT_CTRL), up(KeyCode::LEFT_CTRL), Event::MoveBy(1, 0)]);
    rig.service.close(&mut rig.context, raw);
    rig.machine.send(Keyboard, b"\x1e");
    rig.expect(&mut events, &[down(A)]);
}

#[test]
fn the_multiplexer_gets_what_no_reader_takes() {
    let mut readers = Readers::new(true);
    readers.deliver(down(A), true);
    readers.open(daemon::HandleId(1), Format::Raw).unwrap();
    readers.deliver(down(KeyCode::TAB), true);
    readers.deliver(Event::Wheel(0, 1), true);
    readers.deliver(Event::Repeat(Repeat::default()), true);
    assert!(readers.take_for_multiplexer().eq([down(A), up(A), Event::Wheel(0, 1)]));
}

#[test]
fn a_chord_takes_the_keyboard_back_but_not_from_its_only_reader() {
    let mut rig = Rig::new();
    let (mut events, mut raw) = (rig.open("events"), rig.open("raw"));
    rig.machine.send(Keyboard, b"\x1d\x38\x0e");
    assert_eq!(rig.read(&mut raw), b"\x1d\x38\x9d\xb8");
    assert_eq!(rig.service.read(&mut rig.context, &mut raw, &mut [0]), Ok(0));
    rig.machine.send(Keyboard, b"\x0e");
    rig.expect(&mut events, &[down(KeyCode::BACKSPACE)]);
}

#[test]
fn keys_wait_for_a_reader_s_successor() {
    let mut rig = Rig::new();
    let first = rig.open("events");
    rig.machine.send(Keyboard, b"\x1e");
    rig.machine.send(Mouse, b"\x09\0\0");
    rig.run();
    rig.service.close(&mut rig.context, first);
    rig.machine.send(Keyboard, b"\x9e");
    rig.run();
    let mut second = rig.open("events");
    rig.expect(&mut second, &[down(A), up(A)]);
}

#[test]
fn a_reader_that_never_reads_is_bounded_and_keeps_no_key_down() {
    let mut rig = Rig::new();
    let mut raw = rig.open("raw");
    rig.machine.send(Keyboard, &[&b"\x1d"[..], &b"\x1e\x9e".repeat(MAX_QUEUED), b"\x9d"].concat());
    let read = rig.read(&mut raw);
    assert_eq!((read.len(), read.last_chunk()), (MAX_QUEUED + 2, Some(b"\x9e\x9d")));
    assert!(rig.get("status").ends_with(&alloc::format!("dropped: {MAX_QUEUED}\n")));
}

#[test]
fn reads_give_whole_events_where_they_can() {
    let mut rig = Rig::new();
    let mut events = rig.open("events");
    rig.machine.send(Keyboard, b"\x1e\x9e\x1e");
    rig.run();
    let mut read = |len| rig.service.read(&mut rig.context, &mut events, &mut [0; 100][..len]);
    assert_eq!(
        [read(40), read(10), read(30), read(100)],
        [EVENT_SIZE, 10, EVENT_SIZE - 10, EVENT_SIZE].map(Ok)
    );
    assert_eq!(read(100), Err(Refusal::WAIT));
}

#[test]
fn only_root_reads_keys_or_changes_anything() {
    let mut rig = Rig::new();
    for (path, write) in [("events", false), ("raw", false), ("leds", true), ("bell", true), ("reset", true)]
    {
        assert_eq!(rig.open_as(1000, path, write).unwrap_err().errno(), syscall::EACCES, "{path}");
    }
    assert!(rig.open_as(1000, "status", false).is_ok());
    (0..MAX_READERS).for_each(|_| _ = rig.open("raw"));
    assert_eq!(rig.open_as(0, "raw", false).unwrap_err().errno(), syscall::EMFILE);
}

#[test]
fn repeat_reaches_the_keyboard_and_the_readers() {
    let mut rig = Rig::new();
    let mut events = rig.open("events");
    rig.set("repeat", "750 10 off").unwrap();
    assert_eq!(rig.machine.state().keyboard.rates.last(), Some(&0x4c));
    rig.machine.send(Keyboard, b"\x1e\x1e\x1e\x9e");
    rig.expect(&mut events, &[Event::Repeat(Repeat::from_byte(0xcc)), down(A), up(A)]);
}

#[test]
fn the_bell_sounds_for_its_time() {
    let mut rig = Rig::new();
    let mut bell = rig.open_as(0, "bell", true).unwrap();
    rig.service.set(&mut rig.context, &mut bell, b"1000 80\n").unwrap();
    assert_eq!(rig.step(), Some(rig.context.now() + Duration::from_millis(80)));
    assert_eq!(rig.machine.state().timer_bytes, [0xb6, 0xa9, 0x04]);
    assert_eq!(rig.machine.state().speaker_control, 3);
    rig.run();
    assert_eq!(rig.machine.state().speaker_control, 0);
}

#[test]
fn a_bad_value_changes_nothing() {
    let mut rig = Rig::new();
    let before = rig.service.driver.settings;
    for (file, value) in
        [("leds", "caps lock"), ("repeat", "250 99"), ("set", "3"), ("bell", "0 10"), ("reset", "")]
    {
        assert_eq!(rig.set(file, value).unwrap_err().errno(), syscall::EINVAL, "{file}");
    }
    assert_eq!(rig.service.driver.settings, before);
}
