//! The framebuffer that a boot loader leaves, and the CD image that gets one from VBE or GOP.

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
fn the_image_boots_under_bios() {
    boots("640x480x24", &["-vga", "cirrus"]);
}

/// GRUB takes seconds to start, so here the test plays the loader, and leaves gaps between the lines.
#[test]
fn the_other_depths_conform_with_any_stride() {
    for (depth, channels) in [(8_u32, "0,0,0,0,0,0"), (15, "10,5,5,5,0,5"), (16, "11,5,5,6,0,5")] {
        let format = format!("FRAMEBUFFER_FORMAT={depth},{},{channels}", 416 * depth.div_ceil(8));
        let frame = ["FRAMEBUFFER_ADDR=fd000000", "FRAMEBUFFER_WIDTH=190", "FRAMEBUFFER_HEIGHT=12c", &format];
        let setup = Setup::new().env("VISCONS_DISPLAY=boot").qemu(&["-global", "VGA.vgamem_mb=16"]);
        let mut console = frame.into_iter().fold(setup, Setup::env).boot();
        // Width, height, depth, on, and the pixels from one line to the next.
        for (register, value) in [(1, 400), (2, 300), (3, depth), (4, 0xc1), (6, 416)] {
            console.hmp(&format!("o /h 0x1ce {register}"));
            console.hmp(&format!("o /h 0x1cf {value}"));
        }
        assert_eq!(read(&mut console, "0/id"), "viscons,bootfb");
        conforms(&mut console, 0, &format!("400x300x{depth}"));
    }
}

#[test]
fn a_back_end_that_cannot_do_the_boot_mode_gives_way_to_the_frame() {
    // Our driver takes only widths that are multiples of 8, which a laptop's 1366 is not.
    for (width, id) in [(1366, "viscons,bootfb"), (1360, "viscons,dispi")] {
        let frame = ["FRAMEBUFFER_ADDR=fd000000", "FRAMEBUFFER_HEIGHT=c8", "FRAMEBUFFER_STRIDE=560"];
        let setup = Setup::new().env(&format!("FRAMEBUFFER_WIDTH={width:x}"));
        let mut console =
            frame.into_iter().fold(setup, Setup::env).qemu(&["-global", "VGA.vgamem_mb=16"]).boot();
        assert_eq!(read(&mut console, "0/id"), id);
    }
}
