//! What to offer in place of a word that is not known.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use crate::console::choices;

/// A list of so many choices is as quickly read as a suggestion.
const SHORT_LIST: usize = 8;
/// A longer list would swamp the message.
const LONG_LIST: usize = 20;
const MAX_SUGGESTIONS: usize = 3;
/// Nothing longer is a slip of the hand, and comparing it would take long.
const MAX_TYPED_BYTES: usize = 80;

/// The end of a message about `typed`: the nearest of `names`, or else a list of them.
pub(crate) fn choose(typed: &str, names: impl IntoIterator<Item = impl Display>) -> String {
    let names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    match nearest(typed, &names) {
        Some(nearest) if names.len() > SHORT_LIST => format!("did you mean {nearest}?"),
        _ if names.len() <= LONG_LIST => format!("choose {}", choices(names)),
        _ => format!(
            "there are {} to choose from, such as {}",
            names.len(),
            choices(&names[..MAX_SUGGESTIONS])
        ),
    }
}

/// The names that `typed` comes closest to, as `a or b`, if it comes close to any.
pub(crate) fn nearest(typed: &str, names: impl IntoIterator<Item = impl Display>) -> Option<String> {
    let typed = typed.to_ascii_lowercase();
    let scored = |name: String| Some((remoteness(&typed, &name.to_ascii_lowercase())?, name));
    let near: Vec<(usize, String)> = names.into_iter().filter_map(|name| scored(name.to_string())).collect();
    let best = near.iter().map(|(score, _)| *score).min()?;
    let nearest = near.iter().filter(|(score, _)| *score == best).map(|(_, name)| name);
    Some(choices(nearest.take(MAX_SUGGESTIONS)))
}

/// Lower is nearer. A name is also matched by its last part, as `keyboard.repeat` is by `repeat`.
fn remoteness(typed: &str, name: &str) -> Option<usize> {
    if typed.len() > MAX_TYPED_BYTES {
        return None;
    }
    let last_part = name.rsplit('.').next().unwrap_or(name);
    let slips = edits(typed, name).min(edits(typed, last_part));
    let allowed = (typed.len() / 4).clamp(1, 3);
    let is_part = typed.len() >= 3 && (name.contains(typed) || name.len() >= 4 && typed.contains(name));
    match slips <= allowed {
        true => Some(slips),
        false => is_part.then_some(allowed + 1),
    }
}

/// How many bytes must be added, dropped, changed or swapped with a neighbour to make `to` of `from`.
pub(crate) fn edits(from: &str, to: &str) -> usize {
    let (from, to) = (from.as_bytes(), to.as_bytes());
    let mut two_back: Vec<usize> = Vec::new();
    let mut above: Vec<usize> = (0..=to.len()).collect();
    for (i, byte) in from.iter().enumerate() {
        let mut row = Vec::from([i + 1]);
        for (j, other) in to.iter().enumerate() {
            let changed = above[j] + usize::from(byte != other);
            let mut least = changed.min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && *byte == to[j - 1] && from[i - 1] == *other {
                least = least.min(two_back[j - 1] + 1);
            }
            row.push(least);
        }
        two_back = core::mem::replace(&mut above, row);
    }
    above[to.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_slip_counts_once() {
        assert_eq!(
            ["saver", "savor", "svaer", "save", "savers", ""].map(|to| edits("saver", to)),
            [0, 1, 1, 1, 1, 5]
        );
    }

    #[test]
    fn a_long_list_gives_way_to_the_nearest_name() {
        let names = || (0..30).map(|n| format!("name{n}")).chain(["keyboard.repeat".into()]);
        assert_eq!(choose("Repeat", names()), "did you mean keyboard.repeat?");
        assert_eq!(choose("xyzzy", names()), "there are 31 to choose from, such as name0, name1 or name2");
        assert_eq!(choose("of", ["on", "off"]), "choose on or off");
    }
}
