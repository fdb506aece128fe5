//! Servers that die or hang, clients that misbehave, and limits.

mod clients;
mod hangs;
mod limits;
mod restarts;

use tem_font::{Builder, Map};

use crate::harness::Console;

/// A server's line of the supervisor's status.
fn status(console: &mut Console, server: &str) -> String {
    console.run(&format!("grep {server} /scheme/viscond/status"))
}

fn pid_of(console: &mut Console, name: &str) -> Option<u32> {
    console.run("ps").lines().find_map(|line| line.strip_suffix(name)?.strip_suffix(' ')?.parse().ok())
}

/// Fails if a server has been restarted, or if a key no longer gets from the keyboard to the pixels.
#[track_caller]
fn expect_unharmed(console: &mut Console, word: &str) {
    console.type_text(&format!("echo {word}\n"));
    console.wait_for_glyphs(&format!("\n{word}\n"));
    let status = console.run("cat /scheme/viscond/status");
    assert_eq!(status.matches(" starts=1 ").count(), 3, "{status}");
}

/// A font in VFNT form whose glyphs, from `A` on, are all a bar. `width` is a multiple of 8.
fn bars(width: usize, height: usize, glyphs: usize) -> Vec<u8> {
    let mut font = Builder::new(width as _, height as _).unwrap();
    let mut bitmap = vec![0; width / 8 * height];
    font.add_glyph(&bitmap).unwrap();
    bitmap.fill(0xf0);
    for (c, index) in ('A'..).zip(0u32..).take(glyphs) {
        // No two are alike, so that none can be shared.
        bitmap[..4].copy_from_slice(&index.to_le_bytes());
        font.add(c, Map::Normal, &bitmap).unwrap();
    }
    font.finish().unwrap().into_bytes()
}
