//! The kernel's polled keyboard, on the controller as this server leaves it.

use alloc::vec::Vec;

use ps2_protocol::controller::Device::{Keyboard, Mouse};
use ps2_protocol::polled::{Key, PolledKeyboard};

use super::simulation::{Fault, Simulation};
use super::{A, Rig, down};

fn keys(keyboard: &mut PolledKeyboard<Simulation>) -> Vec<Key> {
    (0..32).filter_map(|_| keyboard.poll()).collect()
}

#[test]
fn it_reads_either_set_and_the_server_carries_on() {
    let cases: [(_, &[u8], &[u8]); 2] = [
        ("1", b"\x2a\x1e\x9e\xaa\xe0\x49\xe0\xc9", b"\x1e"),
        ("2", b"\x12\x1c\xf0\x1c\xf0\x12\xe0\x7d\xe0\xf0\x7d", b"\x1c"),
    ];
    for (set, typed, a) in cases {
        let mut rig = Rig::new();
        rig.set("set", set).unwrap();
        let mut events = rig.open("events");
        rig.machine.send(Keyboard, a);
        let mut keyboard = PolledKeyboard::new(rig.machine.clone());
        rig.machine.send(Mouse, b"\x1c\x1c\x1c");
        rig.machine.send(Keyboard, typed);
        assert_eq!(keys(&mut keyboard), [Key::Char('A'), Key::PageUp]);
        assert!(!keyboard.is_key_down());
        rig.machine.send(Keyboard, a);
        rig.expect(&mut events, &[down(A)]);
    }
}

#[test]
fn it_enables_a_keyboard_that_was_left_off() {
    let machine = Simulation::with(|state| state.config = 0x70);
    PolledKeyboard::new(machine.clone());
    assert_eq!(machine.state().config, 0x60);
}

#[test]
fn a_broken_controller_gives_no_keys_and_no_hang() {
    for fault in [Fault::Absent, Fault::NeverReady, Fault::NeverAnswers, Fault::NeverEmpty] {
        assert_eq!(keys(&mut PolledKeyboard::new(Simulation::with(|state| state.fault = fault))), []);
    }
}
