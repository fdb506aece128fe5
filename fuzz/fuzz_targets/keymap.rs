//! Any bytes as a keymap, as its name and as each keyboard setting. What is accepted can be shown, read back and typed on.
#![no_main]

use core::time::Duration;

use tem_input::{Event, Input, KeyCode, KeyEvent, Keymap, Setting, Source};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut input = Input::new();
    let text = String::from_utf8_lossy(data);
    if let Ok(keymap) = Keymap::parse(data).or_else(|_| Keymap::named(&text)) {
        assert_eq!(Keymap::parse(keymap.to_string().as_bytes()).as_ref(), Ok(&keymap));
        input.set_keymap(keymap);
    }
    input.set_sticky(data.len() % 2 == 1);
    for setting in Setting::ALL {
        if input.write(setting, data).is_ok() {
            let shown = input.read(setting);
            input.write(setting, format!("{}{shown}", setting.reset_line()).as_bytes()).unwrap();
            assert_eq!(input.read(setting), shown);
        }
    }

    let injected = [Event::parse_keys(&text), Event::parse_mouse(&text)].into_iter().flatten().flatten();
    let typed =
        data.iter().map(|&byte| Event::Key(KeyEvent { key: KeyCode(byte >> 1), pressed: byte & 1 == 0 }));
    for (event, step) in injected.chain(typed).zip(0..) {
        let now = Duration::from_millis(200) * step;
        input.feed(Source::Devices, event, now);
        input.tick(now);
        while input.next_output().is_some() {}
    }
    input.release_all(Source::Devices);
    assert_eq!(input.next_deadline(), None);
});
