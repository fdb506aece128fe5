//! How much of one writer's output a screen has taken.
//!
//! A server can die after it has recorded a write and before it has answered. The writer asks the next server for
//! the count, and so does not write those bytes again.

use core::num::NonZeroU64;

/// The name that a writer has given itself.
pub(crate) type Writer = NonZeroU64;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) writer: Option<Writer>,
    pub(super) bytes: u64,
}

impl Tally {
    /// Counts output if it is this writer's, and says whether it is.
    #[inline]
    pub(super) fn count(&mut self, writer: Option<Writer>, bytes: usize) -> bool {
        let is_counted = writer.is_some() && writer == self.writer;
        if is_counted {
            self.add(bytes);
        }
        is_counted
    }

    #[inline]
    pub(super) fn add(&mut self, bytes: usize) {
        self.bytes = self.bytes.wrapping_add(bytes as u64);
    }

    pub(super) fn encode(self) -> [[u8; 8]; 2] {
        [self.writer.map_or(0, Writer::get), self.bytes].map(u64::to_le_bytes)
    }

    pub(super) fn decode(encoded: &[u8]) -> Self {
        match encoded.as_chunks().0 {
            &[writer, bytes] => {
                Self { writer: Writer::new(u64::from_le_bytes(writer)), bytes: u64::from_le_bytes(bytes) }
            }
            _ => Self::default(),
        }
    }
}
