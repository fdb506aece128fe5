//! What can be chosen for a screen, and how each choice is written.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::{String, ToString};

use daemon::{Refusal, Result};
use tem_core::{Color, CursorShape, Defaults, Emulation, MAX_HISTORY_LINES, Size, Style};
use tem_font::builtin::MAX_SCALE;
use tem_input::{KeyboardMode, Locks};
use visual_io::{MAX_HEADS, Mode};

use crate::refusals;
use crate::values::{self, choice, name_of, number, show_or, show_switch, switch, unless};

const DEFAULT_HISTORY_LINES: usize = 1000;

const KEYBOARD_MODES: [(&str, KeyboardMode); 3] =
    [("text", KeyboardMode::Text), ("raw", KeyboardMode::Raw), ("event", KeyboardMode::Event)];
const META_MODES: [(&str, bool); 2] = [("escape", false), ("8bit", true)];
const ENCODINGS: [(&str, bool); 2] = [("utf-8", true), ("8bit", false)];
const CURSOR_SHAPES: [(&str, CursorShape); 3] =
    [("block", CursorShape::Block), ("underline", CursorShape::Underline), ("bar", CursorShape::Bar)];
const INVERSE: &str = "inverse";
const CURSOR_BLINKING: [(&str, bool); 2] = [("blink", true), ("steady", false)];

/// Where a field is optional, nothing means that the console chooses.
#[derive(Clone, PartialEq)]
pub(crate) struct Settings {
    pub(crate) mode: Option<Mode>,
    pub(crate) head: usize,
    pub(crate) geometry: Option<Size>,
    pub(crate) font: Option<String>,
    pub(crate) scale: Option<usize>,
    pub(crate) screen_map: Option<Rc<[u8; 256]>>,
    pub(crate) lines24: bool,
    pub(crate) labels: bool,
    pub(crate) emulation: Emulation,
    pub(crate) history: usize,
    pub(crate) defaults: Defaults,
    pub(crate) reverse: Option<(Color, Color)>,
    pub(crate) border: Option<Color>,
    /// The first and last that a block cursor covers.
    pub(crate) scan_lines: Option<(u8, u8)>,
    /// A block cursor is an inverted cell even in a text mode, whose own cursor cannot stop blinking.
    pub(crate) inverse_cursor: bool,
    pub(crate) keyboard: KeyboardMode,
    pub(crate) leds: Option<Locks>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: None,
            head: 0,
            geometry: None,
            font: None,
            scale: None,
            screen_map: None,
            lines24: false,
            labels: false,
            emulation: Emulation::Vt,
            history: DEFAULT_HISTORY_LINES,
            defaults: Defaults::STANDARD,
            reverse: None,
            border: None,
            scan_lines: None,
            inverse_cursor: false,
            keyboard: KeyboardMode::Text,
            leds: None,
        }
    }
}

/// One setting as text. What `get` gives, `set` takes.
pub(crate) struct Field {
    pub(crate) name: &'static str,
    pub(crate) get: fn(&Settings) -> String,
    pub(crate) set: fn(&mut Settings, &str) -> Result<()>,
}

/// A field whose value depends on nothing but the text.
macro_rules! field {
    ($name:literal, $($member:ident).+, $show:expr, $parse:expr) => {
        Field {
            name: $name,
            get: |settings| $show(settings.$($member).+.clone()),
            set: |settings, text| $parse(text).map(|value| settings.$($member).+ = value),
        }
    };
}

pub(crate) static FIELDS: [Field; 18] = [
    field!("mode", mode, |mode| show_or(mode, "default"), |text| unless("default", text, mode)),
    field!("head", head, |head: usize| head.to_string(), |text| number(text, 0..=MAX_HEADS - 1)),
    field!("geometry", geometry, |size| show_or(size, "auto"), |text| unless("auto", text, size)),
    field!("font", font, |name| show_or(name, "auto"), |text| unless("auto", text, font_name)),
    field!("scale", scale, |scale| show_or(scale, "auto"), |text| unless("auto", text, scale)),
    field!("lines24", lines24, show_switch, switch),
    field!("labels", labels, show_switch, switch),
    field!("emul", emulation, |emulation: Emulation| emulation.to_string(), emulation),
    field!("history", history, |lines: usize| lines.to_string(), |text| number(text, 0..=MAX_HISTORY_LINES)),
    field!("reverse-colors", reverse, show_pair, |text| unless("auto", text, pair)),
    field!("border", border, show_border, |text| unless("auto", text, values::color)),
    field!("meta", defaults.meta_eighth_bit, |on| name_of(on, &META_MODES), |text| choice(text, &META_MODES)),
    field!("encoding", defaults.utf8, |utf8| name_of(utf8, &ENCODINGS), |text| choice(text, &ENCODINGS)),
    field!("keyboard", keyboard, |mode| name_of(mode, &KEYBOARD_MODES), |text| choice(text, &KEYBOARD_MODES)),
    field!("leds", leds, |leds| show_or(leds, "auto"), |text| unless("auto", text, locks)),
    Field { name: "colors", get: |settings| values::show_style(style(&settings.defaults)), set: set_colors },
    Field { name: "palette", get: show_palette, set: set_palette },
    Field { name: "cursor", get: show_cursor, set: set_cursor },
];

pub(crate) fn field(name: &str) -> Option<&'static Field> {
    FIELDS.iter().find(|field| field.name == name)
}

fn mode(text: &str) -> Result<Mode> {
    text.parse().map_err(|_| Refusal::invalid("expected a mode such as 1024x768x32, 80x25 or 80x25-mono"))
}

fn size(text: &str) -> Result<Size> {
    text.parse().map_err(refusals::of_terminal)
}

pub(crate) fn emulation(text: &str) -> Result<Emulation> {
    text.to_ascii_lowercase().parse().map_err(refusals::of_terminal)
}

fn font_name(text: &str) -> Result<String> {
    values::name(text).map(String::from)
}

fn scale(text: &str) -> Result<usize> {
    number(text, 1..=MAX_SCALE)
}

pub(crate) fn locks(text: &str) -> Result<Locks> {
    text.parse().map_err(refusals::invalid)
}

fn pair(text: &str) -> Result<(Color, Color)> {
    let (foreground, background) =
        text.split_once(char::is_whitespace).ok_or(Refusal::invalid("expected two colours"))?;
    Ok((values::color(foreground)?, values::color(background.trim())?))
}

fn show_pair(pair: Option<(Color, Color)>) -> String {
    show_or(pair.map(|(fg, bg)| format!("{} {}", values::show_color(fg), values::show_color(bg))), "auto")
}

fn show_border(border: Option<Color>) -> String {
    show_or(border.map(values::show_color), "auto")
}

fn style(defaults: &Defaults) -> Style {
    Style::new(defaults.foreground, defaults.background, defaults.attrs)
}

fn set_colors(settings: &mut Settings, text: &str) -> Result<()> {
    let defaults = &mut settings.defaults;
    let style = values::style(text, style(defaults), style(&Defaults::STANDARD))?;
    (defaults.foreground, defaults.background, defaults.attrs) = (style.fg(), style.bg(), style.attrs());
    Ok(())
}

fn show_palette(settings: &Settings) -> String {
    let colors = settings.defaults.colors.iter().enumerate();
    values::lines(colors.map(|(index, &rgb)| format!("{index} {}", values::show_rgb(rgb))))
}

fn set_palette(settings: &mut Settings, text: &str) -> Result<()> {
    let colors = &mut settings.defaults.colors;
    if text.eq_ignore_ascii_case("default") {
        *colors = Defaults::STANDARD.colors;
        return Ok(());
    }
    let mut words = values::words(text)?;
    while let Some(index) = words.next() {
        colors[number(index, 0..=colors.len() - 1)?] = values::rgb(words.next().unwrap_or_default())?;
    }
    Ok(())
}

fn show_cursor(settings: &Settings) -> String {
    let cursor = settings.defaults.cursor;
    let lines = settings.scan_lines.map(|(first, last)| format!("{first}-{last}"));
    let shape = lines
        .or(settings.inverse_cursor.then(|| INVERSE.into()))
        .unwrap_or_else(|| name_of(cursor.shape, &CURSOR_SHAPES));
    format!("{shape} {}", name_of(cursor.blinking, &CURSOR_BLINKING))
}

fn set_cursor(settings: &mut Settings, text: &str) -> Result<()> {
    let cursor = &mut settings.defaults.cursor;
    for word in values::words(text)? {
        let lines = word.split_once('-').and_then(|(first, last)| first.parse().ok().zip(last.parse().ok()));
        if let Ok(blinking) = choice(word, &CURSOR_BLINKING) {
            cursor.blinking = blinking;
        } else if let Ok(shape) = choice(word, &CURSOR_SHAPES) {
            (cursor.shape, settings.scan_lines, settings.inverse_cursor) = (shape, None, false);
        } else if word.eq_ignore_ascii_case(INVERSE) {
            (cursor.shape, settings.scan_lines, settings.inverse_cursor) = (CursorShape::Block, None, true);
        } else if lines.is_some_and(|(first, last)| first <= last) {
            (cursor.shape, settings.scan_lines, settings.inverse_cursor) = (CursorShape::Block, lines, false);
        } else {
            return Err(Refusal::invalid(
                "expected block, inverse, underline, bar, scan lines FIRST-LAST, blink or steady",
            ));
        }
    }
    Ok(())
}
