//! The stars screen saver.

use tem_core::{Cell, Color, Size, Style};
use visual_io::Error;

use crate::canvas::{Canvas, Pen};

/// A star's life: at each of these ages it takes a new look.
const PHASES: [(u32, char, u8); 6] =
    [(0, '.', 8), (8, '+', 7), (16, '*', 15), (28, '+', 7), (38, '.', 8), (48, ' ', 0)];

/// Draws the changes of step `tick`. A star is born at every step, and its number alone gives its place.
pub(crate) fn twinkle(canvas: &mut impl Canvas, size: Size, tick: u32) -> Result<(), Error> {
    if size.cols == 0 || size.rows == 0 {
        return Ok(());
    }
    for (age, ch, color) in PHASES {
        let Some(star) = tick.checked_sub(age) else { break };
        let random = scramble(star);
        let cell = Cell::new(ch, Style::PLAIN.with_fg(Color::Indexed(color)));
        canvas.cells((random >> 16) % size.cols, (random & 0xffff) % size.rows, &[cell], Pen::default())?;
    }
    Ok(())
}

fn scramble(number: u32) -> usize {
    let mix = |value: u32| (value ^ value >> 15).wrapping_mul(0x9e37_79b9);
    mix(mix(mix(number.wrapping_add(1)))) as usize
}
