//! Settings and fonts, by their effect.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::time::Duration;

use daemon::Refusal;
use syscall::{EBUSY, EINVAL, ENOENT, EOPNOTSUPP, EPERM};
use tem_font::builtin;
use visual_io::Mode;

use super::rig::{BLACK, BLUE, RED, Rig, WHITE, YELLOW, font_file, numbered_lines};

/// What can be read and not written back: reports, commands and text that is taken as it comes.
const NOT_VALUES: [&str; 3] = ["screens", "mouse/selection", "1/owner"];

/// Every file of screen 1 and of the console that root can read and write, with its value.
pub(super) fn all_values(rig: &mut Rig) -> Vec<(String, Vec<u8>)> {
    let mut values = Vec::new();
    for directory in ["", "1", "keyboard", "mouse"] {
        for entry in rig.list(directory).unwrap().iter().filter(|entry| !entry.is_directory) {
            let path: String = format!("{directory}/{}", entry.name).trim_start_matches('/').into();
            if let Ok(mut file) = rig.open(&path, "rw") {
                values.extend(rig.read_from(&mut file).map(|value| (path, value)));
                rig.close(file);
            }
        }
    }
    values
}

#[test]
fn every_setting_takes_what_it_reads_and_refuses_nonsense_unchanged() {
    let mut rig = Rig::new();
    let values = all_values(&mut rig);
    assert!(values.len() > 40, "{}", values.len());
    let settings = || values.iter().filter(|(path, _)| !NOT_VALUES.contains(&path.as_str()));
    for (path, _) in settings() {
        for nonsense in [&b"no such value"[..], b"-99999999999999999999", b"\xff\xfe\x00"] {
            assert!(rig.write(path, nonsense).is_err(), "{path}");
        }
    }
    assert!(all_values(&mut rig) == values);
    for (path, value) in settings() {
        assert_eq!(rig.write(path, value), Ok(()), "{path}");
        assert_eq!(rig.read(path).as_ref(), Ok(value), "{path}");
    }
}

#[test]
fn colours_reach_the_pixels() {
    let mut rig = Rig::new();
    rig.set("1/tty", "a\x1b[7mb\x1b[0;32mc");
    rig.set("1/colors", "yellow blue");
    rig.set("1/reverse-colors", "red white");
    rig.set("1/palette", "2 #123456");
    let picture = rig.picture();
    let cells = [picture.cell(0, 0, 'a'), picture.cell(1, 0, 'b'), picture.cell(2, 0, 'c')];
    assert_eq!(cells, [(YELLOW, BLUE), (RED, WHITE), (0x123456, BLUE)].map(Some));
}

#[test]
fn a_geometry_is_centred_in_its_border_and_has_to_fit() {
    let mut rig = Rig::new();
    rig.set("1/size", "20x10");
    rig.set("1/border", "red");
    rig.set("1/tty", "x");
    let picture = rig.picture();
    assert_eq!(
        (picture.cell(10, 1, 'x'), picture.at(79, 50), picture.at(80, 50)),
        (Some((WHITE, BLACK)), RED, BLACK)
    );
    assert_eq!(rig.refused("1/size", "80x25"), EOPNOTSUPP);
    assert_eq!(rig.get("1/size"), "20x10");
}

#[test]
fn the_cursor_takes_its_shape() {
    let mut rig = Rig::new();
    let lit = |rig: &Rig, x| (0..8).filter(|&y| rig.picture().at(x, y) == WHITE).collect::<Vec<_>>();
    rig.set("1/cursor", "2-4");
    assert_eq!(lit(&rig, 7), [2, 3, 4]);
    assert_eq!(rig.refused("1/cursor", "2-8"), EINVAL);
    rig.set("1/cursor", "bar");
    assert_eq!((lit(&rig, 0).len(), lit(&rig, 7)), (8, vec![]));
    rig.set("1/cursor", "underline");
    assert_eq!((lit(&rig, 7).last(), lit(&rig, 7).contains(&3)), (Some(&7), false));
}

#[test]
fn an_inverse_cursor_in_a_text_mode_is_an_attribute_that_blinks_only_if_asked() {
    let mut rig = Rig::with_heads(&[Mode::text(80, 25)]);
    let attributes = |rig: &Rig| [0, 1].map(|col| rig.world.heads[0].model.values()[col] >> 8);
    rig.set("1/cursor", "inverse");
    assert_eq!(attributes(&rig), [0x70, 0x07]);
    rig.set("1/tty", "x");
    assert_eq!((attributes(&rig), rig.wait(2000)), ([0x07, 0x70], 0));
    rig.set("1/cursor", "blink");
    rig.wait(600);
    assert_eq!(attributes(&rig), [0x07, 0x07]);
}

#[test]
fn font_and_scale_change_size_and_glyphs() {
    let mut rig = Rig::new();
    rig.set("1/tty", "x");
    rig.set("1/font", "8x16");
    rig.set("1/scale", "2");
    assert_eq!(rig.get("1/size"), "20x3");
    assert!(rig.picture().glyph(&builtin::STANDARD, 2, (0, 0), 'x').is_some());
    assert_eq!((rig.refused("1/scale", "8"), rig.refused("1/font", "none")), (EOPNOTSUPP, ENOENT));
    rig.set("1/font", "next");
    assert_eq!(rig.get("1/size"), "13x2");
}

#[test]
fn a_font_is_loaded_used_edited_and_deleted() {
    let mut rig = Rig::new();
    let top_row = |rig: &Rig| (0..8).fold(0, |row, x| row << 1 | u8::from(rig.picture().at(x, 0) == WHITE));
    assert_eq!(
        (rig.refused("fonts/8x8", font_file(8, 1)), rig.refused("fonts/bad", "VFNT")),
        (EPERM, EINVAL)
    );
    rig.set("fonts/bars", font_file(12, 0xf0));
    assert!(rig.get("font-list").ends_with("bars 8x12 2 loaded"));
    assert_eq!(rig.read("fonts/bars"), Ok(font_file(12, 0xf0)));
    rig.set("1/font", "bars");
    rig.set("1/tty", "A");
    assert_eq!((top_row(&rig), rig.get("1/size")), (0xf0, "40x8".into()));
    rig.set("font-edit", format!("glyph bars U+0041 {}", "81".repeat(12)));
    assert_eq!(top_row(&rig), 0x81);
    assert_eq!(rig.refused("font-edit", "delete bars"), EBUSY);
    rig.set("1/font", "auto");
    rig.set("font-edit", "delete bars");
    assert_eq!(rig.refused("1/font", "bars"), ENOENT);
}

#[test]
fn a_text_mode_takes_the_last_font_of_its_height_and_no_other() {
    let mut rig = Rig::with_heads(&[Mode::text(80, 25)]);
    rig.set("fonts/short", font_file(8, 0x80));
    assert_eq!(rig.refused("1/font", "short"), EOPNOTSUPP);
    rig.set("1/tty", "A");
    rig.set("1/mode", "80x50");
    let picture = rig.picture();
    assert!((0..8).all(|y| picture.at(0, y) != BLACK && picture.at(3, y) == BLACK));
}

#[test]
fn a_screen_map_changes_what_bytes_show() {
    let mut rig = Rig::new();
    let mut map: Vec<u8> = (0..=255).collect();
    (map[usize::from(b'a')], map[0xe9]) = (b'b', 0x82);
    rig.set("1/screenmap", &map);
    rig.set("1/tty", b"a\xe9");
    rig.set("1/screenmap", "default");
    rig.set("1/tty", "a");
    assert!(rig.picture().shows(0, "béa"));
}

#[test]
fn labels_and_the_24_line_option_take_rows_from_the_program() {
    let mut rig = Rig::with_heads(&[Mode::text(80, 25)]);
    let rows = |rig: &mut Rig| {
        rig.set("1/tty", "\x1b[999B\r\x1b[6n");
        rig.typed(1)
    };
    rig.set("1/lines24", "on");
    assert_eq!(rows(&mut rig), "\x1b[24;1R");
    rig.set("1/labels", "on");
    assert_eq!(rows(&mut rig), "\x1b[22;1R");
}

#[test]
fn history_is_sized_viewed_searched_and_cleared() {
    let mut rig = Rig::new();
    rig.set("1/history", "50");
    rig.set("1/tty", numbered_lines(1..=100));
    assert!(rig.get("1/scrollback").starts_with("line40\n"));
    rig.set("1/view", "top");
    rig.set("1/view", "-2");
    assert!(rig.picture().shows(0, "line42"));
    for found in ["line59", "line58"] {
        rig.set("1/search", "line5");
        let picture = rig.picture();
        assert!(
            (0..12).any(|row| picture.shows(row, found) && picture.cell(0, row, 'l') == Some((BLACK, WHITE)))
        );
    }
    assert_eq!(rig.refused("1/search", "line39"), ENOENT);
    rig.set("1/history", "clear");
    assert!(rig.get("1/scrollback").is_empty() && rig.picture().shows(0, "line90"));
}

#[test]
fn a_long_search_is_made_in_slices_and_finds_a_match_across_any_two() {
    let mut rig = Rig::new();
    let cols: usize = rig.get("1/size").split('x').next().unwrap().parse().unwrap();
    // One line of 300 rows, with a number across each wrap.
    let rows = (100..400).map(|number| format!("{number}>{}<", ".".repeat(cols - 5)));
    rig.set("1/tty", rows.collect::<String>());
    let mut file = rig.open("1/search", "w").unwrap();
    let mut search = |rig: &mut Rig, needle: &str| {
        for slices in 1.. {
            rig.world.tick = Duration::from_millis(10);
            let outcome = file.file.set(&mut rig.console, &mut rig.world, needle.as_bytes());
            rig.world.tick = Duration::ZERO;
            if outcome != Err(Refusal::WAIT) {
                return (slices, outcome.map_err(|refusal| refusal.errno()));
            }
            rig.world.woken.clear();
            rig.wait(2);
            assert_eq!(rig.world.woken, [file.id]);
        }
        unreachable!()
    };
    assert_eq!(search(&mut rig, "absent"), (10, Err(ENOENT)));
    for number in 101..400 {
        assert_eq!(search(&mut rig, &format!("<{number}>")).1, Ok(()));
        let terminal = rig.screen(1).terminal();
        assert_eq!(terminal.text(terminal.selection().unwrap()).unwrap(), format!("<{number}>"));
    }
}
