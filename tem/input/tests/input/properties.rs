//! What holds after any input.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use ps2_protocol::KeySet;
use ps2_protocol::scancode::{Decoder, ScancodeSet};
use tem_input::{Event, KeyCode, KeyEvent, KeyboardMode, Keymap, Locks, Output, Program, Setting, Source};

use crate::Rig;

fn key_events() -> impl Strategy<Value = Vec<Event>> {
    let key = prop_oneof![select(&KeyCode::MODIFIERS[..]), any::<u8>().prop_map(KeyCode)];
    prop::collection::vec(
        (key, any::<bool>()).prop_map(|(key, pressed)| Event::Key(KeyEvent { key, pressed })),
        0..100,
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), cases: 64, failure_persistence: None, ..Default::default() })]

    #[test]
    fn nothing_sticks_once_all_keys_are_up(events in key_events()) {
        let mut rig = Rig::new("de");
        rig.set(Setting::KeypadMouse, "on");
        rig.feed(Source::Devices, events);
        rig.input.release_all(Source::Devices);
        prop_assert_eq!(rig.input.next_deadline(), None);
        rig.input.leave();
        rig.input.enter(Program::default(), Locks::empty());
        rig.outputs();
        prop_assert_eq!(rig.text("30 39"), "aö");
    }

    #[test]
    fn a_raw_reader_has_no_key_down_once_it_loses_the_focus(events in key_events()) {
        let mut rig = Rig::new("us");
        rig.input.set_program(Program { mode: KeyboardMode::Raw, ..Program::default() });
        let mut outputs = rig.feed(Source::Devices, events);
        rig.input.leave();
        outputs.extend(rig.outputs());
        let (mut decoder, mut down) = (Decoder::new(ScancodeSet::One), KeySet::default());
        for output in outputs {
            let Output::Raw(codes) = output else { continue };
            for event in codes.as_bytes().iter().filter_map(|&byte| decoder.feed(byte)) {
                prop_assert!(down.apply(event), "{event:?} twice");
            }
        }
        prop_assert!(down.is_empty());
    }

    #[test]
    fn any_character_or_string_survives_being_shown(c: char, bytes: Vec<u8>) {
        let string: String = bytes.iter().map(|byte| format!("\\x{byte:02x}")).collect();
        let file = format!("30 {} \"{string}\" nop nop nop nop nop nop O", u32::from(c));
        let keymap = Keymap::parse(file.as_bytes()).unwrap();
        prop_assert_eq!(Keymap::parse(keymap.to_string().as_bytes()), Ok(keymap));
    }
}
