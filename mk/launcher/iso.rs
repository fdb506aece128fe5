//! `viscons iso`: the embedded system as a CD image that GRUB boots under BIOS and UEFI.

use std::ffi::OsString;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};
use visual_io::Mode;

use crate::image::{Image, KERNEL};
use crate::options::Options;
use crate::qemu::Boot;

const PACKAGES: &str = "grub-common grub-pc-bin grub-efi-amd64-bin xorriso mtools";
/// Left to itself GRUB takes all its modules, fonts and translations, at several times the size.
const GRUB_PARTS: [&str; 4] = [
    "--install-modules=normal test multiboot all_video part_gpt part_msdos iso9660",
    "--fonts=",
    "--locales=",
    "--themes=",
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The pixel mode that GRUB is to ask the firmware for; failing that it takes any
    #[arg(long, default_value = "1024x768x32", value_parser = crate::options::parse_mode)]
    mode: Mode,
    /// A host file, readable in the guest as /scheme/initfs/files/NAME; repeatable
    #[arg(long = "file", value_name = "PATH")]
    files: Vec<PathBuf>,
    /// The console's configuration, applied before the first prompt
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Seconds for which GRUB shows its menu
    #[arg(long, default_value_t = 2, value_name = "SECONDS")]
    menu: u8,
    /// The image to write
    #[arg(value_name = "FILE.iso")]
    output: PathBuf,
}

pub(crate) fn run(Args { mode, files, config, menu, output }: Args) -> Result<u8> {
    write(&Image::new(&Options { files, config, ..Options::default() })?, mode, menu, &output).map(|()| 0)
}

/// Writes `image` for GRUB to boot in `mode`, after `menu` seconds.
pub(crate) fn write(image: &Image, mode: Mode, menu: u8, output: &Path) -> Result<()> {
    ensure!(!mode.is_text(), "--mode {mode}: GRUB sets pixel modes; the image's menu has VGA text");
    let initfs = image.initfs()?;
    let tree = tempfile::tempdir()?;
    let boot = tree.path().join("boot");
    fs::create_dir_all(boot.join("grub"))?;
    fs::write(boot.join("kernel"), KERNEL)?;
    fs::write(boot.join("initfs"), initfs)?;
    fs::write(boot.join("grub/grub.cfg"), grub_menu(mode, menu))?;

    let made = Command::new("grub-mkrescue").args(GRUB_PARTS).arg("-o").arg(output).arg(tree.path()).output();
    let made = made.map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            anyhow!("grub-mkrescue is not on PATH (on Debian: apt-get install {PACKAGES})")
        }
        _ => anyhow!("cannot run grub-mkrescue: {error}"),
    })?;
    let said = String::from_utf8_lossy(&made.stderr);
    let reason =
        said.lines().find(|line| line.contains("FAILURE")).or(said.lines().last()).unwrap_or_default();
    ensure!(made.status.success(), "cannot write {}: {reason} (it needs {PACKAGES})", output.display());
    Ok(())
}

fn grub_menu(mode: Mode, seconds: u8) -> String {
    // `multiboot` sets `gfxpayload` from the kernel's header, so ours has to come after it.
    let entry = |title: &str, environment: &str, payload: &str| {
        format!(
            "menuentry 'viscons: {title}' {{\n  multiboot /boot/kernel {environment}\n  \
             module /boot/initfs\n  set gfxpayload={payload}\n}}\n"
        )
    };
    let pixels = format!("{mode},auto");
    [
        format!("set timeout={seconds}\n"),
        // Only the firmware's modes: GRUB's own drivers would come first, and its Cirrus one loses a line.
        "if [ $grub_platform = pc ]; then insmod vbe; else insmod efi_gop; fi\n".into(),
        entry("the framebuffer of the firmware", "VISCONS_DISPLAY=boot", &pixels),
        entry("native drivers where there are any", "VISCONS_DISPLAY=auto", &pixels),
        "if [ $grub_platform = pc ]; then\n".into(),
        entry("VGA text", "VISCONS_DISPLAY=vga", "text"),
        "fi\n".into(),
    ]
    .concat()
}

/// QEMU's arguments for booting an image.
pub(crate) fn boot(path: &Path) -> Result<Boot> {
    let file = fs::File::open(path).with_context(|| format!("--iso {}", path.display()))?;
    // The firmware reads an IDE drive a word at a time, which takes five times as long.
    let args = format!(
        "-m 512 -device ahci,id=sata -device ide-cd,bus=sata.0,drive=cd,bootindex=0 \
         -drive if=none,id=cd,format=raw,readonly=on,file={}",
        crate::qemu::inherited_path(&file)
    );
    Ok(Boot { args: args.split(' ').map(OsString::from).collect(), files: vec![file] })
}
