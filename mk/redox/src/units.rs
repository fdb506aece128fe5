//! The init units and other system files that put our daemons in place of the stock ones.

use std::collections::BTreeSet;
use std::str::FromStr;

use anyhow::{Error, bail};

/// The console's unit where only fbcond is replaced.
const ON_STOCK_DRIVERS: &str = include_str!("../units/00_fbcond.service");
/// Starts the log relay and applies the configuration.
const SERVICES: &str = include_str!("../units/01_viscons");
/// No architecture meets the condition, so this hides a stock unit and starts nothing.
pub(crate) const MASK: &str = r#"[unit]
description = "Replaced by viscons"
condition_architecture = []

[service]
cmd = "true"
type = "oneshot"
"#;

/// Takes the place of the stock boot log, which dies with vesad and then leaves logd unable to reach any sink.
const EARLY_LOG: &str = r#"[unit]
description = "Log screen"
requires_weak = ["20_vesad.service"]

[service]
cmd = "/scheme/initfs/lib/viscons/viscons-session"
args = ["keep", "log"]
type = "oneshot_async"
"#;

const SESSION: &str = "/usr/lib/viscons/viscons-session";
const USER_SCHEMES: &str = "\n  \"tem\", \"fbcon\", \"visual\", # viscons\n";

/// Which stock daemons give way to ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Replace {
    pub fbcond: bool,
    pub vesad: bool,
    pub ps2d: bool,
}

impl FromStr for Replace {
    type Err = Error;

    /// `all`, or names with commas between them.
    fn from_str(list: &str) -> Result<Self, Error> {
        let mut replace = Self { fbcond: false, vesad: false, ps2d: false };
        for name in list.split(',') {
            match name {
                "all" => replace = Self::ALL,
                "fbcond" => replace.fbcond = true,
                "vesad" => replace.vesad = true,
                "ps2d" => replace.ps2d = true,
                _ => bail!("{name:?} is not one of fbcond, vesad, ps2d and all"),
            }
        }
        Ok(replace)
    }
}

impl Replace {
    /// The whole stack.
    pub const ALL: Self = Self { fbcond: true, vesad: true, ps2d: true };

    /// Our daemons that are to run. tem always draws through our vesad, if need be on top of the stock driver.
    pub(crate) fn daemons(self) -> Vec<&'static str> {
        let all = [
            ("drmd", self.vesad),
            ("vesad", self.vesad || self.fbcond),
            ("ps2d", self.ps2d),
            ("tem", self.fbcond),
        ];
        all.into_iter().filter_map(|(name, wanted)| wanted.then_some(name)).collect()
    }

    /// Whether the log relay starts from the initfs.
    pub(crate) fn has_early_log(self) -> bool {
        self.vesad && self.fbcond
    }

    /// The unit that hides fbcond's. Where the console starts from the initfs, it acts only if that has not happened.
    pub(crate) fn console_unit(self) -> String {
        if !self.vesad && !self.ps2d {
            return ON_STOCK_DRIVERS.into();
        }
        let args: &[_] = if self.has_early_log() { &["fallback", "log"] } else { &["fallback"] };
        format!(
            "[unit]\ndescription = \"System console, if the initfs has none\"\n\n\
             [service]\ncmd = \"{SESSION}\"\nargs = {args:?}\ntype = \"oneshot\"\n"
        )
    }

    /// The script that starts what runs beside tem in the root file system.
    pub(crate) fn services(self) -> String {
        SERVICES
            .split_inclusive('\n')
            .filter(|line| !(self.has_early_log() && line.ends_with(" log\n")))
            .collect()
    }

    /// The units for the initfs, by name. One supervisor runs all our daemons, from the earliest unit that is replaced.
    pub(crate) fn early_units(self) -> Vec<(&'static str, String)> {
        let unit = |after: &str, display: &str| {
            format!(
                "[unit]\ndescription = \"System console\"\nrequires_weak = [\"10_inputd.service\"{after}]\n\n\
                 [service]\ncmd = \"/scheme/initfs/lib/viscons/viscond\"\nargs = {:?}\n{display}\ntype = \"notify\"\n",
                self.daemons()
            )
        };
        let framebuffer = ["ADDR", "WIDTH", "HEIGHT", "STRIDE"].map(|field| format!("FRAMEBUFFER_{field}"));
        let on_hardware = ("20_vesad.service", unit("", &format!("inherit_envs = {framebuffer:?}")));
        let on_stock_driver = unit(", \"20_graphics.target\"", "envs = { VISCONS_DISPLAY = \"drm\" }");
        let mut units = match (self.vesad, self.ps2d) {
            (true, true) => vec![on_hardware, ("40_ps2d.service", MASK.into())],
            (true, false) => vec![on_hardware],
            (false, true) => vec![("40_ps2d.service", on_stock_driver)],
            (false, false) => vec![],
        };
        units.extend(self.has_early_log().then(|| ("20_fbbootlogd.service", EARLY_LOG.into())));
        units
    }
}

/// The console script with our logins in place of its gettys on screens. Screen 1, which the stock console does not
/// have, gets one too, and the others up to the log screen at the first switch.
pub(crate) fn with_sessions(script: &str) -> String {
    let gettys: Vec<_> = script.lines().filter_map(Getty::on_a_screen).collect();
    let screens: BTreeSet<_> = gettys.iter().map(|getty| getty.screen).chain([1]).collect();
    // A flag may ask for a confined login, which a plain one on another screen would get around.
    let mut ours = Some(match gettys.iter().find(|getty| !getty.flags.is_empty()) {
        None => {
            let screens: Vec<_> = screens.iter().map(u16::to_string).collect();
            format!("nowait {SESSION} keep logins {} --switch 2-11\n", screens.join(" "))
        }
        Some(flagged) => String::from_iter(screens.iter().map(|&screen| {
            let flags = &gettys.iter().find(|getty| getty.screen == screen).unwrap_or(flagged).flags;
            format!("nowait {SESSION} getty {flags}{screen}\n")
        })),
    });
    let lines = script.lines().filter_map(|line| match Getty::on_a_screen(line) {
        Some(_) => ours.take(),
        None => Some(format!("{line}\n")),
    });
    format!("requires_weak 01_viscons\n{}", String::from_iter(lines))
}

struct Getty {
    screen: u16,
    /// Each with a space after it.
    flags: String,
}

impl Getty {
    fn on_a_screen(line: &str) -> Option<Self> {
        let ["nowait", "getty", args @ ..] = &line.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let screen = args.iter().find_map(|word| word.parse().ok())?;
        let flags = args.iter().filter(|word| word.starts_with('-')).map(|flag| format!("{flag} "));
        Some(Self { screen, flags: flags.collect() })
    }
}

/// `login_schemes.toml` with our schemes in every list that does not already admit all.
pub(crate) fn with_user_schemes(lists: &str) -> String {
    let mut result = String::new();
    for line in lists.split_inclusive('\n') {
        match line.split_once('[') {
            Some((key, rest)) if key.replace(' ', "") == "schemes=" && !rest.contains("\"*\"") => {
                result += &format!("{key}[{USER_SCHEMES}{rest}");
            }
            _ => result += line,
        }
    }
    result
}

/// Undoes [`with_user_schemes`], and keeps whatever else has been edited since.
pub(crate) fn without_user_schemes(lists: &str) -> String {
    lists.replace(USER_SCHEMES, "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_gettys_on_screens_give_way_to_our_logins() {
        let script = "inputd -A 2\nnowait getty 2\nnowait getty /scheme/debug -J\n nowait  getty 14\n";
        let expected = format!(
            "requires_weak 01_viscons\ninputd -A 2\nnowait {SESSION} keep logins 1 2 14 --switch 2-11\n\
             nowait getty /scheme/debug -J\n"
        );
        assert_eq!(with_sessions(script), expected);
        assert!(!with_sessions("nowait getty /scheme/debug\n").contains("logins"));
    }

    #[test]
    fn gettys_with_flags_stay_and_keep_them() {
        let script = "inputd -A 2\nnowait getty -C 2\nnowait getty /scheme/debug/no-preserve -J\n";
        let expected = format!(
            "requires_weak 01_viscons\ninputd -A 2\nnowait {SESSION} getty -C 1\nnowait {SESSION} getty -C 2\n\
             nowait getty /scheme/debug/no-preserve -J\n"
        );
        assert_eq!(with_sessions(script), expected);
        assert_eq!(with_sessions("nowait getty 2 -J\nnowait getty 1\n").matches("getty 1").count(), 1);
    }

    #[test]
    fn user_lists_gain_our_schemes_and_lose_them_again() {
        let lists =
            "[user_schemes.root]\nschemes = [\"*\"]\n[user_schemes.user]\nschemes = [\n  \"pty\",\n]\n";
        let extended = with_user_schemes(lists);
        assert!(extended.starts_with("[user_schemes.root]\nschemes = [\"*\"]\n"));
        assert_eq!(extended.matches("\"tem\"").count(), 1);
        assert_eq!(without_user_schemes(&extended), lists);
    }

    #[test]
    fn an_unknown_daemon_is_refused() {
        assert!("fbcond,inputd".parse::<Replace>().is_err());
        assert!("".parse::<Replace>().is_err());
    }
}
