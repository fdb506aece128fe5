//! Real Redox: installing into an image or a folder, and booting a copy of an image.

use std::env;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use viscons_redox::{Changes, Content, Folder, Image, Replace, Root};

use crate::configuration::Configuration;
use crate::guest::Guest;
use crate::hook;
use crate::image;
use crate::options::Options;
use crate::qemu::{self, Boot};

const CONSOLE_SCRIPT: &str = "etc/init.d/30_console";

#[derive(clap::Subcommand)]
pub(crate) enum Args {
    /// Install the console into a Redox disk image, or into a folder that holds a Redox root
    Install {
        /// The stock daemons to replace: all, or any of fbcond, vesad and ps2d with commas
        #[arg(long, default_value = "all", value_name = "LIST")]
        replace: Replace,
        #[arg(value_name = "IMAGE|FOLDER")]
        system: PathBuf,
    },
    /// Remove it again, which restores the stock console
    Remove {
        #[arg(value_name = "IMAGE|FOLDER")]
        system: PathBuf,
    },
    #[command(flatten)]
    Kernel(hook::Args),
}

pub(crate) fn run(args: Args) -> Result<u8> {
    match args {
        Args::Install { replace, system } => {
            change(&system, |root| viscons_redox::install(root, &programs()?, replace))
        }
        Args::Remove { system } => change(&system, viscons_redox::remove),
        Args::Kernel(args) => hook::run(args),
    }
}

fn change(system: &Path, work: impl FnOnce(&mut dyn Root) -> Result<()>) -> Result<u8> {
    let outcome = if system.is_dir() {
        work(&mut Folder(system.into()))
    } else {
        Image::open(system).and_then(|mut image| work(&mut image))
    };
    outcome.with_context(|| system.display().to_string()).map(|()| 0)
}

/// The folder of our executables for Redox: by default where `make redox` leaves them.
fn programs() -> Result<PathBuf> {
    if let Some(folder) = env::var_os("VISCONS_REDOX_PROGRAMS") {
        return Ok(folder.into());
    }
    let executable = env::current_exe()?;
    Ok(executable.ancestors().nth(2).unwrap_or(Path::new("target")).join("redox"))
}

/// A nameless copy of `original` with the console installed. With `bridged`, screen 1 is left free for a host program.
pub(crate) fn boot(original: &Path, options: &Options, bridged: bool) -> Result<Boot> {
    let mode = options.mode()?.to_string();
    let size = mode.strip_suffix("x32").and_then(|size| size.split_once('x'));
    let (width, height) =
        size.context("Redox's boot loader sets only modes of depth 32, such as 1024x768x32")?;
    let replace = options.replace.unwrap_or(Replace::ALL);
    ensure!(replace.fbcond || !bridged, "a host program needs tem: add fbcond to --replace");

    let mut copy = tempfile::tempfile().context("cannot make a temporary file")?;
    let disk = qemu::inherited_path(&copy);
    let mut prepare = || {
        io::copy(&mut File::open(original)?, &mut copy)?;
        let mut root = Image::open(Path::new(&disk))?;
        viscons_redox::install(&mut root, &programs()?, replace)?;
        let changes = additions(&mut root, options, bridged)?;
        root.apply(&changes)
    };
    prepare().with_context(|| format!("--redox {}", original.display()))?;

    // The BIOS reads an IDE disk a sector at a time, which takes the boot loader many times as long as AHCI does.
    // Its menu starts on the mode that the monitor prefers.
    let args = format!(
        "-m 1024 -drive file={disk},format=raw,if=none,id=disk -device ahci,id=ahci \
         -device ide-hd,drive=disk,bus=ahci.0 -global VGA.xres={width} -global VGA.yres={height} \
         -global virtio-vga.xres={width} -global virtio-vga.yres={height}"
    );
    Ok(Boot { args: args.split(' ').map(Into::into).collect(), files: vec![copy] })
}

/// What this one run adds to an installed system.
fn additions(root: &mut Image, options: &Options, bridged: bool) -> Result<Changes> {
    let agent = format!(
        "requires_weak 30_console\nnowait /usr/lib/viscons/viscons-session host{}\n",
        if bridged { " bridge" } else { "" }
    );
    let mut changes = Changes::from([("etc/init.d/99_viscons-host".into(), Some(Content::data(agent)))]);
    if bridged && let Some(script) = root.read(CONSOLE_SCRIPT)? {
        let script = String::from_utf8(script)?;
        let spare_first = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [_, _, "keep", "logins", ..] => format!("{line} --except 1\n"),
            [_, program, ref args @ ..] if program.ends_with("viscons-session") && args.contains(&"1") => {
                String::new()
            }
            _ => format!("{line}\n"),
        };
        let others: String = script.lines().map(spare_first).collect();
        changes.insert(CONSOLE_SCRIPT.into(), Some(Content::data(others)));
    }
    let configuration = Configuration::of(options)?;
    changes.extend(configuration.own.into_iter().map(|(path, bytes)| (path, Some(Content::data(bytes)))));

    let mode = options.mode.iter().map(|_| options.mode().map(|mode| format!("VISCONS_MODE={mode}")));
    let variables = mode.chain(options.environment.iter().cloned().map(Ok)).collect::<Result<Vec<_>>>()?;
    let mut early = vec![("etc/environment.d/viscons".to_owned(), Content::data(variables.join("\n")))];
    early.extend(configuration.named.into_iter().map(|(path, bytes)| (path, Content::data(bytes))));
    for path in &options.files {
        let context = || format!("--file {}", path.display());
        let name = path.file_name().and_then(|name| name.to_str()).with_context(context)?;
        early.push((format!("files/{name}"), Content::data(image::read(path).with_context(context)?)));
    }
    changes.extend(viscons_redox::add_to_initfs(root, &early)?);
    Ok(changes)
}

/// What `viscons boot` shows of Redox when there is nowhere to show the console.
pub(crate) fn demonstrate(guest: &mut Guest, options: &Options) -> Result<u8> {
    let mut text = Vec::new();
    if guest.run(b"cat /scheme/tem/1/text", &mut text)? == 0 {
        writeln!(io::stdout(), "{}\n", String::from_utf8_lossy(&text).trim_end())?;
    }
    let picture = options.screenshot.as_deref().unwrap_or(Path::new(crate::demo::SCREENSHOT)).display();
    writeln!(
        io::stdout(),
        "There is no display, so Redox was booted only as far as its login prompt. The pixels are in {picture}."
    )?;
    Ok(0)
}
