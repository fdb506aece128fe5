//! The CD image, and with it the framebuffer that VBE or GOP leaves.

use super::{conforms, read, show_mark, shows_a_panic};
use crate::harness::{Setup, viscons};

const OVMF: &str = "/usr/share/ovmf/OVMF.fd";

fn boots(mode: &str, qemu: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let image = folder.path().join("viscons.iso");
    let made = viscons().args(["iso", "--menu", "0", "--mode", mode]).arg(&image).output().unwrap();
    assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));

    let mut console = Setup::new().option("--iso", &image).qemu(qemu).boot();
    assert_eq!(read(&mut console, "0/id"), "viscons,bootfb");
    assert_eq!(read(&mut console, "0/modes"), mode);
    assert!(console.refused("echo 80x25 > /scheme/visual/0/mode").contains("no such mode"));
    conforms(&mut console, 0, mode);
    show_mark(&mut console);
    shows_a_panic(&mut console);
}

#[test]
fn the_image_boots_under_uefi() {
    boots("640x480x32", &["-bios", OVMF]);
}

#[test]
fn the_image_boots_under_bios_at_each_depth_of_vbe() {
    boots("640x480x32", &[]);
    boots("640x480x24", &["-vga", "cirrus"]);
    boots("640x480x16", &["-vga", "cirrus"]);
    boots("640x480x15", &[]);
    boots("640x480x8", &[]);
}
