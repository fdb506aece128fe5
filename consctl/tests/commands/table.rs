//! consctl, the terminal server and the manual against the one table of settings.

use std::{env, fs};

use consctl::System;
use tem_settings::{ALL, Grammar, Scope, Setting, table};

use crate::machine::Machine;

/// Values at and past the limits of one setting or another.
#[rustfmt::skip]
const PROBES: [&str; 24] = [
    "0", "1", "7", "65", "101", "256", "7200", "86401", "1000001", "-1", "1.5", "0ms", "5Hz", "2001ms", "off", "none",
    "auto", "default", "fish", "red", "0x0", "5-2", "caps none", "16 #000000",
];

fn file_with(setting: &Setting, value: &str) -> String {
    let unit = match setting.scope {
        Scope::Screen => ".2",
        Scope::Display => ".0",
        _ => "",
    };
    format!("version = 1\n[{}{unit}]\n{} = {value:?}\n", setting.scope.name(), setting.key)
}

/// Whether the server's answer also depends on the room that the mode and the font leave.
fn needs_room(setting: &Setting, value: &str) -> bool {
    [&table::SCALE, &table::GEOMETRY, &table::SIZE].contains(&setting) && setting.check(value).is_ok()
}

#[test]
fn check_refuses_just_what_the_server_refuses() {
    let mut refusals = 0;
    for &setting in ALL {
        let mut machine = Machine::new();
        let samples = setting.grammar.samples();
        for value in
            samples.iter().map(String::as_str).chain(PROBES).filter(|value| !needs_room(setting, value))
        {
            machine.put("file", file_with(setting, value));
            let passes = machine.run("config check file");
            let unit = if setting.scope == Scope::Screen { 2 } else { 0 };
            let written = machine.set(&setting.path(unit), value.as_bytes());
            // consctl also takes BSD's MILLISECONDS.HERTZ and DELAY.INTERVAL, and translates them.
            let is_bsd = value == "1.5" && *setting == table::REPEAT;
            assert_eq!(
                passes,
                written.is_ok() || is_bsd,
                "{} = {value}: {written:?} {}",
                setting.name(),
                machine.errors
            );
            refusals += usize::from(!passes);
        }
    }
    assert!(refusals > 10 * ALL.len());
}

#[test]
fn screen_all_also_holds_for_a_screen_that_is_added_later() {
    for file in [
        "version = 1\n[screen.all]\ncolors = 'green black'\nfont = '8x8'\nview = 0",
        "allscreens_flags='-f 8x8 -C green'",
    ] {
        let mut machine = Machine::new();
        machine.put("file", file);
        machine.writes_of("config apply file");
        machine.writes_of("screen add 13");
        assert_eq!(machine.output_of("get --screen 13 colors font"), "colors=green black\nfont=8x8\n");
    }
}

/// Every lasting setting of the console, of its screens and of those to come, as the servers give them.
fn state(machine: &mut Machine) -> Vec<String> {
    let screens: Vec<String> =
        machine.ask("screens").lines().map(|line| line.split(' ').next().unwrap().into()).collect();
    let mut paths = vec!["/scheme/tem/screens".into(), "/scheme/tem/font-list".into()];
    for setting in ALL.iter().filter(|setting| setting.lasting) {
        match setting.scope {
            Scope::Screen => {
                let folders = screens.iter().map(String::as_str).chain(["defaults"]);
                paths.extend(folders.map(|folder| format!("/scheme/tem/{folder}/{}", setting.key)));
            }
            // A screen that has been deleted gets no log either.
            _ if **setting == table::LOG_SCREEN => {}
            _ => paths.push(setting.path(0)),
        }
    }
    let line = |path: &String| format!("{path}: {}", machine.read(path, usize::MAX).unwrap().escape_ascii());
    paths.iter().map(line).collect()
}

#[test]
fn a_snapshot_gives_a_new_console_the_same_state() {
    let lasting: Vec<&Setting> = ALL.iter().copied().filter(|setting| setting.lasting).collect();
    for seed in 1..=12_u64 {
        let mut random = seed;
        let mut below = |limit: usize| {
            random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (random >> 33) as usize % limit
        };
        let mut machine = Machine::booted();
        machine.put("ibm-8x14.fnt", [seed as u8; 256 * 14]);
        machine.put("turned.scm", Vec::from_iter((0..=255).rev()));
        for _ in 0..120 {
            let setting = lasting[below(lasting.len())];
            let mut samples = setting.grammar.samples();
            match setting.grammar {
                Grammar::Font => samples.push("12x24".into()),
                _ if *setting == table::GEOMETRY => samples.push("100x40".into()),
                _ if *setting == table::SCALE => samples.push("2".into()),
                _ => {}
            }
            let screen = ["1", "2", "12", "13", "defaults"][below(5)];
            let path = match setting.scope {
                Scope::Screen => format!("/scheme/tem/{screen}/{}", setting.key),
                _ => setting.path(0),
            };
            // Whatever is refused here is no part of the state.
            match below(30) {
                0 => _ = machine.run(&format!("screen add {screen}")),
                1 => _ = machine.run(&format!("screen delete {screen}")),
                2 => _ = machine.run(&format!("--screen {screen} -f ibm-8x14 -l turned")),
                _ => _ = machine.set(&path, samples[below(samples.len())].as_bytes()),
            }
        }
        let snapshot = machine.output_of("config show");
        let mut new = Machine::booted();
        new.put("snapshot", snapshot.as_str());
        for _ in 0..2 {
            assert!(new.run("config apply snapshot --strict"), "seed {seed}: {}", new.errors);
            let (expected, found) = (state(&mut machine), state(&mut new));
            assert_eq!(expected.iter().zip(&found).find(|(left, right)| left != right), None, "seed {seed}");
            assert_eq!(new.output_of("config show"), snapshot, "seed {seed}");
        }
    }
}

#[test]
fn a_snapshot_leaves_alone_what_a_screen_has_already() {
    let mut machine = Machine::new();
    let snapshot = machine.output_of("config show");
    machine.put("snapshot", snapshot);
    machine.tell("2/border", "red");
    machine.writes_of("config apply snapshot");
    machine.writes.retain(|write| write.starts_with("2/"));
    assert_eq!(machine.writes, ["2/controls=off", "2/border=auto"]);
}

#[test]
fn only_a_snapshot_brings_back_a_choice_that_has_no_room() {
    let mut machine = Machine::new();
    for line in ["-g 100x40", "-f 12x24", "set mode 80x25"] {
        machine.writes_of(line);
    }
    let snapshot = machine.output_of("config show");
    let mut new = Machine::new();
    new.put("edited", snapshot.replace("snapshot = true\n", ""));
    assert!(
        !new.run("config apply edited") && new.errors.contains("font: '12x24': the text mode"),
        "{}",
        new.errors
    );
    new.put("snapshot", snapshot);
    new.writes_of("config apply snapshot");
    assert!(new.errors.contains("font: '12x24': note: kept, though it has no effect now"), "{}", new.errors);
    assert_eq!(new.output_of("get mode font geometry"), "mode=80x25\nfont=12x24\ngeometry=100x40\n");
}

/// The text of a page between `start` and `end` must be `expected`. With `VISCONS_REWRITE_MANUAL` set, it becomes so.
fn expect_in_manual(file: &str, start: &str, end: &str, expected: &str) {
    let path = format!("{}/{file}", env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(&path).unwrap();
    let (before, rest) = page.split_once(start).unwrap();
    let (found, after) = rest.split_once(end).unwrap();
    match env::var_os("VISCONS_REWRITE_MANUAL") {
        Some(_) => fs::write(path, [before, start, expected, end, after].concat()).unwrap(),
        None => {
            assert!(found == expected, "{file} is out of date: run this test with VISCONS_REWRITE_MANUAL=1")
        }
    }
}

#[test]
fn the_manual_page_lists_the_table() {
    let entry = |setting: &&Setting| {
        let default = setting.default.map(|value| format!("Default: {value}.\n")).unwrap_or_default();
        let (name, scope) = (setting.name(), setting.scope.name());
        format!(
            ".It Cm \\&{name} Pq {scope}\nMeaning: {}.\nValues: {}.\n{default}",
            setting.summary, setting.grammar
        )
    };
    let list: String = ALL.iter().map(entry).collect();
    expect_in_manual("consctl.1", ".\\\" The table of settings\n", ".El\n", &list);
}

#[test]
fn the_manual_names_each_key_in_its_table() {
    let row = |scope: Scope| {
        let keys = |lasting: bool| {
            let keys = scope.settings().filter(|setting| setting.lasting == lasting);
            keys.map(|setting| format!("`{}`", setting.key)).collect::<Vec<_>>().join(", ")
        };
        format!("| `{}` | {} | {} |", scope.name(), keys(true), keys(false))
    };
    let heading = "| Keys that `config show` leaves out |\n|---|---|---|\n";
    expect_in_manual("../docs/configuration.md", heading, "\n\n", &Scope::ALL.map(row).join("\n"));
}
