//! A long history, stored in pieces as it grows. No checkpoint has to copy it whole.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use daemon::{Refusal, Result};
use tem_core::Terminal;

use super::item::Item;
use crate::numbers::ScreenId;
use crate::system::System;
use crate::{refusals, values};

/// The supervisor maps each item, so there must not be thousands.
const PIECE_BYTES: usize = 512 << 10;
const MAX_SHORT_LINES: usize = 2000;

/// Whether the history goes into the checkpoint itself, which is cheaper than a piece while it is short.
pub(super) fn is_short(terminal: &Terminal) -> bool {
    terminal.history_len() <= MAX_SHORT_LINES
}

#[derive(Default)]
pub(super) struct StoredHistory {
    /// The terminal's epoch, in which the numbers of the lines hold.
    epoch: u64,
    /// The number of the first piece, and the lines of each.
    first: u64,
    pieces: VecDeque<Range<u64>>,
    /// The last piece is short, and is stored again with the lines that follow.
    is_last_open: bool,
    /// The pieces that the screen's checkpoint names, which must stay until there is another.
    named: Range<u64>,
}

impl StoredHistory {
    fn numbers(&self) -> Range<u64> {
        self.first..self.first + self.pieces.len() as u64
    }

    /// About how long the history was at the last checkpoint.
    pub(super) fn bytes(&self) -> usize {
        (self.named.end - self.named.start) as usize * PIECE_BYTES
    }

    /// Stores at most `limit` pieces, and says whether all lines are stored then.
    pub(super) fn catch_up(
        &mut self,
        system: &mut dyn System,
        screen: ScreenId,
        terminal: &Terminal,
        limit: usize,
    ) -> Result<bool> {
        let (epoch, held) = terminal.history_log();
        if epoch != self.epoch || is_short(terminal) {
            discard(system, screen, self.named.end..self.numbers().end);
            *self = Self { epoch, first: self.named.end, named: self.named.clone(), ..Self::default() };
        }
        if is_short(terminal) {
            return Ok(true);
        }
        while self.pieces.pop_front_if(|lines| lines.end <= held.start).is_some() {
            self.first += 1;
        }
        let mut bytes = Vec::new();
        let mut count = 0;
        loop {
            let stored_to = self.pieces.back().map_or(held.start, |lines| lines.end);
            if stored_to >= held.end || count == limit {
                return Ok(stored_to >= held.end);
            }
            let open = self.pieces.back().filter(|_| self.is_last_open).cloned();
            let start = open.as_ref().map_or(stored_to, |lines| lines.start);
            bytes.clear();
            let end = terminal
                .save_history(start..held.end, PIECE_BYTES, &mut bytes)
                .map_err(refusals::of_terminal)?;
            let index = if open.is_some() { self.pieces.len() - 1 } else { self.pieces.len() };
            Item::History(screen, self.first + index as u64).store(system, &bytes)?;
            self.pieces.truncate(index);
            self.pieces.push_back(start..end);
            self.is_last_open = end == held.end && bytes.len() < PIECE_BYTES / 2;
            count += 1;
        }
    }

    /// For a checkpoint: a line with the epoch and the first number, then one with the lines of each piece.
    pub(super) fn index(&self) -> String {
        let pieces = self.pieces.iter().map(|lines| format!("{} {}", lines.start, lines.end));
        values::lines([format!("{} {}", self.epoch, self.first)].into_iter().chain(pieces))
    }

    /// A checkpoint with the [index](Self::index) has been stored.
    pub(super) fn checkpoint_stored(&mut self, system: &mut dyn System, screen: ScreenId) {
        discard(system, screen, self.named.start..self.first);
        self.named = self.numbers();
    }

    pub(super) fn discard_all(&self, system: &mut dyn System, screen: ScreenId) {
        discard(system, screen, self.named.start..self.numbers().end);
    }

    /// Takes up an [index](Self::index), and gives the pieces that it names.
    pub(super) fn load(
        system: &mut dyn System,
        screen: ScreenId,
        index: &str,
    ) -> Result<(Self, Vec<Vec<u8>>)> {
        let mut pairs = index.lines().map(|line| {
            let (one, other) = line.split_once(' ').unwrap_or_default();
            Ok::<_, Refusal>((values::parse::<u64>(one)?, values::parse::<u64>(other)?))
        });
        let (epoch, first) = pairs.next().unwrap_or(Ok((0, 0)))?;
        let pieces = pairs.map(|pair| pair.map(|(start, end)| start..end)).collect::<Result<_>>()?;
        let mut history = Self { epoch, first, pieces, ..Self::default() };
        history.named = history.numbers();
        let loaded = history
            .numbers()
            .map(|number| Item::History(screen, number).load(system))
            .collect::<Result<_>>()?;

        // A server that died between two checkpoints has left pieces on either side.
        let mut is_there =
            |number: &u64| Item::History(screen, *number).load(system).is_ok_and(|it| !it.is_empty());
        let older = (0..first).rev().take_while(&mut is_there).count() as u64;
        let newer = (history.named.end..).take_while(&mut is_there).count() as u64;
        discard(system, screen, first - older..first);
        discard(system, screen, history.named.end..history.named.end + newer);
        Ok((history, loaded))
    }
}

fn discard(system: &mut dyn System, screen: ScreenId, numbers: Range<u64>) {
    numbers.for_each(|number| Item::History(screen, number).discard(system));
}
