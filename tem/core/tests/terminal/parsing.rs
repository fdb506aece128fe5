//! Malformed, unknown and interrupted input.

use crate::{cases, screen};

cases! { screen(8, 1);
    a_stray_byte_is_replaced: b"a\x80\xffb" => "a��b", (0, 4);
    a_cut_character_is_replaced_once: b"\xe6\xbcx\xf0\x9f\x98\x1b[Cy" => "�x� y", (0, 5);
    a_character_cut_by_nul_is_replaced: b"\xe6\x00x" => "�x", (0, 2);
    overlong_forms_and_surrogates_are_replaced: b"\xc0\xaf\xe0\x80\xed\xa0\x80" => "�������", (0, 7);
    controls_act_inside_a_sequence: "ab\x1b[\r2\x7fCx" => "abx", (0, 3);
    a_marker_may_follow_a_control: "\x1b[\x17?7l0123456789" => "01234569", (0, 7);
    cancel_ends_a_sequence: "\x1b[3\x18C\x1b]0;\x1aD" => "CD", (0, 2);
    escape_starts_over: "\x1b[3\x1b[2Cx\x1b]0;t\x1b[Cy" => "  x y", (0, 5);
    text_ends_a_sequence_and_is_shown: "\x1b[3é" => "é", (0, 1);
    a_title_may_hold_the_byte_of_st: "\x1b]0;М✜\x07x" => "x", (0, 1);
    encoded_c1_controls_act: "\u{9b}2Cx\u{9d}0;t\u{9c}y" => "  xy", (0, 4);
    raw_c1_controls_act_outside_utf_8: b"\x1b%@\x9b2Cx\x90abc\x9cy" => "  xy", (0, 4);
    raw_c1_controls_act_after_s8c1t: b"\x1b G\x9b2Cx\x9fabc\x9c\xc3\x9c" => "  xÜ", (0, 4);
}

#[test]
fn an_unknown_sequence_is_swallowed_whole_and_counted_once() {
    let sequences = [
        "\x1bQ",
        "\x1b#z",
        "\x1b((((((B",
        "\x1b[1;2;3y",
        "\x1b[?9999h",
        "\x1b[>1;2m",
        "\x1b[=1;2 !z",
        "\x1b[1:2H",
        "\x1b[1?2;3H",
        "\x1b[ 1q",
        "\x1b]52;c;?\x07",
        "\x1b]8;;x\x1b\\",
        "\x1bPp#0;2;0;0;0~~\x07\x1b\\",
        "\x1bP1?$qm\x1b\\",
        "\x1b_Gf=1;\x07AAAA\x1b\\",
        "\x1b^x\x1b\\",
        "\x1bXx\x1b\\",
    ];
    for sequence in sequences {
        let mut screen = screen(8, 1);
        assert_eq!(screen.ask(format!("a{sequence}b")), "", "{sequence:?}");
        assert_eq!((screen.shown().as_str(), screen.unknown_sequences()), ("ab", 1), "{sequence:?}");
    }
}

#[test]
fn the_short_cuts_agree_with_the_parser_at_every_edge_of_utf_8_and_of_a_parameter() {
    let edges = [0x7f, 0x80, 0x9f, 0xa0, 0xbf, 0xc0];
    let characters = (0x80..=0xff).flat_map(|a| edges.map(|b| edges.map(|c| vec![a, b, c]))).flatten();
    let parameters = ["", "0", "2", "5", "38", "255", "256", "0001"];
    let lists =
        parameters.iter().flat_map(|a| parameters.map(|b| [format!("{a};{b}"), format!("48;{a};{b}")]));
    let sequences =
        lists.flatten().flat_map(|list| ['m', 'H', 'K'].map(|last| format!("\x1b[{list}{last}").into()));
    for middle in characters.chain(sequences) {
        let output = ["é".as_bytes(), &middle, b"\x18rest"].concat();
        let (mut whole, mut cut) = (screen(12, 2), screen(12, 2));
        output.iter().for_each(|byte| cut.terminal.write(&[*byte], &mut ()));
        assert_eq!(whole.feed(&output).row(0).cells, cut.row(0).cells, "{middle:x?}");
        assert_eq!((whole.at(), whole.style()), (cut.at(), cut.style()), "{middle:x?}");
    }
}
