//! Slow and odd devices, of the kinds that Linux's `i8042.c`, `libps2.c` and `atkbd.c` provide for.

use alloc::vec::Vec;
use core::time::Duration;

use daemon::Service;
use ps2_protocol::controller::Device::{Keyboard, Mouse};
use ps2_protocol::{KeyCode, Locks};

use super::simulation::{Fault, Quirks, Simulation};
use super::{A, Rig, down, up};
use crate::event::Event;

const SHIFT: KeyCode = KeyCode::LEFT_SHIFT;

fn mouse_with(quirks: Quirks) -> Simulation {
    Simulation::with(|state| (state.mouse.quirks, state.mouse.best_id) = (quirks, 3))
}

#[track_caller]
fn expect_mouse(rig: &mut Rig, kind: &str) {
    let status = rig.get("status");
    assert!(status.contains(&alloc::format!("mouse: {kind}\n")), "{status}");
    let mut events = rig.open("events");
    rig.machine.send(Mouse, &b"\x08\x05\0\0"[..if kind == "plain" { 3 } else { 4 }]);
    rig.expect(&mut events, &[Event::MoveBy(5, 0)]);
}

#[test]
fn a_slow_touchpad_is_reset_once_and_the_keyboard_does_not_wait_for_it() {
    for times in [[700, 0], [0, 2000], [1000, 4000]] {
        let reset_times = times.map(Duration::from_millis);
        let mut rig = Rig::starting_on(mouse_with(Quirks { reset_times, ..Quirks::default() }));
        rig.run_until(Duration::from_millis(100));
        assert!(rig.machine.state().keyboard.enabled);
        rig.service.driver.settings.leds = Locks::CAPS;
        rig.run_until(Duration::from_millis(200));
        assert_eq!(rig.machine.state().keyboard.leds, 4);
        assert!(rig.get("status").contains("keyboard: present\nmouse: starting\n"));
        rig.run();
        expect_mouse(&mut rig, "wheel");
        assert_eq!(rig.machine.state().mouse.resets, 1);
    }
}

#[test]
fn a_mouse_that_bends_the_protocol_works() {
    let usual = Quirks::default();
    for (quirks, kind) in [
        (Quirks { self_test: Some(b"\xaa"), ..usual }, "wheel"),
        (Quirks { self_test: Some(b""), ..usual }, "wheel"),
        (Quirks { self_test: Some(b"\x08\x01\xaa\x00"), ..usual }, "wheel"),
        (Quirks { identity: Some(b"\x03"), ..usual }, "wheel"),
        (Quirks { refuses: b"\xff", ..usual }, "wheel"),
        (Quirks { refuses: b"\xf4", ..usual }, "wheel"),
        (Quirks { refuses: b"\xf2\xf3", ..usual }, "plain"),
    ] {
        let mut rig = Rig::on(mouse_with(quirks));
        expect_mouse(&mut rig, kind);
        assert!(rig.machine.state().mouse.resets <= 1, "{quirks:?}");
    }
}

#[test]
fn a_mouse_that_answers_nothing_is_plain_once_it_moves() {
    let mut rig = Rig::on(Simulation::with(|state| state.mouse.quirks.is_mute = true));
    assert!(rig.get("status").contains("mouse: none\n"));
    rig.machine.send(Mouse, b"\x08\x01\0");
    rig.run();
    expect_mouse(&mut rig, "plain");
}

#[test]
fn a_keyboard_in_the_mouse_s_socket_is_no_mouse() {
    let mut rig = Rig::on(mouse_with(Quirks { identity: Some(b"\xfa\xab\x83"), ..Quirks::default() }));
    assert!(rig.get("status").contains("mouse: none\n"));
}

#[test]
fn a_keyboard_that_refuses_commands_or_answers_none_types() {
    let refusing =
        [b"\xf3".as_slice(), b"\xed", b"\xed\xf3\xff"].map(|refuses| Quirks { refuses, ..Quirks::default() });
    for quirks in refusing.into_iter().chain([Quirks { is_mute: true, ..Quirks::default() }]) {
        let mut rig = Rig::on(Simulation::with(|state| state.keyboard.quirks = quirks));
        assert!(rig.machine.state().keyboard.enabled, "{quirks:?}");
        let mut events = rig.open("events");
        rig.machine.send(Keyboard, b"\x2a");
        rig.expect(&mut events, &[down(SHIFT)]);
        rig.set("leds", "caps").unwrap();
        rig.machine.state().keyboard.received.clear();
        rig.machine.send(Keyboard, b"\x1e\x9e\xaa");
        rig.expect(&mut events, &[down(A), up(A), up(SHIFT)]);
        assert_eq!(rig.machine.state().keyboard.received, [], "{quirks:?}");
        assert!(rig.get("status").contains("keyboard: present\n"));
        assert_eq!(rig.set("reset", "keyboard").is_ok(), !quirks.is_mute);
    }
}

#[test]
fn a_key_is_not_the_result_of_a_slow_self_test() {
    let reset_times = [700, 2000].map(Duration::from_millis);
    let quirks = Quirks { reset_times, self_test: Some(b"\x9c\xaa"), ..Quirks::default() };
    let mut rig = Rig::on(Simulation::with(|state| state.keyboard.quirks = quirks));
    rig.set("reset", "keyboard").unwrap();
    assert_eq!(rig.machine.state().keyboard.resets, 1);
    rig.machine.state().keyboard.quirks.self_test = Some(b"\xfc");
    assert_eq!(rig.set("reset", "keyboard").unwrap_err().errno(), syscall::ENXIO);
}

#[test]
fn a_flood_of_changes_to_the_lights_leaves_the_keyboard_time_to_scan() {
    let mut rig = Rig::new();
    rig.machine.state().keyboard.received.clear();
    for millisecond in 1..=200 {
        rig.service.driver.settings.leds = Locks::from_bits_truncate(millisecond % 7);
        rig.machine.state().pass_time_until(Duration::from_millis(millisecond.into()));
        rig.step();
    }
    rig.run();
    let state = rig.machine.state();
    assert!(state.keyboard.received.len() <= 2 * 5);
    assert_eq!(state.keyboard.leds, 200 % 7);
}

#[test]
fn a_controller_that_is_late_or_lets_a_key_through_has_its_mouse_found() {
    let late = [200, 5000].map(|microseconds| Fault::LateSocket(Duration::from_micros(microseconds)));
    for fault in late.into_iter().chain([Fault::LateKey]) {
        let mut rig = Rig::on(Simulation::with(|state| state.fault = fault));
        expect_mouse(&mut rig, "plain");
        assert_eq!(rig.get("set"), "1\n");
    }
}

#[test]
fn keys_that_send_no_release_are_taps() {
    let volume_up = KeyCode(0xb0);
    let taps = |keys: &[KeyCode]| keys.iter().flat_map(|&key| [down(key), up(key)]).collect::<Vec<_>>();
    let mut rig = Rig::new();
    let mut events = rig.open("events");
    rig.machine.send(Keyboard, b"\xf2\xf1\x72\xf2\xe0\x30\xe0\x30\xe0\xb0");
    rig.expect(&mut events, &taps(&[KeyCode::HANGUL, KeyCode::HANJA, KeyCode::HANGUL, volume_up, volume_up]));
    rig.set("set", "2").unwrap();
    rig.machine.send(Keyboard, b"\xf2\xf0\xf2\xf1");
    rig.expect(&mut events, &taps(&[KeyCode::HANGUL, KeyCode::HANJA]));
}

#[test]
fn only_root_sees_the_count_of_dropped_events() {
    let mut rig = Rig::new();
    assert!(rig.get("status").ends_with("dropped: 0\n"));
    let mut handle = rig.open_as(1000, "status", false).unwrap();
    let status = rig.service.get(&mut rig.context, &mut handle).unwrap();
    assert!(str::from_utf8(&status).unwrap().lines().last().unwrap().starts_with("reader: "));
}
