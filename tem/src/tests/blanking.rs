//! Blanking and the savers.

use super::rig::Rig;

fn blanked_by_time(wake: &str) -> Rig {
    let mut rig = Rig::with_readers();
    rig.set("1/tty", "text");
    rig.set("blank-wake", wake);
    rig.set("blank", "2");
    rig.wait(1900);
    assert!(rig.picture().shows(0, "text"));
    rig.wait(200);
    assert!(rig.picture().is_black());
    rig
}

#[test]
fn only_the_chosen_sources_wake_the_display() {
    let activities = [
        ("keyboard", "keyboard/events", "tap 42"),
        ("mouse", "mouse/events", "to 30 9"),
        ("output", "1/tty", "!"),
    ];
    for (source, path, value) in activities {
        let mut rig = blanked_by_time(source);
        for (_, path, value) in activities.iter().filter(|other| other.0 != source) {
            rig.set(path, value);
        }
        rig.set("2/tty", "elsewhere");
        assert!(rig.picture().is_black(), "{source}");
        rig.set(path, value);
        assert!(rig.picture().shows(0, "text"), "{source}");
    }
}

#[test]
fn activity_puts_blanking_off_and_no_source_turns_it_off() {
    let mut rig = Rig::new();
    rig.set("blank", "1500ms");
    rig.wait(1000);
    rig.set("1/tty", "text");
    rig.wait(1000);
    assert!(rig.picture().shows(0, "text"));
    rig.set("blank-wake", "none");
    assert_eq!(rig.wait(10_000), 0);
}

#[test]
fn the_picture_is_back_after_the_delay_with_what_was_written_meanwhile() {
    let mut rig = blanked_by_time("keyboard");
    rig.set("blank-delay", "300ms");
    let mut tty = rig.open("1/tty", "w").unwrap();
    rig.write_to(&mut tty, "more").unwrap();
    rig.press("30");
    rig.wait(250);
    assert!(rig.picture().is_black());
    rig.wait(100);
    assert!(rig.picture().shows(0, "textmore"));
    assert_eq!(rig.typed(1), "a");
}

#[test]
fn stars_twinkle_in_place_of_the_text() {
    let mut rig = Rig::new();
    rig.set("1/tty", "text");
    let before = rig.picture();
    rig.set("saver", "stars");
    rig.set("blanked", "on");
    rig.wait(1000);
    let stars = rig.picture();
    assert!(!stars.is_black() && !stars.shows(0, "text"));
    rig.wait(1000);
    assert!(rig.picture() != stars);
    rig.press("42");
    assert!(rig.picture() == before);
    assert_eq!(rig.wait(1000), 0);
}
