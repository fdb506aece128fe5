//! What a terminal asks of its surroundings.

use crate::Size;

/// Receives what output causes besides cells. `()` is a host that ignores it all.
pub trait Host {
    /// Bytes for the program's input: the answer to a query. A long one may come in pieces.
    fn reply(&mut self, _bytes: &[u8]) {}

    fn bell(&mut self) {}

    /// The program reset the terminal with `ESC c`.
    fn reset(&mut self) {}

    /// A program asks for another width (DECCOLM, DECSCPP). On `true` the terminal takes that size
    /// at once, memory permitting; see [`Terminal::size`](crate::Terminal::size) after the write.
    fn allow_resize(&mut self, _wanted: Size) -> bool {
        false
    }

    /// A program offers text to be pasted later (OSC 52). It may hold controls.
    fn set_selection(&mut self, _text: &str) {}

    /// A program asks for something that is not the terminal's to decide.
    fn request(&mut self, _request: ConsoleRequest) {}
}

/// What setterm(1) asks of a console. A value of `None` means the default one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConsoleRequest {
    /// 0 is never.
    BlankAfter {
        minutes: u16,
    },
    Unblank,
    BellPitch {
        hertz: Option<u16>,
    },
    BellDuration {
        milliseconds: Option<u16>,
    },
    Show {
        screen: u16,
    },
}

impl Host for () {}

/// Collects the replies.
#[cfg(feature = "alloc")]
impl Host for alloc::vec::Vec<u8> {
    fn reply(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}
