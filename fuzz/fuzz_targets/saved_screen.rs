//! A damaged saved screen is refused, or is a terminal that goes on working.
#![no_main]

use tem_core::{Emulation, Key, Modifiers, Size, Terminal};

/// Where a saved screen's size ends. A larger one is sound, but too slow to make for each input.
const HEADER: usize = 14;

libfuzzer_sys::fuzz_target!(|input: (Vec<(u16, u8)>, &[u8])| {
    let (damage, output) = input;
    let mut terminal = Terminal::new(Size::new(6, 3), Emulation::Vt).unwrap();
    terminal.set_history_limit(4).unwrap();
    terminal.write("\x1b[?2027h🇸🇪\x1bPq~\x1b\\".as_bytes(), &mut ());
    terminal.write("one\r\n\x1b[31;44mtwo 漢e\u{301}\r\n\n\nthree\x1b[?1049hfour\x1b[1;".as_bytes(), &mut ());
    let mut saved = Vec::new();
    terminal.save(&mut saved).unwrap();
    let body = &mut saved[HEADER..];
    for (at, byte) in damage.into_iter().take(8) {
        body[usize::from(at) % body.len()] = byte;
    }
    if let Ok(mut terminal) = Terminal::restore(&saved) {
        terminal.write(output, &mut ());
        terminal.encode_key(Key::Function(6), Modifiers::SHIFT, &mut |_| {});
        terminal.set_view_offset(2).unwrap();
        terminal.resize(Size::new(4, 4)).unwrap();
        assert!(terminal.is_sound());
    }
});
