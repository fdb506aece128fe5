//! Setting devices up, and their faults.

use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ps2_protocol::controller::Device::{Keyboard, Mouse};
use ps2_protocol::controller::TIMEOUT;
use ps2_protocol::mouse::{Buttons, PACKET_GAP};
use ps2_protocol::{KeyCode, Locks};

use super::simulation::{Fault, Simulation};
use super::{A, Rig, down, up};
use crate::driver::Driver;
use crate::event::Event;
use crate::settings::Settings;

#[test]
fn a_mouse_gets_the_best_protocol_it_has_without_any_waiting() {
    for (best_id, name) in [(0, "plain"), (3, "wheel"), (4, "five-button")] {
        let mut rig = Rig::on(Simulation::with(|state| state.mouse.best_id = best_id));
        assert!(
            rig.get("status").starts_with(&format!("controller: i8042\nkeyboard: present\nmouse: {name}\n"))
        );
        let state = rig.machine.state();
        assert!(state.keyboard.enabled && state.mouse.enabled && state.now < Duration::from_millis(1));
    }
}

#[test]
fn a_broken_controller_costs_a_bounded_wait_and_can_be_tried_again() {
    for fault in [Fault::Absent, Fault::NeverReady, Fault::NeverAnswers, Fault::NeverEmpty] {
        let mut rig = Rig::on(Simulation::with(|state| state.fault = fault));
        assert!(rig.machine.state().now < 2 * TIMEOUT);
        assert!(rig.get("status").starts_with("controller: none ("), "{fault:?}");
        assert_eq!(rig.set("leds", "caps").unwrap_err().errno(), syscall::ENXIO);
        rig.machine.state().fault = Fault::None;
        rig.set("reset", "keyboard").unwrap();
        assert!(rig.get("status").contains("keyboard: present\nmouse: plain\n"));
    }
}

#[test]
fn keys_work_without_a_mouse_or_its_socket() {
    let machines = [
        Simulation::with(|state| state.mouse.unplugged = true),
        Simulation::with(|state| state.fault = Fault::OneSocket),
    ];
    for mut rig in machines.map(Rig::on) {
        assert!(rig.get("status").contains("keyboard: present\nmouse: none\n"));
        assert_eq!(rig.set("reset", "mouse").unwrap_err().errno(), syscall::ENXIO);
        let mut events = rig.open("events");
        rig.machine.send(Keyboard, b"\x1e\x9e");
        rig.expect(&mut events, &[down(A), up(A)]);
    }
}

#[test]
fn devices_plugged_in_later_get_the_settings() {
    let mut rig = Rig::on(Simulation::with(|state| {
        (state.keyboard.unplugged, state.mouse.unplugged, state.mouse.best_id) = (true, true, 4);
    }));
    assert!(rig.get("status").contains("keyboard: none\nmouse: none\n"));
    rig.set("leds", "num").unwrap();
    rig.set("repeat", "1000 2").unwrap();
    rig.machine.plug_in(Keyboard);
    rig.machine.plug_in(Mouse);
    rig.run();
    assert!(rig.get("status").contains("keyboard: present\nmouse: five-button\n"));
    let state = rig.machine.state();
    assert_eq!((state.keyboard.leds, &state.keyboard.rates[..], state.mouse.enabled), (2, &[0x7f][..], true));
}

#[test]
fn replugging_lets_go_of_keys_and_buttons() {
    let mut rig = Rig::new();
    let mut events = rig.open("events");
    rig.set("leds", "caps").unwrap();
    rig.machine.send(Keyboard, b"\x1d");
    rig.machine.send(Mouse, b"\x09\0\0");
    rig.expect(&mut events, &[down(KeyCode::LEFT_CTRL), Event::Buttons(Buttons::LEFT)]);
    rig.machine.plug_in(Keyboard);
    rig.machine.plug_in(Mouse);
    rig.expect(&mut events, &[up(KeyCode::LEFT_CTRL), Event::Buttons(Buttons::empty())]);
    let state = rig.machine.state();
    assert_eq!((state.keyboard.leds, state.mouse.enabled), (4, true));
}

#[test]
fn the_release_of_left_shift_is_not_a_new_keyboard() {
    let mut rig = Rig::new();
    let mut events = rig.open("events");
    rig.machine.send(Keyboard, b"\x1e\x2a\xaa\xe0\xaa");
    rig.expect(&mut events, &[down(A), down(KeyCode::LEFT_SHIFT), up(KeyCode::LEFT_SHIFT)]);
}

#[test]
fn an_overrun_lets_go_of_every_key() {
    let mut rig = Rig::new();
    let mut events = rig.open("events");
    rig.machine.send(Keyboard, b"\x38\xe0\xff\x1e");
    rig.expect(&mut events, &[down(KeyCode::LEFT_ALT), up(KeyCode::LEFT_ALT), down(A)]);
}

#[test]
fn a_reset_brings_the_settings_back() {
    let mut rig = Rig::new();
    rig.set("leds", "caps scroll").unwrap();
    rig.set("reset", "keyboard").unwrap();
    let state = rig.machine.state();
    assert_eq!((state.keyboard.resets, state.keyboard.leds, state.keyboard.enabled), (1, 5, true));
}

#[test]
fn garbled_bytes_are_sent_again_and_keys_pass_meanwhile() {
    let mut rig = Rig::new();
    let mut events = rig.open("events");
    rig.machine.state().keyboard.garbles = 2;
    rig.service.driver.settings.leds = Locks::CAPS;
    rig.machine.send(Keyboard, b"\xe0");
    rig.service.driver.advance(Duration::ZERO);
    rig.machine.send(Keyboard, b"\x48");
    rig.expect(&mut events, &[down(KeyCode::UP)]);
    assert_eq!(rig.machine.state().keyboard.leds, 4);
}

#[test]
fn set_2_is_used_on_request_or_where_there_is_no_other() {
    let mut asked = Rig::new();
    asked.set("set", "2").unwrap();
    let mut forced = Rig::on(Simulation::with(|state| state.fault = Fault::CannotTranslate));
    assert_eq!(forced.set("set", "1").unwrap_err().errno(), syscall::EOPNOTSUPP);
    for mut rig in [asked, forced] {
        assert_eq!((rig.get("set").as_str(), rig.machine.state().config & 0x40), ("2\n", 0));
        let mut events = rig.open("events");
        rig.machine.send(Keyboard, b"\x1c\xf0\x1c");
        rig.expect(&mut events, &[down(A), up(A)]);
    }
}

#[test]
fn a_successor_restores_the_settings_and_ends_a_tone() {
    let mut rig = Rig::new();
    for (file, value) in [("leds", "num"), ("repeat", "250 30 off"), ("set", "2"), ("absolute", "off")] {
        rig.set(file, value).unwrap();
    }
    let stored = Settings::from_bytes(&rig.service.driver.settings.to_bytes()).unwrap();
    assert_eq!(stored, rig.service.driver.settings);
    rig.machine = Simulation::with(|state| state.speaker_control = 3);
    rig.service.driver = Driver::new(rig.machine.clone(), stored);
    rig.run();
    let state = rig.machine.state();
    assert_eq!((state.keyboard.leds, &state.keyboard.rates[..]), (2, &[0][..]));
    assert_eq!((state.config & 0x40, state.speaker_control), (0, 0));
}

#[test]
fn the_files_agree_with_the_table_of_settings() {
    for setting in tem_settings::Scope::Ps2.settings() {
        let mut rig = Rig::on(Simulation::with(|state| state.pointer = Some([0, 1, 2, 3].into())));
        let file = setting.key;
        let initial = rig.get(file);
        assert_eq!(setting.default.unwrap_or(initial.trim()), initial.trim(), "{file}");
        assert!(rig.open_as(1000, file, false).is_ok() && rig.open_as(1000, file, true).is_err(), "{file}");
        for sample in setting.grammar.samples() {
            assert_eq!(rig.set(file, &setting.check(&sample).unwrap()), Ok(()), "{file} {sample}");
            assert!(setting.check(&rig.get(file)).is_ok(), "{file} {sample}");
        }
    }
}

#[test]
fn the_absolute_pointer_s_announcements_are_not_movement() {
    let mut rig = Rig::on(Simulation::with(|state| state.pointer = Some([0, 1, 2, 3].into())));
    let mut events = rig.open("events");
    rig.machine.state().pointer = Some([0, 100, 200, 0, 0x20, 100, 200, 0xff].into());
    rig.machine.send(Mouse, b"\x08\x01\0\x08\x01\0");
    rig.expect(&mut events, &[Event::MoveTo(100, 200), Event::Wheel(0, 1), Event::Buttons(Buttons::LEFT)]);
    rig.machine.send(Mouse, b"\x08\x01\0");
    rig.expect(&mut events, &[Event::MoveBy(1, 0)]);
    rig.machine.send(Mouse, b"\x0a\0\0");
    rig.expect(&mut events, &[Event::Buttons(Buttons::LEFT | Buttons::RIGHT)]);
    rig.set("absolute", "off").unwrap();
    assert!(!rig.machine.state().pointer_is_on);
    assert_eq!(Rig::new().set("absolute", "on").unwrap_err().errno(), syscall::EOPNOTSUPP);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn typing_and_moving_at_once_corrupts_neither(order: [bool; 32]) {
        let mut rig = Rig::new();
        let (mut events, mut raw) = (rig.open("events"), rig.open("raw"));
        let (typed, moved) = (b"\xe0\x48\xe0\xc8\xe1\x1d\x45\xe1\x9d\xc5", b"\x38\xfa\xfe\x08\xaa\x00");
        let mut streams = [(Keyboard, typed.chunks(1)), (Mouse, moved.chunks(1))];
        for turn in order.into_iter().chain([false, true].repeat(10)) {
            let (device, bytes) = &mut streams[usize::from(turn)];
            rig.machine.send(*device, bytes.next().unwrap_or_default());
            rig.run();
        }
        prop_assert_eq!(rig.read(&mut raw), typed);
        rig.expect(&mut events, &[Event::MoveBy(164, 2)]);
    }

    #[test]
    fn both_devices_work_again_after_any_bytes(noise: Vec<(bool, u8)>) {
        let mut rig = Rig::new();
        let mut events = rig.open("events");
        for (is_mouse, byte) in noise {
            rig.machine.send(if is_mouse { Mouse } else { Keyboard }, &[byte]);
        }
        rig.run();
        rig.machine.state().now += PACKET_GAP;
        rig.machine.send(Keyboard, b"\x9e");
        rig.machine.send(Mouse, b"\x08\0\0");
        rig.read(&mut events);
        rig.machine.send(Keyboard, b"\x1e");
        rig.machine.send(Mouse, b"\x08\x05\0");
        rig.expect(&mut events, &[down(A), Event::MoveBy(5, 0)]);
    }
}
