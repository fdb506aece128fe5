//! Attributes, colours, the palette, the cursor's look, and the owner's defaults.

use tem_core::{Attrs, Color, CursorShape, CursorStyle, Defaults, Modes, Rgb, Style};

use crate::empty;

fn style(numbers: &str) -> Style {
    empty().feed(format!("\x1b[{numbers}mx")).cell(0, 0).style()
}

#[test]
fn each_attribute_is_set_and_cleared() {
    let double = Attrs::UNDERLINE | Attrs::DOUBLE_UNDERLINE;
    let attributes = [
        ("1", "22", Attrs::BOLD),
        ("2", "22", Attrs::FAINT),
        ("3", "23", Attrs::ITALIC),
        ("4", "24", Attrs::UNDERLINE),
        ("4:1", "4:0", Attrs::UNDERLINE),
        ("21", "24", double),
        ("4:2", "24", double),
        ("5", "25", Attrs::BLINK),
        ("7", "27", Attrs::REVERSE),
        ("8", "28", Attrs::CONCEAL),
        ("9", "29", Attrs::STRIKE),
    ];
    for (on, off, attrs) in attributes {
        assert_eq!(style(on).attrs(), attrs);
        assert_eq!(style(&format!("{on};{off}")), Style::PLAIN);
        assert_eq!(style(&format!("{on};")), Style::PLAIN);
    }
}

#[test]
fn colours_come_in_every_spelling() {
    let rgb = Color::Rgb(Rgb::new(1, 2, 3));
    let spellings = [
        ("31", "41", Color::Indexed(1)),
        ("97", "107", Color::Indexed(15)),
        ("38;5;200", "48;5;200", Color::Indexed(200)),
        ("38:5:0", "48:5:0", Color::Indexed(0)),
        ("38;2;1;2;3", "48;2;1;2;3", rgb),
        ("38:2:1:2:3", "48:2::1:2:3", rgb),
        ("31;39", "41;49", Color::Default),
        ("38;5;256", "48;2;1;2;300", Color::Default),
        ("58;5;1", "58;2;1;4;7", Color::Default),
    ];
    for (fg, bg, color) in spellings {
        assert_eq!(style(&format!("{fg};{bg};3")), Style::new(color, color, Attrs::ITALIC), "{fg};{bg}");
    }
}

#[test]
fn a_saved_cursor_keeps_the_style() {
    assert_eq!(empty().feed("\x1b[1;31m\x1b7\x1b[m\x1b8").style(), style("1;31"));
}

#[test]
fn the_palette_is_set_queried_and_reset() {
    let mut screen = empty();
    screen.clear_damage();
    screen.feed("\x1b]4;1;rgb:f/80/1234;200;#123\x07");
    assert!(screen.damage().colors);
    assert_eq!(screen.palette().colors[200], Rgb::new(0x10, 0x20, 0x30));
    assert_eq!(screen.ask("\x1b]4;1;?\x1b\\"), "\x1b]4;1;rgb:ffff/8080/1212\x1b\\");
    assert_eq!(screen.ask("\x1b]104;1\x07\x1b]4;1;?\x07"), "\x1b]4;1;rgb:cdcd/0000/0000\x07");
    assert_ne!(screen.palette(), empty().palette());
    assert_eq!(screen.feed("\x1b]104\x07").palette(), empty().palette());
}

#[test]
fn the_default_and_cursor_colours_are_set_queried_and_reset() {
    let mut screen = empty();
    screen.feed("\x1b]10;#010203;White;red\x07");
    assert_eq!(screen.palette().fg(Color::Default), Rgb::new(1, 2, 3));
    assert_eq!(screen.ask("\x1b]11;?;?\x07"), "\x1b]11;rgb:ffff/ffff/ffff\x07\x1b]12;rgb:ffff/0000/0000\x07");
    assert_eq!(screen.feed("\x1b]110\x07\x1b]111\x07\x1b]112\x07").palette(), empty().palette());
}

#[test]
fn a_malformed_colour_changes_nothing() {
    for spec in ["", "#12", "#1234", "rgb:1/2", "rgb:1/2/3/4", "rgb:12345/0/0", "rgb:g/0/0", "mauve"] {
        let mut screen = empty();
        assert_eq!(screen.feed(format!("\x1b]4;1;{spec}\x07")).palette(), empty().palette());
        assert_eq!(screen.unknown_sequences(), 1);
    }
}

#[test]
fn the_cursor_changes_shape_blinks_and_hides() {
    let mut screen = empty();
    assert_eq!(
        screen.feed("\x1b[5 q").cursor().style,
        CursorStyle { shape: CursorShape::Bar, blinking: true }
    );
    assert!(!screen.feed("\x1b[?12l").cursor().style.blinking);
    assert_eq!(screen.feed("\x1b[ q").cursor().style, Defaults::STANDARD.cursor);
    assert!(!screen.feed("\x1b[?25l").cursor().visible);
}

#[test]
fn reversing_the_screen_damages_its_colours() {
    let mut screen = empty();
    screen.clear_damage();
    assert!(screen.feed("\x1b[?5h").modes().contains(Modes::REVERSE_SCREEN) && screen.damage().colors);
}

#[test]
fn defaults_act_at_once_and_outlast_a_reset() {
    let cursor = CursorStyle { shape: CursorShape::Underline, blinking: true };
    let mut screen = empty();
    screen.set_defaults(Defaults {
        background: Color::Indexed(4),
        attrs: Attrs::BOLD,
        cursor,
        ..Defaults::STANDARD
    });
    for output in ["x", "\r\x1b[7;0mx\x1b[?12l", "\x1b]11;red\x07\x1b[2 q\x1bcx"] {
        screen.feed(output);
        assert_eq!(screen.palette().bg(Color::Default), screen.palette().colors[4]);
        assert_eq!((screen.cell(0, 0).style().attrs(), screen.cursor().style), (Attrs::BOLD, cursor));
    }
}

#[test]
fn keyboard_lights_and_the_bell_reach_the_host() {
    let mut screen = empty();
    assert_eq!(screen.feed("\x1b[1;3q\x1b[21q").leds(), 0b100);
    assert_eq!(screen.feed("\x07\x1b]0;title\x07").heard.bells, 1);
}

#[test]
fn an_underline_has_one_kind_and_a_line_above_is_apart() {
    for (sgr, attrs) in [
        ("4:3", Attrs::UNDERLINE | Attrs::CURLY_UNDERLINE),
        ("21;4:4", Attrs::UNDERLINE | Attrs::DOTTED_UNDERLINE),
        ("4:3;4:5;53", Attrs::UNDERLINE | Attrs::DASHED_UNDERLINE | Attrs::OVERLINE),
        ("4:3m\x1b[4", Attrs::UNDERLINE),
        ("4:3;53m\x1b[24", Attrs::OVERLINE),
        ("4:5;53;4:0;55", Attrs::empty()),
    ] {
        assert_eq!(empty().feed(format!("\x1b[{sgr}mtext")).cell(0, 0).style().attrs(), attrs, "{sgr}");
    }
}

#[test]
fn an_underlines_colour_is_kept_with_marks_and_through_history() {
    let mut screen = crate::screen(9, 1);
    screen.feed("\x1b[58;5;9ma\x1b[4mb\x1b[58:2::1:2:3m漢\u{301}e\u{301}\u{302}\x1b[59mc\x1b[58:5:1;0;4md\n");
    screen.set_view_offset(1).unwrap();
    let (none, rgb) = (Color::Default, Color::Rgb(tem_core::Rgb::new(1, 2, 3)));
    let cells = screen.display_row(0).cells;
    let colors = Vec::from_iter(cells.iter().map(|cell| cell.underline_color()));
    assert_eq!(colors, [none, Color::Indexed(9), rgb, rgb, rgb, none, none]);
    assert_eq!(screen.displayed(), "ab漢\u{301}e\u{301}\u{302}cd");
    assert_eq!((cells[1].latin1(), cells[1].without_underline_color().latin1()), (None, Some(b'b')));
    assert_eq!(screen.ask("\x1b[4:3;53;58;5;1m\x1bP$qm\x1b\\"), "\x1bP1$r0;4:3;53;58:5:1m\x1b\\");
}
