//! Every sequence of X11's Compose table that starts with a dead key or Compose.

use tem_input::Keymap;
use xkbcommon::xkb::{Keysym, keysym_get_name};

use crate::Score;
use crate::typing::Typist;
use xkb_reference::{self as xkb, Compose};

fn action(keysym: &Keysym) -> String {
    match keysym_get_name(*keysym) {
        name if name.starts_with("dead_") => name,
        name if name == "Multi_key" => "compose".into(),
        _ => format!("U+{:04x}", u32::from(xkb::character(*keysym).unwrap())),
    }
}

#[test]
fn every_sequence_of_dead_keys_and_compose() {
    let mut score = Score::default();
    let mut typist = Typist::new(Keymap::default());
    let sequences = Compose::load().sequences();
    for (keysyms, text) in &sequences {
        let actions: Vec<String> = keysyms.iter().map(action).collect();
        score.compare(&typist.type_actions(&actions), text, || actions.join(" "));
    }
    // Two keysyms are both U+223C, and X11 has a different result for each.
    score.report("sequences", sequences.len(), &["compose U+223c U+0338"]);
}
