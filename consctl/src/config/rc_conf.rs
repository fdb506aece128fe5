//! The console's variables in a BSD `rc.conf`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::reader::Reader;
use super::shell::{self, Variables};
use crate::error::{Context, Result, bail};
use crate::format::font::Options;
use crate::plan::Plan;
use crate::{bsd_words, kbdcontrol, syntax, vidcontrol};

/// In the order in which they are applied.
#[rustfmt::skip]
pub(super) const VARIABLES: &[&str] = &[
    "font8x8", "font8x14", "font8x16", "keyboard", "keymap", "keyrate", "keybell", "keychange", "cursor", "scrnmap",
    "blanktime", "saver", "moused_enable", "moused_flags", "wsmoused", "mousechar_start", "allscreens_flags",
    "allscreens_kbdflags", "wscons",
];

pub(super) fn read(reader: &mut Reader, variables: &mut Variables) {
    read_fonts(reader, variables);
    for name in VARIABLES {
        let Some(variable) = variables.take(name) else { continue };
        let is_switch = ["moused_enable", "wsmoused"].contains(name);
        if is_switch || !variable.value.eq_ignore_ascii_case("no") {
            variable.plan(reader, |plan, value| apply(plan, name, value));
        } else if *name == "keymap" && variable.value == "no" {
            reader
                .note(variable.line, "keymap: 'no' leaves the layout alone, as on BSD; Norwegian is no.kbd");
        }
    }
}

fn read_fonts(reader: &mut Reader, variables: &mut Variables) {
    let mut fonts = Vec::new();
    let mut last = None;
    for size in ["8x8", "8x14", "8x16"] {
        let variable = variables.take(&format!("font{size}"));
        let Some(variable) = variable.filter(|variable| !variable.value.eq_ignore_ascii_case("no")) else {
            continue;
        };
        let loaded_before = fonts.len();
        variable.plan(reader, |plan, file| {
            let options = Options { size: Some(size.parse()?), ..Options::default() };
            fonts.push(plan.load_font_file(file, None, &options).within(file)?);
            Ok(())
        });
        if fonts.len() > loaded_before {
            last = Some(variable);
        }
    }
    if let Some(variable) = last {
        variable.plan(reader, |plan, _| {
            plan.all_screens()
                .into_iter()
                .try_for_each(|screen| vidcontrol::use_font(plan, screen, None, &fonts))
        });
    }
}

fn apply(plan: &mut Plan, name: &str, value: &str) -> Result<()> {
    match name {
        "keyboard" => bail!("all keyboards are merged; none can be chosen"),
        "keymap" => plan.set_named("keymap", value),
        "keyrate" => bsd_words::key_rate(value).and_then(|_| plan.set_named("keyboard.repeat", value)),
        "keybell" => bsd_words::bell(value).and_then(|_| plan.set_named("bell", value)),
        "keychange" => plan.set_named("keyboard.strings", &function_keys(value)?),
        "cursor" => plan.set_on_all_screens("cursor", bsd_words::cursor(value)?),
        "scrnmap" => plan.set_on_all_screens("screenmap", value),
        "blanktime" => plan.set_named("blank", value),
        "saver" => plan.set_named("saver", value),
        "moused_enable" | "wsmoused" => plan.set_named("mouse.pointer", value),
        "moused_flags" => bail!("there is no moused to take flags"),
        "mousechar_start" => plan.set_named("mouse.char", value),
        "allscreens_flags" => with_flags(plan, value, |plan, arguments| {
            let line = vidcontrol::CommandLine::parse(arguments, &[])?;
            refuse_printing(!line.outputs()?.is_empty())?;
            line.plan(plan, &plan.all_screens())
        }),
        "allscreens_kbdflags" => with_flags(plan, value, |plan, arguments| {
            let line = kbdcontrol::CommandLine::parse(arguments)?;
            refuse_printing(line.prints())?;
            line.plan(plan)
        }),
        // NetBSD's switch for wscons.conf.
        _ => {
            plan.note("the settings that this turns on are in wscons.conf; apply that file too");
            Ok(())
        }
    }
}

fn refuse_printing(prints: bool) -> Result<()> {
    if prints {
        bail!("flags that print something have no place here");
    }
    Ok(())
}

/// A command line's changes name only their flag, so this puts the file's line in front.
fn with_flags(plan: &mut Plan, flags: &str, request: fn(&mut Plan, &[&str]) -> Result<()>) -> Result<()> {
    let subject = plan.subject.clone();
    let first = plan.changes.len();
    request(plan, &flags.split_whitespace().collect::<Vec<_>>())?;
    for change in &mut plan.changes[first..] {
        change.subject = format!("{subject}: {}", change.subject);
    }
    Ok(())
}

/// Pairs of a function key's number and its text.
fn function_keys(value: &str) -> Result<String> {
    let line = |pair: &[String]| match pair {
        [key, text] => Ok(format!("{key} \"{}\"\n", syntax::quote(text))),
        _ => bail!("give pairs of a function key's number and its text"),
    };
    shell::words(value)?.chunks(2).map(line).collect()
}
