//! What devices and injecting programs say.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use ps2_protocol::EVENT_REPEAT;

use crate::text::{each_line, first_word, number_in};
use crate::{Buttons, Error, ErrorKind, KeyEvent, Repeat, key_name};

/// The size of an `orbclient` event.
pub const EVENT_SIZE: usize = size_of::<orbclient::Event>();
/// The most events in one injected text.
const MAX_INJECTED: usize = 4096;
const COORDINATES: RangeInclusive<i32> = -32768..=32767;

/// Where an event comes from. Each source holds its own keys and buttons, and all are merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The input driver, or the system's multiplexer of all drivers.
    Devices,
    Injected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Key(KeyEvent),
    /// In pixels, downwards positive.
    MoveBy {
        dx: i32,
        dy: i32,
    },
    /// In 65536ths of the display.
    MoveTo {
        x: u16,
        y: u16,
    },
    MoveToCell {
        col: usize,
        row: usize,
    },
    /// These buttons are down, and no others.
    Buttons(Buttons),
    Press(Buttons),
    Release(Buttons),
    /// In notches; right and up are positive.
    Wheel {
        x: i32,
        y: i32,
    },
    Paste,
    /// The driver's repeat setting was changed.
    Repeat(Repeat),
}

impl Event {
    /// Reads an `orbclient` event, if it is of a kind that concerns a console.
    pub fn decode(bytes: &[u8; EVENT_SIZE]) -> Option<Self> {
        let mut event = orbclient::Event::new();
        event.copy_from_slice(bytes);
        let orbclient::Event { code, a, b } = event;
        let relative = |value: i64| value.clamp(i16::MIN.into(), i16::MAX.into()) as i32;
        let absolute = |value: i64| value.clamp(0, u16::MAX.into()) as u16;
        Some(match code {
            orbclient::EVENT_KEY => Self::Key(KeyEvent::from_orbital(b)),
            orbclient::EVENT_MOUSE => Self::MoveTo { x: absolute(a), y: absolute(b) },
            orbclient::EVENT_MOUSE_RELATIVE => Self::MoveBy { dx: relative(a), dy: relative(b) },
            orbclient::EVENT_BUTTON => Self::Buttons(Buttons::from_bits_truncate(a as u8)),
            orbclient::EVENT_SCROLL => Self::Wheel { x: relative(a), y: relative(b) },
            EVENT_REPEAT => Self::Repeat(Repeat::from_byte(a as u8)),
            _ => return None,
        })
    }

    /// Reads lines of `press KEY...`, `release KEY...` and `tap KEY...`.
    pub fn parse_keys(text: &str) -> Result<Vec<Self>, Error> {
        parse_lines(text, |verb, keys, events| {
            let states: &[bool] = match verb {
                "press" => &[true],
                "release" => &[false],
                "tap" => &[true, false],
                _ => return Err(Error::expected("press, release or tap", verb)),
            };
            // With no key at all, the error comes from parsing the empty word.
            for word in keys.split_whitespace().chain(keys.is_empty().then_some("")) {
                let key = key_name::parse(word)?;
                events.extend(states.iter().map(|&pressed| Self::Key(KeyEvent { key, pressed })));
                check_count(events)?;
            }
            Ok(())
        })
    }

    /// Reads lines of `move DX DY`, `to COL ROW`, `press B`, `release B`, `click B`, `wheel N` and `paste`.
    pub fn parse_mouse(text: &str) -> Result<Vec<Self>, Error> {
        parse_lines(text, |verb, rest, events| {
            let (first, second) = first_word(rest);
            let distance = |word| number_in(word, COORDINATES, "a distance");
            let place = |word, what| number_in(word, 0..=*COORDINATES.end() as usize, what);
            let button =
                || number_in(rest, 1..=5, "a button").map(|n: u8| Buttons::from_bits_truncate(1 << (n - 1)));
            match verb {
                "move" => events.push(Self::MoveBy { dx: distance(first)?, dy: distance(second)? }),
                "to" => events
                    .push(Self::MoveToCell { col: place(first, "a column")?, row: place(second, "a row")? }),
                "press" => events.push(Self::Press(button()?)),
                "release" => events.push(Self::Release(button()?)),
                "click" => events.extend([Self::Press(button()?), Self::Release(button()?)]),
                "wheel" => events.push(Self::Wheel { x: 0, y: number_in(rest, -127..=127, "notches")? }),
                "paste" if rest.is_empty() => events.push(Self::Paste),
                "paste" => return Err(Error::expected("nothing after paste", rest)),
                _ => return Err(Error::expected("move, to, press, release, click, wheel or paste", verb)),
            }
            check_count(events)
        })
    }
}

pub(crate) fn encode(code: i64, a: i64, b: i64) -> [u8; EVENT_SIZE] {
    let mut bytes = [0; EVENT_SIZE];
    bytes.copy_from_slice(&orbclient::Event { code, a, b });
    bytes
}

fn parse_lines(
    text: &str,
    parse: impl Fn(&str, &str, &mut Vec<Event>) -> Result<(), Error>,
) -> Result<Vec<Event>, Error> {
    let mut events = Vec::new();
    each_line(text, |line| {
        let (verb, rest) = first_word(line);
        parse(&verb.to_ascii_lowercase(), rest, &mut events)
    })?;
    Ok(events)
}

fn check_count(events: &[Event]) -> Result<(), Error> {
    if events.len() > MAX_INJECTED {
        return Err(Error::new(ErrorKind::TooLarge, format_args!("more than {MAX_INJECTED} events at once")));
    }
    Ok(())
}
