//! Keystrokes, as the kitty keyboard protocol needs them, and the chords that give controls.

use tem_core::{Key, KeyAction, Keystroke, Modifiers, SilentKey, Struck};
use tem_input::{Command, Control, Effect, Event, KeyCode, Output, Setting, Source};

use crate::Rig;

const NONE: Modifiers = Modifiers::empty();
const CTRL: Modifiers = Modifiers::CTRL;

impl Rig {
    /// Lines are separated by commas.
    fn effects(&mut self, script: &str) -> Vec<Effect> {
        for event in Event::parse_keys(&script.replace(',', "\n")).unwrap() {
            self.input.feed(Source::Devices, event, self.now);
        }
        std::iter::from_fn(|| self.input.next_effect()).collect()
    }

    fn strokes(&mut self, script: &str) -> Vec<Keystroke> {
        let stroke = |effect| if let Effect::Key(stroke) = effect { Some(stroke) } else { None };
        self.effects(script).into_iter().filter_map(stroke).collect()
    }

    fn outline(&mut self, script: &str) -> Vec<(Struck, Modifiers, KeyAction)> {
        self.strokes(script).iter().map(|stroke| (stroke.key, stroke.modifiers, stroke.action)).collect()
    }
}

#[test]
fn presses_repeats_and_releases_carry_the_modifiers_of_their_moment() {
    let mut rig = Rig::new("us");
    let (ctrl, enter) = (Struck::Silent(SilentKey::RightCtrl), Struck::Key(Key::Enter));
    assert_eq!(
        rig.outline("press rctrl enter"),
        [(ctrl, CTRL, KeyAction::Press), (enter, CTRL, KeyAction::Press)]
    );
    rig.input.tick(rig.input.next_deadline().unwrap());
    assert_eq!(
        rig.outline("release rctrl enter"),
        [
            (enter, CTRL, KeyAction::Repeat),
            (ctrl, NONE, KeyAction::Release),
            (enter, NONE, KeyAction::Release)
        ]
    );
    assert_eq!(rig.strokes("press lsuper lctrl 30")[2].modifiers, CTRL | Modifiers::META);
}

#[test]
fn a_text_key_tells_of_its_other_characters() {
    let mut rig = Rig::new("ru");
    rig.effects("press lalt, tap lshift, release lalt, tap capslock, press lctrl");
    let stroke = rig.strokes("tap 46")[0];
    assert_eq!((stroke.key, stroke.modifiers, stroke.caps_lock), (Key::Char('\x03').into(), CTRL, true));
    assert_eq!((stroke.unshifted, stroke.shifted, stroke.base), (Some('с'), Some('С'), Some('c')));
    assert_eq!(
        rig.strokes("tap kp7 home").iter().map(|stroke| stroke.on_keypad).collect::<Vec<_>>(),
        [true, true, false, false]
    );
}

#[test]
fn only_a_press_that_was_given_out_has_a_release() {
    let mut rig = Rig::new("de");
    assert_eq!(rig.outline("tap 13 18"), [(Key::Char('é').into(), NONE, KeyAction::Press)]);
    assert_eq!(rig.outline("press lalt, tap f2").len(), 1);
    rig.input.leave();
    assert_eq!(rig.outline("release lalt"), [(Struck::Silent(SilentKey::LeftAlt), NONE, KeyAction::Release)]);
}

#[test]
fn controls_have_chords_that_can_be_changed() {
    let mut rig = Rig::new("us");
    let controls = |rig: &mut Rig, script| -> Vec<Control> {
        let control = |effect| if let Effect::Control(control) = effect { Some(control) } else { None };
        rig.effects(script).into_iter().filter_map(control).collect()
    };
    let script = "press lctrl lshift, tap space, release lshift, press lalt, tap pageup kpminus kpstar 13, release lctrl lalt";
    let sizes = [Control::LargerText, Control::SmallerText, Control::DefaultText];
    assert_eq!(controls(&mut rig, script), [&[Control::CopyMode], &sizes[..]].concat());
    rig.set(Setting::Chords, "ctrl+shift+space none\nctrl+alt+= copy-mode");
    assert_eq!(controls(&mut rig, script), [&sizes[..], &[Control::CopyMode]].concat());
    assert!(rig.input.read(Setting::Chords).contains("ctrl+alt+= copy-mode\n"));
    assert_eq!(rig.input.command_of(CTRL | Modifiers::ALT, KeyCode::ESCAPE), Some(Command::Debug));
}

#[test]
fn the_alternate_screen_s_program_gets_shift_with_the_page_keys() {
    let mut rig = Rig::new("us");
    assert_eq!(rig.keys("lshift+pageup"), [Output::Command(Command::PageUp)]);
    rig.input.set_alternate_screen(true);
    assert_eq!(rig.keys("lshift+pageup"), [Output::Key(Key::PageUp, Modifiers::SHIFT)]);
}
