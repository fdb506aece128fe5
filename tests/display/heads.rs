//! More than one adapter.

use std::fs;

use super::{MARK, conforms, pixels, read, set, show_mark};
use crate::harness::{Console, Setup};

fn wait_for_mirrors(console: &mut Console) {
    for head in [1, 2] {
        console.wait_until("a head repeats the first", |console| pixels(console, head) == pixels(console, 0));
    }
}

#[test]
fn further_heads_mirror_the_first_or_show_screens_of_their_own() {
    let adapters = ["-device", "secondary-vga,id=head1", "-device", "bochs-display,id=head2"];
    let mut console = Setup::new().mode("640x480x32").qemu(&adapters).boot();
    assert_eq!(console.run("ls /scheme/visual").split_whitespace().count(), 3);
    console.run("seq -r 1 100 > /scheme/tem/1/tty");
    show_mark(&mut console);
    wait_for_mirrors(&mut console);

    for (head, mode) in [(1, "400x300x8"), (1, "400x300x24"), (2, "400x300x16")] {
        conforms(&mut console, head, mode);
    }
    wait_for_mirrors(&mut console);

    // Neither of them has text modes, so they draw the cells.
    set(&mut console, "0/mode", "80x25");
    console.wait_until("the second head shows the text", |console| pixels(console, 1).text().contains(MARK));
    assert_eq!(read(&mut console, "1/mode"), "720x400x32");
    set(&mut console, "0/mode", "640x480x32");

    console.run("echo 1 > /scheme/tem/3/head");
    console.write(3, "on its own head");
    console.wait_until("the second head shows screen 3", |console| {
        pixels(console, 1).text().contains("on its own head")
    });
    console.wait_for_glyphs(MARK);

    console.start("panic on every head");
    for head in 0..3 {
        console.wait_until("a head shows the panic", |console| {
            pixels(console, head).text().contains("on every head")
        });
    }
}

#[test]
fn an_adapter_on_another_root_bus_is_found_and_a_new_vesad_leaves_the_configuration_ports_alone() {
    let adapters = ["-device", "pxb,id=root,bus_nr=64", "-device", "secondary-vga,bus=root,addr=1,id=head1"];
    let mut console = Setup::new().mode("640x480x32").qemu(&adapters).qemu(&["-D", "trace"]).boot();
    show_mark(&mut console);
    console
        .wait_until("the second head repeats the first", |console| pixels(console, 1).text().contains(MARK));

    // The kernel reads the configuration itself, to check a descriptor, but never an adapter's subsystem.
    let reads =
        |console: &Console| fs::read_to_string(console.path("trace")).unwrap().matches("@0x2c").count();
    console.hmp("trace-event pci_cfg_read on");
    console.run("kill vesad");
    console.wait_for_output("cat /scheme/visual/1/id", "viscons,dispi\n");
    assert_eq!(reads(&console), 0);
    console.hmp("o /w 0xcf8 0x8000102c");
    console.hmp("i /w 0xcfc");
    assert_eq!(reads(&console), 1, "the trace would have shown a read");
}
