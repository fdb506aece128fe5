//! What users may do, and what is left of their sessions.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use syscall::{EIO, EPERM};
use visual_io::Request;

use super::rig::{BLUE, RED, Rig, font_file, numbered_lines};
use crate::system::ROOT;

const USER: u32 = 1000;

fn logged_in() -> Rig {
    let mut rig = Rig::new();
    rig.set("1/owner", "1000");
    rig.uid = USER;
    rig
}

/// The files of a directory that the caller can open.
fn openable(rig: &mut Rig, directory: &str, access: &str) -> Vec<String> {
    let mut entries = rig.list(directory).unwrap();
    entries.retain(|entry| {
        let path = format!("{directory}/{}", entry.name);
        !entry.is_directory
            && rig.open(path.trim_start_matches('/'), access).map(|file| rig.close(file)).is_ok()
    });
    entries.into_iter().map(|entry| entry.name).collect()
}

#[test]
fn a_user_writes_nothing_beyond_their_own_screen_and_reads_no_other_text() {
    let mut rig = logged_in();
    for directory in ["", "2", "defaults", "fonts", "keymaps", "keyboard", "mouse"] {
        assert_eq!(openable(&mut rig, directory, "w"), [""; 0], "{directory}");
    }
    let private = ["tty", "text", "scrollback", "dump", "cells", "changes", "switch", "graphics", "view"]
        .map(String::from);
    for access in ["r", ""] {
        let (own, other) = (openable(&mut rig, "1", access), openable(&mut rig, "2", access));
        assert!(private.iter().all(|name| own.contains(name) && !other.contains(name)));
        assert_eq!(openable(&mut rig, "mouse", access), ["char", "keypad", "pointer"]);
    }
    let writable = openable(&mut rig, "1", "w");
    assert!(
        ["keys", "owner", "head", "login", "autologin"].iter().all(|&name| !writable.contains(&name.into()))
    );
    assert_eq!((rig.write("1/history", "50000"), rig.refused("1/history", "50001")), (Ok(()), EPERM));
    assert!(rig.open("fbcon:1", "rw").is_ok() && rig.open("fbcon:2", "w").is_err());
}

#[test]
fn nothing_of_a_session_reaches_the_next() {
    let mut rig = Rig::new();
    rig.set("1/colors", "red blue");
    let mut getty = rig.open("fbcon:1", "rw").unwrap();
    rig.set("1/owner", "1000");
    rig.uid = USER;
    let mut kept = ["1/tty", "1/text", "1/switch", "1/graphics"].map(|path| rig.open(path, "r").unwrap());
    let mut colors = rig.open("1/colors", "w").unwrap();
    rig.write_to(&mut colors, "black black").unwrap();
    rig.set("1/tty", numbered_lines(1..=30) + "\x1bP0;1|17/6576696c\x1b\\\x1b[6n");
    rig.uid = ROOT;
    rig.set("mouse/events", "to 0 0\nclick 1\nclick 1");
    assert_eq!(rig.get("mouse/selection"), "line20");

    rig.write_to(&mut getty, "\x1bc").unwrap();
    rig.sync(&mut getty).unwrap();
    assert_eq!(
        ["1/text", "1/scrollback", "mouse/selection", "1/owner"].map(|path| rig.get(path)),
        ["", "", "", "0"]
    );
    assert!(kept.iter_mut().all(|file| rig.read_from(file).unwrap_err().errno() == EIO));
    assert_eq!(rig.write_to(&mut colors, "white").unwrap_err().errno(), EIO);
    assert!(rig.world.heads[0].notes.contains(&Request::Revoke(1)));

    rig.world.woken.clear();
    rig.press("42 f6");
    rig.write_to(&mut getty, "login").unwrap();
    rig.wait(100);
    assert_eq!(rig.read_from(&mut getty).unwrap(), b"\x1b[17;2~");
    assert_eq!(rig.world.woken, [getty.id], "the last user must not hear of keys");
    assert_eq!(rig.picture().cell(0, 0, 'l'), Some((RED, BLUE)));
    rig.set("active", "2");
    assert_eq!(rig.get("active"), "2");
}

#[test]
fn a_reset_by_the_user_is_no_logout_and_a_handover_keeps_the_text() {
    let mut rig = logged_in();
    rig.set("1/tty", "\x1bc");
    rig.set("fbcon:1", "\x1bc");
    rig.set("1/tty", "motd");
    rig.uid = ROOT;
    rig.set("1/owner", "7 keep");
    rig.uid = 7;
    assert_eq!(rig.get("1/text"), "motd");
}

#[test]
fn a_users_program_can_refuse_a_switch_only_twice() {
    let mut rig = logged_in();
    let mut switch = rig.open("1/switch", "rw").unwrap();
    rig.uid = ROOT;
    for _ in 0..2 {
        rig.press("56 f2");
        rig.write_to(&mut switch, "no").unwrap();
        assert_eq!(rig.get("active"), "1");
    }
    rig.press("56 f2");
    assert_eq!(rig.get("active"), "2");
}

#[test]
fn a_grant_that_an_earlier_server_made_ends_with_the_session() {
    let mut rig = logged_in();
    rig.open("1/graphics", "r").unwrap();
    rig = rig.restart();
    rig.uid = ROOT;
    rig.world.heads[0].notes.clear();
    rig.set("1/owner", "0");
    assert!(rig.world.heads[0].notes.contains(&Request::Revoke(1)));
}

#[test]
fn a_screen_is_lent_while_its_owner_holds_the_file() {
    let mut rig = logged_in();
    rig.world.heads[0].notes.clear();
    assert_eq!(rig.get("1/graphics"), "/scheme/visual/0/mapped/1\n/scheme/visual/0/dumbfb/1");
    assert_eq!(rig.world.heads[0].notes, [Request::Grant { screen: 1, uid: USER }, Request::Revoke(1)]);
}

#[test]
fn mode_bits_tell_what_opens() {
    let mut rig = Rig::new();
    rig.set("1/owner", "1000");
    rig.set("fonts/loaded", font_file(16, 0xff));
    for directory in ["", "1", "2", "defaults", "fonts", "keymaps", "keyboard", "mouse"] {
        for (uid, (access, bit)) in
            [ROOT, USER, 7].into_iter().flat_map(|uid| [(uid, ("r", 4)), (uid, ("w", 2))])
        {
            rig.uid = uid;
            let mut promised = rig.list(directory).unwrap();
            promised.retain(|entry| {
                let path = format!("{directory}/{}", entry.name);
                let metadata =
                    crate::files::describe(rig.console.state(), "tem", path.trim_start_matches('/'));
                assert_eq!(metadata.is_none(), entry.is_directory, "{path}");
                metadata.map(|it| it.stat("tem", &path)).is_some_and(|stat| {
                    stat.st_mode & if uid == ROOT || uid == stat.st_uid { bit << 6 } else { bit } != 0
                })
            });
            let promised: Vec<String> = promised.into_iter().map(|entry| entry.name).collect();
            assert_eq!(openable(&mut rig, directory, access), promised, "{directory} {access} {uid}");
        }
    }
}

#[test]
fn counters_that_rise_with_keys_are_closed_to_other_users() {
    let mut rig = logged_in();
    assert!(rig.get("1/status").contains("history: "));
    assert!(!rig.get("2/status").contains("history: ") && !rig.get("status").contains("frames: "));
    rig.uid = ROOT;
    assert!(rig.get("status").contains("frames: "));
}

#[test]
fn a_reset_erases_only_a_selection_that_came_from_its_screen() {
    let mut rig = Rig::new();
    rig.set("mouse/selection", "root's");
    rig.set("1/tty", "\x1bcword");
    assert_eq!(rig.get("mouse/selection"), "root's");
    rig.set("mouse/events", "to 0 0\nclick 1\nclick 1");
    rig.set("2/tty", "\x1bc");
    assert_eq!(rig.get("mouse/selection"), "word");
    rig.set("1/tty", "\x1bc");
    assert_eq!(rig.get("mouse/selection"), "");
}
