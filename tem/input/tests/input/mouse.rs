//! Selecting, reporting, and the keypad mouse.

use tem_core::{MouseAction, MouseButton, MouseEvent, Size, Unit};
use tem_input::{
    Command, Event, Geometry, KeyboardMode, Locks, Output, Position, Program, Selection, Setting, Source,
};

use crate::{NONE, Rig};

const FINISH: Output = Output::Selection(Selection::Finish);

fn start(col: usize, row: usize, unit: Unit) -> Output {
    Output::Selection(Selection::Start { col, row, unit })
}

fn extend(col: usize, row: usize) -> Output {
    Output::Selection(Selection::Extend { col, row })
}

fn report(action: MouseAction, col: usize, row: usize) -> Output {
    Output::Mouse(MouseEvent { action, row, col, modifiers: NONE })
}

#[test]
fn the_pointer_stays_on_the_display_and_finds_the_nearest_cell() {
    let mut rig = Rig::new("us");
    rig.input.set_geometry(Geometry {
        size: Size::new(80, 25),
        cell: (10, 20),
        origin: (100, 50),
        display: (1000, 600),
    });
    assert_eq!(rig.input.position(), Position { x: 500, y: 300, col: 40, row: 12 });
    rig.mouse("move -9000 9000");
    assert_eq!(rig.input.position(), Position { x: 0, y: 599, col: 0, row: 24 });
    let moved = rig.feed(Source::Devices, vec![Event::MoveTo { x: 0x4000, y: 0x4000 }]);
    assert_eq!(moved, [Output::Pointer(Position { x: 250, y: 150, col: 15, row: 5 })]);
}

#[test]
fn buttons_select_extend_and_paste() {
    let mut rig = Rig::new("us");
    assert_eq!(
        rig.mouse("to 2 1,press 1,move 1 1,to 9 3,release 1"),
        [start(2, 1, Unit::Char), extend(9, 3), FINISH]
    );
    assert_eq!(
        rig.mouse("to 12 3,click 3,click 2"),
        [extend(12, 3), FINISH, Output::Command(Command::Paste)]
    );
    assert_eq!(rig.mouse("wheel 2,click 5"), [Output::Scroll(6), Output::Command(Command::PageDown)]);
}

#[test]
fn quick_clicks_on_one_cell_select_words_and_lines() {
    let mut rig = Rig::new("us");
    rig.mouse("to 5 5");
    for (pause, unit) in
        [(0, Unit::Char), (400, Unit::Word), (400, Unit::Line), (0, Unit::Char), (501, Unit::Char)]
    {
        rig.wait(pause);
        assert_eq!(rig.mouse("click 1"), [start(5, 5, unit), FINISH]);
    }
    assert_eq!(rig.mouse("to 6 5,click 1"), [start(6, 5, Unit::Char), FINISH]);
}

#[test]
fn a_program_gets_the_mouse_unless_shift_is_held() {
    let mut rig = Rig::new("us");
    rig.mouse("to 1 1");
    rig.input.set_program(Program { wants_mouse: true, ..Program::default() });
    let expected = [
        report(MouseAction::Press(MouseButton::Back), 1, 1),
        report(MouseAction::Move(Some(MouseButton::Back)), 2, 1),
        report(MouseAction::Press(MouseButton::WheelDown), 2, 1),
    ];
    assert_eq!(rig.mouse("press 4,to 2 1,wheel -1"), expected);
    rig.input.leave();
    assert_eq!(rig.mouse("release 4"), [report(MouseAction::Release(MouseButton::Back), 2, 1)]);
    rig.keys("+lshift");
    assert_eq!(rig.mouse("press 1"), [start(2, 1, Unit::Char)]);
    rig.keys("-lshift");
    assert_eq!(rig.mouse("to 3 1,release 1"), [extend(3, 1), FINISH]);
}

#[test]
fn a_reader_of_events_gets_the_mouse_as_it_is() {
    let mut rig = Rig::new("us");
    rig.input.set_program(Program { mode: KeyboardMode::Event, ..Program::default() });
    let decode = |output| if let Output::Event(bytes) = output { Event::decode(&bytes) } else { None };
    let events: Option<Vec<_>> = rig.mouse("press 5,move 30 -4,wheel 1").into_iter().map(decode).collect();
    let buttons = Event::Buttons(tem_input::Buttons::FORWARD);
    assert_eq!(events.unwrap(), [buttons, Event::MoveBy { dx: 30, dy: -4 }, Event::Wheel { x: 0, y: 1 }]);
}

#[test]
fn nothing_is_pasted_among_scancodes() {
    let mut rig = Rig::new("us");
    rig.input.set_program(Program { mode: KeyboardMode::Raw, ..Program::default() });
    assert_eq!(rig.mouse("click 2,paste"), []);
}

fn packets(outputs: &[Output]) -> Vec<[u8; 5]> {
    outputs
        .iter()
        .filter_map(|output| if let Output::Packet(packet) = output { Some(*packet) } else { None })
        .collect()
}

fn pitches(outputs: &[Output]) -> Vec<u16> {
    outputs
        .iter()
        .filter_map(|output| if let Output::Beep { hertz, .. } = output { Some(*hertz) } else { None })
        .collect()
}

#[test]
fn the_keypad_moves_the_pointer_while_num_lock_is_on_and_speeds_up() {
    let mut rig = Rig::new("us");
    rig.set(Setting::KeypadMouse, "on accel=400000");
    rig.set(Setting::Repeat, "500 10 off");
    assert!(matches!(rig.keys("kp9")[..], [Output::Key(..)]));
    let before = rig.input.position();
    assert_eq!(packets(&rig.keys("numlock +kp9")), [[0x87, 1, 1, 0, 0]]);
    assert_eq!(packets(&rig.wait(450)), [[0x87, 1, 1, 0, 0], [0x87, 1, 1, 0, 0], [0x87, 6, 6, 0, 0]]);
    assert_eq!(packets(&rig.keys("-kp9 kp1")), [[0x87, 0xff, 0xff, 0, 0]]);
    assert_eq!((rig.input.position().col, rig.input.position().row), (before.col + 2, before.row - 2));
    assert_eq!(rig.keys("lalt+f1"), [Output::Command(Command::Screen(1))]);
}

#[test]
fn keypad_buttons_pling_and_plong() {
    let mut rig = Rig::new("us");
    rig.set(Setting::KeypadMouse, "on middle=space");
    rig.input.set_locks(Locks::NUM);
    let outputs = rig.keys("+f1 space -f1");
    assert_eq!(
        packets(&outputs).iter().map(|packet| packet[0]).collect::<Vec<_>>(),
        [0x83, 0x81, 0x83, 0x87]
    );
    assert_eq!(pitches(&outputs), [1500, 1500, 500, 500]);
    assert!(outputs.contains(&Output::Command(Command::Paste)));
}

#[test]
fn sticky_buttons_stay_until_a_button_key_or_num_lock() {
    let mut rig = Rig::new("us");
    rig.set(Setting::KeypadMouse, "on sticky=on");
    let outputs = rig.keys("numlock f1 kp6 f1 f1 f3 numlock");
    assert_eq!(
        packets(&outputs).iter().map(|packet| packet[0]).collect::<Vec<_>>(),
        [0x83, 0x83, 0x87, 0x83, 0x86, 0x87]
    );
}
