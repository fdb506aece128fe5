//! The settings, each under a name by which its server refers to it.

use tem_core::MAX_HISTORY_LINES;
use tem_font::builtin::MAX_SCALE;
use tem_input::Setting as In;
use visual_io::MAX_HEADS;

use crate::Grammar::{
    self, Any, AnyOrOne, ColorPair, Focus, Font, Input, Keymap, One, Palette, Pointer, ScreenMap, Style,
    Switch,
};
use crate::Scope::{Console, Display, Keyboard, Mouse, Ps2, Screen};
use crate::Word::{self, Color, Is, Lines, Number, ScanLines, Size, Time, Unit};
use crate::{MAX_SCREENS, Setting, Who};

const EMULATIONS: Grammar = One(&[Is("vt"), Is("vt100"), Is("xterm"), Is("sun"), Is("dumb")]);
const LEVELS: Grammar = One(&[Number(0, 100)]);
const SIZES: Grammar = One(&[Size, Is("auto")]);
const LOCK_KEYS: &[Word] = &[Is("caps"), Is("num"), Is("scroll")];
const CURSORS: Grammar =
    Any(&[Is("block"), Is("inverse"), Is("underline"), Is("bar"), ScanLines, Is("blink"), Is("steady")]);
const BELLS: Grammar =
    Any(&[Is("audible"), Is("visible"), Is("both"), Is("off"), Unit(20, 20_000, "Hz"), Unit(1, 2000, "ms")]);

macro_rules! settings {
    ($($name:ident = $scope:ident($key:literal, $grammar:expr, $summary:literal)
        $(.$detail:ident($($argument:expr)?))*;)*) => {
        $(
            #[doc = concat!("`", $key, "`: ", $summary, ".")]
            pub static $name: Setting =
                Setting::new($scope, $key, $grammar, $summary)$(.$detail($($argument)?))*;
        )*

        /// In the order in which a configuration applies them, as later ones depend on earlier ones.
        pub static ALL: &[&Setting] = &[$(&$name),*];
    };
}

settings! {
    DEFAULT_EMUL = Console("default-emul", EMULATIONS, "the emulation of screens added later").initially("vt");

    ROTATION = Display("rotation", One(&[Is("0"), Is("90"), Is("180"), Is("270")]), "degrees clockwise")
        .initially("0");
    DISPLAY_MODE = Display("mode", One(&[Word::Mode]), "the mode that the head is in").passing();
    POWER = Display("power", One(&[Is("on"), Is("blank"), Is("off")]), "the video signal")
        .initially("on").passing();
    CMAP = Display("cmap", Palette(255), "the colour map, as INDEX #rrggbb").passing();
    DISPLAY_BORDER = Display("border", One(&[Number(0, 255)]), "the overscan's colour in a VGA mode").passing();
    DISPLAY_POINTER = Display("pointer", Pointer, "the pointer's sprite, and X Y").read_by(Who::Root).passing();
    MIRROR = Display("mirror", Switch, "repeat head 0 while nobody uses the head").passing();
    BACKLIGHT = Display("backlight", LEVELS, "the backlight's level").initially("100");
    BRIGHTNESS = Display("brightness", LEVELS, "the picture's brightness").initially("50");
    CONTRAST = Display("contrast", LEVELS, "the picture's contrast").initially("50");

    HEAD = Screen("head", One(&[Number(0, MAX_HEADS as u32 - 1)]), "the display that shows the screen")
        .initially("0").written_by(Who::Root);
    EMUL = Screen("emul", EMULATIONS, "the terminal emulation").initially("vt");
    ENCODING = Screen("encoding", One(&[Is("utf-8"), Is("8bit")]), "how bytes become characters")
        .initially("utf-8");
    CLUSTERS = Screen("clusters", Switch, "a grapheme cluster takes one cell or two").initially("off");
    MODE = Screen("mode", Grammar::Mode, "the video mode, or default").initially("default");
    FONT = Screen("font", Font, "a font's name or file, auto or next").initially("auto");
    FALLBACK = Screen("fallback", Grammar::Fonts, "fonts or files for what the font lacks, or none").initially("none");
    SCALE = Screen("scale", One(&[Number(1, MAX_SCALE as u32), Is("auto")]), "the font's magnification")
        .initially("auto");
    GEOMETRY = Screen("geometry", SIZES, "columns and rows; auto fills the display").initially("auto");
    SIZE = Screen("size", SIZES, "the columns and rows in use").passing();
    LINES24 = Screen("lines24", Switch, "use 24 rows of 25 or 28").initially("off");
    LABELS = Screen("labels", Switch, "HP function-key labels and status line").initially("off");
    CONTROLS = Screen("controls", Switch, "show control characters, not obey them").initially("off");
    SCREENMAP = Screen("screenmap", ScreenMap, "a screen map's file, or default");
    HISTORY = Screen("history", One(&[Number(0, MAX_HISTORY_LINES as u32), Is("clear")]), "lines of history kept")
        .initially("1000");
    KEEP_CLEARED = Screen("keep-cleared", Switch, "a cleared screen goes to history").initially("off");
    CLIPBOARD = Screen("clipboard", Switch, "programs may set the selection").initially("off").written_by(Who::Root);
    VIEW = Screen("view", One(&[Lines, Is("top")]), "lines scrolled back")
        .initially("0").read_by(Who::Owner).passing();
    PALETTE = Screen("palette", Palette(15), "the 16 named colours, as INDEX #rrggbb").emptied_by("default");
    COLORS = Screen("colors", Style, "default foreground, background, attributes").initially("white black");
    REVERSE_COLORS = Screen("reverse-colors", ColorPair, "the colours of reverse text, or auto").initially("auto");
    BORDER = Screen("border", One(&[Color, Is("auto")]), "the colour around the text").initially("auto");
    CURSOR = Screen("cursor", CURSORS, "the cursor's shape and blinking").initially("block steady");
    META = Screen("meta", One(&[Is("escape"), Is("8bit")]), "what Alt does to a character").initially("escape");
    KEYBOARD = Screen("keyboard", One(&[Is("text"), Is("raw"), Is("event")]), "what keys arrive as")
        .initially("text").passing();
    LOCKS = Screen("locks", AnyOrOne(LOCK_KEYS, &[Is("none")]), "the lock keys that are on").initially("none");
    LEDS = Screen("leds", AnyOrOne(LOCK_KEYS, &[Is("none"), Is("auto")]), "the lights; auto follows the locks")
        .initially("auto");
    LOGIN = Screen("login", One(&[Is("auto"), Is("boot"), Is("switch"), Is("off")]), "when a login is started")
        .initially("auto").written_by(Who::Root);
    AUTOLOGIN = Screen("autologin", One(&[Is("off"), Word::User]), "who is logged in without a prompt, or off")
        .initially("off").written_by(Who::Root);

    LOG_SCREEN = Console("log-screen", One(&[Number(1, MAX_SCREENS as u32), Is("active"), Is("none")]),
        "where the log goes").initially("12");
    LOG_COLORS = Console("log-colors", Style, "the colours and attributes of the log").initially("default default");
    BELL = Console("bell", BELLS, "the bell's kind, pitch and length").initially("audible 800Hz 100ms");
    SAVER = Console("saver", One(&[Is("blank"), Is("powersave"), Is("stars")]), "what an idle display shows")
        .initially("blank");
    BLANK_WAKE = Console("blank-wake", Any(&[Is("keyboard"), Is("mouse"), Is("output"), Is("none")]),
        "what counts as activity").initially("keyboard mouse output");
    BLANK_DELAY = Console("blank-delay", One(&[Time(0)]), "seconds from activity to a picture").initially("0");
    BLANK = Console("blank", One(&[Time(0), Is("off")]), "idle seconds before blanking, or off").initially("off");
    BLANKED = Console("blanked", Switch, "blanked now").initially("off").passing();
    KEYMAP = Console("keymap", Keymap, "a keyboard layout's name or file").initially("us");
    SWITCH_TIMEOUT = Console("switch-timeout", One(&[Time(1)]), "seconds to answer a switch request").initially("5");
    ACTIVE = Console("active", Focus, "the screen with the focus").initially("1");
    SWITCHING = Console("switching", Switch, "whether the focus may move").initially("on");

    KEY = Keyboard("key", Input(In::Keys), "changed keys, as .kbd lines").emptied_by("restore all");
    STRINGS = Keyboard("strings", Input(In::Strings), "function-key strings, as N \"TEXT\"")
        .emptied_by("restore all");
    CHORDS = Keyboard("chords", Input(In::Chords), "the console's keys, as CHORD COMMAND").emptied_by("default");
    REPEAT = Keyboard("repeat", Input(In::Repeat), "DELAY_MS RATE, on or off");
    STICKY = Keyboard("sticky", Switch, "a tap of a modifier counts for the next key").initially("off");

    MOUSE_POINTER = Mouse("pointer", Switch, "show the pointer and select with it").initially("on");
    MOUSE_CHAR = Mouse("char", One(&[Number(0, 31), Number(127, 255), Is("none")]),
        "the glyph given up to a text-mode pointer").initially("none");
    KEYPAD = Mouse("keypad", Input(In::KeypadMouse), "the keypad as a mouse");

    PS2_SET = Ps2("set", One(&[Number(1, 2)]), "the scancode set").initially("1");
    PS2_ABSOLUTE = Ps2("absolute", Switch, "use the hypervisor's absolute pointer");
    PS2_LEDS = Ps2("leds", AnyOrOne(LOCK_KEYS, &[Is("none")]), "the lights as they are now").passing();
    PS2_REPEAT = Ps2("repeat", Input(In::Repeat), "the driver's copy of the keyboard's repeat").passing();
}
