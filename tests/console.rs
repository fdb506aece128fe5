//! The whole path, from key to pixel.

use std::fs;

use crate::harness::{Console, Grid, Picture, Setup};

/// The text as the pixels give it, without the cursor's cell.
fn wait_until_drawn(console: &mut Console, screen: usize) -> Picture {
    let text = console.text(screen);
    console.wait_for_pixels("the screen's text", |picture| {
        picture.text().lines().map(|line| line.trim_end_matches(['\u{fffd}', ' '])).eq(text.lines())
    })
}

#[test]
fn a_typed_command_shows_its_output_scrolls_and_survives_a_switch() {
    for mode in ["1024x768x32", "80x25"] {
        let mut console = Setup::new().mode(mode).boot();
        console.type_text("echo 'Hi, \"all\"'\n");
        console.wait_for_text(1, "\n# echo 'Hi, \"all\"'\nHi, \"all\"\n#\n");
        wait_until_drawn(&mut console, 1);

        console.type_text("seq 1 99\n");
        let text = console.wait_for_text(1, "\n99\n#\n");
        let first = 101 - text.lines().count();
        assert_eq!(text, (first..100).map(|n| format!("{n}\n")).collect::<String>() + "#\n");
        let scrolled = wait_until_drawn(&mut console, 1);

        console.press("alt-f2");
        console.type_text("echo two\n");
        console.wait_for_text(2, "\ntwo\n#\n");
        wait_until_drawn(&mut console, 2);
        console.press("alt-f12");
        console.wait_for_glyphs("init: ready");
        console.press("alt-f1");
        console.wait_for_pixels("screen 1 as it was", |picture| *picture == scrolled);
    }
}

#[test]
fn colours_reach_the_pixels() {
    let mut console = Console::boot();
    console.type_text("clear; echo -e '\\e[31;44mR\\e[38;2;1;2;3;48;5;226mT\\e[m'\n");
    let picture = console.wait_for_pixels("the letters", |picture| picture.text().starts_with("RT\n#"));
    let grid = Grid::of(&picture);

    let basic = picture.cell(&grid, 0, 0, 'R').unwrap();
    let strongest = |colour: u32| (0..3).max_by_key(|&channel| colour.to_be_bytes()[channel + 1]);
    assert_eq!((strongest(basic.fg), strongest(basic.bg)), (Some(0), Some(2)), "{basic:x?}");
    let exact = picture.cell(&grid, 1, 0, 'T').unwrap();
    assert_eq!((exact.fg, exact.bg), (0x010203, 0xffff00));
}

#[test]
fn the_hosts_vim_edits_and_saves_a_file() {
    let vim = ["vim", "-u", "NONE", "-i", "NONE", "-N", "-n", "notes.txt"];
    let mut console = Setup::new().file("notes.txt", "first line\n").command(&vim).boot();
    console.wait_for_glyphs("\"notes.txt\" 1L");
    console.type_text("osecond Line");
    console.press("up");
    console.type_text("!");
    console.wait_for_glyphs("first line!\nsecond Line\n~\n");
    console.press("ctrl-c");
    console.wait_until("vim has left insert mode", |console| !console.text(1).contains("INSERT"));
    console.type_text(":wq");
    console.key_down("ret");
    assert_eq!(console.wait_for_exit(), (Some(0), String::new()));
    assert_eq!(fs::read_to_string(console.path("notes.txt")).unwrap(), "first line!\nsecond Line\n");
}

#[test]
fn a_host_program_loses_no_byte_and_learns_each_size() {
    let script =
        "trap 'stty size' WINCH; stty size; read _; seq 20000; echo end; while :; do sleep 0.05; done";
    let mut console = Setup::new().command(&["sh", "-c", script]).boot();
    console.wait_for_text(1, "48 128\n");
    console.run("echo 30000 > /scheme/tem/1/history");
    console.type_text("\n");
    console.wait_for_text(1, "\nend\n");
    let all = console.run("cat /scheme/tem/1/scrollback /scheme/tem/1/text");
    let numbers: String = (1..=20000).map(|n| format!("{n}\n")).collect();
    assert!(all == format!("48 128\n\n{numbers}end\n\n"), "lines are missing or changed");

    console.run("echo 80x25 > /scheme/tem/1/mode");
    console.wait_for_text(1, "\n25 80\n");
}

#[test]
fn a_typed_panic_shows_its_message_and_the_log_before_it() {
    let mut console = Console::boot();
    console.run("echo last words > /scheme/debug");
    console.type_text("panic on purpose");
    console.key_down("ret");
    console.wait_for_panic();
    let text = console.pixels().text();
    assert!(text.contains("on purpose") && text.contains("last words"), "{text}");
}

#[test]
fn a_process_that_touches_memory_of_others_is_killed_and_the_console_carries_on() {
    let mut console = Console::boot();
    // All programs are linked at one address, so tem's data lies beyond the end of this smaller one.
    let tem = console.run_bytes("head -c 4096 /scheme/initfs/bin/tem");
    let field = |at: usize| u64::from_le_bytes(tem[at..at + 8].try_into().unwrap());
    let segments = (0..usize::from(tem[56])).map(|index| field(32) as usize + index * 56);
    let tems_last_byte =
        segments.filter(|&at| tem[at] == 1).map(|at| field(at + 16) + field(at + 40) - 1).max();

    let pci = console.hmp("info pci");
    let frame = pci.split("prefetchable memory at ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap();
    let before = console.run("ps");
    for address in [&format!("{:#x}", tems_last_byte.unwrap()), frame, "0xb8000", "0x100000"] {
        for line in [format!("poke {address}"), format!("poke {address} 255")] {
            assert_eq!(console.try_run(&line).status, 139, "{line}");
        }
    }
    assert_eq!(console.run(&format!("poke {:#x}", mk_abi::USER_BASE)).len(), 3, "its own memory is readable");
    assert!(console.refused("su 1000 'cat /scheme/memory/physical@wc'").contains("denied"));

    let others = |ps: &str| ps.lines().filter(|line| !line.ends_with(" ps")).collect::<Vec<_>>().join(",");
    assert_eq!(others(&console.run("ps")), others(&before));
    console.type_text("echo alive\n");
    console.wait_for_glyphs("\nalive\n");
}
