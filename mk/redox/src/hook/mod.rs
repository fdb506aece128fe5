//! Adds the panic page to a checkout of Redox's kernel, and takes it out again.
//!
//! Each line that is added to a file of the kernel ends in a mark, and nothing else in that file changes. Taking
//! the marked lines out thus restores it, and keeps whatever the user has edited since.

mod places;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::{Changes, Content, Folder, Root};
use places::{PLACES, Place};

const MANIFEST: &str = "Cargo.toml";
const LOCK_FILE: &str = "Cargo.lock";
const MODULE_FOLDER: &str = "src/viscons";
/// The lock file as it was. The next build adds our crates to the real one.
const SAVED_LOCK_FILE: &str = "src/viscons/Cargo.lock.stock";
const RUST_MARK: &str = " // added by viscons";
const TOML_MARK: &str = " # added by viscons";

/// These are compiled for size: the page is drawn once, and the kernel's file is loaded at every boot.
const SMALL_CRATES: [&str; 7] =
    ["polled", "ps2-protocol", "qrcodegen-no-heap", "tem-core", "tem-draw", "tem-font", "visual-io"];

macro_rules! module {
    ($($name:literal)*) => { [$((concat!("src/viscons/", $name), include_str!(concat!("../../kernel/", $name)))),*] };
}

const MODULE: [(&str, &str); 6] =
    module!("mod.rs" "displays.rs" "files.rs" "keyboard.rs" "processors.rs" "stopped.rs");

/// Hooks the kernel in the folder `kernel` to the `polled` crate in the folder `viscons`, and says whether that
/// changed anything. An earlier hook is replaced. A kernel that lacks one of the places is left as it is.
pub fn hook_kernel(kernel: &Path, viscons: &Path) -> Result<bool> {
    let mut folder = Folder(kernel.to_owned());
    let mut wanted = stock_files(&mut folder)?;
    for place in PLACES {
        let text = wanted.get_mut(place.file);
        text.and_then(|text| add_line(text, place)).with_context(|| {
            format!("this kernel is not one that viscons knows: {} lacks {}", place.file, place.name)
        })?;
    }
    let manifest = wanted.entry(MANIFEST).or_default();
    *manifest = with_dependency(manifest, &path_to_polled(kernel, viscons)?)?;
    wanted.extend(MODULE.map(|(path, text)| (path, text.to_owned())));
    if read(&mut folder, SAVED_LOCK_FILE)?.is_none() {
        wanted.extend(read(&mut folder, LOCK_FILE)?.map(|text| (SAVED_LOCK_FILE, text)));
    }
    apply(&mut folder, wanted.into_iter().map(|(path, text)| (path, Some(text))))
}

/// Takes the hook out of the kernel in the folder `kernel`, and says whether it had one.
pub fn unhook_kernel(kernel: &Path) -> Result<bool> {
    let mut folder = Folder(kernel.to_owned());
    let mut wanted = stock_files(&mut folder)?;
    // A lock file that has lost packages since is a newer one of the user's, which cargo will rid of our crates.
    if let (Some(saved), Some(current)) = (read(&mut folder, SAVED_LOCK_FILE)?, read(&mut folder, LOCK_FILE)?)
        && packages(&saved).is_subset(&packages(&current))
    {
        wanted.insert(LOCK_FILE, saved);
    }
    let ours = MODULE.iter().map(|(path, _)| *path).chain([SAVED_LOCK_FILE]).map(|path| (path, None));
    let has_changed =
        apply(&mut folder, wanted.into_iter().map(|(path, text)| (path, Some(text))).chain(ours))?;
    // It stays if the user has put files of their own there.
    _ = fs::remove_dir(kernel.join(MODULE_FOLDER));
    Ok(has_changed)
}

fn read(folder: &mut Folder, path: &str) -> Result<Option<String>> {
    folder.read(path)?.map(String::from_utf8).transpose().with_context(|| format!("{path} is not UTF-8"))
}

/// Those of the files with a place that the kernel has, without our lines.
fn stock_files(folder: &mut Folder) -> Result<BTreeMap<&'static str, String>> {
    let is_ours = |line: &str| [RUST_MARK, TOML_MARK].iter().any(|mark| line.trim_end().ends_with(mark));
    let mut files = BTreeMap::new();
    for path in PLACES.iter().map(|place| place.file).chain([MANIFEST]) {
        if let Some(text) = read(folder, path)? {
            files.insert(path, text.split_inclusive('\n').filter(|line| !is_ours(line)).collect());
        }
    }
    ensure!(files.contains_key(MANIFEST), "this is not the source of Redox's kernel: it has no {MANIFEST}");
    Ok(files)
}

/// Makes the changes that are any, and says whether there were some.
fn apply(folder: &mut Folder, wanted: impl Iterator<Item = (&'static str, Option<String>)>) -> Result<bool> {
    let mut changes = Changes::new();
    for (path, text) in wanted {
        if read(folder, path)? != text {
            changes.insert(path.to_owned(), text.map(Content::data));
        }
    }
    folder.apply(&changes)?;
    Ok(!changes.is_empty())
}

fn line_end(text: &str) -> &'static str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}

/// Adds a place's line, if `text` has that place once.
fn add_line(text: &mut String, place: &Place) -> Option<()> {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let code = |index: usize| lines[index].split("//").next().unwrap_or_default().trim();
    let matches = |landmark: &'static str, from: usize| {
        (from..lines.len()).filter(move |&index| code(index).contains(landmark))
    };
    if matches(place.landmarks.first()?, 0).count() != 1 {
        return None;
    }
    let index = place.landmarks.iter().try_fold(0, |from, landmark| matches(landmark, from).next())?;
    if !code(index).ends_with(place.ending) || !lines[index].ends_with('\n') {
        return None;
    }

    let opens_block = matches!(place.ending, '{' | '[');
    let depth = lines[index].len() - lines[index].trim_start().len() + if opens_block { 4 } else { 0 };
    let added =
        format!("{:depth$}#[cfg(target_arch = \"x86_64\")] {}{RUST_MARK}{}", "", place.line, line_end(text));
    let offset = lines[..=index].iter().map(|line| line.len()).sum();
    text.insert_str(offset, &added);
    Some(())
}

fn with_dependency(manifest: &str, polled: &str) -> Result<String> {
    let table = manifest.split_inclusive('\n').position(|line| line.trim() == "[dependencies]");
    let Some(table) = table else {
        bail!("this kernel is not one that viscons knows: {MANIFEST} lacks [dependencies]")
    };
    let mut tables =
        format!("[target.'cfg(target_arch = \"x86_64\")'.dependencies.polled]\npath = '{polled}'\n");
    for name in SMALL_CRATES {
        tables += &format!("[profile.release.package.{name}]\nopt-level = \"s\"\ncodegen-units = 1\n");
    }
    let added: String =
        tables.lines().map(|line| format!("{line}{TOML_MARK}{}", line_end(manifest))).collect();
    let offset = manifest.split_inclusive('\n').take(table).map(str::len).sum();
    Ok([&manifest[..offset], &added, &manifest[offset..]].concat())
}

/// The way from the kernel to `polled`. It is relative, so that both can be moved or mounted in a container together.
fn path_to_polled(kernel: &Path, viscons: &Path) -> Result<String> {
    let polled = viscons.join("polled");
    ensure!(
        polled.join(MANIFEST).is_file(),
        "{} is not the source of viscons: name that with --source",
        viscons.display()
    );
    let (from, to) = (kernel.canonicalize()?, polled.canonicalize()?);
    ensure!(
        !to.starts_with(&from),
        "the source of viscons must lie outside the kernel's, which is a workspace"
    );
    let shared = from.components().zip(to.components()).take_while(|(ours, theirs)| ours == theirs).count();
    let mut path: PathBuf = from.components().skip(shared).map(|_| "..").collect();
    path.extend(to.components().skip(shared));
    let plain = path.to_str().filter(|path| !path.contains(|ch: char| ch == '\'' || ch.is_control()));
    Ok(plain.with_context(|| format!("a manifest cannot name {}", to.display()))?.to_owned())
}

/// The name and the version of each package of a lock file.
fn packages(lock_file: &str) -> BTreeSet<(&str, &str)> {
    let pairs = lock_file.lines().zip(lock_file.lines().skip(1));
    pairs.filter(|(line, _)| line.starts_with("name = ")).collect()
}
