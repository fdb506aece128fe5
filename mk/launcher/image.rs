//! The embedded system as QEMU boots it: the kernel, its command line and the initfs.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use mk_link::names;

use crate::configuration::Configuration;
use crate::options::Options;
use crate::qemu::{self, Boot};

pub(crate) static KERNEL: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/kernel"));
static SYMBOLS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/kernel.symbols"));
static PROGRAMS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/programs.rs"));

const MEBIBYTE: usize = 1 << 20;
/// The guest's memory, besides what the initfs takes.
const MEMORY: usize = 384 * MEBIBYTE;
/// The most that a run adds to the initfs.
const MAX_INITFS: usize = 256 * MEBIBYTE;
const HOST_FILES: &str = "files/";
const MAX_NAME_BYTES: usize = mk_abi::initfs::MAX_PATH_BYTES - HOST_FILES.len();

/// The embedded system, with what one run adds to it.
pub(crate) struct Image {
    files: BTreeMap<String, Cow<'static, [u8]>>,
    /// The bytes of `files` that count against the limit.
    added: usize,
    environment: Vec<String>,
    /// A finished image to boot in its place.
    iso: Option<PathBuf>,
}

impl Image {
    pub(crate) fn new(options: &Options) -> Result<Self> {
        ensure!(
            !KERNEL.is_empty(),
            "this executable was built with VISCONS_NO_GUEST, and has no guest to boot"
        );
        let programs = PROGRAMS.iter().flat_map(|(executable, bytes)| {
            let names = match *executable {
                names::EXECUTABLE => names::NAMES,
                "consctl" => &["consctl", "vidcontrol", "kbdcontrol"],
                _ => std::slice::from_ref(executable),
            };
            names.iter().map(|name| (format!("bin/{name}"), Cow::Borrowed(*bytes)))
        });
        let mut image =
            Self { files: programs.collect(), added: 0, environment: Vec::new(), iso: options.iso.clone() };
        image.add_own("boot/kernel.symbols", SYMBOLS);
        image.add_own("etc/sampler", crate::demo::sampler().into_bytes());
        // Not every adapter has the default mode.
        let fallback = if options.mode.is_none() { ",auto" } else { "" };
        image.set(&format!("VISCONS_MODE={}{fallback}", options.mode()?))?;
        for variable in &options.environment {
            image.set(variable).context("--env")?;
        }
        for path in &options.files {
            image.add_host_file(path).with_context(|| format!("--file {}", path.display()))?;
        }
        let configuration = Configuration::of(options)?;
        for (path, bytes) in configuration.own.into_iter().chain(configuration.named) {
            image.add(&path, bytes).context("--config")?;
        }
        Ok(image)
    }

    /// Adds `NAME=VALUE` to the boot environment, in place of any earlier value.
    pub(crate) fn set(&mut self, variable: &str) -> Result<()> {
        let plain = variable.bytes().all(|byte| byte.is_ascii_graphic());
        let name = variable.find('=').filter(|&index| index > 0 && plain).map(|index| &variable[..=index]);
        let name = name.with_context(|| format!("{variable:?} is not NAME=VALUE in ASCII without blanks"))?;
        self.environment.retain(|old| !old.starts_with(name));
        self.environment.push(variable.to_owned());
        Ok(())
    }

    /// Adds a file of the system's own, which takes none of the user's room.
    pub(crate) fn add_own(&mut self, path: &str, bytes: impl Into<Cow<'static, [u8]>>) {
        self.files.insert(path.to_owned(), bytes.into());
    }

    /// Adds `/scheme/initfs/PATH`.
    pub(crate) fn add(&mut self, path: &str, bytes: Vec<u8>) -> Result<()> {
        let same = self.files.get(path).is_none_or(|old| *old == bytes);
        ensure!(same, "another file is already /scheme/initfs/{path}");
        let length = bytes.len();
        if self.files.insert(path.to_owned(), bytes.into()).is_none() {
            self.added += length;
        }
        ensure!(
            self.added <= MAX_INITFS,
            "the guest's files are over the limit of {} MiB",
            MAX_INITFS / MEBIBYTE
        );
        Ok(())
    }

    fn add_host_file(&mut self, path: &Path) -> Result<()> {
        let bytes = read(path)?;
        let name = path.file_name().and_then(|name| name.to_str()).context("its name is not UTF-8")?;
        ensure!(name.len() <= MAX_NAME_BYTES, "its name is over the limit of {MAX_NAME_BYTES} bytes");
        self.add(&format!("{HOST_FILES}{name}"), bytes)
    }

    pub(crate) fn initfs(&self) -> Result<Vec<u8>> {
        let files: Vec<_> = self.files.iter().map(|(path, bytes)| (path.as_str(), &**bytes)).collect();
        mk_abi::initfs::pack(&files).context("cannot pack the guest's files")
    }

    pub(crate) fn into_boot(self) -> Result<Boot> {
        if let Some(path) = &self.iso {
            return crate::iso::boot(path);
        }
        let initfs = self.initfs()?;
        let files = vec![qemu::memory_file(KERNEL)?, qemu::memory_file(&initfs)?];
        let args = [
            ("-m", (MEMORY + initfs.len()).div_ceil(MEBIBYTE).to_string()),
            ("-kernel", qemu::inherited_path(&files[0])),
            ("-initrd", qemu::inherited_path(&files[1])),
            ("-append", self.environment.join(" ")),
        ];
        Ok(Boot {
            args: args.into_iter().flat_map(|(flag, value)| [flag.into(), value.into()]).collect(),
            files,
        })
    }
}

/// Reads a host file, but no more of an endless one than it takes to pass the limit.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_INITFS as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
