//! What a screen's program has yet to read.

use alloc::collections::VecDeque;

/// Replies stop here, so that a program that asks and never reads leaves room for keys.
pub(crate) const MAX_REPLY_BYTES: usize = 64 << 10;
/// Enough for the longest paste.
pub(crate) const MAX_INPUT_BYTES: usize = 1 << 20;
/// A queue that has been longer than this gives its memory back.
const KEPT_BYTES: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Keys, pastes and the mouse.
    User,
    /// The terminal's answers to its program.
    Terminal,
}

#[derive(Default)]
pub(super) struct InputQueue {
    bytes: VecDeque<(u8, Origin)>,
    /// How many of them are the user's.
    typed: usize,
}

impl InputQueue {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Adds all the pieces that `produce` sends or, if they do not fit, none.
    pub(super) fn push_whole(&mut self, origin: Origin, produce: impl FnOnce(&mut dyn FnMut(&[u8]))) -> bool {
        let before = self.bytes.len();
        let mut fits = true;
        produce(&mut |piece| {
            fits &= self.bytes.len() + piece.len() <= MAX_INPUT_BYTES;
            fits = fits && self.bytes.try_reserve(piece.len()).is_ok();
            if fits {
                piece.iter().for_each(|&byte| self.bytes.push_back((byte, origin)));
            }
        });
        if !fits {
            self.bytes.truncate(before);
        } else if origin == Origin::User {
            self.typed += self.bytes.len() - before;
        }
        fits
    }

    pub(super) fn read(&mut self, buffer: &mut [u8]) -> usize {
        let count = buffer.len().min(self.bytes.len());
        for place in &mut buffer[..count] {
            let Some((byte, origin)) = self.bytes.pop_front() else { break };
            *place = byte;
            if origin == Origin::User {
                self.typed -= 1;
            }
        }
        if self.bytes.is_empty() {
            self.bytes.shrink_to(KEPT_BYTES);
        }
        count
    }

    /// The bytes from `start` on.
    pub(super) fn tail(&self, start: usize) -> impl Iterator<Item = u8> {
        self.bytes.range(start..).map(|&(byte, _)| byte)
    }

    pub(super) fn typed_len(&self) -> usize {
        self.typed
    }

    pub(super) fn typed(&self) -> impl Iterator<Item = u8> {
        self.bytes
            .iter()
            .filter(|(_, origin)| *origin == Origin::User)
            .map(|&(byte, _)| byte)
            .take(self.typed)
    }

    pub(super) fn drop_typed(&mut self) {
        self.bytes.retain(|(_, origin)| *origin != Origin::User);
        self.bytes.shrink_to(KEPT_BYTES);
        self.typed = 0;
    }
}
