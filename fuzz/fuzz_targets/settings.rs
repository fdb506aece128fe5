//! The value of any setting. What a setting makes of a value, it takes again unchanged.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, value)) = bytes.split_first() else { return };
    let setting = tem_settings::ALL[usize::from(choice) % tem_settings::ALL.len()];
    if let Ok(canonical) = setting.check(&String::from_utf8_lossy(value)) {
        assert_eq!(setting.check(&canonical).ok(), Some(canonical), "{}", setting.name());
    }
});
