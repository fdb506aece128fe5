//! Keys, lights, the mouse and the selection.

use alloc::string::String;
use alloc::vec;

use daemon::Refusal;
use syscall::ENOSPC;
use tem_input::{Event, Source};

use super::rig::{BLACK, Rig, WHITE, numbered_lines};
use crate::screens::{MAX_INPUT_BYTES, MAX_REPLY_BYTES};
use crate::seat::KeySource;
use crate::system::Device;

fn leds(rig: &Rig) -> &str {
    &rig.world.told.iter().rfind(|(device, _)| *device == Device::Leds).unwrap().1
}

#[test]
fn keys_reach_only_the_focused_screen_and_a_held_modifier_still_counts() {
    let mut rig = Rig::with_readers();
    rig.set("keyboard/events", "tap 30\npress 56\ntap f2 48\nrelease 56\ntap 46");
    assert_eq!((rig.typed(1), rig.typed(2)), ("a".into(), "\x1bbc".into()));
}

#[test]
fn locks_and_lights_belong_to_the_screen() {
    let mut rig = Rig::with_readers();
    assert_eq!(leds(&rig), "none");
    rig.press("58");
    assert_eq!(leds(&rig), "caps");
    rig.press("56 f2");
    rig.press("30");
    assert_eq!((rig.typed(2), leds(&rig)), ("a".into(), "none"));
    rig.press("56 f1");
    rig.set("1/leds", "num");
    rig.press("30");
    assert_eq!((rig.typed(1), leds(&rig)), ("A".into(), "num"));
}

#[test]
fn scroll_lock_holds_writers_and_keeps_gettys_output_off_the_display() {
    let mut rig = Rig::with_readers();
    let (mut tty, mut getty) = (rig.open("1/tty", "w").unwrap(), rig.open("fbcon:1", "w").unwrap());
    rig.press("70");
    assert_eq!(
        (rig.write_to(&mut tty, "held"), rig.write_to(&mut getty, "taken")),
        (Err(Refusal::WAIT), Ok(5))
    );
    rig.wait(100);
    assert!(!rig.picture().shows(0, "taken"));
    rig.press("70");
    assert!(rig.picture().shows(0, "taken") && rig.world.woken.contains(&tty.id));
}

#[test]
fn raw_and_event_modes_last_until_the_program_has_gone() {
    let mut rig = Rig::new();
    let mut tty = rig.open("1/tty", "r").unwrap();
    rig.set("1/keyboard", "raw");
    rig.press("30");
    assert_eq!(rig.read_from(&mut tty).unwrap(), [0x1e, 0x9e]);
    rig.set("1/keyboard", "event");
    rig.press("30");
    let events = rig.read_from(&mut tty).unwrap();
    assert_eq!((events.len(), &events[16..18], &events[40..42]), (48, &[30, 1][..], &[30, 0][..]));
    rig.close(tty);
    rig.listen(1);
    rig.press("30");
    assert_eq!(rig.typed(1), "a");
}

#[test]
fn a_held_key_repeats_and_then_the_console_sleeps() {
    let mut rig = Rig::with_readers();
    rig.set("keyboard/repeat", "250 10");
    rig.set("keyboard/events", "press 30");
    rig.wait(500);
    rig.set("keyboard/events", "release 30");
    assert_eq!((rig.typed(1), rig.wait(1000)), ("aaaa".into(), 0));
}

#[test]
fn layouts_keys_and_chords_can_be_changed() {
    let mut rig = Rig::with_readers();
    rig.set("keymap", "de");
    rig.press("21");
    rig.set("keymaps/mine", "021 'q' 'Q' nop nop nop nop nop nop C\n");
    rig.set("keymap", "mine");
    rig.press("21");
    rig.set("1/meta", "8bit");
    rig.press("56 30");
    assert_eq!(rig.typed(1), "zqá");

    rig.press("29 56 delete");
    assert_eq!(rig.world.told.pop(), Some((Device::Stop, "reset".into())));
    rig.set("keyboard/chords", "ctrl+alt+escape none");
    assert_eq!(rig.world.told.pop(), Some((Device::Monitor, "chord off".into())));
    rig.set("keyboard/chords", "default");
    assert_eq!(rig.world.told.pop(), Some((Device::Monitor, "chord on".into())));
}

#[test]
fn each_screen_has_its_group_and_a_new_session_starts_in_the_latin_one() {
    let mut rig = Rig::new();
    rig.set("keymap", "ru,us,grp_led:scroll");
    rig.listen(1);
    rig.listen(2);
    rig.set("keyboard/events", "tap 30\npress lalt\ntap lshift\nrelease lalt\ntap 30");
    assert_eq!((rig.typed(1), leds(&rig)), ("aф".into(), "scroll"));
    rig.press("56 f2");
    rig.press("30");
    assert_eq!((rig.typed(2), leds(&rig)), ("a".into(), "none"));
    rig.set("keymap", "ru,us");
    rig.press("30");
    assert_eq!(rig.typed(2), "ф");
    rig.set("2/owner", "0");
    rig.listen(2);
    rig.press("30");
    assert_eq!(rig.typed(2), "a");
}

#[test]
fn sticky_modifiers_are_a_setting() {
    let mut rig = Rig::with_readers();
    rig.set("keyboard/sticky", "on");
    rig.set("keyboard/events", "tap lshift 30 30 lalt f2 30");
    assert_eq!((rig.typed(1), rig.typed(2)), ("Aa".into(), "a".into()));
}

#[test]
fn a_program_that_asks_gets_releases_and_on_the_alternate_screen_the_page_keys() {
    let mut rig = Rig::with_readers();
    rig.press("lsuper left");
    assert_eq!(rig.typed(1), "\x1b[D");
    rig.set("1/tty", "\x1b[?1049h");
    rig.press("lshift pageup");
    assert_eq!(rig.typed(1), "\x1b[5;2~");
    rig.set("1/tty", "\x1b[>1u");
    rig.press("lctrl enter");
    assert_eq!(rig.typed(1), "\x1b[13;5u");
    rig.set("1/tty", "\x1b[>11u");
    rig.set("keyboard/events", "press lctrl\ntap 30\nrelease lctrl");
    assert_eq!(rig.typed(1), "\x1b[57442;5u\x1b[97;5u\x1b[97;5:3u\x1b[57442;1:3u");
}

#[test]
fn keys_and_the_wheel_go_through_history_and_typing_comes_back() {
    let mut rig = Rig::with_readers();
    rig.set("1/tty", numbered_lines(1..=50));
    rig.press("42 pageup");
    assert!(rig.picture().shows(0, "line29"));
    rig.set("mouse/events", "wheel 1");
    assert!(rig.picture().shows(0, "line26"));
    rig.press("30");
    assert!(rig.picture().shows(0, "line40"));
}

#[test]
fn text_is_selected_by_character_word_and_line_and_pasted_on_another_screen() {
    let mut rig = Rig::with_readers();
    rig.set("1/tty", "one two three\r\nfour");
    rig.set("mouse/events", "to 8 0\npress 1\nto 1 1\nrelease 1\nto 30 9");
    assert_eq!(
        (rig.picture().cell(8, 0, 't'), rig.picture().cell(6, 0, 'o')),
        (Some((BLACK, WHITE)), Some((WHITE, BLACK)))
    );
    assert_eq!(rig.get("mouse/selection"), "three\nfo");
    for (clicks, pasted) in [(2, "two"), (3, "one two three\r")] {
        rig.wait(1000);
        rig.set("active", "1");
        rig.set("mouse/events", String::from("to 5 0\n") + &"click 1\n".repeat(clicks));
        rig.set("active", "2");
        rig.set("mouse/events", "click 2");
        assert_eq!(rig.typed(2), pasted);
    }
}

#[test]
fn pasted_text_cannot_leave_its_brackets() {
    let mut rig = Rig::with_readers();
    rig.set("1/tty", "\x1b[?2004h");
    rig.set("mouse/selection", "a\x1b[201~\x03b");
    rig.press("42 insert");
    assert_eq!(rig.typed(1), "\x1b[200~a[201~b\x1b[201~");
}

#[test]
fn a_program_gets_the_mouse_and_focus_reports_that_it_asks_for() {
    let mut rig = Rig::with_readers();
    rig.set("1/tty", "\x1b[?1000;1006;1004h");
    rig.set("mouse/events", "to 4 2\nclick 1");
    rig.set("active", "2");
    rig.set("active", "1");
    assert_eq!(rig.typed(1), "\x1b[<0;5;3M\x1b[<0;5;3m\x1b[O\x1b[I");
}

#[test]
fn the_pointer_shows_from_a_move_until_a_key_and_not_when_off() {
    let mut rig = Rig::with_readers();
    let bare = rig.picture();
    rig.set("mouse/position", "20 5");
    assert!(rig.picture() != bare);
    rig.press("30");
    assert!(rig.picture() == bare);
    rig.set("mouse/pointer", "off");
    rig.set("mouse/events", "move 5 5");
    assert!(rig.picture() == bare);
}

#[test]
fn a_program_that_never_reads_fills_a_bounded_queue_and_keys_still_fit() {
    let mut rig = Rig::with_readers();
    (0..20).for_each(|_| rig.set("1/tty", "\x1b[6n".repeat(1024)));
    rig.press("30");
    let typed = rig.typed(1);
    assert!(typed.len() < MAX_REPLY_BYTES + 8192 && typed.ends_with("\x1b[1;1Ra"), "{}", typed.len());

    let mut keys = rig.open("2/keys", "w").unwrap();
    (0..MAX_INPUT_BYTES / 4096).for_each(|_| assert_eq!(rig.write_to(&mut keys, vec![b'k'; 4096]), Ok(4096)));
    assert_eq!(rig.refused("2/keys", "k"), ENOSPC);
}

#[test]
fn a_key_whose_release_may_have_gone_elsewhere_stops_repeating() {
    let mut rig = Rig::with_readers();
    rig.set("keyboard/repeat", "250 10");
    let now = rig.world.now;
    rig.console.change(&mut rig.world, |parts| {
        parts.seat.set_source(&mut parts.env, KeySource { path: None, may_miss_releases: true });
        parts.seat.feed(&mut parts.env, Source::Devices, Event::parse_keys("press 30").unwrap()[0], now);
    });
    rig.wait(6000);
    assert_eq!((rig.typed(1).len(), rig.wait(1000)), (49, 0));
}
