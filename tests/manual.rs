//! The examples in the README, the tour and `--help`, run as they are written.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::harness::{Console, Setup, escaped, viscons};

const README: &str = include_str!("../README.md");
const TOUR: &str = include_str!("../docs/tour.md");

/// The lines of a page's indented blocks, less their comments.
fn indented(page: &str) -> impl Iterator<Item = &str> {
    page.lines().filter_map(|line| line.strip_prefix("    ")?.split("  #").next()).map(str::trim)
}

/// Splits a command line at blanks, but not at those between single quotes.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('\'').zip([false, true].into_iter().cycle());
    parts
        .flat_map(|(part, is_quoted)| if is_quoted { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

#[test]
fn the_examples_of_the_readme_run() {
    let mut console = Console::boot();
    for line in indented(README) {
        match words(line)[..] {
            ["make", target, ..] => {
                let make = Command::new("make")
                    .args(["--dry-run", "-C", env!("CARGO_MANIFEST_DIR"), target])
                    .output();
                assert!(make.unwrap().status.success(), "{line}");
            }
            ["viscons", "boot", "--", ref command @ ..] => {
                Setup::new().command(command).boot().wait_for_text(1, command[command.len() - 1]);
            }
            // The tests have no image of Redox, so this gets as far as looking for it.
            ["viscons", ref arguments @ ..] if arguments.iter().any(|word| word.ends_with(".img")) => {
                let complaint =
                    String::from_utf8(viscons().args(arguments).output().unwrap().stderr).unwrap();
                assert!(complaint.starts_with("viscons: "), "{line}: {complaint}");
            }
            ["viscons", ref arguments @ ..] => {
                let output = viscons().args(arguments).current_dir(console.path("")).output().unwrap();
                assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
            }
            ["panic", ..] => {
                console.start(line);
                console.wait_for_panic();
            }
            _ => _ = console.run(line),
        }
    }
}

#[test]
fn the_examples_of_consctl_s_help_run() {
    let mut console = Setup::new()
        .host_file("/usr/share/consolefonts/Lat2-Terminus16.psf.gz")
        .host_file("/usr/share/consolefonts/Uni2-Terminus24x12.psf.gz")
        .file("gallant.raw", [0x18; 2 * 22 * 224])
        .boot();
    console.run("consctl config show > at-boot.toml");
    let overview = console.run("consctl --help");
    let commands = overview.lines().find(|line| line.starts_with("  status")).unwrap();
    for command in [""].into_iter().chain(commands.split_whitespace()) {
        let help = console.run(&format!("consctl {command} --help"));
        let (_, examples) = help.split_once("Examples:\n").unwrap();
        // Some stand in two columns.
        for example in examples.lines().flat_map(|line| line.split("  ")).map(str::trim) {
            if !example.is_empty() {
                console.run(example);
            }
        }
        console.run("consctl config apply at-boot.toml --strict");
    }
}

/// Whether `lines` are as the tour gives them. There `...` stands for any lines.
fn is_as_given(given: &[&str], lines: &[&str]) -> bool {
    match (given, lines) {
        (["...", rest @ ..], _) => (0..=lines.len()).any(|skipped| is_as_given(rest, &lines[skipped..])),
        ([first, rest @ ..], [line, others @ ..]) => first == line && is_as_given(rest, others),
        _ => given.is_empty() && lines.is_empty(),
    }
}

/// Types `line`, with its prompt in front, at the screen that has the focus. Waits for `output` and the next prompt.
fn follow(console: &mut Console, line: &str, output: &[&str]) {
    let command = &line["# ".len()..];
    let typing = format!("echo -ne {} > /scheme/tem/current/keys", escaped(format!("{command}\r")));
    if command.starts_with("panic") {
        console.start(&typing);
        return console.wait_for_panic();
    }
    console.run(&typing);
    console.wait_until(&format!("`{command}` has printed {output:?}"), |console| {
        let text = String::from_utf8(console.try_run("cat /scheme/tem/current/text").stdout).unwrap();
        let lines: Vec<&str> = text.trim_end().lines().collect();
        let since = lines.iter().rposition(|shown| *shown == line).map(|at| &lines[at + 1..]);
        matches!(since, Some([printed @ .., "#"]) if is_as_given(output, printed))
    });
}

/// With `VISCONS_TOUR_PICTURES` set, as `make tour` does, this also saves the pictures.
#[test]
fn the_tour_goes_as_it_is_written() {
    let mode =
        indented(TOUR).find_map(|line| line.strip_prefix("make run ARGS='--mode ")?.strip_suffix('\''));
    let mut console = Setup::new().mode(mode.unwrap()).boot();
    let mut has_panicked = false;
    let mut lines = TOUR.lines();
    while let Some(line) = lines.next() {
        if line == "```console" {
            let block: Vec<&str> = lines.by_ref().take_while(|line| *line != "```").collect();
            for step in block.chunk_by(|_, next| !next.starts_with("# ")) {
                follow(&mut console, step[0], &step[1..]);
                has_panicked = step[0].starts_with("# panic");
            }
        } else if let Some((_, key)) = line.split_once("<kbd>Alt+F") {
            let screen = key.split('<').next().unwrap();
            console.press(&format!("alt-f{screen}"));
            console.wait_for_output("cat /scheme/tem/active", screen);
        } else if let Some((_, file)) = line.strip_prefix("![").and_then(|image| image.split_once("](")) {
            let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(file.trim_end_matches(')'));
            if env::var_os("VISCONS_TOUR_PICTURES").is_some() {
                if !has_panicked {
                    console.run("sync");
                }
                console.pixels().save(&path).unwrap();
            }
            assert!(path.is_file(), "there is no {}; `make tour` takes it", path.display());
        }
    }
    assert!(has_panicked, "the tour was not followed to its end");
}
