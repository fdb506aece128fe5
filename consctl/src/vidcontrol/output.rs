//! What vidcontrol's flags print.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use tem_settings::COLORS;

use crate::console::{Console, console_file, head_file, screen_file};
use crate::error::{Context, Quoted, Result, bail};
use crate::format::json::Json;
use crate::listing::{Listing, report_json, report_text};
use crate::mode;

pub(crate) enum Output {
    Active,
    Adapter,
    Colors,
    Dump,
    Modes,
    ScreenMap { hexadecimal: bool },
    Text { history: bool },
}

impl Output {
    /// What `-i` shows.
    pub(super) fn about(topic: &str) -> Result<Self> {
        match topic.to_ascii_lowercase().as_str() {
            "active" => Ok(Self::Active),
            "adapter" => Ok(Self::Adapter),
            "mode" => Ok(Self::Modes),
            _ => bail!("{} is not valid; choose adapter, mode or active", Quoted(topic)),
        }
    }

    pub(crate) fn render(&self, console: &mut Console, screen: u32, json: bool) -> Result<Vec<u8>> {
        let either = |text: String, value: Json| if json { format!("{value}\n") } else { text };
        let text = match *self {
            Self::Dump if json => bail!("-p writes a binary dump; for JSON use -P"),
            Self::Dump => return console.bytes(&screen_file(screen, "dump")).within("-p"),
            Self::Active => {
                let active = console.value(&console_file("active"))?;
                either(format!("{active}\n"), Json::scalar(&active))
            }
            Self::Adapter => {
                let head = console.head_of(screen);
                let report = console.adapter(head).within("-i adapter")?;
                either(format!("fb{head}:\n{}", report_text(&report, "    ")), report_json(&report))
            }
            Self::Colors => either(color_chart(), Json::List(COLORS.map(Json::text).into())),
            Self::Modes => modes(console, screen).within("-i mode")?.render(json),
            Self::ScreenMap { hexadecimal } => {
                let map = console.bytes(&screen_file(screen, "screenmap")).within("-d")?;
                let numbers = map.iter().map(|&glyph| Json::Number(glyph.into())).collect();
                either(map_table(&map, hexadecimal), Json::List(numbers))
            }
            Self::Text { history } => {
                let files = if history { &["scrollback", "text"][..] } else { &["text"] };
                let parts = files.iter().map(|file| console.text(&screen_file(screen, file)));
                let text: String = parts.collect::<Result<_>>().within("-P")?;
                if json { format!("{}\n", Json::List(text.lines().map(Json::text).collect())) } else { text }
            }
        };
        Ok(text.into_bytes())
    }
}

pub(crate) fn modes(console: &mut Console, screen: u32) -> Result<Listing> {
    let head = console.head_of(screen);
    let mut listing = Listing::new(&["number", "type", "name"]);
    for (index, name) in console.names(&head_file(head, "modes"))?.iter().enumerate() {
        let kind = if mode::is_text(name) { "T" } else { "G" };
        listing.push([mode::number_of(name, index).to_string(), kind.into(), name.clone()]);
    }
    Ok(listing)
}

fn map_table(map: &[u8], hexadecimal: bool) -> String {
    let entry = |glyph: &u8| if hexadecimal { format!(" {glyph:02x}") } else { format!(" {glyph:03}") };
    map.chunks(16).flat_map(|row| row.iter().map(entry).chain(["\n".into()])).collect()
}

/// A sample of each colour beside its name.
fn color_chart() -> String {
    // A PC counts blue, green, red; SGR counts red, green, blue.
    const SGR: [usize; 8] = [0, 4, 2, 6, 1, 5, 3, 7];
    let row = |(dark, sgr): (usize, &usize)| {
        let (name, bright) = (COLORS[dark], COLORS[dark + 8]);
        format!("\x1b[4{sgr}m    \x1b[m {name:<12}\x1b[10{sgr}m    \x1b[m {bright}\n")
    };
    SGR.iter().enumerate().map(row).collect()
}
