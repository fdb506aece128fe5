//! Limits, fixed storage, and saved screens that are not what they should be.

use tem_core::{Attrs, Emulation, Error, FixedStorage, Key, MAX_HISTORY_LINES, Modifiers, Size, Terminal};

use crate::properties::state;
use crate::{empty, lettered, screen};

#[test]
fn sizes_and_history_have_limits() {
    for size in ["1x5", "80x0", "2049x25", "80x1025", "80", "80x-1", "99999999999999999999x1"] {
        assert_eq!(size.parse::<Size>(), Err(Error::BadSize));
    }
    let mut screen = lettered();
    assert_eq!(screen.resize(Size::new(0, 0)), Err(Error::BadSize));
    assert_eq!(screen.set_history_limit(MAX_HISTORY_LINES + 1), Err(Error::HistoryTooLong));
    assert_eq!((screen.shown(), screen.history_limit()), (lettered().shown(), 100));
}

#[test]
fn parameters_beyond_the_limit_are_dropped_and_numbers_saturate() {
    assert_eq!(empty().feed(format!("\x1b[{}1;4m", "0;".repeat(63))).style().attrs(), Attrs::BOLD);
    assert_eq!(empty().feed("\x1b[4294967298;65537H").at(), (3, 4));
}

#[test]
fn a_string_beyond_the_limit_has_no_effect() {
    let mut screen = empty();
    screen.feed(format!("\x1b]4{}\x07x", ";1;red".repeat(6000)));
    assert_eq!((screen.shown().as_str(), screen.unknown_sequences()), ("x|||", 1));
    assert_eq!(screen.palette(), empty().palette());

    let defined = |len| {
        empty().feed(format!("\x1bP|17/{}\x1b\\", "41".repeat(len))).key(Key::Function(6), Modifiers::SHIFT)
    };
    assert_eq!((defined(255), defined(256)), ("A".repeat(255), "\x1b[17;2~".into()));
}

#[test]
fn a_huge_count_does_a_screenful_of_work_and_leaves_the_right_screen() {
    for (before, ch) in [("", "x"), ("ab", "漢"), ("\x1b[?69h\x1b[3;6s", "é")] {
        let (mut repeated, mut spelled) = (screen(7, 3), screen(7, 3));
        repeated.feed(format!("{before}{ch}\x1b[9999b"));
        spelled.feed(format!("{before}{}", ch.repeat(10_000)));
        assert_eq!((repeated.shown(), repeated.at()), (spelled.shown(), spelled.at()));
        assert!(repeated.history_len() <= 4);
    }
    assert_eq!(lettered().feed("\x1b[65535S").history_len(), 4);
}

#[test]
fn fixed_storage_holds_a_working_terminal_and_refuses_to_grow() {
    let mut storage = FixedStorage::<20, 4>::new();
    assert_eq!(Terminal::with_storage(&mut storage, Size::new(6, 4)).err(), Some(Error::OutOfMemory));
    assert_eq!(Terminal::with_storage(&mut storage, Size::new(4, 5)).err(), Some(Error::OutOfMemory));
    let mut terminal = Terminal::with_storage(&mut storage, Size::new(5, 2)).unwrap();
    terminal.write(b"one\r\ntwo\x1b[?1049h\x1b[?40h\x1b[?3h\x1bP{ @~\x1b\\panic!", &mut ());
    assert_eq!(terminal.to_string(), "panic\n!\n");
    assert_eq!(terminal.set_history_limit(1), Err(Error::OutOfMemory));
    assert_eq!(terminal.resize(Size::new(4, 2)), Err(Error::OutOfMemory));
    assert_eq!(terminal.to_string(), "panic\n!\n");
}

#[test]
fn a_saved_screen_is_refused_if_cut_short_or_of_another_version() {
    let mut saved = Vec::new();
    lettered().feed("\x1b[S").save(&mut saved).unwrap();
    for len in 0..saved.len() {
        assert_eq!(Terminal::restore(&saved[..len]).err(), Some(Error::Corrupt));
    }
    saved[4] += 1;
    assert_eq!(Terminal::restore(&saved).err(), Some(Error::UnknownVersion));
}

#[test]
fn a_saved_screen_with_any_byte_changed_is_refused_or_works() {
    let mut terminal = Terminal::new(Size::new(4, 2), Emulation::Vt).unwrap();
    terminal.set_history_limit(4).unwrap();
    terminal.write(
        "\x1b[?2027h\x1b[31m🇸🇪e\u{301}\x1bPq~\x1b\\\r\n\nab\x1b[?1049hc\x1bPq!9~#1;".as_bytes(),
        &mut (),
    );
    let mut saved = Vec::new();
    terminal.save(&mut saved).unwrap();
    for at in 0..saved.len() {
        let mut damaged = saved.clone();
        damaged[at] ^= 0x84;
        if let Ok(mut terminal) = Terminal::restore(&damaged) {
            terminal.write("2~\x1b\\wrap🇸🇪漢\n\n\x1b8\x1b[?1049l\tx".as_bytes(), &mut ());
            terminal.resize(Size::new(3, 3)).unwrap();
            assert!(terminal.is_sound(), "byte {at}");
        }
    }
}

const SAMPLE: &str = "\x1b[1;31m漢e\u{301}\x1b[44m\x1b[2S\x1b[?1049h\x1b(0\x1b]4;";

/// If this fails, raise the format's version: a server may restore what an older one saved.
#[test]
fn the_saved_form_is_that_of_version_2() {
    let mut saved = Vec::new();
    let mut screen = lettered();
    screen.feed("\x1b[?2027h\x1b[4;58;5;1m🇸🇪\x1bPq~\x1b\\").feed(SAMPLE).save(&mut saved).unwrap();
    let hash = saved.iter().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add((*byte).into()));
    assert_eq!((&saved[..6], saved.len(), hash), (&b"TEMS\x02\0"[..], 2903, 787_128_444));
}

#[test]
fn a_screen_saved_in_version_1_is_restored_whole() {
    let (mut restored, mut expected) = (empty(), lettered());
    restored.terminal = Terminal::restore(include_bytes!("screen-1.saved")).unwrap();
    expected.feed(SAMPLE);
    for output in ["1;red\x07q", "\x1b[?1049lq"] {
        assert_eq!(state(restored.feed(output)), state(expected.feed(output)));
    }
}
