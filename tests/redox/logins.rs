//! The manager of login sessions, on the embedded system. `sessions` has it on Redox.

use crate::harness::{Console, Setup};

fn is_open(console: &mut Console, screen: usize) -> bool {
    !console.run(&format!("cat /scheme/tem/{screen}/status")).contains("\nopen: 0\n")
}

/// The id of the newest process of this name.
fn newest(console: &mut Console, name: &str) -> u32 {
    let list = console.run("ps");
    let id = |line: &str| line.strip_suffix(name)?.trim().parse().ok();
    list.lines().filter_map(id).max().unwrap_or_else(|| panic!("there is no {name} in:\n{list}"))
}

#[test]
fn sessions_follow_the_settings_and_outlive_their_manager() {
    let config = "version = 1\n[screen.2]\nlogin = 'off'\n[screen.3]\nlogin = 'switch'\nemul = 'sun'\n\
        [screen.4]\nlogin = 'switch'\n[screen.5]\nautologin = '1000'\n";
    let mut console = Setup::new().config(config).boot();
    assert_eq!([1, 2, 3].map(|screen| is_open(&mut console, screen)), [true, false, false]);
    console.type_text("echo $TERM $COLORTERM\n");
    console.wait_for_text(1, "\nxterm-256color truecolor\n");

    console.press("alt-f3");
    console.wait_for_text(3, "#");
    console.type_text("echo $TERM/$COLORTERM/\n");
    console.wait_for_text(3, "\nsun-color//\n");
    let session = newest(&mut console, "getty");
    console.run(&format!("kill {session}"));
    console.wait_until("the screen is wiped and has a new prompt", |console| {
        let text = console.text(3);
        text.contains('#') && !text.contains("sun-color")
    });

    // A screen that a program has open is left to it.
    console.run("sleep 1000 < /scheme/tem/4/tty &");
    console.wait_until("the program has the screen", |console| is_open(console, 4));
    console.run("kill logins; echo 4 > /scheme/tem/active; echo boot > /scheme/tem/6/login");
    console.wait_for_text(6, "#");
    assert_eq!(console.text(4).trim(), "");
    console.run("kill $!");
    console.wait_for_text(4, "#");
    assert_eq!(console.text(1).matches("xterm-256color").count(), 1);

    console.press("alt-f5");
    console.wait_for_output("cat /scheme/tem/5/owner", "1000");
}

#[test]
fn a_host_program_is_told_the_screens_terminal() {
    let script = "echo $TERM/$COLORTERM/";
    for (settings, told) in [("", "xterm-256color/truecolor/"), ("emul = 'sun'", "sun-color//")] {
        let setup = Setup::new().config(format!("version = 1\n[screen.1]\n{settings}\n"));
        setup.command(&["sh", "-c", &format!("{script}; read line")]).boot().wait_for_text(1, told);
    }
}

#[test]
fn run_does_not_pass_on_what_describes_the_outer_terminal() {
    for (emul, told) in [("vt", "xterm-256color truecolor\n\n"), ("sun", "sun-color\n\n")] {
        let args =
            ["run", "--size", "40x2", "--emul", emul, "--print", "--", "sh", "-c", "echo $TERM $COLORTERM"];
        let output = crate::harness::viscons().args(args).env("COLORTERM", "outer").output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), told);
    }
}
