//! Any bytes from a keyboard, a mouse or the controller. The decoders must regain step afterwards.
#![no_main]

use core::time::Duration;

use ps2_protocol::mouse::{self, PACKET_GAP, Packet, Protocol, Report};
use ps2_protocol::polled::PolledKeyboard;
use ps2_protocol::scancode::{Decoder, ScancodeSet, XtCodes};
use ps2_protocol::{KeyCode, KeyEvent, Ports};

/// Ports that read as the input, and then as a controller that is always ready.
struct Noise<'a>(core::slice::Iter<'a, u8>);

impl Ports for Noise<'_> {
    fn read(&mut self, _: u16) -> u8 {
        self.0.next().copied().unwrap_or(1)
    }

    fn write(&mut self, _: u16, _: u8) {}
}

fn keys(set: ScancodeSet, bytes: &[u8]) -> Vec<KeyEvent> {
    let mut decoder = Decoder::new(set);
    bytes.iter().filter_map(|&byte| decoder.feed(byte)).collect()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for (set, tap_of_a) in [(ScancodeSet::One, &b"\x1e\x9e"[..]), (ScancodeSet::Two, b"\x1c\xf0\x1c")] {
        let events = keys(set, &[data, tap_of_a].concat());
        assert_eq!(events.last(), Some(&KeyEvent { key: KeyCode(30), pressed: false }));
        for event in events {
            assert_eq!(keys(ScancodeSet::One, XtCodes::new(event).as_bytes()), [event]);
            assert_eq!(KeyEvent::from_orbital(event.to_orbital()), event);
        }
    }

    for protocol in [Protocol::Plain, Protocol::Wheel, Protocol::FiveButtons] {
        let mut decoder = mouse::Decoder::new(protocol);
        data.iter().for_each(|&byte| _ = decoder.feed(byte, Duration::ZERO));
        let report = [8, 5, 0, 0].into_iter().find_map(|byte| decoder.feed(byte, PACKET_GAP));
        assert_eq!(report, Some(Report::Packet(Packet { dx: 5, ..Packet::default() })));
    }

    let mut keyboard = PolledKeyboard::new(Noise(data.iter()));
    data.iter().for_each(|_| _ = keyboard.poll());
});
