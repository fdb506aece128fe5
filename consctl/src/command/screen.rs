//! `screen` and `shot`.

use alloc::format;
use alloc::vec::Vec;

use super::arguments::Arguments;
use super::change::change;
use super::state;
use crate::console::{Console, console_file, head_file, screen_file};
use crate::error::{Context, Result, bail, error};
use crate::format::png;
use crate::listing::{report_json, report_text};
use crate::plan::Plan;
use crate::settings::{self, MAX_SCREEN};
use crate::system::Stream;
use crate::transaction::{Undo, Write};

pub(super) fn run(console: &mut Console, arguments: Arguments) -> Result<()> {
    let subject = arguments.subject();
    arguments.allow(match arguments.words.first() {
        Some(&"add") => &["mode", "emul"],
        Some(&"delete") => &["force", "quiet"],
        _ => &[],
    })?;
    match arguments.words[..] {
        [] | ["list"] => {
            state::screens(console).and_then(|screens| console.print(screens.render(arguments.json)))
        }
        ["show"] => show(console, None, arguments.json).within(subject),
        ["show", screen] => show(console, Some(screen), arguments.json).within(subject),
        ["add"] => {
            let screen = change(console, subject, |plan| add(plan, first_free(plan)?, &arguments))?;
            console.print(format!("{screen}\n"))
        }
        ["add", screen] => {
            change(console, subject, |plan| add(plan, Plan::screen_number(screen)?, &arguments).map(drop))
        }
        ["delete", screen] => {
            let flags: Vec<&str> = arguments.options.iter().map(|(flag, _)| *flag).collect();
            change(console, subject, |plan| plan.delete_screen(Plan::screen_number(screen)?, &flags))
        }
        ["focus", screen] => change(console, subject, |plan| plan.set_named("active", screen)),
        ["search", ref text @ ..] if !text.is_empty() => change(console, subject, |plan| {
            let path = screen_file(plan.console.screen()?, "search");
            plan.push(Write::set(path, text.join(" ")), Undo::Impossible);
            Ok(())
        }),
        _ => Err(arguments.usage()),
    }
}

fn show(console: &mut Console, screen: Option<&str>, json: bool) -> Result<()> {
    let screen = match screen {
        Some(word) => Plan::new(console).existing(Plan::screen_number(word)?)?,
        None => console.screen()?,
    };
    let status = console.report(&screen_file(screen, "status"))?;
    console.print(if json { format!("{}\n", report_json(&status)) } else { report_text(&status, "") })
}

fn first_free(plan: &Plan) -> Result<u32> {
    let screens = plan.screens();
    match (1..=MAX_SCREEN).find(|screen| !screens.contains(screen)) {
        Some(screen) => Ok(screen),
        None => bail!("all {MAX_SCREEN} screens exist"),
    }
}

fn add(plan: &mut Plan, screen: u32, arguments: &Arguments) -> Result<u32> {
    plan.add_screen(screen)?;
    for (name, value) in &arguments.options {
        plan.set(settings::find(name)?, screen, value).within(format_args!("--{name}"))?;
    }
    Ok(screen)
}

fn picture(console: &mut Console, screen: u32) -> Result<Vec<u8>> {
    let head = console.head_of(screen);
    let active = console.value(&console_file("active"))?.parse().ok();
    // A head that does not have the focus goes on showing a screen of its own.
    if active != Some(screen) && active.is_none_or(|active| console.head_of(active) == head) {
        bail!("screen {screen} is hidden and has no pixels; switch to it, or print its text with -P");
    }
    console.bytes(&head_file(head, "image"))
}

pub(super) fn shot(console: &mut Console, arguments: Arguments) -> Result<()> {
    let file = match arguments.words[..] {
        [] | ["-"] => None,
        [file] => Some(file),
        _ => return Err(arguments.usage()),
    };
    if arguments.json {
        bail!("shot: a picture has no JSON form; 'consctl watch --count 1 --json' gives the cells");
    } else if file.is_none() && console.screen_behind(Stream::Output).is_some() {
        bail!("shot: a PNG file would garble this screen; name a file or redirect the output");
    }
    let screen = console.screen()?;
    let png = picture(console, screen).and_then(|ppm| png::from_ppm(&ppm)).within("shot")?;
    match file {
        Some(file) => console.system.store(file, &png).map_err(|failure| {
            error!(
                "shot {file}: {}; with no file to write to, take the picture from standard output",
                failure.reason
            )
        }),
        None => console.print(png),
    }
}
