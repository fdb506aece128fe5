//! `font`.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use tem_font::{Font, Map};
use tem_outline::Style;

use super::arguments::Arguments;
use super::change::change;
use super::state;
use crate::console::{Console, Report, console_file};
use crate::error::{Context, Error, Quoted, Result, bail, error};
use crate::format::font::Options;
use crate::format::json::Json;
use crate::listing::{report_json, report_text};
use crate::plan::Plan;
use crate::plan::font_files::{Converted, STYLES, StyleFiles};
use crate::search;
use crate::transaction::{Undo, Write};

pub(super) const OPTIONS: &[&str] = &[
    "name",
    "size",
    "encoding",
    "first",
    "count",
    "stride",
    "bit-order",
    "byte-order",
    "bold",
    "italic",
    "bold-italic",
];
/// Those of them that say how to read a file.
const FORMAT_OPTIONS: Range<usize> = 1..8;

pub(super) fn run(console: &mut Console, arguments: Arguments) -> Result<()> {
    let subject = arguments.subject();
    match arguments.words.first() {
        Some(&"load") => {}
        Some(&"check") => arguments.allow(&OPTIONS[1..])?,
        _ => arguments.allow(&[])?,
    }
    let mut options = Options::default();
    for (name, value) in arguments.options.iter().filter(|(name, _)| OPTIONS[FORMAT_OPTIONS].contains(name)) {
        options.set(name, value).within(format_args!("{subject}: --{name}"))?;
    }
    let styles = STYLES.map(|(name, ..)| arguments.option(name));
    match arguments.words[..] {
        [] | ["list"] => state::fonts(console).and_then(|fonts| console.print(fonts.render(arguments.json))),
        ["load", file] => change(console, subject, |plan| {
            let font = plan.load_font_files(file, arguments.option("name"), &options, styles)?;
            arguments.option("use").map_or(Ok(()), |_| plan.set_named("font", &font.name))
        }),
        ["check", file] => check(console, file, &options, styles, arguments.json).within(subject),
        ["use", name] => change(console, subject, |plan| plan.set_named("font", name)),
        ["delete", name] => change(console, subject, |plan| edit(plan, "delete", name, "")),
        ["glyph", name, character] => show_glyph(console, name, character, arguments.json).within(subject),
        ["glyph", name, character, ref rows @ ..] => change(console, subject, |plan| {
            let code = u32::from(parse_character(character)?);
            edit(plan, "glyph", name, &format!(" U+{code:04X} {}", rows.concat()))
        }),
        _ => Err(arguments.usage()),
    }
}

fn edit(plan: &mut Plan, verb: &str, name: &str, rest: &str) -> Result<()> {
    let name = plan.existing_font(name)?;
    plan.push(Write::set(console_file("font-edit"), format!("{verb} {name}{rest}")), Undo::Impossible);
    Ok(())
}

fn check(console: &mut Console, file: &str, options: &Options, styles: StyleFiles, json: bool) -> Result<()> {
    let size = options.size.map(|size| size.to_string());
    let found = search::FONT.read(console.system, file, size.as_deref())?;
    let converted = Plan::new(console).convert_font(&found.path, &found.content, options, styles)?;
    let (glyphs, characters) = match &converted {
        Converted::Bitmaps(font) => {
            let font = font.font();
            (
                font.glyph_count() as usize,
                font.mappings(Map::Normal).filter(|&(c, _)| !font.is_number(c)).count(),
            )
        }
        Converted::Outlines(typeface) => {
            (typeface.glyph_count(), typeface.texts().filter(|(style, _)| *style == Style::Regular).count())
        }
    };
    let facts = [
        ("size", converted.size().to_string()),
        ("glyphs", glyphs.to_string()),
        ("characters", characters.to_string()),
        ("checksum", format!("crc32:{:08x}", crc32fast::hash(converted.bytes()))),
    ];
    let report = Report(facts.map(|(name, value)| (name.into(), value)).into());
    console.print(if json { format!("{}\n", report_json(&report)) } else { report_text(&report, "") })
}

fn parse_character(word: &str) -> Result<char> {
    let character = match word.strip_prefix("U+").or(word.strip_prefix("u+")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok().and_then(char::from_u32),
        None => word.parse().ok(),
    };
    character.ok_or_else(|| error!("{} is not a character; give one, or its number as U+XXXX", Quoted(word)))
}

/// Prints each row in the hexadecimal that changes it, and as a picture.
fn show_glyph(console: &mut Console, name: &str, character: &str, json: bool) -> Result<()> {
    let character = parse_character(character)?;
    let name = Plan::new(console).existing_font(name)?;
    let bytes = console.bytes(&console_file(format_args!("fonts/{name}")))?;
    if bytes.starts_with(tem_outline::MAGIC) {
        bail!("{name} is an outline font, whose glyphs have no rows of pixels");
    }
    let font = Font::parse(&bytes).map_err(Error::new)?;
    let halves = [Map::Normal, Map::NormalRight].into_iter().map_while(|map| font.glyph_of(character, map));
    let rows: Vec<&[u8]> = halves.flat_map(|glyph| glyph.chunks(font.width().div_ceil(8))).collect();
    if rows.is_empty() {
        bail!("this font has no glyph for U+{:04X}", u32::from(character));
    }
    let digits = |row: &[u8]| row.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    if json {
        return console
            .print(format!("{}\n", Json::List(rows.iter().map(|row| Json::Text(digits(row))).collect())));
    }
    let line = |row: &&[u8]| {
        let pixels = (0..font.width()).map(|x| if row[x / 8] & 0x80 >> (x % 8) == 0 { '.' } else { '#' });
        format!("{} {}\n", digits(row), pixels.collect::<String>())
    };
    console.print(rows.iter().map(line).collect::<String>())
}
