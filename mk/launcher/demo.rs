//! What `viscons boot` does when there is nowhere to show the console: it types at it, and says what it saw.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use anyhow::{Result, bail};
use serde_json::json;

use crate::guest::Guest;
use crate::machine::Stop;
use crate::options::Options;

/// Where the picture goes unless `--screenshot` says otherwise.
pub(crate) const SCREENSHOT: &str = "viscons.png";

const TYPED: [&str; 3] = ["ps", "cat /scheme/tem/1/size", "cat /scheme/initfs/etc/sampler"];

pub(crate) fn run(guest: &mut Guest) -> Result<u8> {
    for line in TYPED {
        for key in line.chars().chain(['\n']) {
            let code = match key {
                ' ' => "spc".into(),
                '/' => "slash".into(),
                '\n' => "ret".into(),
                _ => key.to_string(),
            };
            let before = text(guest)?;
            guest.machine.monitor(
                "send-key",
                json!({ "keys": [{ "type": "qcode", "data": code }], "hold-time": 1 }),
            )?;
            // A space leaves no trace in the text until the next character follows it.
            wait_for(guest, |now| key == ' ' || (now != before && (key != '\n' || now.ends_with("\n#"))))?;
        }
    }
    writeln!(io::stdout(), "{}\n", text(guest)?)?;
    Ok(0)
}

pub(crate) fn explain(options: &Options) -> Result<u8> {
    let picture = options.screenshot.as_deref().unwrap_or(Path::new(SCREENSHOT)).display();
    writeln!(
        io::stdout(),
        "There is no display and no terminal, so that was a demonstration: keys were typed at"
    )?;
    writeln!(io::stdout(), "screen 1, whose text is above. Its pixels are in {picture}.")?;
    Ok(0)
}

fn text(guest: &mut Guest) -> Result<String> {
    Ok(String::from_utf8_lossy(&guest.output("cat /scheme/tem/1/text")?).trim_end().to_owned())
}

fn wait_for(guest: &mut Guest, shown: impl Fn(&str) -> bool) -> Result<()> {
    let started = Instant::now();
    while !shown(&text(guest)?) {
        if let Some(limit) = guest.timeout.filter(|&limit| started.elapsed() > limit) {
            bail!(Stop::Hung(limit));
        }
    }
    Ok(())
}

/// A page of colours, attributes and scripts: the guest's `/scheme/initfs/etc/sampler`.
pub(crate) fn sampler() -> String {
    let swatch = |colour: String| format!("\x1b[48;{colour}m \x1b[m");
    let basic: String = (0..64).map(|cell| swatch(format!("5;{}", cell / 4))).collect();
    let cube: String = (0..64).map(|cell| swatch(format!("5;{}", 16 + cell * 215 / 63))).collect();
    let ramp: String = (0..64).map(|cell| swatch(format!("2;{};96;{}", cell * 4, 255 - cell * 4))).collect();
    let attributes =
        [(1, "bold"), (2, "faint"), (3, "italic"), (4, "underline"), (7, "reverse"), (9, "strike")]
            .map(|(code, name)| format!("\x1b[{code}m{name}\x1b[m"))
            .join(" ");
    format!(
        "16 colours   {basic}\n\
         256 colours  {cube}\n\
         24-bit       {ramp}\n\
         attributes   {attributes}\n\
         scripts      déjà vu, Καλημέρα, Привет, 漢字, 한글\n\
         lines        ┌─┬─┐ ╔═╦═╗ ▁▂▃▄▅▆▇█ ░▒▓ ⣀⣤⣶⣿\n\
         \x20            └─┴─┘ ╚═╩═╝\n"
    )
}
