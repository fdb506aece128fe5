//! Any output leaves a sound terminal, and the same one however it is cut, saved and restored.
#![no_main]

use tem_core::{Emulation, Size, Terminal};

/// A byte that no UTF-8 has. Where the input has it, the screen changes size.
const RESIZE: u8 = 0xfe;

fn size(byte: u8) -> Size {
    Size::new(2 + usize::from(byte & 31), 1 + usize::from(byte >> 5))
}

fn state(terminal: &Terminal<'_>) -> String {
    assert!(terminal.is_sound());
    let mut state = format!("{:?}", (terminal.cursor(), terminal.modes(), terminal.style()));
    let mut add = |row: tem_core::Row<'_>| {
        let pieces = row.cells.iter().filter_map(|cell| terminal.image_piece(*cell));
        let pixels: Vec<_> = pieces.flat_map(|piece| piece.row(piece.height() / 3)).collect();
        state += &format!("{}{}{pixels:?}\n", terminal.row_text(&row), row.wrapped);
    };
    terminal.visit_lines(terminal.lines(), &mut add).unwrap();
    state
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [first_size, options, output @ ..] = data else { return };
    let emulation = [Emulation::Vt, Emulation::Vt, Emulation::Sun, Emulation::Dumb][usize::from(options & 3)];
    let [(mut whole, mut replies), (mut cut, mut cut_replies)] = [(); 2].map(|()| {
        let mut terminal = Terminal::new(size(*first_size), emulation).unwrap();
        terminal.set_history_limit(5).unwrap();
        terminal.set_labels(options & 4 != 0).unwrap();
        (terminal, Vec::new())
    });
    for (index, mut part) in output.split(|byte| *byte == RESIZE).take(4).enumerate() {
        if index > 0
            && let Some(byte) = part.split_off_first()
        {
            whole.resize(size(*byte)).unwrap();
            cut.resize(size(*byte)).unwrap();
        }
        whole.write(part, &mut replies);
        part.chunks(1 + usize::from(options >> 5)).for_each(|piece| cut.write(piece, &mut cut_replies));

        let mut saved = Vec::new();
        cut.save(&mut saved).unwrap();
        cut = Terminal::restore(&saved).unwrap();
        assert_eq!(state(&whole), state(&cut));
        assert_eq!(replies, cut_replies);
    }
});
