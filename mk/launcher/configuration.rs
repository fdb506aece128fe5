//! `--config`: the file, and the fonts and layouts beside it that it names.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path};

use anyhow::{Context, Result};
use consctl::{Failure, ORIGIN_SUFFIX, Stream, System};

use crate::image;
use crate::options::Options;

/// Where the guest looks for its configuration, from the root of its files.
const PATH: &str = "etc/viscons.toml";
/// The folder in which consctl is shown the configuration. Nothing else of the host is visible to it.
const FOLDER: &str = "/configuration/";

/// What `--config` adds to a guest, as paths and contents.
#[derive(Default)]
pub(crate) struct Configuration {
    /// The file itself, and the note of its name.
    pub(crate) own: Vec<(String, Vec<u8>)>,
    /// For the initfs: the files that it names, unless `--file` brings one of that name.
    pub(crate) named: Vec<(String, Vec<u8>)>,
}

impl Configuration {
    pub(crate) fn of(options: &Options) -> Result<Self> {
        let Some(path) = &options.config else { return Ok(Self::default()) };
        let content = image::read(path).with_context(|| format!("--config {}", path.display()))?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));

        // Only consctl knows which words are names of files, so it checks the file here, and is watched.
        let mut watcher = Watcher { folder, name: &name, content: &content, read: BTreeMap::new() };
        consctl::run_on(&mut watcher, &["config", "check", &format!("{FOLDER}{name}")]);
        let is_given = |name: &str| options.files.iter().any(|file| file.file_name() == Some(name.as_ref()));
        let named = watcher.read.into_iter().filter(|(name, _)| !is_given(name));
        let named = named.map(|(name, bytes)| (format!("files/{name}"), bytes)).collect();

        let origin = path.display().to_string().into_bytes();
        Ok(Self { own: vec![(PATH.into(), content), (format!("{PATH}{ORIGIN_SUFFIX}"), origin)], named })
    }
}

/// A machine with no console and one folder, which keeps what is read from that.
struct Watcher<'a> {
    folder: &'a Path,
    name: &'a str,
    content: &'a [u8],
    read: BTreeMap<String, Vec<u8>>,
}

impl Watcher<'_> {
    fn keep(&mut self, name: &str) -> Option<Vec<u8>> {
        let path = self.folder.join(name);
        let bytes = path.is_file().then(|| image::read(&path).ok())??;
        self.read.insert(name.into(), bytes.clone());
        Some(bytes)
    }

    /// In the guest `iso` may stand for `iso-8x16.fnt`, by the size of the font that is in use there.
    fn keep_every_size(&mut self, stem: &str) {
        let has_size = |name: &String| {
            let rest = name.strip_prefix(stem).and_then(|rest| rest.strip_prefix('-')?.split('.').next());
            let sides = rest.and_then(|size| size.split_once('x'));
            sides.is_some_and(|(width, height)| width.parse::<u8>().is_ok() && height.parse::<u8>().is_ok())
        };
        let entries = fs::read_dir(self.folder).into_iter().flatten().flatten();
        for name in entries.filter_map(|entry| entry.file_name().into_string().ok()).filter(has_size) {
            self.keep(&name);
        }
    }
}

fn absent() -> Failure {
    Failure { not_found: true, reason: "there is no such file".into() }
}

impl System for Watcher<'_> {
    fn read(&mut self, path: &str, _: usize) -> Result<Vec<u8>, Failure> {
        let name = path.strip_prefix(FOLDER).ok_or_else(absent)?;
        if name == self.name {
            return Ok(self.content.into());
        }
        if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
            return Err(absent());
        }
        self.keep_every_size(name);
        self.keep(name).ok_or_else(absent)
    }

    fn list(&mut self, _: &str) -> Result<Vec<String>, Failure> {
        Err(absent())
    }

    fn set(&mut self, _: &str, _: &[u8]) -> Result<(), Failure> {
        Err(absent())
    }

    fn store(&mut self, _: &str, _: &[u8]) -> Result<(), Failure> {
        Err(absent())
    }

    fn wait(&mut self, _: &str) -> Result<(), Failure> {
        Err(absent())
    }

    fn path_of(&mut self, _: Stream) -> Option<String> {
        None
    }

    /// The guest reports the mistakes, as it alone knows the hardware.
    fn print(&mut self, _: Stream, _: &[u8]) -> Result<(), Failure> {
        Ok(())
    }
}
