//! Every setting by name: the table behind `get`, `set`, `list settings` and the configuration file.

use alloc::format;
use alloc::string::String;

use crate::console::{console_file, head_file, screen_file};
use crate::error::{Quoted, Result, error};
use crate::suggest;
use crate::syntax::Word::{self, Color, Is, Number, Offset, ScanLines, Size, Unit};

/// The highest screen number.
pub(crate) const MAX_SCREEN: u32 = 64;
const MAX_HEAD: u32 = 7;
const MAX_HISTORY: u32 = 1_000_000;
const MAX_SECONDS: u32 = 86_400;

/// Whose setting it is. Each group is a table of the configuration file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    Display,
    Screen,
    Console,
    Keyboard,
    Mouse,
    Ps2,
}

impl Group {
    pub(crate) const ALL: [Self; 6] =
        [Self::Display, Self::Screen, Self::Console, Self::Keyboard, Self::Mouse, Self::Ps2];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Display => "display",
            Self::Screen => "screen",
            Self::Console => "console",
            Self::Keyboard => "keyboard",
            Self::Mouse => "mouse",
            Self::Ps2 => "ps2",
        }
    }

    pub(crate) fn settings(self) -> impl Iterator<Item = &'static Setting> {
        ALL.iter().filter(move |setting| setting.group == self)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Syntax {
    Switch,
    One(&'static [Word]),
    Any(&'static [Word]),
    Style,
    ColorPair,
    /// Colours up to this index.
    Palette(u32),
    Focus,
    Mode,
    Font,
    Keymap,
    ScreenMap,
    /// What tem's input library takes.
    Input(tem_input::Setting),
}

#[derive(Debug)]
pub(crate) struct Setting {
    pub group: Group,
    /// The name of its file, and its key in the configuration.
    pub key: &'static str,
    pub syntax: Syntax,
    pub summary: &'static str,
    /// Whether `config show` prints it; the others only say how things stand at the moment.
    pub lasting: bool,
    /// If a write adds to the value instead of replacing it, the word that empties it.
    pub reset: Option<&'static str>,
}

const fn setting(group: Group, key: &'static str, syntax: Syntax, summary: &'static str) -> Setting {
    Setting { group, key, syntax, summary, lasting: true, reset: None }
}

impl Setting {
    const fn passing(self) -> Self {
        Self { lasting: false, ..self }
    }

    const fn emptied_by(self, word: &'static str) -> Self {
        Self { reset: Some(word), ..self }
    }

    pub(crate) fn name(&self) -> String {
        match self.group {
            Group::Screen | Group::Console => self.key.into(),
            group => format!("{}.{}", group.name(), self.key),
        }
    }

    /// Its file. `unit` is the screen or head, for the groups that have one.
    pub(crate) fn path(&self, unit: u32) -> String {
        match self.group {
            Group::Display => head_file(unit, self.key),
            Group::Screen => screen_file(unit, self.key),
            Group::Console => console_file(self.key),
            Group::Keyboard | Group::Mouse => {
                console_file(format_args!("{}/{}", self.group.name(), self.key))
            }
            Group::Ps2 => format!("/scheme/ps2/{}", self.key),
        }
    }
}

/// A name as the table spells it.
pub(crate) fn normalise(name: &str) -> String {
    name.to_ascii_lowercase().replace('_', "-").replace('/', ".").replace("colour", "color")
}

pub(crate) fn find(name: &str) -> Result<&'static Setting> {
    let wanted = normalise(name);
    let is_named =
        |s: &&Setting| wanted == s.name() || wanted.split_once('.') == Some((s.group.name(), s.key));
    ALL.iter().find(is_named).ok_or_else(|| {
        error!(
            "unknown setting {}; {}",
            Quoted(name),
            suggest::choose(&wanted, ALL.iter().map(Setting::name))
        )
    })
}

const TIME: &[Word] = &[Number(0, MAX_SECONDS), Unit("ms"), Is("off")];
const EMULATION: Syntax = Syntax::One(&[Is("vt"), Is("vt100"), Is("xterm"), Is("sun"), Is("dumb")]);
const CURSOR: &[Word] =
    &[Is("block"), Is("inverse"), Is("underline"), Is("bar"), ScanLines, Is("blink"), Is("steady")];
const LEVEL: Syntax = Syntax::One(&[Number(0, 100)]);

/// In the order in which a configuration applies them, as later ones depend on earlier ones.
#[rustfmt::skip]
pub(crate) static ALL: &[Setting] = {
    use Group::{Console, Display, Keyboard, Mouse, Ps2, Screen};
    use Syntax::{Any, ColorPair, Focus, Font, Input, Keymap, Mode, One, Palette, ScreenMap, Style, Switch};
    use tem_input::Setting as In;
    &[
        setting(Console, "default-emul", EMULATION, "the emulation of screens added later"),

        setting(Display, "power", One(&[Is("on"), Is("blank"), Is("off")]), "the video signal").passing(),
        setting(Display, "cmap", Palette(255), "the colour map, as INDEX #rrggbb").passing(),
        setting(Display, "pointer", Any(&[Is("on"), Is("off"), Number(0, 32767)]), "the pointer's sprite, and X Y").passing(),
        setting(Display, "backlight", LEVEL, "the backlight's level"),
        setting(Display, "brightness", LEVEL, "the picture's brightness"),
        setting(Display, "contrast", LEVEL, "the picture's contrast"),

        setting(Screen, "head", One(&[Number(0, MAX_HEAD)]), "the display that shows the screen"),
        setting(Screen, "emul", EMULATION, "the terminal emulation"),
        setting(Screen, "encoding", One(&[Is("utf-8"), Is("8bit")]), "how bytes become characters"),
        setting(Screen, "mode", Mode, "the video mode, or default"),
        setting(Screen, "font", Font, "a font's name or file, auto or next"),
        setting(Screen, "scale", One(&[Number(1, 8), Is("auto")]), "the font's magnification"),
        setting(Screen, "geometry", One(&[Size, Is("auto")]), "columns and rows; auto fills the display"),
        setting(Screen, "size", One(&[Size, Is("auto")]), "the columns and rows in use").passing(),
        setting(Screen, "lines24", Switch, "use 24 rows of 25 or 28"),
        setting(Screen, "labels", Switch, "HP function-key labels and status line"),
        setting(Screen, "controls", Switch, "show control characters, not obey them"),
        setting(Screen, "screenmap", ScreenMap, "a screen map's file, or default"),
        setting(Screen, "history", One(&[Number(0, MAX_HISTORY), Is("clear")]), "lines of history kept"),
        setting(Screen, "view", One(&[Number(0, MAX_HISTORY), Offset, Is("top")]), "lines scrolled back").passing(),
        setting(Screen, "palette", Palette(15), "the 16 named colours, as INDEX #rrggbb").emptied_by("default"),
        setting(Screen, "colors", Style, "default foreground, background, attributes"),
        setting(Screen, "reverse-colors", ColorPair, "the colours of reverse text, or auto"),
        setting(Screen, "border", One(&[Color, Is("auto")]), "the colour around the text"),
        setting(Screen, "cursor", Any(CURSOR), "the cursor's shape and blinking"),
        setting(Screen, "meta", One(&[Is("escape"), Is("8bit")]), "what Alt does to a character"),
        setting(Screen, "keyboard", One(&[Is("text"), Is("raw"), Is("event")]), "what keys arrive as").passing(),
        setting(Screen, "locks", Any(&[Is("caps"), Is("num"), Is("scroll"), Is("none")]), "the lock keys that are on"),
        setting(Screen, "leds", Any(&[Is("caps"), Is("num"), Is("scroll"), Is("none"), Is("auto")]),
            "the lights; auto follows the locks"),

        setting(Console, "log-screen", One(&[Number(1, MAX_SCREEN), Is("active"), Is("none")]), "where the log goes"),
        setting(Console, "log-colors", Style, "the colours and attributes of the log"),
        setting(Console, "bell", Any(&[Is("audible"), Is("visible"), Is("both"), Is("off"), Unit("Hz"), Unit("ms")]),
            "the bell's kind, pitch and length"),
        setting(Console, "saver", One(&[Is("blank"), Is("powersave"), Is("stars")]), "what an idle display shows"),
        setting(Console, "blank-wake", Any(&[Is("keyboard"), Is("mouse"), Is("output"), Is("none")]),
            "what counts as activity"),
        setting(Console, "blank-delay", One(TIME), "seconds from activity to a picture"),
        setting(Console, "blank", One(TIME), "idle seconds before blanking, or off"),
        setting(Console, "blanked", Switch, "blanked now").passing(),
        setting(Console, "keymap", Keymap, "a keyboard layout's name or file"),
        setting(Console, "switch-timeout", One(&[Number(1, 3600)]), "seconds to answer a switch request"),
        setting(Console, "active", Focus, "the screen with the focus"),
        setting(Console, "switching", Switch, "whether the focus may move"),

        setting(Keyboard, "key", Input(In::Keys), "changed keys, as .kbd lines").emptied_by("restore all"),
        setting(Keyboard, "strings", Input(In::Strings), "function-key strings, as N \"TEXT\"").emptied_by("restore all"),
        setting(Keyboard, "chords", Input(In::Chords), "the console's keys, as CHORD COMMAND").emptied_by("default"),
        setting(Keyboard, "repeat", Input(In::Repeat), "DELAY_MS RATE, on or off"),

        setting(Mouse, "pointer", Switch, "show the pointer and select with it"),
        setting(Mouse, "char", One(&[Number(0, 31), Number(127, 255), Is("none")]), "the glyph given up to a text-mode pointer"),
        setting(Mouse, "keypad", Input(In::KeypadMouse), "the keypad as a mouse"),

        setting(Ps2, "set", One(&[Number(1, 2)]), "the scancode set"),
        setting(Ps2, "absolute", Switch, "use the hypervisor's absolute pointer"),
    ]
};
