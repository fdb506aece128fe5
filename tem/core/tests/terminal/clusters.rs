//! Mode 2027.

use std::process::Command;

use proptest::prelude::*;
use proptest::sample::select;
use tem_core::{Direction, MAX_CLUSTER, Options, Point, Size, Terminal, Unit, char_width};
use unicode_segmentation::UnicodeSegmentation;

use crate::streams::seeded;
use crate::{Screen, cases, screen};

const FAMILY: &str = "👨\u{200d}👩\u{200d}👧\u{200d}👦";

fn clustering(cols: usize, rows: usize) -> Screen {
    let mut screen = screen(cols, rows);
    screen.feed("\x1b[?2027h");
    screen
}

/// What the cells of the first row hold.
fn cells(screen: &Screen) -> Vec<String> {
    let cells = screen.row(0).cells.iter().filter(|cell| !cell.is_wide_tail() && !cell.is_erased());
    cells.map(|cell| screen.cluster(*cell).to_string()).collect()
}

#[test]
fn a_cluster_takes_one_cell_or_two_and_xterm_would_count_its_parts() {
    for (text, width, in_xterm) in [
        (FAMILY, 2, 8),
        ("👍🏽", 2, 4),
        ("🇸🇪", 2, 2),
        ("🇸", 2, 1),
        ("❤\u{fe0f}", 2, 1),
        ("1\u{fe0f}\u{20e3}", 2, 1),
        ("a\u{fe0f}", 1, 1),
        ("⌚\u{fe0e}", 1, 2),
        ("😀\u{fe0e}", 2, 2),
        ("🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}", 2, 2),
        ("क्षि", 2, 3),
        ("कु", 1, 1),
        ("\u{1112}\u{1161}\u{11ab}", 2, 2),
        ("e\u{301}\u{302}\u{303}\u{304}\u{305}", 1, 1),
    ] {
        let mut joined = clustering(10, 1);
        assert_eq!((cells(joined.feed(text)), joined.at().1), (vec![text.to_owned()], width), "{text}");
        assert_eq!(screen(10, 1).feed(text).at().1, in_xterm, "{text}");
    }
}

cases! { clustering(4, 2);
    a_cluster_that_grows_at_the_margin_moves_to_the_next_row: "abc❤\u{fe0f}d" => "abc|❤\u{fe0f}d", (1, 3);
    without_wrapping_it_stays_narrow: "\x1b[?7labc❤\u{fe0f}" => "abc❤\u{fe0f}|", (0, 3);
    one_that_shrinks_at_the_margin_leaves_room: "ab⌚\u{fe0e}c" => "ab⌚\u{fe0e}c|", (0, 3);
    one_that_is_inserted_pushes_by_its_whole_width: "xyz\r\x1b[4h❤\u{fe0f}" => "❤\u{fe0f}xy|", (0, 2);
    writing_on_either_half_erases_it_all: "👍🏽\x08x" => " x|", (0, 2);
    a_sequence_ends_a_cluster: "👍\x1b[m🏽" => "👍🏽|", (0, 3);
    flags_pair_from_the_left: "🇸🇪🇩🇪x" => "🇸🇪🇩🇪|x", (1, 1);
    a_skin_tone_after_a_space_stands_alone: " 🏽" => " 🏽|", (0, 3);
}

#[test]
fn a_cluster_is_kept_selected_found_rewrapped_and_restored_whole() {
    let mut screen = clustering(6, 2);
    screen.feed(format!("ab{FAMILY}क्षि!\r\n\n\n")).resize(Size::new(3, 2)).unwrap();
    let mut saved = Vec::new();
    screen.save(&mut saved).unwrap();
    screen.terminal = Terminal::restore(&saved).unwrap();
    assert_eq!(screen.all_lines(), format!("ab|{FAMILY}|क्षि!|||"));
    let tail = Point { line: 1, col: 1 };
    let span = screen.span(tail, tail, Unit::Char).unwrap();
    assert_eq!(screen.text(span).unwrap(), FAMILY);
    assert_eq!(screen.search(FAMILY, Point::default(), Direction::Forward).unwrap(), Some(span));
}

#[test]
fn the_owner_chooses_what_a_reset_returns_to() {
    let mut screen = screen(9, 1);
    assert_eq!(screen.ask("\x1b[?2027$p"), "\x1b[?2027;2$y");
    let mut options = Options::default();
    options.grapheme_clusters = true;
    screen.set_options(options);
    assert_eq!(screen.ask("\x1b[?2027$p\x1b[?2027l\x1bc\x1b[?2027$p"), "\x1b[?2027;1$y".repeat(2));
}

#[test]
fn a_cluster_has_a_limit() {
    let mut screen = clustering(9, 1);
    screen.feed(format!("e{}x", "\u{301}".repeat(99)));
    assert_eq!(cells(&screen), [format!("e{}", "\u{301}".repeat(MAX_CLUSTER - 1)), "x".into()]);
}

#[test]
fn clusters_that_are_gone_make_room_and_those_in_history_or_behind_stay() {
    let unique = |number: u32| -> String {
        let mark = |digit: u32| char::from_u32(0x300 + number / 64u32.pow(digit) % 64).unwrap();
        ['e'].into_iter().chain((0..6).map(mark)).collect()
    };
    let mut screen = clustering(4, 1);
    screen.feed(format!("{FAMILY}\r\n{}\x1b[?1049h", unique(99_999)));
    for number in 0..12_000 {
        screen.terminal.write(format!("\r{}", unique(number)).as_bytes(), &mut ());
        assert_eq!(screen.shown(), unique(number));
    }
    assert_eq!(screen.feed("\x1b[?1049l").all_lines(), format!("{FAMILY}|{}", unique(99_999)));
}

/// Unicode's `GraphemeBreakTest.txt` for the version in use, as the `unicode-segmentation` crate has it:
/// each case's clusters.
fn break_tests() -> Vec<Vec<String>> {
    let arguments = ["metadata", "--format-version=1", "--filter-platform=host-tuple"];
    let metadata =
        String::from_utf8(Command::new(env!("CARGO")).args(arguments).output().unwrap().stdout).unwrap();
    let is_its_manifest =
        |path: &&str| path.contains("/unicode-segmentation-") && path.ends_with("/Cargo.toml");
    let manifest = metadata.split('"').find(is_its_manifest).expect("cargo knows the crate");
    let source = std::fs::read_to_string(manifest.replace("Cargo.toml", "tests/testdata/mod.rs")).unwrap();
    let graphemes = source.split("pub const TEST_WORD").next().unwrap();
    let decode = |string: &str| -> String {
        let codes = string.split(['{', '}']).skip(1).step_by(2);
        codes.map(|code| char::from_u32(u32::from_str_radix(code, 16).unwrap()).unwrap()).collect()
    };
    // A case is its text and then its extended clusters; some have the legacy ones after those.
    let lists = graphemes.split("(\"").skip(1).map(|case| case.split(['[', ']']).nth(1).unwrap());
    lists.map(|list| list.split('"').skip(1).step_by(2).map(decode).collect()).collect()
}

/// No cell holds a control, or starts with what has no width. So the cases are cut at such
/// clusters, and each stretch between them is written after a space and an SGR, which ends that.
#[test]
fn unicodes_own_break_tests_pass() {
    let cases = break_tests();
    assert!(cases.len() > 700, "{}", cases.len());
    let has_no_cell =
        |cluster: &String| cluster.starts_with(|ch: char| ch.is_control() || char_width(ch) == 0);
    for stretch in cases.iter().flat_map(|case| case.split(has_no_cell)) {
        let mut screen = clustering(40, 1);
        assert_eq!(cells(screen.feed(" \x1b[m").feed(stretch.concat()))[1..], *stretch);
    }
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn cells_are_the_clusters_of_any_text(
        chars in prop::collection::vec(select(Vec::from_iter("aж─漢각가\u{1100}\u{301}\u{200d}\u{fe0f}❤©👩🏽🇸कष्ि\u{600}ำ".chars())), 0..20),
    ) {
        let text = format!("a{}", String::from_iter(chars));
        prop_assert_eq!(cells(clustering(50, 1).feed(&text)), Vec::from_iter(text.graphemes(true)));
    }
}
