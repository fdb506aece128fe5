//! The words that `rc.conf`, kbdcontrol and vidcontrol have for our settings' values.

use alloc::format;
use alloc::string::String;

use crate::error::{Quoted, Result, bail, error};
use crate::syntax;

/// FreeBSD's savers that draw something. Ours that does stands in for them.
const DRAWING_SAVERS: [&str; 9] =
    ["beastie", "daemon", "dragon", "fire", "logo", "plasma", "rain", "snake", "warp"];

/// A value in the console's own words.
pub(crate) struct Translation {
    pub value: String,
    /// How it falls short of what was asked for.
    pub note: Option<String>,
}

impl Translation {
    fn exact(value: impl Into<String>) -> Self {
        Self { value: value.into(), note: None }
    }
}

/// What a BSD word means for the setting called `name`. `None` if it is no such word.
pub(crate) fn translate(name: &str, value: &str) -> Option<Translation> {
    match name {
        "keyboard.repeat" => key_rate(value).ok(),
        "bell" => bell(value).ok(),
        "saver" => saver(value),
        // Our own `blink` keeps the shape.
        "cursor" if !value.eq_ignore_ascii_case("blink") => cursor(value).ok().map(Translation::exact),
        _ => None,
    }
}

fn dotted_pair(value: &str) -> Option<(u32, u32)> {
    let (first, second) = value.split_once('.')?;
    syntax::number(first).zip(syntax::number(second))
}

pub(crate) fn key_rate(value: &str) -> Result<Translation> {
    let (delay, interval) = match value.to_ascii_lowercase().as_str() {
        "slow" => (1000, 500),
        "normal" => (500, 126),
        "fast" => (250, 34),
        other => dotted_pair(other).ok_or_else(|| {
            error!("{} is not valid; choose slow, normal, fast or DELAY.INTERVAL in ms", Quoted(value))
        })?,
    };
    Ok(repeat(delay, interval))
}

/// BSD gives the milliseconds between repeats, where we take their number a second.
pub(crate) fn repeat(delay: u32, interval: u32) -> Translation {
    let tenths = (10_000 / interval.max(1)).clamp(20, 300);
    let nearest_delay = delay.clamp(250, 1000);
    let rate = format!("{}.{}", tenths / 10, tenths % 10);
    let is_possible = delay == nearest_delay && (33..=504).contains(&interval);
    let note = format!(
        "the nearest that a keyboard offers is a delay of {nearest_delay} ms and {rate} repeats a second"
    );
    Translation { value: format!("{nearest_delay} {rate}"), note: (!is_possible).then_some(note) }
}

pub(crate) fn bell(value: &str) -> Result<Translation> {
    let lower = value.to_ascii_lowercase();
    let kind = lower.strip_prefix("quiet.").unwrap_or(&lower);
    let (length, pitch) = match (kind, dotted_pair(kind)) {
        ("visual", _) => return Ok(Translation::exact("visible")),
        ("off", _) | (_, Some((0, _) | (_, 0))) => return Ok(Translation::exact("off")),
        ("normal", _) => (50, 800),
        (_, Some(sound)) => sound,
        _ => bail!("{} is not valid; choose normal, visual, off or MILLISECONDS.HERTZ", Quoted(value)),
    };
    let note = (kind != lower).then(|| "the bell of a hidden screen sounds too".into());
    Ok(Translation { value: format!("audible {pitch}Hz {length}ms"), note })
}

fn saver(value: &str) -> Option<Translation> {
    let lower = value.to_ascii_lowercase();
    let name = lower.strip_suffix("_saver").unwrap_or(&lower);
    let substitute = match name {
        "star" => return Some(Translation::exact("stars")),
        "green" | "apm" => return Some(Translation::exact("powersave")),
        "blank" => return Some(Translation::exact("blank")),
        "fade" => "blank",
        _ if DRAWING_SAVERS.contains(&name) => "stars",
        _ => return None,
    };
    let note = format!("there is no saver {}; '{substitute}' takes its place", Quoted(name));
    Some(Translation { value: substitute.into(), note: Some(note) })
}

/// The value of `cursor` for one of vidcontrol's appearances.
pub(crate) fn cursor(appearance: &str) -> Result<&'static str> {
    match appearance.to_ascii_lowercase().as_str() {
        "normal" => Ok("inverse steady"),
        "blink" => Ok("inverse blink"),
        "destructive" => Ok("underline blink"),
        _ => bail!("{} is not valid; choose normal, blink or destructive", Quoted(appearance)),
    }
}
