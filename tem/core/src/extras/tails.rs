//! The tails of long clusters: all their characters but the first.
//!
//! They form a tree, in which a node is a shorter tail and one more character.

use alloc::vec::Vec;

use crate::cell::references::STORED_TAILS;
use crate::codec::{Reader, Stored, Writer, stored_struct};
use crate::{Error, MAX_CLUSTER};

/// The parent of a tail of one character.
const ROOT: u16 = u16::MAX;
/// New tails that are asked for between two sweeps, so that a table of used ones is not swept for each.
const SWEEP_INTERVAL: usize = 1024;

#[derive(Clone, Copy)]
struct Node {
    parent: u16,
    /// NUL in a node that is free.
    last: char,
    /// No line of history from this number on uses the node.
    kept_until: u64,
}

stored_struct!(Node: parent, last, kept_until);

impl Node {
    const FREE: Self = Self { parent: ROOT, last: '\0', kept_until: 0 };

    fn key(&self) -> (u16, char) {
        (self.parent, self.last)
    }
}

#[derive(Default)]
pub(crate) struct Tails {
    nodes: Vec<Node>,
    /// The numbers of the nodes in use, in the order of their keys.
    order: Vec<u16>,
    /// No node before this one is free.
    first_free: usize,
    asked_since_sweep: usize,
}

impl Tails {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// A tail's node and those of the shorter tails in it, the longest first.
    fn ancestry(&self, tail: u16) -> impl Iterator<Item = (u16, &Node)> {
        let used =
            |number: u16| Some((number, self.nodes.get(usize::from(number))?)).filter(|n| n.1.last != '\0');
        core::iter::successors(used(tail), move |(_, node)| used(node.parent)).take(MAX_CLUSTER - 1)
    }

    pub(crate) fn chars(&self, tail: u16) -> impl Iterator<Item = char> {
        let (mut chars, mut start) = (['\0'; MAX_CLUSTER], MAX_CLUSTER);
        for (_, node) in self.ancestry(tail) {
            start -= 1;
            chars[start] = node.last;
        }
        chars.into_iter().skip(start)
    }

    /// The number of the tail with these characters, which is added if it is new and there is room.
    pub(crate) fn number(&mut self, chars: &[char]) -> Option<u16> {
        chars.iter().try_fold(ROOT, |parent, &last| {
            match self
                .order
                .binary_search_by_key(&(parent, last), |&node| self.nodes[usize::from(node)].key())
            {
                Ok(place) => Some(self.order[place]),
                Err(place) => self.add(place, Node { parent, last, kept_until: 0 }),
            }
        })
    }

    fn add(&mut self, place: usize, node: Node) -> Option<u16> {
        self.asked_since_sweep += 1;
        self.first_free += self.nodes[self.first_free..].iter().take_while(|node| node.last != '\0').count();
        if self.first_free == STORED_TAILS {
            return None;
        }
        self.order.try_reserve(1).and_then(|()| self.nodes.try_reserve(1)).ok()?;
        match self.nodes.get_mut(self.first_free) {
            Some(free) => *free = node,
            None => self.nodes.push(node),
        }
        self.order.insert(place, self.first_free as u16);
        Some(self.first_free as u16)
    }

    pub(crate) fn keep(&mut self, tail: u16, line: u64) {
        if let Some(node) = self.nodes.get_mut(usize::from(tail)) {
            node.kept_until = line;
        }
    }

    pub(crate) fn keep_all(&mut self, line: u64) {
        self.nodes.iter_mut().for_each(|node| node.kept_until = line);
    }

    pub(crate) fn wants_sweep(&self) -> bool {
        self.order.len() + MAX_CLUSTER > STORED_TAILS && self.asked_since_sweep >= SWEEP_INTERVAL
    }

    /// Frees the tails that are neither `shown` nor in a history that starts at `oldest_line`.
    pub(crate) fn sweep(&mut self, shown: impl Iterator<Item = u16>, oldest_line: u64) {
        let mut used = [0u64; STORED_TAILS.div_ceil(64)];
        let bit = |number: u16| (usize::from(number / 64), 1 << (number % 64));
        let in_history = (0..).zip(&self.nodes).filter(|(_, node)| node.kept_until > oldest_line);
        for tail in shown.chain(in_history.map(|(number, _)| number)) {
            for (word, bit) in self.ancestry(tail).map(|(number, _)| bit(number)) {
                if used[word] & bit != 0 {
                    break;
                }
                used[word] |= bit;
            }
        }
        self.order.retain(|&number| {
            let (word, bit) = bit(number);
            if used[word] & bit == 0 {
                self.nodes[usize::from(number)] = Node::FREE;
            }
            used[word] & bit != 0
        });
        (self.first_free, self.asked_since_sweep) = (0, 0);
    }

    pub(crate) fn store(&self, out: &mut Writer<'_>) -> Result<(), Error> {
        out.list(&self.nodes)?.put(&self.asked_since_sweep.min(SWEEP_INTERVAL)).map(drop)
    }

    pub(crate) fn load(input: &mut Reader<'_>) -> Result<Self, Error> {
        let (nodes, asked_since_sweep) = (input.vec::<Node>()?, input.get::<usize>()?.min(SWEEP_INTERVAL));
        if nodes.len() > STORED_TAILS || nodes.iter().any(|node| node.last != '\0' && node.last.is_control())
        {
            return Err(Error::Corrupt);
        }
        let mut order = Vec::new();
        order.try_reserve_exact(nodes.len()).map_err(|_| Error::OutOfMemory)?;
        order.extend((0..).zip(&nodes).filter(|(_, node)| node.last != '\0').map(|(number, _)| number));
        order.sort_unstable_by_key(|&number: &u16| nodes[usize::from(number)].key());
        Ok(Self { nodes, order, first_free: 0, asked_since_sweep })
    }
}
