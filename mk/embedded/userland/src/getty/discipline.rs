//! The part of a line discipline that a shell and its commands need, with no I/O.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

/// The most type-ahead that is kept, and the longest line that a command can read.
const CAPACITY: usize = 64 * 1024;

const INTERRUPT: u8 = 0x03;
const END_OF_FILE: u8 = 0x04;
const BACKSPACE: u8 = 0x08;
const KILL_LINE: u8 = 0x15;
const DELETE: u8 = 0x7f;

/// Input on its way to a reader. It is cooked only when it is read, so type-ahead is echoed once,
/// by whoever gets it.
#[derive(Default)]
pub(crate) struct Input {
    typed: VecDeque<u8>,
    line: Vec<u8>,
    line_is_complete: bool,
}

impl Input {
    /// Takes bytes from the terminal. A Ctrl-C gets in even when the queue is full.
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if self.typed.len() >= CAPACITY && byte == INTERRUPT {
                self.typed.clear();
            }
            if self.typed.len() < CAPACITY {
                self.typed.push_back(byte);
            }
        }
    }

    /// Whether Ctrl-C has been typed. If so, it and all that came before it are dropped.
    pub(crate) fn take_interrupt(&mut self) -> bool {
        let Some(index) = self.typed.iter().position(|&byte| byte == INTERRUPT) else { return false };
        self.typed.drain(..=index);
        self.line.clear();
        self.line_is_complete = false;
        true
    }

    /// Reads bytes as they were typed; `None` if there are none.
    pub(crate) fn read_raw(&mut self, buffer: &mut [u8]) -> Option<usize> {
        let count = buffer.len().min(self.typed.len());
        buffer.iter_mut().zip(self.typed.drain(..count)).for_each(|(slot, byte)| *slot = byte);
        (count > 0).then_some(count)
    }

    /// Reads from an edited line; `None` until it is complete, and 0 after Ctrl-D on an empty one.
    pub(crate) fn read_line(&mut self, buffer: &mut [u8], echo: &mut Vec<u8>) -> Option<usize> {
        while !self.line_is_complete {
            match self.typed.pop_front()? {
                END_OF_FILE => self.line_is_complete = true,
                BACKSPACE | DELETE => self.erase(echo),
                KILL_LINE => {
                    while !self.line.is_empty() {
                        self.erase(echo);
                    }
                }
                b'\r' | b'\n' => {
                    self.line.push(b'\n');
                    self.line_is_complete = true;
                    echo.push(b'\n');
                }
                _ if self.line.len() >= CAPACITY => {}
                byte => {
                    self.line.push(byte);
                    if byte < b' ' { echo.extend([b'^', byte ^ 0x40]) } else { echo.push(byte) }
                }
            }
        }
        let count = buffer.len().min(self.line.len());
        buffer[..count].copy_from_slice(&self.line[..count]);
        self.line.drain(..count);
        self.line_is_complete = !self.line.is_empty();
        Some(count)
    }

    fn erase(&mut self, echo: &mut Vec<u8>) {
        let Some(start) = self.line.iter().rposition(|byte| byte & 0xc0 != 0x80) else {
            return self.line.clear();
        };
        echo.extend(b"\x08 \x08".repeat(if self.line[start] < b' ' { 2 } else { 1 }));
        self.line.truncate(start);
    }
}

/// Appends `bytes` to `out` with a carriage return before each newline, as `ONLCR` does.
pub(crate) fn return_carriages(bytes: &[u8], out: &mut Vec<u8>) {
    for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
        match piece.strip_suffix(b"\n") {
            Some(text) => out.extend(text.iter().chain(b"\r\n")),
            None => out.extend_from_slice(piece),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_edited_echoed_and_leaves_type_ahead_alone() {
        let (mut input, mut buffer, mut echo) = (Input::default(), [0; 8], Vec::new());
        input.push("aé\x7f".as_bytes());
        assert_eq!(input.read_line(&mut buffer, &mut echo), None);
        input.push(b"\x1b\r\x04ls\r");
        assert_eq!(input.read_line(&mut buffer, &mut echo), Some(3));
        assert_eq!((&buffer[..3], &echo[..]), (&b"a\x1b\n"[..], "aé\x08 \x08^[\n".as_bytes()));
        assert_eq!(input.read_line(&mut buffer, &mut echo), Some(0));
        assert_eq!(input.read_raw(&mut buffer), Some(3));
        assert_eq!(&buffer[..3], b"ls\r");
    }

    #[test]
    fn an_interrupt_gets_past_a_full_queue() {
        let mut input = Input::default();
        input.push(&[b'x'; CAPACITY + 1]);
        assert!(!input.take_interrupt());
        input.push(b"\x03y");
        assert!(input.take_interrupt());
        assert_eq!(input.read_raw(&mut [0; 8]), Some(1));
    }

    #[test]
    fn newlines_return_the_carriage() {
        let mut out = Vec::new();
        return_carriages(b"a\n\nb", &mut out);
        assert_eq!(out, b"a\r\n\r\nb");
    }
}
