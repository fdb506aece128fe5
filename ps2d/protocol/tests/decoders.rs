//! The decoders and the text forms, without a controller.

use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ps2_protocol::mouse::{self, Buttons, PACKET_GAP, Packet, Protocol, Report};
use ps2_protocol::scancode::{Decoder, ScancodeSet, XtCodes};
use ps2_protocol::{KeyCode, KeyEvent, KeySet, Locks, Repeat};

fn decode(set: ScancodeSet, bytes: &[u8]) -> Vec<KeyEvent> {
    let mut decoder = Decoder::new(set);
    bytes.iter().filter_map(|&byte| decoder.feed(byte)).collect()
}

fn tap(key: KeyCode) -> [KeyEvent; 2] {
    [true, false].map(|pressed| KeyEvent { key, pressed })
}

fn real_keys() -> impl Iterator<Item = KeyEvent> {
    (0..=u8::MAX).map(KeyCode).flat_map(tap).filter(|&event| !XtCodes::new(event).as_bytes().is_empty())
}

#[test]
fn keys_with_long_codes_are_one_press_and_one_release() {
    let cases: [(KeyCode, &[u8], &[u8]); 7] = [
        (KeyCode::PAUSE, b"\xe1\x1d\x45\xe1\x9d\xc5", b"\xe1\x14\x77\xe1\xf0\x14\xf0\x77"),
        (KeyCode::BREAK, b"\xe0\x46\xe0\xc6", b"\xe0\x7e\xe0\xf0\x7e"),
        (
            KeyCode::PRINT_SCREEN,
            b"\xe0\x2a\xe0\x37\xe0\xb7\xe0\xaa",
            b"\xe0\x12\xe0\x7c\xe0\xf0\x7c\xe0\xf0\x12",
        ),
        (KeyCode::SYSRQ, b"\x54\xd4", b"\x84\xf0\x84"),
        (KeyCode::HOME, b"\xe0\xb6\xe0\x47\xe0\xc7\xe0\x36", b"\xe0\xf0\x59\xe0\x6c\xe0\xf0\x6c\xe0\x59"),
        (KeyCode(65), b"\x41\xc1", b"\x83\xf0\x83"),
        (KeyCode(0x80 | 0x30), b"\xe0\x30\xe0\xb0", b"\xe0\x32\xe0\xf0\x32"),
    ];
    for (key, set_1, set_2) in cases {
        assert_eq!(decode(ScancodeSet::One, set_1), tap(key));
        assert_eq!(decode(ScancodeSet::Two, set_2), tap(key));
    }
}

#[test]
fn every_key_survives_raw_encoding_and_events() {
    assert!(real_keys().count() > 2 * 110);
    for event in real_keys() {
        assert_eq!(decode(ScancodeSet::One, XtCodes::new(event).as_bytes()), [event]);
        assert_eq!(KeyEvent::from_orbital(event.to_orbital()), event);
    }
}

#[test]
fn a_multiplexer_that_keeps_only_the_scancode_changes_only_right_ctrl() {
    for event in real_keys() {
        let key = if event.key == KeyCode::RIGHT_CTRL { KeyCode::LEFT_CTRL } else { event.key };
        assert_eq!(KeyEvent::from_orbital(event.to_orbital() & 0x1ff), KeyEvent { key, ..event });
    }
}

fn reports(decoder: &mut mouse::Decoder, bytes: &[u8], now: Duration) -> Vec<Report> {
    bytes.iter().filter_map(|&byte| decoder.feed(byte, now)).collect()
}

#[test]
fn packets_of_each_protocol() {
    let none = Packet::default();
    let cases: [(Protocol, &[u8], Packet); 5] = [
        (Protocol::Plain, b"\x19\xfe\x05", Packet { dx: -2, dy: -5, buttons: Buttons::LEFT, ..none }),
        (
            Protocol::Plain,
            b"\x2e\xff\x00",
            Packet { dx: 255, dy: 256, buttons: Buttons::RIGHT | Buttons::MIDDLE, ..none },
        ),
        (Protocol::Wheel, b"\x08\0\0\xff", Packet { wheel: 1, ..none }),
        (
            Protocol::FiveButtons,
            b"\x08\0\0\x32",
            Packet { wheel: -2, buttons: Buttons::BACK | Buttons::FORWARD, ..none },
        ),
        (Protocol::FiveButtons, b"\x08\0\0\x7f", Packet { tilt: 1, ..none }),
    ];
    for (protocol, bytes, packet) in cases {
        assert_eq!(
            reports(&mut mouse::Decoder::new(protocol), bytes, Duration::ZERO),
            [Report::Packet(packet)]
        );
    }
}

#[test]
fn a_lost_byte_is_made_up_for_while_the_mouse_keeps_moving() {
    for packet in [[0x08, 3, 2, 0], [0x38, 0xfd, 0xfe, 0], [0x18, 0xf9, 1, 0]] {
        for lost in 1..4 {
            let mut decoder = mouse::Decoder::new(Protocol::Wheel);
            let expected = reports(&mut decoder, &packet, Duration::ZERO);
            assert_eq!(reports(&mut decoder, &packet.repeat(3)[lost..], Duration::ZERO), expected.repeat(2));
        }
    }
}

#[test]
fn an_overflow_is_movement_and_never_a_click() {
    let moves = |bytes: &[u8]| -> Vec<_> {
        let parts = |report| match report {
            Report::Packet(Packet { dx, dy, buttons, .. }) => (dx, dy, buttons),
            Report::Plugged => panic!("{bytes:x?}"),
        };
        reports(&mut mouse::Decoder::new(Protocol::Plain), bytes, Duration::ZERO)
            .into_iter()
            .map(parts)
            .collect()
    };
    let (none, left) = (Buttons::empty(), Buttons::LEFT);
    assert_eq!(moves(b"\x48\xff\x0c\x08\x40\x05"), [(255, -12, none), (64, -5, none)]);
    assert_eq!(moves(b"\x09\0\0\xc9\x0c\x0c\x08\0\0"), [(0, 0, left), (12, -12, left), (0, 0, none)]);
    for header in (0x48..=0xff).filter(|header| header & 0x08 != 0) {
        let moved = moves(&[header, 0x0c, 0x0c, 0x08, 0x40, 0x05]);
        assert!(!moved.is_empty() && moved.iter().all(|packet| packet.2 == none), "{header:x}");
    }
}

#[test]
fn repeat_is_rounded_to_what_a_keyboard_offers() {
    let set = |text| Repeat::default().updated(text).map(|repeat| (repeat.to_string(), repeat.typematic()));
    assert_eq!(set("250 30"), Ok(("250 30".into(), 0x00)));
    assert_eq!(set("480 11"), Ok(("500 10.9".into(), 0x2b)));
    assert_eq!(set("1000 2.0 OFF"), Ok(("1000 2 off".into(), 0x7f)));
    for bad in ["", "250", "100 30", "250 31", "250 1.9", "250 3.x", "250 30 maybe", "on on"] {
        assert!(set(bad).is_err(), "{bad}");
    }
}

#[test]
fn settings_can_be_written_back() {
    for repeat in (0..=u8::MAX).map(Repeat::from_byte) {
        assert_eq!(Repeat::from_byte(0xff).updated(&repeat.to_string()), Ok(repeat));
    }
    for locks in (0..8).map(Locks::from_bits_truncate) {
        assert_eq!(locks.to_string().parse(), Ok(locks));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_key_set_lists_what_it_holds(keys: std::collections::BTreeSet<u8>) {
        let mut set = KeySet::default();
        keys.iter().for_each(|&key| _ = set.apply(KeyEvent { key: KeyCode(key), pressed: true }));
        prop_assert!(set.iter().eq(keys.into_iter().map(KeyCode)));
    }

    #[test]
    fn the_keyboard_regains_step_within_one_key(noise: Vec<u8>, set_two: bool) {
        let (set, a_then_up): (_, &[u8]) = match set_two {
            false => (ScancodeSet::One, b"\x1e\x9e\xe0\x48\xe0\xc8"),
            true => (ScancodeSet::Two, b"\x1c\xf0\x1c\xe0\x75\xe0\xf0\x75"),
        };
        let expected = [tap(KeyCode(30)), tap(KeyCode::UP)].concat();
        prop_assert!(decode(set, &[&noise, a_then_up].concat()).ends_with(&expected[1..]));
    }

    #[test]
    fn the_mouse_regains_step_after_a_pause(noise: Vec<u8>, id in 0..5u8, dx: u8, dy: u8) {
        let protocol = Protocol::from_id(id);
        let mut decoder = mouse::Decoder::new(protocol);
        reports(&mut decoder, &noise, Duration::ZERO);
        let bytes = &[0x09, dx, dy, 0][..if protocol == Protocol::Plain { 3 } else { 4 }];
        let packet = Packet { dx: dx.into(), dy: -i16::from(dy), buttons: Buttons::LEFT, ..Packet::default() };
        prop_assert_eq!(reports(&mut decoder, bytes, PACKET_GAP), [Report::Packet(packet)]);
    }
}
