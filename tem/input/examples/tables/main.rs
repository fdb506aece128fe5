//! Remakes `keymaps/layouts.tsv` and `keymaps/compose.tsv` from the installed xkeyboard-config and
//! X11 Compose table, as libxkbcommon reads them: `cargo run -p tem-input --example tables`.
//!
//! Both are sorted, so that they can be searched as they are.
//!
//! A line of `layouts.tsv` is a name, a description and rows, with tabs between. A layout has rows for the keys
//! that differ from `us`, and a variant for those that differ from its layout. A row is the first word of a
//! `.kbd` line, the actions alone, with Shift, with AltGr and with both, and a lock flag.
//!
//! A line of `compose.tsv` is the steps of a sequence, a tab, and its text. A step is a character, `sp`,
//! `compose`, or a dead key's name without `dead_`.

mod rows;

use std::collections::BTreeMap;
use std::fs;

use xkb_reference as xkb;
use xkbcommon::xkb::{Keysym, keysym_get_name};

use self::rows::Rows;

const REMAKE: &str = "by `cargo run -p tem-input --example tables`. NOTICES.txt has its licence.";

fn main() -> std::io::Result<()> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/keymaps");
    fs::write(format!("{folder}/layouts.tsv"), layouts())?;
    let notice = |package| fs::read_to_string(format!("/usr/share/doc/{package}/copyright"));
    let notices =
        format!("layouts.tsv:\n\n{}\n\ncompose.tsv:\n\n{}", notice("xkb-data")?, notice("libx11-data")?);
    fs::write(format!("{folder}/NOTICES.txt"), notices)?;
    fs::write(format!("{folder}/compose.tsv"), sequences())
}

fn layouts() -> String {
    let mut compose = xkb::Compose::load();
    let mut rows_of = |name: &str| rows::of(&xkb::compile(name, "").expect(name), &mut compose);
    let us = rows_of("us");
    // `us.kbd` has the rest, but no third level for the key beside the left Shift.
    let us_kbd: Rows = us.clone().into_iter().filter(|(key, _)| *key != 86).collect();
    let mut layout = Rows::new();
    let mut lines = BTreeMap::new();
    for (name, description) in xkb::registry() {
        let rows = rows_of(&name);
        let base = match name.as_str() {
            "us" => &us_kbd,
            _ if name.contains('(') => &layout,
            _ => &us,
        };
        let differing = rows.iter().filter(|(key, rows)| base.get(key) != Some(rows));
        let fields: String = differing.flat_map(|(_, rows)| rows).map(|row| format!("\t{row}")).collect();
        lines.insert(name.to_ascii_lowercase(), format!("{name}\t{description}{fields}\n"));
        if !name.contains('(') {
            layout = rows;
            // Configurations also name the variant that a layout is anyway, as in `ru(winkeys)`.
            if let Some(full) = default_variant(&name).map(|variant| format!("{name}({variant})")) {
                lines.insert(full.to_ascii_lowercase(), format!("{full}\t{description}\n"));
            }
        }
    }
    format!("# Made from xkeyboard-config {REMAKE}\n") + &lines.into_values().collect::<String>()
}

fn default_variant(layout: &str) -> Option<String> {
    let symbols =
        String::from_utf8_lossy(&fs::read(format!("{}/symbols/{layout}", xkb::XKB)).ok()?).into_owned();
    let lines: Vec<&str> = symbols.lines().map(str::trim).filter(|line| !line.starts_with("//")).collect();
    let start = lines.iter().position(|line| line.starts_with("default")).unwrap_or(0);
    let head = lines[start..].iter().find(|line| line.contains("xkb_symbols"))?;
    head.split('"').nth(1).map(String::from)
}

fn sequences() -> String {
    let step = |keysym: &Keysym| match (keysym_get_name(*keysym).as_str(), xkb::character(*keysym)) {
        ("Multi_key", _) => Some("compose".into()),
        (_, Some(' ')) => Some("sp".into()),
        (_, Some(c)) => Some(c.into()),
        (name, None) => name.strip_prefix("dead_").map(String::from),
    };
    let mut lines = BTreeMap::new();
    for (keysyms, text) in xkb::Compose::load().sequences() {
        if let Some(steps) = keysyms.iter().map(step).collect::<Option<Vec<String>>>() {
            // Two keysyms can be one character, as on the keypad. The first sequence counts.
            lines.entry(steps.join(" ") + "\t").or_insert(text);
        }
    }
    let lines: String = lines.into_iter().map(|(steps, text)| steps + &text + "\n").collect();
    format!("# Made from libX11's Compose table for en_US.UTF-8 {REMAKE}\n{lines}")
}
