//! The embedded system's shell, line discipline and init.

use crate::harness::{Console, Setup};

#[test]
fn lines_run_as_the_help_says() {
    let mut console = Setup::new().file("a b", "one\ntwo\nthree\n").file("bad\x1b[2Jname", "").boot();
    for (line, output) in [
        (r#"echo 'a  b' "c;d" e\ f; echo -n x; echo -e '\x41\e'"#, "a  b c;d e f\nxA\x1b\n"),
        ("cat < '/scheme/initfs/files/a b' | grep t | tail -n 1", "three\n"),
        ("false || echo $?; x=1; true && echo $x", "1\n1\n"),
        ("seq 1 1000000000 | head -n 2", "1\n2\n"),
        ("echo -n ab | hex; repeat 2 'echo r'", "61 62\nr\nr\n"),
        ("sleep 1000 & kill sleep; wait $!; echo $?", "137\n"),
        ("echo 2 > tem:active; cat tem:active", "2\n"),
        ("nonsense 2>&1; echo $?", "sh: nonsense: command not found; try help\n127\n"),
        ("ls /scheme/initfs/files", "a b\nbad?[2Jname\n"),
    ] {
        assert_eq!(console.run(line), output, "{line}");
    }

    assert!(console.refused("echo pink > /scheme/tem/1/emul").contains("vt"), "the reason names the choices");
    assert!(console.refused("echo junk > /scheme/tem/fonts/junk").contains("font"));
    assert!(console.refused("su 1000 'kill tem'").contains("not permitted"));
    assert!(console.refused("kill tem nobody").contains("nobody"));
    assert!(console.refused("cat /scheme/nowhere/x").contains("/scheme/nowhere/x"));
    assert!(console.refused("sleep soon").contains("soon"));
    assert_eq!(console.try_run("kill -9 0; exit 7; echo unreached").status, 7);

    let ps = console.run("ps");
    let names: Vec<_> = ps.lines().map(|line| line.split_once(' ').unwrap()).collect();
    assert!(names.iter().all(|(id, _)| id.parse::<u32>().is_ok()), "{ps}");
    for daemon in ["vesad", "ps2d", "tem"] {
        assert_eq!(names.iter().filter(|&&(_, name)| name == daemon).count(), 1, "{ps}");
    }

    let programs = console.run("ls /scheme/initfs/bin");
    let help = console.run("help");
    let (table, rest) = help.split_once("\n\nAlso: ").unwrap();
    assert!(table.lines().all(|line| line.len() <= 80), "{table}");
    let described = table.lines().map(|line| line.split(' ').next().unwrap());
    for name in described.chain(rest.split_once(".\n").unwrap().0.split(", ")) {
        assert!(
            ["exit", "wait"].contains(&name) || programs.lines().any(|program| program == name),
            "{name}"
        );
    }
}

#[test]
fn files_are_kept_in_memory_for_their_owner() {
    let mut console = Console::boot();
    assert_eq!(console.run("echo old > a; echo one > a; echo two >> /tmp/a; cat ./a"), "one\ntwo\n");
    assert_eq!(console.run("echo lost > /dev/null; su 1000 'echo mine > b'; ls /tmp; cat b"), "a\nb\nmine\n");
    assert!(console.refused("su 1000 'cat a'").contains("Permission denied"));
    assert!(console.refused("su 1000 'echo > a'").contains("Permission denied"));
    for missing in ["cat c", "echo > c/d", "echo > /c", "cat /dev/ttyv", "cat /dev/ttyvc"] {
        assert!(console.refused(missing).contains("No such file"), "{missing}");
    }
    assert!(console.refused("cat /scheme/initfs/bin/tem a >> a").contains("at most 64 MiB"));
    assert_eq!(console.run("echo room > a; cat a"), "room\n");
}

#[test]
fn a_daemon_can_be_killed_by_name_while_it_restarts() {
    let mut console = Console::boot();
    console.run("repeat 20 'kill tem; kill ps2d vesad'");
    console.wait_for_output("grep -c starts=21 /scheme/viscond/status", "3\n");
}

/// Whether screen 1 has only the greeting and a prompt.
fn is_fresh(console: &mut Console) -> bool {
    let text = console.try_run("cat /scheme/tem/1/text").stdout;
    String::from_utf8_lossy(&text).trim_end().lines().skip(1).eq(["#"])
}

#[test]
fn a_session_edits_lines_takes_ctrl_c_and_comes_back() {
    let mut console = Console::boot();
    console.type_text("ech\tac");
    console.press("left");
    console.type_text("b\n");
    console.wait_for_text(1, "\n# echo abc\nabc\n#\n");
    console.press("up");
    console.press("backspace");
    console.type_text("\n");
    console.wait_for_text(1, "\n# echo ab\nab\n#\n");

    console.type_text("cat; echo unreached\nhi\n");
    console.wait_for_text(1, "\nhi\nhi\n");
    console.press("ctrl-c");
    console.wait_for_text(1, "\nhi\nhi\n^C\n#\n");

    // An idle session has to notice by itself that its handles have died.
    console.run("kill tem; cat /scheme/tem/active");
    console.run(r"echo -ne 'echo again\r' > /scheme/tem/1/keys");
    console.wait_for_text(1, "^C\n# echo again\nagain\n#\n");

    console.type_text("exit\n");
    console.wait_until("a new session has a clean screen", is_fresh);

    console.type_text("su 1000\n");
    console.wait_for_text(1, "# su 1000\n$\n");
    console.type_text("echo secret; head -n 1 /scheme/tem/1/text; cat /scheme/tem/2/text\n");
    console.wait_for_text(1, "poweroff.\ncat: /scheme/tem/2/text: Permission denied\n$\n");
    console.press("ctrl-d");
    console.wait_until("the user's text is gone", |console| console.text(1).trim_end() == "#");
    assert_eq!(console.run("cat /scheme/tem/1/owner"), "0\n");

    console.run("echo delete 1 force > /scheme/tem/screens");
    console.wait_for_output("ps | grep -c ' sh'", "3\n");
    console.run("echo add 1 > /scheme/tem/screens; echo 1 > /scheme/tem/active");
    console.wait_until("the new screen has a shell", is_fresh);
    console.write(1, "doomed");

    // With both the supervisor and its keeper go the screens' texts, but a console comes back, and only one.
    console.run("kill -STOP viskeep; kill viscond viskeep");
    console.wait_until("a new session has begun", is_fresh);
    console.type_text("ps | grep -c ps2d\n");
    console.wait_for_glyphs("ps2d\n1\n");

    console.type_on_serial("echo se'ri'al\r");
    console.wait_for_log("\nserial\n");
}
