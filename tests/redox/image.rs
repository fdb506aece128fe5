//! What the tests on real Redox share. Each is marked `#[ignore = "needs a Redox image"]`, and
//! `make test-redox IMAGE=...` runs them.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use serde_json::json;
use viscons_redox::{Changes, Content, Image, Root};

use super::processes::PROCESSES;
use crate::harness::{Console, Picture, Setup};

pub(super) const OVMF: &str = "/usr/share/ovmf/OVMF.fd";

/// A stock image that starts on its text console.
pub(super) fn image() -> PathBuf {
    path_in("VISCONS_REDOX_IMAGE")
}

/// The file that an environment variable names. Without it the test fails.
pub(super) fn path_in(variable: &str) -> PathBuf {
    let path = env::var_os(variable).filter(|path| !path.is_empty());
    let path = path.unwrap_or_else(|| panic!("{variable} is not set: see docs/redox.md"));
    fs::canonicalize(&path).unwrap_or_else(|error| panic!("{variable}={}: {error}", path.display()))
}

/// A boot of that image, with ours in place of the stock daemons that `replace` lists.
pub(super) fn setup(replace: &str) -> Setup {
    Setup::new().option("--redox", image()).option("--replace", replace)
}

/// As [`setup`], with a copy of the image to which `change` has been done.
pub(super) fn setup_with(replace: &str, change: impl FnOnce(&mut Image, &mut Changes)) -> Setup {
    let setup = Setup::new();
    let copy = setup.path("changed.img");
    fs::copy(image(), &copy).unwrap();
    let (mut root, mut changes) = (Image::open(&copy).unwrap(), Changes::new());
    change(&mut root, &mut changes);
    root.apply(&changes).unwrap();
    setup.option("--redox", copy).option("--replace", replace)
}

/// A change that makes the image start its `orbital` on the third VT.
pub(super) fn start_orbital(_: &mut Image, changes: &mut Changes) {
    let script = "requires_weak 30_console\nnowait VT=3 orbital sleep 100000\n";
    changes.insert("etc/init.d/40_orbital".into(), Some(Content::data(script)));
}

/// The colour that covers most of the display, which under Orbital is not the console's black.
pub(super) fn background(picture: &Picture) -> u32 {
    picture.at(picture.width * 3 / 4, picture.height * 3 / 4)
}

/// Waits for Orbital's picture. With no windows it draws nothing until it has had some input.
pub(super) fn wait_for_orbital(console: &mut Console) -> Picture {
    console.wait_until("Orbital shows", |console| {
        console.press("shift");
        background(&console.pixels()) != 0
    });
    console.pixels()
}

/// Logs in on screen 1 as `user`, who has no password.
pub(super) fn log_in(console: &mut Console) {
    console.wait_for_text(1, "login:");
    console.type_text("user\n");
    console.wait_for_text(1, "$");
}

/// Types a line, and waits until the display shows `output` on a line of its own.
pub(super) fn run_typed(console: &mut Console, line: &str, output: &str) {
    console.type_text(&format!("{line}\n"));
    console.wait_for_glyphs(&format!("\n{output}\n"));
}

/// Kills one of our daemons, and waits for its successor.
pub(super) fn restart(console: &mut Console, name: &str) {
    let process = |console: &mut Console| {
        let status = console.run("cat /scheme/viscond/status");
        let line = status.lines().find_map(|line| line.strip_prefix(&format!("{name} running pid=")))?;
        line.split(' ').next().map(str::to_owned)
    };
    let old = process(console).expect("the daemon does not run");
    console.run(&format!("kill -9 {old}"));
    console.wait_until("the daemon is back", |console| process(console).is_some_and(|new| new != old));
}

/// Resets the machine, and returns the list of processes once it is up again.
pub(super) fn reboot(console: &mut Console) -> String {
    let starts = |console: &Console| console.log().matches("Redox OS starting").count();
    let before = starts(console);
    console.qmp("system_reset", json!({}));
    // A key during the BIOS's test of the keyboard leaves it without one.
    let reads = |console: &mut Console| {
        console.qmp("query-blockstats", json!({}))[0]["stats"]["rd_operations"].take()
    };
    let reads_before = reads(console);
    console.wait_until("the BIOS reads the disk", |console| reads(console) != reads_before);
    console.wait_until("the boot loader has left its menu", |console| {
        console.hmp("sendkey ret 1");
        starts(console) > before
    });
    console.wait_for_boot();
    console.run(PROCESSES)
}

/// A C program, built for Redox.
pub(super) fn compile(text: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let (source, program) = (folder.path().join("main.c"), folder.path().join("main"));
    fs::write(&source, text).unwrap();
    let compilers: [&[&str]; 2] =
        [&["x86_64-unknown-redox-gcc"], &["redoxer", "env", "x86_64-unknown-redox-gcc"]];
    let built = compilers.into_iter().find_map(|command| {
        Command::new(command[0])
            .args(&command[1..])
            .args(["-static", "-o"])
            .args([&program, &source])
            .status()
            .ok()
    });
    assert!(built.expect("there is no C compiler for Redox").success());
    fs::read(program).unwrap()
}
