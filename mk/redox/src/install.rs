//! Installing and removing.
//!
//! What an installation adds or replaces is listed in a record, beside a copy of each file that it replaced. The initfs
//! and `login_schemes.toml` are edited instead, in ways that undo themselves, so that an upgrade or an administrator's
//! change made in between is not lost at removal.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::{Changes, Content, Replace, Root, initfs, units};

const RECORD: &str = "usr/lib/viscons/installed";
const RECORD_HEADING: &str = "viscons installation 1";
const INITFS: &str = "usr/lib/boot/initfs";
const LOGIN_SCHEMES: &str = "etc/login_schemes.toml";
const PROGRAMS: [&str; 9] =
    ["viscond", "viskeep", "drmd", "vesad", "ps2d", "tem", "viscons-session", "viscons-setup", "consctl"];

/// Replaces stock daemons by ours from the next boot on. `programs` is the folder of our executables for Redox,
/// or the `usr/bin` of a system that has them installed. An earlier installation is removed in the same step.
pub fn install(root: &mut dyn Root, programs: &Path, replace: Replace) -> Result<()> {
    let program = |name: &str| -> Result<Content> {
        let path = match programs.ancestors().nth(2).filter(|_| programs.ends_with("usr/bin")) {
            Some(system) => system.join(folder_of(name)).join(name),
            None => programs.join(name),
        };
        let bytes = std::fs::read(&path)
            .with_context(|| format!("cannot read {} (`make redox` builds it)", path.display()))?;
        Ok(Content { bytes, executable: true })
    };
    let mut plan = Plan { root, changes: Changes::new(), record: format!("{RECORD_HEADING}\n") };
    ensure!(
        plan.read("usr/lib/init.d/00_fbcond.service")?.is_some(),
        "this is not a Redox system that viscons knows: it has no /usr/lib/init.d/00_fbcond.service"
    );
    plan.uninstall()?;

    for name in PROGRAMS {
        plan.add(&format!("{}/{name}", folder_of(name)), program(name)?)?;
    }
    // consctl acts by the name that it is started under.
    for name in ["vidcontrol", "kbdcontrol"] {
        plan.add(&format!("usr/bin/{name}"), program("consctl")?)?;
    }
    if replace.fbcond {
        plan.add("etc/init.d/00_fbcond.service", Content::data(replace.console_unit()))?;
        plan.add("etc/init.d/01_viscons", Content::data(replace.services()))?;
        if let Some(script) = plan.text("etc/init.d/30_console")?.or(plan.text("usr/lib/init.d/30_console")?)
        {
            plan.add("etc/init.d/30_console", Content::data(units::with_sessions(&script)))?;
        }
        if let Some(lists) = plan.text(LOGIN_SCHEMES)? {
            plan.write(LOGIN_SCHEMES, Content::data(units::with_user_schemes(&lists)));
        }
    }
    let early_units = replace.early_units();
    if !early_units.is_empty() {
        let mut files: Vec<_> = early_units
            .into_iter()
            .map(|(name, unit)| (format!("etc/init.d/{name}"), Content::data(unit)))
            .collect();
        let relay = replace.has_early_log().then_some("viscons-session");
        for name in replace.daemons().into_iter().chain(["viscond", "viskeep"]).chain(relay) {
            files.push((format!("lib/viscons/{name}"), program(name)?));
        }
        let stock = plan.read(INITFS)?.with_context(|| format!("the system has no /{INITFS}"))?;
        plan.write(INITFS, Content::data(initfs::extend(&stock, &files)?));
    }
    let record = std::mem::take(&mut plan.record);
    plan.write(RECORD, Content::data(record));
    plan.root.apply(&plan.changes)
}

/// Brings the stock console back from the next boot on.
pub fn remove(root: &mut dyn Root) -> Result<()> {
    let mut plan = Plan { root, changes: Changes::new(), record: String::new() };
    ensure!(plan.read(RECORD)?.is_some(), "viscons is not installed there");
    plan.uninstall()?;
    plan.root.apply(&plan.changes)
}

/// The change that makes `files` appear under `/scheme/initfs`. It is for a copy that will be thrown away: [`remove`]
/// would take these files out in place of the daemons.
pub fn add_to_initfs(root: &mut dyn Root, files: &[(String, Content)]) -> Result<Changes> {
    let archive = root.read(INITFS)?.with_context(|| format!("the system has no /{INITFS}"))?;
    Ok(Changes::from([(INITFS.into(), Some(Content::data(initfs::extend(&archive, files)?)))]))
}

/// The daemons stay out of `PATH`, where they would meet the stock ones of the same names.
fn folder_of(program: &str) -> &'static str {
    if matches!(program, "consctl" | "viscons-setup") { "usr/bin" } else { "usr/lib/viscons" }
}

fn saved_copy(path: &str) -> String {
    format!("usr/lib/viscons/saved-{}", path.replace('/', "-"))
}

/// A system as it will be once the changes so far are made.
struct Plan<'a> {
    root: &'a mut dyn Root,
    changes: Changes,
    record: String,
}

impl Plan<'_> {
    fn read(&mut self, path: &str) -> Result<Option<Vec<u8>>> {
        match self.changes.get(path) {
            Some(change) => Ok(change.as_ref().map(|content| content.bytes.clone())),
            None => self.root.read(path),
        }
    }

    fn text(&mut self, path: &str) -> Result<Option<String>> {
        self.read(path)?.map(String::from_utf8).transpose().with_context(|| format!("/{path} is not text"))
    }

    fn write(&mut self, path: &str, content: Content) {
        self.changes.insert(path.into(), Some(content));
    }

    fn delete(&mut self, path: &str) -> Result<()> {
        if self.read(path)?.is_some() {
            self.changes.insert(path.into(), None);
        }
        Ok(())
    }

    /// Writes a file and records how to take that back.
    fn add(&mut self, path: &str, content: Content) -> Result<()> {
        match self.read(path)? {
            // A package put it there, and it is the package's to remove.
            Some(old) if old == content.bytes => return Ok(()),
            Some(old) => self.write(&saved_copy(path), Content::data(old)),
            None => {}
        }
        self.record += &format!("{path}\n");
        self.write(path, content);
        Ok(())
    }

    fn uninstall(&mut self) -> Result<()> {
        let Some(record) = self.text(RECORD)? else { return Ok(()) };
        let mut lines = record.lines();
        if lines.next() != Some(RECORD_HEADING) {
            bail!(
                "/{RECORD} was written by another version of viscons: remove the installation with that one"
            );
        }
        for path in lines {
            let inside = path.split('/').all(|name| !matches!(name, "" | "." | ".."));
            ensure!(inside, "/{RECORD} is damaged: it lists {path:?}");
            match self.read(&saved_copy(path))? {
                Some(bytes) => self.write(path, Content { bytes, executable: !path.starts_with("etc/") }),
                None => self.delete(path)?,
            }
            self.delete(&saved_copy(path))?;
        }
        if let Some(stock) = self.read(INITFS)?.as_deref().and_then(initfs::strip) {
            self.write(INITFS, Content::data(stock));
        }
        if let Some(lists) = self.text(LOGIN_SCHEMES)? {
            self.write(LOGIN_SCHEMES, Content::data(units::without_user_schemes(&lists)));
        }
        self.delete(RECORD)
    }
}

#[cfg(test)]
mod tests;
