//! What `stat` says of the servers' files.

use crate::harness::Console;

/// The mode, owner and path of everything below a directory, as a user without rights sees them.
fn walk(console: &mut Console, directory: &str) -> Vec<String> {
    let names = console.run(&format!("ls {directory}"));
    let paths: String = names.lines().map(|name| format!(" {directory}/{name}")).collect();
    let mut files = Vec::new();
    if !paths.is_empty() {
        for line in console.run(&format!("su 7 'stat{paths}'")).lines() {
            match line.strip_prefix("dr-xr-xr-x 0 ") {
                Some(directory) => files.extend(walk(console, directory)),
                None => files.push(line.into()),
            }
        }
    }
    files
}

#[test]
fn anyone_may_stat_any_file_and_nothing_comes_of_it() {
    let mut console = Console::boot();
    console.run("echo 1000 > /scheme/tem/2/owner; echo raw > /scheme/tem/2/keyboard");
    let state = "cat /scheme/tem/2/keyboard /scheme/tem/5/status /scheme/ps2/status";
    let before = console.run(state);
    let files = ["tem", "fbcon", "visual", "ps2", "viscond"]
        .map(|scheme| walk(&mut console, &format!("/scheme/{scheme}")))
        .concat();
    assert_eq!(console.run(state), before);
    for line in [
        "crw------- 1000 /scheme/tem/2/tty",
        "crw------- 1000 /scheme/fbcon/2",
        "c-w------- 0 /scheme/tem/2/keys",
        "-r-------- 1000 /scheme/tem/2/graphics",
        "-r-------- 1000 /scheme/tem/2/scrollback",
        "-rw-r--r-- 1000 /scheme/tem/2/colors",
        "-rw-r--r-- 0 /scheme/tem/2/owner",
        "-rw-r--r-- 0 /scheme/visual/0/mode",
        "-r-------- 0 /scheme/visual/0/image",
        "cr-------- 0 /scheme/ps2/events",
        "-r--r--r-- 0 /scheme/viscond/status",
    ] {
        assert!(files.iter().any(|file| file == line), "{line} is not among {files:#?}");
    }
    for absent in ["tem/fonts/absent", "tem/keymaps/absent", "tem/99/tty", "visual/0/absent", "ps2/absent"] {
        assert!(console.refused(&format!("stat /scheme/{absent}")).contains("No such file"), "{absent}");
    }
}

#[test]
fn a_lent_screen_is_its_borrowers_and_can_be_looked_at() {
    let mut console = Console::boot();
    let look = "stat /scheme/tem/2/graphics /scheme/visual/0/mapped/2";
    console.run("echo 1000 > /scheme/tem/2/owner");
    assert!(console.run(look).ends_with("-rw------- 0 /scheme/visual/0/mapped/2\n"));
    console.run("su 1000 'sleep 1000 < /scheme/tem/2/graphics' &");
    console.wait_for_output(look, "-rw------- 1000 /scheme/visual/0/mapped/2\n");
}
