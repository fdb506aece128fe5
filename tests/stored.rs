//! What a user stored with release 0.1.0 opens whole.
//!
//! That release's own programs wrote the files in `stored/0.1.0`, but for the made-up system `stock`. They are never
//! edited: a later format gets a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::harness::{Console, Setup, viscons};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/0.1.0").join(name)
}

/// Each entry of a configuration as `[TABLE] KEY = VALUE`, but for the layouts and fonts inside it.
fn entries(configuration: &str) -> Vec<String> {
    let one_a_line = configuration.replace("[\n", "[").replace(",\n", ",");
    let tables =
        one_a_line.split("\n\n").filter(|table| !table.starts_with("[keymap") && !table.starts_with("[font"));
    let of_table = |table: &str| {
        let (heading, lines) = table.split_once('\n').unwrap_or((table, ""));
        lines.lines().map(|line| format!("{heading} {line}")).collect::<Vec<_>>()
    };
    tables.flat_map(of_table).collect()
}

/// What the stored layout does: a changed key, the US key beside it, AltGr, and a dead key with its own table.
fn expect_stored_layout(console: &mut Console) {
    console.expect_keys_to_type(&["y", "u", "alt_r-y", "equal", "e"], "жu€ě");
}

#[test]
fn a_configuration_gives_every_setting_that_it_holds() {
    let mut console =
        Setup::new().option("--config", stored("viscons.toml")).host_file(stored("stripes.vfnt.gz")).boot();
    assert!(!console.log().contains("consctl:"), "{}", console.log());
    let now = entries(&console.run("consctl config show"));
    let then = entries(&fs::read_to_string(stored("viscons.toml")).unwrap());
    assert!(then.len() > 50);
    for entry in then {
        // Later releases have more chords.
        assert!(
            now.contains(&entry) || entry.starts_with("[keyboard] chords"),
            "{entry}\nis not among {now:#?}"
        );
    }
    let chords = console.run("consctl get keyboard.chords");
    assert!(chords.lines().all(|line| line != "alt+f9 screen 9"), "{chords}");
    assert!(chords.lines().any(|line| line == "alt+f8 screen 8"), "{chords}");
    assert_eq!(
        console.run("consctl font check /scheme/tem/fonts/stripes"),
        console.run("consctl font check stripes.vfnt")
    );
    console.run("consctl -S on -L");
    expect_stored_layout(&mut console);
}

#[test]
fn a_layout_two_fonts_and_a_dump_mean_what_they_did() {
    let files = ["changed.kbd", "stripes.vfnt.gz", "large.vfnt.gz"];
    let mut console =
        files.into_iter().fold(Setup::new(), |setup, name| setup.host_file(stored(name))).boot();

    console.run("consctl font load stripes.vfnt --name stripes && consctl font load large.vfnt --name large");
    assert_eq!(console.run("consctl font glyph stripes V"), "56 .#.#.##.\n".repeat(14));
    // Its glyph number does not fit in 16 bits.
    assert_eq!(console.run("consctl font glyph large A"), "5a .#.##.#.\n".repeat(8));

    console.run("consctl --screen 3 -g 12x2");
    console.write(3, "A\x1b[1;31;44mé\x1b[m─ж\r\nlast");
    assert_eq!(console.run_bytes("consctl --screen 3 -p"), fs::read(stored("screen.dump")).unwrap());

    console.run("cat /scheme/initfs/files/changed.kbd > /scheme/tem/keyboard/map");
    expect_stored_layout(&mut console);
}

#[test]
fn an_installation_can_be_removed() {
    let folder = TempDir::new().unwrap();
    let system = folder.path().join("system");
    let run = |command: &mut Command| {
        let output = command.output().unwrap();
        assert!(output.status.success(), "{command:?}: {output:?}");
    };
    run(Command::new("cp").arg("-r").arg(stored("installed")).arg(&system));
    run(viscons().args(["redox", "remove"]).arg(&system));
    run(Command::new("find").arg(&system).args(["-type", "d", "-empty", "-delete"]));
    run(Command::new("diff").arg("-r").arg(stored("stock")).arg(&system));
}
