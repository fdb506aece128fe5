//! Finding a file from vidcontrol's abbreviations of its name.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::console::choices;
use crate::error::{Context, Error, Result, error};
use crate::format::MAX_FILE_BYTES;
use crate::system::System;

/// Where `viscons boot --file` puts files.
pub(crate) const BOOT_FILES: &str = "/scheme/initfs/files/";

/// Where files of one kind are kept, and how their names end.
pub(crate) struct Kind {
    directories: &'static [&'static str],
    extensions: &'static [&'static str],
}

pub(crate) const FONT: Kind = Kind {
    directories: &[
        "/usr/share/syscons/fonts/",
        "/usr/share/vt/fonts/",
        "/usr/share/consolefonts/",
        "/usr/share/fonts/X11/misc/",
        BOOT_FILES,
    ],
    extensions: &[".fnt", ".psf", ".psfu", ".bdf", ".pcf", ".hex", ".otb", ".ttf", ".otf", ".cp", ".sbf"],
};
pub(crate) const SCREEN_MAP: Kind =
    Kind { directories: &["/usr/share/syscons/scrnmaps/", BOOT_FILES], extensions: &[".scm", ".trans"] };
pub(crate) const KEYMAP: Kind = Kind {
    directories: &["/usr/share/syscons/keymaps/", "/usr/share/vt/keymaps/", BOOT_FILES],
    extensions: &[".kbd"],
};
pub(crate) const CONFIGURATION: Kind =
    Kind { directories: &["/etc/", "/scheme/initfs/etc/", BOOT_FILES], extensions: &[".toml"] };

pub(crate) struct Found {
    pub path: String,
    pub content: Vec<u8>,
}

impl Kind {
    /// Tries `name` as it is and then in each directory: bare, with each extension, and with `-SIZE` before that.
    pub(crate) fn find(
        &self,
        system: &mut dyn System,
        name: &str,
        size: Option<&str>,
    ) -> Result<Option<Found>> {
        // A script that spells out a BSD directory also works where the file lies in another of ours.
        let short =
            self.directories.iter().find_map(|directory| name.strip_prefix(directory)).unwrap_or(name);
        let directories = if short.starts_with('/') { &[] } else { self.directories };
        let places = directories.iter().map(|directory| format!("{directory}{short}"));
        for place in [name.into()].into_iter().chain(places) {
            for stem in [place.clone()].into_iter().chain(size.map(|size| format!("{place}-{size}"))) {
                for extension in [""].iter().chain(self.extensions) {
                    for path in ["", ".gz"].map(|zipped| format!("{stem}{extension}{zipped}")) {
                        match system.read(&path, MAX_FILE_BYTES) {
                            Ok(content) => return Ok(Some(Found { path, content })),
                            Err(failure) if failure.not_found => {}
                            Err(failure) => return Err(Error::from(failure)).within(path),
                        }
                    }
                }
            }
        }
        Ok(None)
    }

    pub(crate) fn read(&self, system: &mut dyn System, name: &str, size: Option<&str>) -> Result<Found> {
        self.find(system, name, size)?.ok_or_else(|| self.not_found())
    }

    pub(crate) fn not_found(&self) -> Error {
        error!("no such file here or in {}", choices(self.directories))
    }

    /// The name that the console will know a file by: its own, less directory and extension.
    pub(crate) fn name_of(&self, path: &str) -> String {
        let file = path.rsplit('/').next().unwrap_or(path);
        let file = file.strip_suffix(".gz").unwrap_or(file);
        let stem = self.extensions.iter().find_map(|extension| file.strip_suffix(extension)).unwrap_or(file);
        let allowed = |c: char| if is_name_character(c) { c } else { '_' };
        stem.trim_start_matches('.').chars().map(allowed).take(MAX_NAME_BYTES).collect()
    }
}

pub(crate) const MAX_NAME_BYTES: usize = 64;

pub(crate) fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || "-_.+".contains(c)
}
