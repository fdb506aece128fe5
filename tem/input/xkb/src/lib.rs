//! libxkbcommon and X11's files, for the oracle and for the program that remakes the tables.

use std::fs;

use xkbcommon::xkb::{self, Keycode, Keysym, compose};

pub const XKB: &str = "/usr/share/X11/xkb";
const COMPOSE: &str = "/usr/share/X11/locale/en_US.UTF-8/Compose";

pub const SHIFT: u32 = 1;
pub const CAPS: u32 = 2;
pub const NUM: u32 = 16;
pub const LEVEL5: u32 = 32;
pub const LEVEL3: u32 = 128;

/// The keys past F12, by their numbers here and in Linux.
#[rustfmt::skip]
const LATER_KEYS: [(u8, u32); 27] = [
    (89, 96), (90, 97), (91, 98), (92, 99), (93, 100), (94, 102), (95, 103), (96, 104), (97, 105), (98, 106),
    (99, 107), (100, 108), (101, 109), (102, 110), (103, 111), (104, 119), (105, 125), (106, 126), (107, 127),
    (0x70, 93), (0x71, 123), (0x72, 122), (0x73, 89), (0x79, 92), (0x7b, 94), (0x7d, 124), (0x7e, 121),
];

/// Every key that a keymap can define, by its number here and in XKB.
pub fn keys() -> impl Iterator<Item = (u8, Keycode)> {
    let earlier = (1..=83).chain(86..=88).map(|key| (key, u32::from(key)));
    earlier.chain(LATER_KEYS).map(|(key, linux)| (key, Keycode::new(linux + 8)))
}

fn context() -> xkb::Context {
    let mut context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES | xkb::CONTEXT_NO_ENVIRONMENT_NAMES);
    context.set_log_level(xkb::LogLevel::Critical);
    assert!(context.include_path_append(XKB.as_ref()), "{XKB} is in the package xkb-data");
    context
}

/// `layouts` is a list such as `us,de(neo)`.
pub fn compile(layouts: &str, options: &str) -> Option<xkb::Keymap> {
    xkb::Keymap::new_from_names(&context(), "evdev", "pc105", layouts, "", Some(options.into()), 0)
}

/// The name and description of each layout and variant in the registry, extras included.
pub fn registry() -> Vec<(String, String)> {
    let mut entries = Vec::new();
    for file in ["evdev.xml", "evdev.extras.xml"] {
        let xml =
            fs::read_to_string(format!("{XKB}/rules/{file}")).expect("the package xkb-data is installed");
        let layouts = xml.split("</layoutList>").next().unwrap_or_default();
        for layout in layouts.split("<layout>").skip(1) {
            let mut items =
                layout.split("<configItem").skip(1).map(|item| (tag(item, "name"), tag(item, "description")));
            let (name, description) = items.next().expect("a layout has a name");
            entries.push((name.clone(), description));
            entries.extend(items.map(|(variant, description)| (format!("{name}({variant})"), description)));
        }
    }
    entries.sort_by_key(|entry| entry.0.to_ascii_lowercase());
    entries.dedup_by_key(|entry| entry.0.clone());
    // That one is for a file of the user's own.
    entries.retain(|entry| entry.0 != "custom");
    entries
}

fn tag(item: &str, name: &str) -> String {
    let text = item.split(&format!("<{name}>")).nth(1).and_then(|rest| rest.split('<').next());
    text.unwrap_or_default().replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

pub fn character(keysym: Keysym) -> Option<char> {
    char::from_u32(xkb::keysym_to_utf32(keysym)).filter(|&c| c != '\0')
}

/// libxkbcommon 1.5 gives the capitals of `ÿ`, `µ` and `ß` as code points where keysyms belong, and then no text.
pub fn bare_capital(keysym: Keysym) -> Option<char> {
    char::from_u32(keysym.raw()).filter(|c| matches!(c, 'Ÿ' | '\u{39c}' | 'ẞ'))
}

/// X11's Compose table.
pub struct Compose {
    text: String,
    state: compose::State,
}

impl Compose {
    pub fn load() -> Self {
        let text = fs::read_to_string(COMPOSE).expect("the package libx11-data is installed");
        let table = compose::Table::new_from_buffer(&context(), &text, "C", compose::FORMAT_TEXT_V1, 0);
        Self { state: compose::State::new(&table.expect("libxkbcommon reads the table"), 0), text }
    }

    /// What libxkbcommon makes of a whole sequence.
    pub fn result(&mut self, sequence: &[Keysym]) -> Option<String> {
        self.state.reset();
        sequence.iter().for_each(|&keysym| _ = self.state.feed(keysym));
        self.state.utf8().filter(|_| self.state.status() == compose::Status::Composed)
    }

    /// Each sequence that starts with a dead key or Compose, and its result.
    pub fn sequences(&mut self) -> Vec<(Vec<Keysym>, String)> {
        let keysyms = |line: &str| -> Vec<Keysym> {
            let names = line.split(':').next().unwrap_or_default().split(['<', '>']).skip(1).step_by(2);
            names.map(|name| xkb::keysym_from_name(name, 0)).collect()
        };
        let lines =
            self.text.lines().filter(|line| line.starts_with("<dead_") || line.starts_with("<Multi_key>"));
        let sequences: Vec<_> = lines.map(keysyms).collect();
        sequences.into_iter().filter_map(|keys| self.result(&keys).map(|text| (keys, text))).collect()
    }
}
