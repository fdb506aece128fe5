//! Loading outline fonts, with their styles and as fallbacks.

use std::fs;

use tem_outline::{Style, Typeface};

use crate::machine::Machine;

/// A machine with these of DejaVu Sans Mono's files, each under another name.
fn with_faces(faces: &[(&str, &str)]) -> Machine {
    let mut machine = Machine::new();
    for (path, style) in faces {
        let file = fs::read(format!("/usr/share/fonts/truetype/dejavu/DejaVuSansMono{style}.ttf"));
        machine.put(path, file.expect("'make test' installs DejaVu"));
    }
    machine
}

fn styles_of(machine: &mut Machine, font: &str) -> Vec<Style> {
    let bytes =
        consctl::System::read(machine, &format!("/scheme/tem/fonts/{font}"), usize::MAX).ok().unwrap();
    let typeface = Typeface::parse(bytes).unwrap();
    let all = [Style::Regular, Style::Bold, Style::Italic, Style::BoldItalic];
    all.into_iter().filter(|&style| typeface.glyph(&['a'], style).is_some()).collect()
}

#[test]
fn styles_come_from_the_files_that_are_named() {
    let mut machine = with_faces(&[("/a.ttf", ""), ("/b.ttf", "-Bold"), ("/c.ttf", "-Bold")]);
    machine.writes_of("font load /a.ttf --size 10x20 --bold /b.ttf --italic /c.ttf");
    assert_eq!(machine.errors, "");
    assert_eq!(styles_of(&mut machine, "a"), [Style::Regular, Style::Bold, Style::Italic]);
    assert!(machine.refusal_of("font load /a.ttf --bold-italic /d.ttf").contains("/d.ttf"));
}

#[test]
fn a_style_that_lies_beside_the_font_is_taken_and_announced() {
    let mut machine = with_faces(&[("/Mono-Regular.ttf", ""), ("/Mono-Oblique.ttf", "-Bold")]);
    machine.writes_of("font load /Mono-Regular.ttf --name mono");
    assert!(machine.errors.contains("/Mono-Oblique.ttf: taking this for italic"), "{}", machine.errors);
    assert_eq!(styles_of(&mut machine, "mono"), [Style::Regular, Style::Italic]);
}

#[test]
fn a_fallback_may_be_a_file_and_a_missing_one_changes_nothing() {
    let mut machine = with_faces(&[("/spare.ttf", "")]);
    assert!(machine.refusal_of("set fallback=/spare.ttf,/missing.ttf").contains("/missing.ttf"));
    machine.writes_of("set fallback=8x8,/spare.ttf");
    assert_eq!(machine.ask("1/fallback"), "8x8 spare");
    assert_eq!(styles_of(&mut machine, "spare"), [Style::Regular]);
}
