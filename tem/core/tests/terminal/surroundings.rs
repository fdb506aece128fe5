//! What programs learn of the console and ask of it: sizes, darkness, the selection, Linux's sequences.

use tem_core::{ANSI_COLORS, Color, ConsoleRequest, Defaults, Rgb, Size};

use crate::{Screen, cases, empty, latin1};

fn notices(screen: &mut Screen) -> String {
    let mut sent = Vec::new();
    screen.send_notices(&mut sent);
    latin1(&sent)
}

#[test]
fn sizes_are_reported_in_pixels() {
    let mut screen = empty();
    screen.set_cell_pixels(10, 20);
    assert_eq!(screen.ask("\x1b[14t\x1b[16t"), "\x1b[4;80;50t\x1b[6;20;10t");
}

#[test]
fn mode_2048_reports_the_size_at_once_and_after_each_change() {
    let mut screen = empty();
    screen.resize(Size::new(6, 4)).unwrap();
    assert_eq!(notices(&mut screen), "");
    assert_eq!(screen.ask("\x1b[?2048h"), "\x1b[48;4;6;64;48t");
    assert_eq!(notices(&mut screen), "");
    screen.set_cell_pixels(10, 20);
    assert_eq!(notices(&mut screen), "\x1b[48;4;6;80;60t");
    assert_eq!(screen.ask("\x1b[80$|"), "\x1b[48;4;80;80;800t");
    screen.feed("\x1b[?2048l").resize(Size::new(7, 4)).unwrap();
    assert_eq!(notices(&mut screen), "");
}

#[test]
fn mode_2031_reports_a_change_between_dark_and_light() {
    let mut screen = empty();
    assert_eq!(screen.ask("\x1b[?996n\x1b[?2031h\x1b]11;#001\x07"), "\x1b[?997;1n");
    screen.set_defaults(Defaults { background: Color::Indexed(15), ..Defaults::STANDARD });
    assert_eq!([notices(&mut screen), notices(&mut screen)], ["\x1b[?997;2n", ""]);
    assert_eq!(screen.ask("\x1b]11;black\x07"), "\x1b[?997;1n");
}

#[test]
fn a_program_can_offer_a_selection_where_that_is_allowed_and_never_read_one() {
    let mut screen = empty();
    let mut options = screen.feed("\x1b]52;c;bm8=\x07").options();
    options.selection = true;
    screen.set_options(options);
    assert!(screen.ask("\x1b[c").ends_with(";52c"));
    let long = "QUJD".repeat(50_000);
    for data in ["aMOpCg==", "aGk", "?", "not base64", "/w==", "", &long, &"QUJD".repeat(1 << 18)] {
        assert_eq!(screen.ask(format!("\x1b]52;c;{data}\x1b\\")), "");
    }
    assert_eq!(screen.heard.selections, ["hé\n", "hi", "", &"ABC".repeat(50_000)]);
}

cases! { empty();
    a_linux_palette_entry_needs_no_terminator: "\x1b]P0102030one\r\ntwo" => "one|two||", (1, 3);
    nor_does_its_reset: "\x1b]Rone" => "one|||", (0, 3);
    but_may_have_one: "\x1b]P0102030\x1b\\one" => "one|||", (0, 3);
    an_entry_that_is_cut_short_swallows_nothing: "\x1b]P01one" => "one|||", (0, 3);
}

#[test]
fn linuxs_palette_sequences_are_obeyed() {
    let mut screen = empty();
    assert_eq!(screen.feed("\x1b]Pa1020fF").palette().colors[10], Rgb::new(0x10, 0x20, 0xff));
    assert_eq!(screen.feed("\x1b]R").palette().colors[..16], ANSI_COLORS);
}

#[test]
fn setterms_sequences_reach_the_console() {
    let mut screen = empty();
    screen.feed("\x1b[9;5]\x1b[10;440]\x1b[11]\x1b[12;3]\x1b[13]\x1b[15]\x1b[33;44m\x1b[8]");
    let expected = [
        ConsoleRequest::BlankAfter { minutes: 5 },
        ConsoleRequest::BellPitch { hertz: Some(440) },
        ConsoleRequest::BellDuration { milliseconds: None },
        ConsoleRequest::Show { screen: 3 },
        ConsoleRequest::Unblank,
    ];
    assert_eq!(screen.heard.requests, expected);
    assert_eq!(
        (screen.palette().foreground, screen.palette().background),
        (Color::Indexed(3), Color::Indexed(4))
    );
}
