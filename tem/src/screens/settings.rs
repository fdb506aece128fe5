//! What can be chosen for a screen, and how each choice is written.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use daemon::{Refusal, Result};
use tem_core::{Color, CursorShape, Defaults, Emulation, Options, Size, Style};
use tem_input::{KeyboardMode, Locks};
use tem_settings::{Setting, table};
use visual_io::Mode;

use crate::numbers::HeadId;
use crate::values::{self, choice, name_of, parse, show_or, show_switch, switch, unless};

pub(crate) const SCREEN_MAP_BYTES: usize = 256;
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
    pub(crate) head: HeadId,
    pub(crate) geometry: Option<Size>,
    pub(crate) font: Option<String>,
    /// The fonts to ask for what `font` lacks.
    pub(crate) fallback: Vec<String>,
    pub(crate) scale: Option<usize>,
    pub(crate) screen_map: Option<Rc<[u8; SCREEN_MAP_BYTES]>>,
    pub(crate) lines24: bool,
    pub(crate) labels: bool,
    pub(crate) emulation: Emulation,
    pub(crate) history: usize,
    pub(crate) defaults: Defaults,
    /// Whether images are taken is not chosen here: it follows from the mode.
    pub(crate) options: Options,
    pub(crate) reverse: Option<(Color, Color)>,
    pub(crate) border: Option<Color>,
    /// The first and last that a block cursor covers.
    pub(crate) scan_lines: Option<(u8, u8)>,
    /// A block cursor is an inverted cell even in a text mode, whose own cursor cannot stop blinking.
    pub(crate) inverse_cursor: bool,
    pub(crate) keyboard: KeyboardMode,
    pub(crate) leds: Option<Locks>,
    /// These two are only kept here, for the program that starts logins.
    pub(crate) login: Option<String>,
    pub(crate) autologin: Option<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: None,
            head: HeadId::PRIMARY,
            geometry: None,
            font: None,
            fallback: Vec::new(),
            scale: None,
            screen_map: None,
            lines24: false,
            labels: false,
            emulation: Emulation::Vt,
            history: DEFAULT_HISTORY_LINES,
            defaults: Defaults::STANDARD,
            options: Options::default(),
            reverse: None,
            border: None,
            scan_lines: None,
            inverse_cursor: false,
            keyboard: KeyboardMode::Text,
            leds: None,
            login: None,
            autologin: None,
        }
    }
}

/// What a screen that is added starts with.
#[derive(Clone, Default)]
pub(crate) struct Template {
    pub(crate) settings: Settings,
    /// These two are no part of `settings`, since keys and programs change them.
    pub(crate) locks: Locks,
    pub(crate) controls: bool,
}

impl Template {
    pub(crate) fn set_locks(&mut self, written: &[u8]) -> Result<()> {
        self.locks = parse(&values::checked(&table::LOCKS, written)?)?;
        Ok(())
    }

    pub(crate) fn set_controls(&mut self, written: &[u8]) -> Result<()> {
        self.controls = switch(&values::checked(&table::CONTROLS, written)?)?;
        Ok(())
    }
}

/// One setting as text. What `get` gives, `set` takes.
pub(crate) struct Field {
    pub(crate) setting: &'static Setting,
    show: fn(&Settings) -> String,
    take: fn(&mut Settings, &str) -> Result<()>,
}

impl Field {
    pub(crate) fn named(key: &str) -> Option<&'static Self> {
        FIELDS.iter().find(|field| field.setting.key == key)
    }

    pub(crate) fn get(&self, settings: &Settings) -> String {
        (self.show)(settings)
    }

    pub(crate) fn set(&self, settings: &mut Settings, written: &[u8]) -> Result<()> {
        (self.take)(settings, &values::checked(self.setting, written)?)
    }
}

/// A field whose value depends on nothing but the text.
macro_rules! field {
    ($setting:ident, $($member:ident).+, $show:expr, $parse:expr) => {
        Field {
            setting: &table::$setting,
            show: |settings| $show(settings.$($member).+.clone()),
            take: |settings, text| $parse(text).map(|value| settings.$($member).+ = value),
        }
    };
}

pub(crate) const GEOMETRY: Field = field!(GEOMETRY, geometry, show_auto, |text| unless("auto", text, parse));
pub(crate) const FONT: Field = field!(FONT, font, show_auto, |text| unless("auto", text, parse));
pub(crate) const HISTORY: Field = field!(HISTORY, history, show, parse);
pub(crate) const EMUL: Field = field!(EMUL, emulation, show, parse);
pub(crate) const LOGIN: Field = field!(LOGIN, login, show_auto, |text| unless("auto", text, parse));
pub(crate) const AUTOLOGIN: Field =
    field!(AUTOLOGIN, autologin, |user| show_or(user, "off"), |text| unless("off", text, parse));

/// A field here is a file of each screen and of `defaults`, an option of `add`, and part of the checkpoint.
pub(crate) static FIELDS: &[Field] = &[
    GEOMETRY,
    FONT,
    HISTORY,
    EMUL,
    LOGIN,
    AUTOLOGIN,
    field!(MODE, mode, |mode| show_or(mode, "default"), |text| unless("default", text, parse)),
    field!(HEAD, head, show, parse),
    field!(FALLBACK, fallback, show_names, names),
    field!(SCALE, scale, show_auto, |text| unless("auto", text, parse)),
    field!(LINES24, lines24, show_switch, switch),
    field!(LABELS, labels, show_switch, switch),
    field!(CLUSTERS, options.grapheme_clusters, show_switch, switch),
    field!(KEEP_CLEARED, options.clear_to_history, show_switch, switch),
    field!(CLIPBOARD, options.selection, show_switch, switch),
    field!(REVERSE_COLORS, reverse, show_pair, |text| unless("auto", text, pair)),
    field!(BORDER, border, show_border, |text| unless("auto", text, values::color)),
    field!(META, defaults.meta_eighth_bit, |on| name_of(on, &META_MODES), |text| choice(text, &META_MODES)),
    field!(ENCODING, defaults.utf8, |utf8| name_of(utf8, &ENCODINGS), |text| choice(text, &ENCODINGS)),
    field!(KEYBOARD, keyboard, |mode| name_of(mode, &KEYBOARD_MODES), |text| choice(text, &KEYBOARD_MODES)),
    field!(LEDS, leds, show_auto, |text| unless("auto", text, parse)),
    Field { setting: &table::COLORS, show: show_colors, take: set_colors },
    Field { setting: &table::PALETTE, show: show_palette, take: set_palette },
    Field { setting: &table::CURSOR, show: show_cursor, take: set_cursor },
];

impl Settings {
    /// The screen map as its file has it: the identity if there is none.
    pub(crate) fn screen_map_bytes(&self) -> Vec<u8> {
        match &self.screen_map {
            Some(map) => map.to_vec(),
            None => (0..=u8::MAX).collect(),
        }
    }

    pub(crate) fn set_screen_map(&mut self, written: &[u8]) -> Result<()> {
        self.screen_map = match written.try_into() {
            // The identity is how the lack of a map reads, so writing that back must change nothing.
            Ok(_) if written.iter().copied().eq(0..=u8::MAX) => None,
            Ok(map) => Some(Rc::new(map)),
            Err(_) if values::checked(&table::SCREENMAP, written).is_ok() => None,
            Err(_) => return Err(Refusal::invalid("expected 256 bytes, or default")),
        };
        Ok(())
    }
}

fn show(value: impl Display) -> String {
    value.to_string()
}

fn show_auto(value: Option<impl Display>) -> String {
    show_or(value, "auto")
}

fn names(text: &str) -> Result<Vec<String>> {
    Ok(unless("none", text, |text| Ok(text.split(' ').map(String::from).collect()))?.unwrap_or_default())
}

fn show_names(names: Vec<String>) -> String {
    show_or((!names.is_empty()).then(|| names.join(" ")), "none")
}

fn pair(text: &str) -> Result<(Color, Color)> {
    let (foreground, background) = text.split_once(' ').unwrap_or_default();
    Ok((values::color(foreground)?, values::color(background)?))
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

fn show_colors(settings: &Settings) -> String {
    values::show_style(style(&settings.defaults))
}

fn set_colors(settings: &mut Settings, text: &str) -> Result<()> {
    let defaults = &mut settings.defaults;
    let style = values::style(text, style(defaults), style(&Defaults::STANDARD))?;
    defaults.foreground = style.fg();
    defaults.background = style.bg();
    defaults.attrs = style.attrs();
    Ok(())
}

fn show_palette(settings: &Settings) -> String {
    let colors = settings.defaults.colors.iter().enumerate();
    values::lines(colors.map(|(index, &rgb)| format!("{index} {}", values::show_rgb(rgb))))
}

fn set_palette(settings: &mut Settings, text: &str) -> Result<()> {
    let colors = &mut settings.defaults.colors;
    if text == "default" {
        *colors = Defaults::STANDARD.colors;
    }
    for (index, rgb) in text.lines().filter_map(|line| line.split_once(' ')) {
        colors[parse::<usize>(index)?] = values::rgb(rgb)?;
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
    for word in text.split(' ') {
        if let Ok(blinking) = choice(word, &CURSOR_BLINKING) {
            cursor.blinking = blinking;
            continue;
        }
        cursor.shape = choice(word, &CURSOR_SHAPES).unwrap_or(CursorShape::Block);
        settings.inverse_cursor = word == INVERSE;
        settings.scan_lines = match word.split_once('-') {
            Some((first, last)) => Some((parse(first)?, parse(last)?)),
            None => None,
        };
    }
    Ok(())
}
