//! Answers to queries.

use crate::{lettered, screen};

/// A test for each line: `name: output => reply`, on a screen of 20 by 10.
macro_rules! replies {
    ($($name:ident: $output:expr => $reply:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(screen(20, 10).ask($output), $reply);
        }
    )*};
}

replies! {
    device_attributes: "\x1b[c" => "\x1b[?64;1;4;6;7;8;9;15;17;21;22;28c";
    further_device_attributes: "\x1b[>c\x1b[=c" => "\x1b[>41;379;0c\x1bP!|00000000\x1b\\";
    status: "\x1b[5n\x1b[?15n\x1b[?26n" => "\x1b[0n\x1b[?13n\x1b[?27;1;0;0n";
    cursor_position: "\x1b[3;4H\x1b[6n\x1b[?6n" => "\x1b[3;4R\x1b[?3;4;1R";
    cursor_position_in_origin_mode: "\x1b[?69;6h\x1b[3;9r\x1b[5;9s\x1b[2;2H\x1b[6n" => "\x1b[2;2R";
    size: "\x1b[18t\x1b[\"v" => "\x1b[8;10;20t\x1b[10;20;1;1;1\"w";
    line_parameters: "\x1b[1x" => "\x1b[3;1;1;128;128;1;0x";
    eight_bit_replies: "\x1b G\x1b[5n\x1bP$qr\x1b\\\x1b F\x1b[5n" => "\u{9b}0n\u{90}1$r1;10r\u{9c}\x1b[0n";
    ansi_modes: "\x1b[4h\x1b[4$p\x1b[20$p\x1b[1$p\x1b[99$p" => "\x1b[4;1$y\x1b[20;2$y\x1b[1;4$y\x1b[99;0$y";
    private_modes: "\x1b[?2026h\x1b[?2026$p\x1b[?1049$p" => "\x1b[?2026;1$y\x1b[?1049;2$y";
    one_mouse_mode_at_a_time: "\x1b[?1000;1002h\x1b[?1000$p\x1b[?1002$p" => "\x1b[?1000;2$y\x1b[?1002;1$y";
    a_vt220_has_no_mode_reports: "\x1b[62;1\"p\x1b[4$p\x1bP$q\"p\x1b\\" => "\x1bP1$r62;1\"p\x1b\\";
    style_setting: "\x1b[1;21;91;48;5;99m\x1bP$qm\x1b\\" => "\x1bP1$r0;1;21;91;48:5:99m\x1b\\";
    margin_setting: "\x1b[?69h\x1b[3;4s\x1bP$qs\x1b\\" => "\x1bP1$r3;4s\x1b\\";
    cursor_setting: "\x1b[3 q\x1bP$q q\x1b\\" => "\x1bP1$r3 q\x1b\\";
    tab_stops: "\x1b[2$w" => "\x1bP2$u9/17\x1b\\";
    tab_stops_restored: "\x1bP2$t3/5\x1b\\\x1b[2$w" => "\x1bP2$u3/5\x1b\\";
    faulty_tab_stops_change_nothing: "\x1bP2$t3/x\x1b\\\x1b[2$w" => "\x1bP2$u9/17\x1b\\";
    cursor_information: "\x1b[2;3H\x1b[1;7m\x1b)0\x0e\x1b[1$w" => "\x1bP1$u2;3;1;I;@;@;1;2;@;B0BB\x1b\\";
    a_set_is_reported_by_the_name_that_chose_it: "\x1b(<\x1b)%5\x1b[1$w" => "\x1bP1$u1;1;1;@;@;@;0;2;@;<%5BB\x1b\\";
    capabilities: "\x1bP+q436f;6b75\x1b\\" => "\x1bP1+r436F=323536\x1b\\\x1bP1+r6B75=1B5B41\x1b\\";
    an_unknown_capability_is_not_repeated: "\x1bP+q726d0d;436f\x1b\\" => "\x1bP0+r\x1b\\";
    an_unknown_setting_is_not_repeated: "\x1bP$qrm -rf\x1b\\" => "\x1bP0$r\x1b\\";
    titles_and_the_clipboard_are_not_reported: "\x1b]0;rm\x07\x1b[20t\x1b[21t\x1b]52;c;?\x07\x05" => "";
    a_soft_fonts_name_is_not_reported: "\x1bP{#x~\x1b\\\x1b(#x\x1b[1$w" => "\x1bP1$u1;1;1;@;@;@;0;2;@; @BBB\x1b\\";
}

#[test]
fn a_checksum_sums_character_codes() {
    let mut screen = lettered();
    assert_eq!(screen.ask("\x1b[7;1;1;1;2;2*y"), "\x1bP7!~0190\x1b\\");
    assert_eq!(screen.ask("\x1b[1;44m\x1b[2J\x1b[8*y"), "\x1bP8!~0280\x1b\\");
}

#[test]
fn a_cursor_report_restores_what_it_describes() {
    let mut first = screen(20, 10);
    let report = first.ask("\x1b[?6h\x1b[4;5m\x1b[1\"q\x1b(%5\x1b-A\x1b[3;20Hx\x1bN\x1b[1$w");
    let mut second = screen(20, 10);
    assert_eq!(second.feed(report.replace("$u", "$t")).ask("\x1b[1$w"), report);
    assert_eq!(second.feed("aa").cell(3, 1), first.feed("aa").cell(3, 1));
    assert_eq!(second.row(3).to_string(), "aá");
}

#[test]
fn a_long_report_comes_whole() {
    let stops: Vec<_> = (1..250).map(|stop| (8 * stop + 1).to_string()).collect();
    assert_eq!(screen(2000, 1).ask("\x1b[2$w"), format!("\x1bP2$u{}\x1b\\", stops.join("/")));
}
