//! The built-in layouts under the names that other systems use, and the nearest to a name that is none.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use tem_input::Keymap;

use crate::error::{Error, Quoted, Result, error};
use crate::format::encoding::Encoding;
use crate::suggest;

const NAMES: &str = include_str!("names.txt");
const EXTENSIONS: [&str; 4] = [".gz", ".kbd", ".kmap", ".map"];
/// Character sets in kbd's names that [`Encoding`] has no use for.
const OTHER_SETS: [&str; 4] = ["utf", "utf8", "utf-8", "lat2"];
const SEPARATORS: [char; 3] = ['.', '-', '_'];

/// Each layout, with one of its other names.
fn other_names() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = NAMES.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(' '));
    lines.flat_map(|(layout, names)| names.split(' ').map(move |name| (layout, name)))
}

fn stem(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    EXTENSIONS.iter().fold(name.as_str(), |name, end| name.strip_suffix(end).unwrap_or(name)).into()
}

/// The words of a name but for its character set, which may be two of them, as `koi8-r` is.
fn words_of(stem: &str) -> Vec<&str> {
    let is_set = |words: &[&str]| {
        let text = words.join("-");
        text.parse::<Encoding>().is_ok() || OTHER_SETS.contains(&text.as_str())
    };
    let mut words: Vec<&str> = stem.split(SEPARATORS).collect();
    let spans = (1..words.len()).flat_map(|start| [start..start + 2, start..start + 1]);
    if let Some(span) = spans.into_iter().find(|span| words.get(span.clone()).is_some_and(is_set)) {
        words.drain(span);
    }
    words
}

/// The built-in layout for a file's name in FreeBSD or kbd. Every word of the name must be accounted for.
pub(super) fn like(name: &str) -> Option<String> {
    let stem = stem(name);
    let named = |words: &[&str]| {
        let dotted = words.join(".");
        let listed = other_names().find(|entry| entry.1 == dotted).map(|entry| entry.0);
        listed.or_else(|| {
            let is_same = |layout: &str| {
                let parts = layout.split(['(', ')', '-', '_']).filter(|part| !part.is_empty());
                parts.map(str::to_ascii_lowercase).eq(words.iter().copied())
            };
            Keymap::layouts().map(|entry| entry.0).find(|layout| is_same(layout))
        })
    };
    named(&stem.split(SEPARATORS).collect::<Vec<_>>()).or_else(|| named(&words_of(&stem))).map(String::from)
}

/// Whether `name` is `layout` with at most an extension.
pub(super) fn is_same(name: &str, layout: &str) -> bool {
    stem(name).eq_ignore_ascii_case(layout)
}

/// Checks a list of XKB's layouts and options, and gives it with commas.
pub(super) fn list(text: &str) -> Result<String> {
    let items: Vec<&str> = text.split([',', ' ']).filter(|item| !item.is_empty()).collect();
    for &item in &items {
        if !item.contains(':') {
            Keymap::named(item)
                .map_err(|_| error!("there is no layout {}; {}", Quoted(item), advice(item, &[])))?;
        } else if let Err(reason) = Keymap::check_option(item) {
            return Err(match suggest::nearest(item, Keymap::options()) {
                Some(nearest) => error!("there is no option {}; did you mean {nearest}?", Quoted(item)),
                None => Error::new(reason),
            });
        }
    }
    let list = items.join(",");
    Keymap::named(&list).map_err(Error::new)?;
    Ok(list)
}

pub(super) fn advice(name: &str, loaded: &[String]) -> String {
    let stem = stem(name);
    let names = || Keymap::layouts().map(|entry| entry.0);
    let first = stem.split(['(', '.', '-', '_']).next().unwrap_or_default();
    let nearest = match like(first).filter(|layout| first != stem && !layout.contains('(')) {
        // The layout is known, so the slip is in the variant.
        Some(layout) => {
            let variants =
                names().filter_map(|name| name.strip_prefix(&layout)?.strip_prefix('(')?.strip_suffix(')'));
            let typed = stem[first.len() + 1..].trim_end_matches(')');
            let Some(nearest) = suggest::nearest(typed, variants) else {
                return format!("'consctl keymap list {layout}' shows the variants of {layout}");
            };
            let whole = nearest.split([',', ' ']).find(|word| !word.is_empty()).unwrap_or_default();
            Some(format!("{layout}({whole})"))
        }
        None => {
            let described = Keymap::layouts().find(|entry| entry.1.eq_ignore_ascii_case(name));
            let others = other_names().map(|entry| entry.1).filter(|name| !name.contains('.'));
            let known = loaded.iter().map(String::as_str).chain(names().filter(|name| !name.contains('(')));
            let mut candidates: Vec<&str> = known.chain(others).collect();
            candidates.sort_unstable();
            candidates.dedup();
            described.map(|entry| entry.0.to_string()).or_else(|| suggest::nearest(&stem, candidates))
        }
    };
    nearest.map_or_else(
        || "'consctl keymap list' shows the layouts".into(),
        |name| format!("did you mean {name}?"),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_other_name_gives_a_layout_that_exists() {
        for (layout, name) in other_names() {
            assert_eq!(like(name).as_deref(), Some(layout));
        }
        for line in NAMES.lines().filter(|line| !line.starts_with('#')) {
            assert!(Keymap::named(line.split(' ').next().unwrap()).is_ok(), "{line}");
        }
    }
}
