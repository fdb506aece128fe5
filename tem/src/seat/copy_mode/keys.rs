//! What each key means in the copy mode. Both the cursor keys and vi's letters work.

use tem_core::{Direction, Key, Keypad, Modifiers, Unit};

use super::motion::Motion;

#[derive(Clone, Copy)]
pub(super) enum Action {
    Move(Motion),
    /// Begins a selection, or ends one of the same unit.
    Select(Unit),
    Copy,
    BeginSearch(Direction),
    /// In the direction of the last search, or against it.
    SearchAgain {
        reversed: bool,
    },
    /// Drops the selection, or leaves if there is none.
    Cancel,
    Leave,
}

/// The same while the text to search for is being typed.
#[derive(Clone, Copy)]
pub(super) enum Edit {
    Insert(char),
    Erase,
    EraseAll,
    NextMatch(Direction),
    Accept,
    Cancel,
}

pub(super) fn action(key: Key, modifiers: Modifiers) -> Option<Action> {
    use Direction::{Backward, Forward};
    if modifiers.contains(Modifiers::CTRL) {
        return Some(match key {
            Key::Char('b') => Action::Move(Motion::Page(Backward)),
            Key::Char('f') => Action::Move(Motion::Page(Forward)),
            Key::Char('u') => Action::Move(Motion::HalfPage(Backward)),
            Key::Char('d') => Action::Move(Motion::HalfPage(Forward)),
            Key::Left => Action::Move(Motion::Word(Backward)),
            Key::Right => Action::Move(Motion::Word(Forward)),
            Key::Up => Action::Move(Motion::Prompt(Backward)),
            Key::Down => Action::Move(Motion::Prompt(Forward)),
            Key::Home => Action::Move(Motion::TextEnd(Backward)),
            Key::End => Action::Move(Motion::TextEnd(Forward)),
            Key::Char('r') => Action::BeginSearch(Backward),
            Key::Char('s') => Action::BeginSearch(Forward),
            Key::Char('c') => Action::Leave,
            _ => return None,
        });
    }
    Some(match key {
        Key::Left | Key::Char('h') => Action::Move(Motion::Char(Backward)),
        Key::Right | Key::Char('l') => Action::Move(Motion::Char(Forward)),
        Key::Up | Key::Char('k') => Action::Move(Motion::Line(Backward)),
        Key::Down | Key::Char('j') => Action::Move(Motion::Line(Forward)),
        Key::PageUp => Action::Move(Motion::Page(Backward)),
        Key::PageDown => Action::Move(Motion::Page(Forward)),
        Key::Home | Key::Char('0') => Action::Move(Motion::LineEnd(Backward)),
        Key::End | Key::Char('$') => Action::Move(Motion::LineEnd(Forward)),
        Key::Char('b') => Action::Move(Motion::Word(Backward)),
        Key::Char('w') => Action::Move(Motion::Word(Forward)),
        Key::Char('g') => Action::Move(Motion::TextEnd(Backward)),
        Key::Char('G') => Action::Move(Motion::TextEnd(Forward)),
        Key::Char('[') => Action::Move(Motion::Prompt(Backward)),
        Key::Char(']') => Action::Move(Motion::Prompt(Forward)),
        Key::Char('v' | ' ') => Action::Select(Unit::Char),
        Key::Char('W') => Action::Select(Unit::Word),
        Key::Char('V') => Action::Select(Unit::Line),
        Key::Enter | Key::Keypad(Keypad::Enter) | Key::Char('y') => Action::Copy,
        Key::Char('?') => Action::BeginSearch(Backward),
        Key::Char('/') => Action::BeginSearch(Forward),
        Key::Char('n') => Action::SearchAgain { reversed: false },
        Key::Char('N') => Action::SearchAgain { reversed: true },
        Key::Escape => Action::Cancel,
        Key::Char('q') => Action::Leave,
        _ => return None,
    })
}

pub(super) fn edit(key: Key, modifiers: Modifiers) -> Option<Edit> {
    Some(match (key, modifiers.contains(Modifiers::CTRL)) {
        (Key::Char('u'), true) => Edit::EraseAll,
        (Key::Up, _) | (Key::Char('r'), true) => Edit::NextMatch(Direction::Backward),
        (Key::Down, _) | (Key::Char('s'), true) => Edit::NextMatch(Direction::Forward),
        (Key::Escape, _) | (Key::Char('c'), true) => Edit::Cancel,
        (Key::Enter | Key::Keypad(Keypad::Enter), _) => Edit::Accept,
        (Key::Backspace, _) => Edit::Erase,
        (Key::Keypad(Keypad::Digit(digit)), false) => Edit::Insert(char::from_digit(digit.into(), 10)?),
        (Key::Char(ch), false) if !ch.is_control() => Edit::Insert(ch),
        _ => return None,
    })
}
