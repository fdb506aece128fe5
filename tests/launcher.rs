//! The `viscons` command line: what it prints, what it refuses, and how it ends.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;
use std::process::{Command, Output};

use rustix::process::{Pid, Signal};
use serde_json::json;
use tempfile::TempDir;

use crate::harness::{Console, PATIENCE, Picture, Setup, poll, viscons};

fn run_in(folder: &TempDir, command: &str, args: &[&str]) -> Output {
    let timeout = PATIENCE.as_secs().to_string();
    viscons().current_dir(folder).args([command, "--timeout", &timeout]).args(args).output().unwrap()
}

fn read_png(path: &Path) -> Picture {
    let mut reader = png::Decoder::new(BufReader::new(File::open(path).unwrap())).read_info().unwrap();
    let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut rgb).unwrap();
    Picture(mk_monitor::Picture { width: frame.width as usize, height: frame.height as usize, rgb })
}

#[track_caller]
fn assert_one_message(output: &Output, about: &str) {
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!((output.status.code(), stderr.lines().count()), (Some(1), 1), "{stderr}");
    assert!(stderr.starts_with("viscons: ") && stderr.contains(about), "{stderr}");
}

fn qemu_of(console: &Console) -> String {
    let parent = format!("\nPPid:\t{}\n", console.launcher_id());
    let mut statuses = fs::read_dir("/proc").unwrap().map(|entry| entry.unwrap().path().join("status"));
    let is_child = |path: &_| fs::read_to_string(path).is_ok_and(|status| status.contains(&parent));
    statuses.find(is_child).expect("the launcher has no child").display().to_string()
}

#[test]
fn exec_prints_every_byte_and_stops_at_the_first_failure() {
    let folder = TempDir::new().unwrap();
    let bytes: Vec<u8> = (0..70_000_u32).map(|n| (n ^ n >> 8) as u8).collect();
    fs::write(folder.path().join("data"), &bytes).unwrap();
    let lines = [
        "cat /scheme/initfs/files/data",
        "echo shown > /scheme/tem/1/tty",
        "echo why >&2; exit 3",
        "echo no",
    ];
    let output =
        run_in(&folder, "exec", &[&["--file", "data", "--screenshot", "end.png"], &lines[..]].concat());
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(3), "why\n"));
    assert!(output.stdout == bytes, "the output differs from the file");
    assert!(read_png(&folder.path().join("end.png")).text().contains("# shown\n"));
}

#[test]
fn exec_ends_quietly_when_nobody_reads_its_output() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        viscons().args(["exec", "--timeout", "0", "seq 1 999999999"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(141), &[][..]));
}

#[test]
fn a_panic_fails_exec_and_is_in_the_screenshot() {
    let folder = TempDir::new().unwrap();
    let output =
        run_in(&folder, "exec", &["--screenshot", "end.png", "echo before; panic out of cheese", "echo no"]);
    assert_one_message(&output, "the guest panicked: out of cheese");
    assert_eq!(output.stdout, b"before\n");
    assert!(read_png(&folder.path().join("end.png")).text().contains("out of cheese"));
}

#[test]
fn the_screenshot_of_a_blanked_display_is_black() {
    let folder = TempDir::new().unwrap();
    let output = run_in(&folder, "exec", &["--screenshot", "end.png", "echo on > /scheme/tem/blanked"]);
    assert!(output.status.success());
    let picture = read_png(&folder.path().join("end.png"));
    assert_eq!((picture.width, picture.height), (1024, 768));
    assert!(picture.rgb.iter().all(|&level| level == 0));
}

#[test]
fn each_mistake_and_each_failure_gets_one_message() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("precious"), "kept").unwrap();
    for (args, about) in [
        (&["--mode", "large"][..], "unknown mode \"large\""),
        (&["--mode", "81x26"], "80x25"),
        (&["--file", "absent"], "--file absent: No such file"),
        (&["--config", "absent"], "--config absent: No such file"),
        (&["--screenshot", "absent/end.png"], "no folder absent"),
        (&["--qmp", "precious"], "not a socket"),
        (&["--serial", "precious"], "not a socket"),
        (&["--qemu-arg", "-nonsense"], "-nonsense"),
        (&["kill hostd"], "hostd was ended"),
    ] {
        assert_one_message(&run_in(&folder, "exec", &[args, &["true"]].concat()), about);
    }
    assert_eq!(fs::read(folder.path().join("precious")).unwrap(), b"kept");

    let output = |command: &mut Command| command.output().unwrap();
    assert_one_message(
        &output(viscons().env("PATH", folder.path()).args(["exec", "true"])),
        "qemu-system-x86",
    );
    assert_one_message(
        &output(viscons().args(["exec", "--timeout", "1", "--qemu-arg", "-S", "true"])),
        "hangs",
    );
}

#[test]
fn files_and_lines_are_taken_up_to_their_limits() {
    let folder = TempDir::new().unwrap();
    let (longest, too_long) = ("n".repeat(242), "n".repeat(243));
    for (name, bytes) in [(&*longest, 3), (&*too_long, 0), ("large", (256 << 20) - 3), ("byte", 1)] {
        File::create(folder.path().join(name)).unwrap().set_len(bytes).unwrap();
    }
    let exec =
        |more: &[&str]| run_in(&folder, "exec", &[&["--file", &longest, "--file", "large"], more].concat());
    let line = |length: usize| {
        let command = format!("cat /scheme/initfs/files/{longest}");
        " ".repeat(length - command.len()) + &command
    };
    assert_eq!(exec(&[&line(65_535)]).stdout, [0; 3]);
    assert_one_message(&run_in(&folder, "exec", &[&line(65_536)]), "limit of 65535");
    assert_one_message(
        &exec(&["--file", "byte", "true"]),
        "--file byte: the guest's files are over the limit",
    );
    assert_one_message(&exec(&["--file", &too_long, "true"]), "its name is over the limit of 242");
}

#[test]
fn a_host_programs_status_and_last_output_end_the_run() {
    let folder = TempDir::new().unwrap();
    let output = run_in(
        &folder,
        "boot",
        &["--screenshot", "end.png", "--", "sh", "-c", "seq 9000; echo $TERM; exit 5"],
    );
    assert_eq!((output.status.code(), &output.stdout[..], &output.stderr[..]), (Some(5), &[][..], &[][..]));
    assert!(read_png(&folder.path().join("end.png")).text().contains("\n9000\nxterm-256color\n"));
}

#[test]
fn with_no_display_and_no_terminal_boot_demonstrates() {
    let folder = TempDir::new().unwrap();
    let output = run_in(&folder, "boot", &[]);
    let stdout = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && stdout.contains("\n128x48\n") && stdout.contains("viscons.png"),
        "{output:?}"
    );
    assert!(
        read_png(&folder.path().join("viscons.png")).text().contains("# cat /scheme/tem/1/size\n128x48\n")
    );
}

#[test]
fn qemu_ends_with_the_launcher_however_that_ends() {
    for signal in [Signal::TERM, Signal::KILL] {
        let mut console = Setup::new().option("--screenshot", "end.png").boot();
        let qemu = qemu_of(&console);
        rustix::process::kill_process(Pid::from_raw(console.launcher_id() as i32).unwrap(), signal).unwrap();
        let (status, _) = console.wait_for_exit();
        let is_gone = || fs::read_to_string(&qemu).map_or(true, |status| status.contains("State:\tZ"));
        assert!(poll(|| is_gone().then_some(())).is_some(), "QEMU outlives {signal:?}");
        if signal == Signal::TERM {
            assert_eq!(status, Some(0));
            assert!(read_png(&console.path("end.png")).text().starts_with("viscons"));
            assert!(!console.path("qmp").exists() && !console.path("serial").exists());
        }
    }
}

#[test]
fn boot_ends_well_at_a_power_off_and_badly_at_a_reset() {
    let mut console = Console::boot();
    console.start("poweroff");
    assert_eq!(console.wait_for_exit(), (Some(0), String::new()));

    let mut console = Setup::new().start();
    console.qmp("system_reset", json!({}));
    assert_eq!(console.wait_for_exit(), (Some(1), "viscons: the guest reset\n".into()));
}

#[test]
fn bench_fails_when_the_display_is_not_what_it_should_be() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("bell.vt"), "\x1b[5;5Hring\x07").unwrap();
    for (config, about) in [
        ("[screen.3]\nemul = 'dumb'", "the expected text"),
        ("[console]\nbell = 'visible'", "the clock stopped"),
    ] {
        fs::write(folder.path().join("viscons.toml"), format!("version = 1\n{config}")).unwrap();
        let args = ["--icount", "--config", "viscons.toml", "--row", "bell", "."];
        assert_one_message(&run_in(&folder, "bench", &args), about);
    }
}

#[test]
fn bench_prints_its_rows_and_refuses_workloads_of_another_size() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("mixed.vt"), "plain \x1b[1;32mgreen\x1b[m \u{e9}\r\n".repeat(500)).unwrap();
    fs::write(folder.path().join("size"), "80x25\n").unwrap();
    let output = run_in(&folder, "bench", &["--mode", "80x25", "--icount", "."]);
    assert!(output.status.success(), "{output:?}");
    let stdout = String::from_utf8(output.stdout).unwrap();
    let rows: Vec<_> = stdout.lines().filter_map(|line| line.rsplit_once('\t')).collect();
    let expected = "workload\tbytes,mixed\t13000,line\t16400,echo\t1,switch\t0,idle-steady\t0,idle-blink\t0,idle-blanked\t0";
    assert!(rows.iter().map(|row| row.0).eq(expected.split(',')), "{stdout}");
    assert!(rows[1..5].iter().all(|row| row.1.parse::<u64>().unwrap() > 0), "{stdout}");

    let extra = "--mode 80x25 --history 50 --row flood-frame --row flood-key --row memory .";
    let output = run_in(&folder, "bench", &extra.split(' ').collect::<Vec<_>>());
    let stdout = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && stdout.lines().count() == 4 && !stdout.contains("\t0\t0"),
        "{output:?}"
    );

    fs::write(folder.path().join("twice.writes"), "\x1b[?25l\rx\0\rx").unwrap();
    let stored = "--mode 640x400x32 --set font=8x16 --stored --row twice --row echo .";
    let output = run_in(&folder, "bench", &stored.split(' ').collect::<Vec<_>>());
    let stdout = String::from_utf8_lossy(&output.stdout);
    let bytes: Vec<u32> = stdout.lines().filter_map(|line| line.split('\t').nth(3)?.parse().ok()).collect();
    assert!(matches!(bytes[..], [1..=1024, 1..=2048]), "{output:?}");

    assert_one_message(&run_in(&folder, "bench", &["."]), "made for 80x25 cells, but this mode has 128x48");
}
