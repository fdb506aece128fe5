//! Any body of a sixel string gives the same pixels however it is cut, saved and restored.
#![no_main]

use tem_core::{Emulation, Rgb, Size, Terminal};

const SIZE: Size = Size::new(6, 3);

fn pixels(terminal: &Terminal<'_>) -> Vec<Option<Rgb>> {
    assert!(terminal.is_sound());
    let cells = (0..SIZE.rows).flat_map(|row| terminal.row(row).cells);
    let pieces = cells.filter_map(|cell| terminal.image_piece(*cell));
    pieces.flat_map(|piece| (0..piece.height()).flat_map(move |y| piece.row(y))).collect()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [cell, cut, body @ ..] = data else { return };
    let output = [&b"\x1bP0;"[..], &[b'0' + cut % 2, b'q'], body, b"\x1b\\"].concat();
    let [mut whole, mut restored] = [(); 2].map(|()| {
        let mut terminal = Terminal::new(SIZE, Emulation::Vt).unwrap();
        terminal.set_cell_pixels((cell & 15).into(), (cell >> 4).into());
        terminal
    });
    whole.write(&output, &mut ());

    let (before, after) = output.split_at(usize::from(*cut) % output.len());
    let mut saved = Vec::new();
    restored.write(before, &mut ());
    restored.save(&mut saved).unwrap();
    restored = Terminal::restore(&saved).unwrap();
    after.chunks(3).for_each(|piece| restored.write(piece, &mut ()));
    assert_eq!(pixels(&whole), pixels(&restored));
});
