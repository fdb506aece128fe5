//! Sixel, on cells of 4 by 6 pixels.

use tem_core::{Color, MAX_IMAGE_SIDE, Options, Rgb, Size, Terminal};

use crate::{Screen, screen};

const RED: Option<Rgb> = Some(Rgb::new(255, 0, 0));
const BLUE: Option<Rgb> = Some(Rgb::new(0, 0, 255));
/// Two cells by two.
const SQUARE: &str = "\x1bPq#1;2;100;0;0!8~-!8~\x1b\\";

fn small() -> Screen {
    let mut screen = screen(5, 3);
    screen.set_cell_pixels(4, 6);
    screen
}

/// The displayed rows, joined by `|`, with `#` for a piece of an image and `?` for one that was dropped.
fn layout(screen: &Screen) -> String {
    let symbol = |cell: &tem_core::Cell| match screen.image_piece(*cell) {
        Some(_) => '#',
        None if cell.is_image() => '?',
        None => cell.ch(),
    };
    let row = |row| String::from_iter(screen.display_row(row).cells.iter().map(symbol)).trim_end().to_owned();
    Vec::from_iter((0..screen.size().rows).map(row)).join("|")
}

fn pixel(screen: &Screen, x: usize, y: usize) -> Option<Rgb> {
    let piece = screen.image_piece(screen.display_row(y / 6).cell(x / 4))?;
    assert_eq!(piece.row(y % 6).nth(x % 4).unwrap(), piece.pixel(x % 4, y % 6));
    piece.pixel(x % 4, y % 6)
}

fn saved(screen: &Screen) -> Vec<u8> {
    let mut saved = Vec::new();
    screen.save(&mut saved).unwrap();
    saved
}

#[test]
fn colours_repeats_and_overpainting_give_the_pixels() {
    let mut screen = small();
    screen.feed("\x1bP0;1q#1;2;100;0;0#2;1;0;50;100#1!3~?\r\n@$#2?A-#1!0_\x1b\\");
    let expected =
        [(0, 0, RED), (1, 0, RED), (1, 1, BLUE), (2, 5, RED), (3, 0, None), (4, 0, RED), (4, 1, None)];
    for (x, y, color) in expected.into_iter().chain([(0, 10, None), (0, 11, RED)]) {
        assert_eq!(pixel(&screen, x, y), color, "{x}, {y}");
    }
    for (hls, rgb) in
        [("120;50;100", 0xff0000), ("240;50;100", 0x00ff00), ("180;25;100", 0x808000), ("9;100;50", 0xffffff)]
    {
        assert_eq!(pixel(small().feed(format!("\x1bPq#7;1;{hls}~\x1b\\")), 0, 0), Some(Rgb::from_u32(rgb)));
    }
}

#[test]
fn the_declared_area_has_the_first_colour_unless_it_is_transparent() {
    let image = |mode| format!("\x1b[42mabc\r\x1bP0;{mode}q\"1;1;7;6#0;2;0;0;100#1@\x1b\\");
    let (mut opaque, mut transparent) = (small(), small());
    assert_eq!(layout(opaque.feed(image(0))), "##c||");
    assert_eq!((pixel(&opaque, 6, 5), pixel(&opaque, 7, 5)), (BLUE, None));
    assert_eq!(layout(transparent.feed(image(1))), "#bc||");
    assert_eq!((pixel(&transparent, 1, 0), transparent.cell(0, 0).style().bg()), (None, Color::Indexed(2)));
}

#[test]
fn an_image_is_placed_and_leaves_the_cursor_as_in_xterm() {
    for (before, shown, at) in [
        ("a", "a##| ##|", (1, 1)),
        ("abcd", "abcd#|    #|", (1, 4)),
        ("1\r\n2\r\n3", "2|3##| ##", (2, 1)),
        ("a\x1b[?8452h", "a##| ##|", (1, 3)),
        ("abc\x1b[?8452h", "abc##|   ##|", (2, 0)),
        ("\n\na\x1b[?80h", "##|##|a", (2, 1)),
    ] {
        let mut screen = small();
        assert_eq!(
            (layout(screen.feed(before).feed(SQUARE)).as_str(), screen.at()),
            (shown, at),
            "{before:?}"
        );
    }
}

#[test]
fn an_image_is_erased_scrolled_rewrapped_and_restored_like_text() {
    let mut screen = small();
    assert_eq!(layout(screen.feed("ab").feed(SQUARE).feed("x\x1b[H\x1b[@")), " ab##|  x#|");
    assert_eq!(screen.shown(), " ab|  x|");
    screen.feed("\x1b[3H\n\n\n").feed(SQUARE).feed("\x1b[2J");
    for cols in [2, 5] {
        screen.resize(Size::new(cols, 3)).unwrap();
    }
    screen.terminal = Terminal::restore(&saved(&screen)).unwrap();
    screen.set_view_offset(usize::MAX).unwrap();
    assert_eq!((layout(&screen).as_str(), pixel(&screen, 19, 5)), (" ab##|  x#|", RED));
}

#[test]
fn an_image_that_is_cut_short_or_not_wanted_shows_nothing() {
    for end in ["\x18", "\x1b[m"] {
        assert_eq!(layout(small().feed(format!("\x1bPq!8~{end}x"))), "x||");
    }
    let (mut screen, mut options) = (small(), Options::default());
    assert_eq!(
        screen.ask("\x1b[?1;1S\x1b[?2;1S\x1b[?2;4S"),
        "\x1b[?1;0;256S\x1b[?2;0;20;18S\x1b[?2;0;4096;4096S"
    );
    options.images = false;
    screen.set_options(options);
    assert_eq!(layout(screen.feed(SQUARE).feed("x")), "x||");
    assert!(screen.ask("\x1b[c").starts_with("\x1b[?64;1;6;"));
}

#[test]
fn an_image_beyond_a_limit_is_dropped_whole() {
    let shown = |body: String| layout(small().feed(format!("\x1bPq{body}\x1b\\")));
    let side = MAX_IMAGE_SIDE;
    assert_eq!(shown(format!("!{side}~")), "#####||");
    assert_eq!(shown(format!("{}N", "-".repeat(side / 6))), "||#");
    for body in [
        format!("!{side}~~"),
        format!("~{}O", "-".repeat(side / 6)),
        format!("\"1;1;{};1~", side + 1),
        format!("!{side}~-").repeat(512),
        "~!99999999999~".into(),
    ] {
        assert_eq!(shown(body), "||");
    }
    assert_eq!(small().feed("\x1bPq\"1;1;8;4096~\x1b\\").history_len(), 0);
}

#[test]
fn images_that_are_covered_give_their_memory_back_and_then_the_oldest_do() {
    let mut screen = small();
    let frame = "\x1b[H\x1bPq!4000~\x1b\\";
    let after_two = saved(screen.feed(frame).feed(frame)).len();
    assert_eq!(saved(screen.feed(frame.repeat(50))).len(), after_two);

    // Each takes 6 MiB, and has one row of cells.
    screen.set_cell_pixels(4096, 4096);
    let large = format!("\x1bPq{}\x1b\\", "!4095?~-".repeat(192));
    assert_eq!(layout(screen.feed(format!("\x1bc{large}\n{large}"))), "#|#|");
    assert_eq!(layout(screen.feed(format!("\n{large}"))), "?|#|#");
    assert!(saved(screen.feed("\x1b[2J\x1b[3J")).len() < 4096);
}
