//! `ps2d` on QEMU's i8042.

use super::{boot, expect, expect_leds, expect_typed, press_all, trace, traced};
use crate::harness::{Console, Setup};

/// QEMU's names for the keys with the set 1 codes from 1 up.
const PLAIN_KEYS: &str = "esc 1 2 3 4 5 6 7 8 9 0 minus equal backspace tab q w e r t y u i o p bracket_left \
    bracket_right ret ctrl a s d f g h j k l semicolon apostrophe grave_accent shift backslash z x c v b n m comma \
    dot slash shift_r kp_multiply alt spc caps_lock f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 num_lock scroll_lock kp_7 kp_8 \
    kp_9 kp_subtract kp_4 kp_5 kp_6 kp_add kp_1 kp_2 kp_3 kp_0 kp_decimal";
const OTHER_KEYS: &str = "less=56 f11=57 f12=58 katakanahiragana=70 ro=73 henkan=79 muhenkan=7b yen=7d kp_comma=7e \
    kp_enter=e01c ctrl_r=e01d kp_divide=e035 print=e037 alt_r=e038 home=e047 up=e048 pgup=e049 left=e04b right=e04d \
    end=e04f down=e050 pgdn=e051 insert=e052 delete=e053 meta_l=e05b meta_r=e05c compose=e05d power=e05e sleep=e05f \
    wake=e063 audiomute=e020 volumeup=e030 audioplay=e022";

/// Every key's name, and the scancodes of a tap on it in hexadecimal.
fn all_keys() -> Vec<(&'static str, String)> {
    let tap = |prefix: &str, code: u8| format!("{prefix}{code:02x}{prefix}{:02x}", code | 0x80);
    let plain = PLAIN_KEYS.split(' ').zip(1..).map(|(name, code)| (name, tap("", code)));
    let others = OTHER_KEYS.split(' ').filter_map(|entry| entry.split_once('=')).map(|(name, codes)| {
        let (prefix, code) = codes.split_at(codes.len() - 2);
        (name, tap(prefix, u8::from_str_radix(code, 16).unwrap()))
    });
    plain
        .chain(others)
        .chain([("pause", "e11d45e19dc5".into()), ("ctrl-pause", "1de046e0c69d".into())])
        .collect()
}

fn speaker_is_on(console: &mut Console) -> bool {
    let reply = console.hmp("i /b 0x61");
    u8::from_str_radix(reply.trim().rsplit("0x").next().unwrap(), 16).unwrap() & 3 == 3
}

#[test]
fn every_key_arrives_in_both_sets_at_one_reader() {
    let mut console = boot(Setup::new());
    let expected: String = all_keys().into_iter().map(|(_, codes)| codes).collect();
    for set in [2, 1] {
        console.write(4, "\x1b[H\x1b[2J");
        console.run(&format!("echo {set} > /scheme/ps2/set"));
        console.run(&format!("head -c {} /scheme/ps2/raw | hex > /scheme/tem/4/tty &", expected.len() / 2));
        console.wait_for_output("cat /scheme/ps2/status", "reader: raw");
        all_keys().into_iter().for_each(|(name, _)| console.press(name));
        let shown = console.wait_for_text(4, "c6 9d");
        assert_eq!(shown.split_whitespace().collect::<String>(), expected, "set {set}");
        console.wait_for_output("cat /scheme/ps2/status", "reader: events");
        expect_typed(&mut console, "shift-a up", "A\x1b[A");
    }

    console.run("cat /scheme/ps2/raw > /scheme/null &");
    console.wait_for_output("cat /scheme/ps2/status", "reader: raw");
    expect_typed(&mut console, "a ctrl-alt-backspace b", "b");
    for line in ["head -c 1 /scheme/ps2/raw", "head -c 1 /scheme/ps2/events", "echo num > /scheme/ps2/leds"] {
        console.refused(&format!("su 1000 '{line}'"));
    }
}

#[test]
fn the_devices_are_told_the_settings_again_after_a_reset_or_a_restart() {
    let mut console = boot(traced());
    let told_rate =
        |console: &Console| trace(console).lines().filter(|line| line.ends_with(" val 76")).count();
    console.run("echo 750 10 off > /scheme/tem/keyboard/repeat; echo 2 > /scheme/ps2/set");
    press_all(&mut console, "num_lock");
    expect_leds(&mut console, 2);

    for line in ["echo keyboard > /scheme/ps2/reset", "kill ps2d"] {
        console.wait_until("the rate is set", |console| told_rate(console) > 0);
        console.key_down("shift");
        expect_typed(&mut console, "a", "A");
        let before = told_rate(&console);
        console.run(line);
        console.wait_until("the rate is set again", |console| told_rate(console) > before);
        console.wait_for_output("cat /scheme/ps2/status", "mouse: absolute\nreader: events");
        expect_leds(&mut console, 2);
        expect_typed(&mut console, "a kp_1", "a1");
        console.key_up("shift");
    }

    console.run("echo 440 10000 > /scheme/ps2/bell");
    console.wait_until("the speaker sounds", speaker_is_on);
    console.run("echo 440 1 > /scheme/ps2/bell");
    console.wait_until("the speaker is silent", |console| !speaker_is_on(console));
    console.run("echo 880Hz 2000ms audible > /scheme/tem/bell");
    console.wait_until("the bell sounds", |console| {
        console.write(3, "\x07");
        speaker_is_on(console)
    });
}

#[test]
fn the_console_comes_up_without_a_controller() {
    let mut console = boot(Setup::new().qemu(&["-machine", "i8042=off,vmport=off"]));
    console.wait_for_log("there is no i8042 controller");
    assert!(console.refused("echo keyboard > /scheme/ps2/reset").contains("no i8042"));
    console.run("echo tap 35 23 > /scheme/tem/keyboard/events");
    expect(&mut console, "hi");
}
