//! Which screens are to have a login, and when.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use daemon::{Refusal, Result};

use crate::screen::{self, Screen};

/// tem's report of each screen's `login` and `autologin`.
pub(crate) const PATH: &str = "/scheme/tem/logins";
const USAGE: &str = "usage: viscons-session logins [SCREEN...] [--switch SCREEN...] [--except SCREEN...], \
    where a SCREEN is a number or a range such as 3-11";

/// When a screen's login starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum When {
    Boot,
    /// Once the screen has the focus.
    Switch,
    Never,
}

/// One screen's settings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Wish {
    pub(crate) screen: Screen,
    /// `None` leaves it to the system's [`Defaults`].
    pub(crate) when: Option<When>,
    /// The user who is logged in without being asked.
    pub(crate) user: Option<String>,
}

pub(crate) fn read() -> Result<Vec<Wish>> {
    Ok(screen::read(PATH)?.lines().filter_map(parse).collect())
}

/// A line `N LOGIN AUTOLOGIN`.
fn parse(line: &str) -> Option<Wish> {
    let mut words = line.split(' ');
    let screen = Screen(words.next()?.parse().ok()?);
    let when = match words.next()? {
        "auto" => None,
        "boot" => Some(When::Boot),
        "switch" => Some(When::Switch),
        _ => Some(When::Never),
    };
    Some(Wish { screen, when, user: words.next().filter(|&user| user != "off").map(String::from) })
}

/// What the system's start-up script asks for.
#[derive(Debug, Default)]
pub(super) struct Defaults {
    /// [`When::Never`] here is a screen that the system has another use for, whatever the settings say.
    screens: Vec<(RangeInclusive<u16>, When)>,
}

impl Defaults {
    pub(super) fn parse(args: &[&str]) -> Result<Self> {
        let (mut screens, mut when) = (Vec::new(), When::Boot);
        for &word in args {
            match word {
                "--switch" => when = When::Switch,
                "--except" => when = When::Never,
                _ => match word.split_once('-').unwrap_or((word, word)) {
                    (first, last)
                        if let (Ok(first @ 1..), Ok(last)) = (first.parse(), last.parse())
                            && first <= last =>
                    {
                        screens.push((first..=last, when));
                    }
                    _ => return Err(Refusal::invalid(USAGE).about(word)),
                },
            }
        }
        Ok(Self { screens })
    }

    pub(super) fn decide(&self, wish: &Wish) -> When {
        let listed =
            |when| self.screens.iter().any(|(range, its)| *its == when && range.contains(&wish.screen.0));
        match [When::Never, When::Boot, When::Switch].into_iter().find(|&when| listed(when)) {
            Some(When::Never) => When::Never,
            // To name a user is to ask for a login.
            default => {
                wish.when.or(default).or(wish.user.as_ref().map(|_| When::Switch)).unwrap_or(When::Never)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_setting_beats_the_default_but_not_an_exception() {
        let defaults = Defaults::parse(&["1", "2", "--switch", "2-11", "--except", "1"]).unwrap();
        for (line, when) in [
            ("1 boot off", When::Never),
            ("2 auto off", When::Boot),
            ("2 off user", When::Never),
            ("11 auto off", When::Switch),
            ("11 boot off", When::Boot),
            ("13 auto off", When::Never),
            ("13 switch off", When::Switch),
            ("13 auto user", When::Switch),
        ] {
            assert_eq!(defaults.decide(&parse(line).unwrap()), when, "{line}");
        }
    }

    #[test]
    fn a_word_that_is_no_screen_is_refused_by_name() {
        for word in ["0", "5-3", "3-", "-J", "--boot", "70000", ""] {
            assert!(
                Defaults::parse(&["1", word])
                    .unwrap_err()
                    .reason()
                    .starts_with(&alloc::format!("{word}: usage"))
            );
        }
    }
}
