//! The time before a user is logged in: logging one in automatically, and giving the screen to whoever comes.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::log;

use crate::processes;
use crate::screen::{self, Screen};

const PROMPT: &[u8] = b"login:";

/// How a session begins. Redox's `login` has no option to name the user.
#[derive(Debug, PartialEq, Eq)]
enum Entry {
    Ask,
    /// The name is typed for a user without a password, who thereby gets just the schemes that `login` allows.
    Type(String),
    /// `su` asks root for no password.
    Switch([String; 1]),
}

impl Entry {
    /// `shadow` has a line `NAME;HASH` for each user. A hash of `!` locks the account.
    fn choose(user: &str, shadow: &str) -> Result<Self, &'static str> {
        match shadow.lines().find_map(|line| line.strip_prefix(user)?.strip_prefix(';')).map(str::trim) {
            None => Err("there is no such user"),
            Some("!") => Err("the account is locked"),
            Some("") => Ok(Self::Type(format!("{user}\n"))),
            Some(_) => Ok(Self::Switch([user.into()])),
        }
    }
}

pub(super) struct Greeter {
    screen: Screen,
    entry: Entry,
    /// The output so far, while a name waits for the prompt.
    shown: Vec<u8>,
    has_user: bool,
}

impl Greeter {
    pub(super) fn new(screen: Screen, user: Option<&str>) -> Self {
        let entry = user.map_or(Entry::Ask, |user| {
            let shadow = screen::read("/etc/shadow").map_err(|_| "/etc/shadow cannot be read");
            shadow.and_then(|shadow| Entry::choose(user, &shadow)).unwrap_or_else(|reason| {
                log!("screen {} asks for a login, and does not log {user} in: {reason}", screen.0);
                Entry::Ask
            })
        });
        Self { screen, entry, shown: Vec::new(), has_user: false }
    }

    /// The program to run, and its arguments.
    pub(super) fn program(&self) -> (&'static str, &[String]) {
        match &self.entry {
            Entry::Switch(user) => ("/usr/bin/su", user),
            _ => ("/usr/bin/login", &[]),
        }
    }

    /// Whether the program, `login`, has started a shell. The screen is then given to that shell's user.
    pub(super) fn has_user(&mut self, login: usize) -> bool {
        if !self.has_user
            && let Some(user) = processes::shell_user(&processes::table(), login)
        {
            self.has_user = true;
            if let Err(refusal) = self.screen.hand_to(user) {
                log!("cannot change the owner of screen {}: {refusal}", self.screen.0);
            }
        }
        self.has_user
    }

    /// Takes note of output, and returns the line to type in answer, if any.
    pub(super) fn observe(&mut self, login: usize, output: &[u8]) -> Option<String> {
        if self.has_user(login) {
            return None;
        }
        let Entry::Type(line) = &mut self.entry else { return None };
        self.shown.extend(output);
        self.shown.windows(PROMPT.len()).any(|text| text == PROMPT).then_some(())?;
        let line = core::mem::take(line);
        self.entry = Entry::Ask;
        Some(line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_way_in_depends_on_the_password() {
        let choose = |user| Entry::choose(user, "root;$argon2id$x\nuser2;!\nuser;");
        assert_eq!(choose("user"), Ok(Entry::Type("user\n".into())));
        assert_eq!(choose("root"), Ok(Entry::Switch(["root".into()])));
        assert_eq!(choose("user2"), Err("the account is locked"));
        assert_eq!(choose("use"), Err("there is no such user"));
    }
}
