//! Diagrams whose leaves are sets of states: the transitions of a nondeterministic automaton.

use std::hash::BuildHasher;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::allocation::Allocation;
use super::automaton::Automaton;
use super::diagram::{Branch, Kind, Node, Reduced, Track};
use super::numbering::Numbering;
use crate::budget::Exhausted;

/// Diagrams over numbered sets of states.
///
/// The sink that rejects is left out of every set. A set that has the sink that accepts needs no other
/// member, and so has none.
pub(super) struct SetDiagrams {
    sinks: [Option<u32>; 2],
    sets: Numbering<Rc<[u32]>>,
    diagrams: Reduced,
    /// The unions so far, by the hash of their operands, which lie together in `operands`. To free
    /// millions of lists one by one would take seconds, after the time has run out.
    unions: FxHashMap<u64, (Range<usize>, Node)>,
    operands: Vec<Node>,
    /// The operands of the unions under way.
    stack: Vec<Node>,
    /// A bit for each state, all clear between two uses.
    bits: Vec<u64>,
    members: Vec<u32>,
    pub allocation: Allocation,
}

impl SetDiagrams {
    /// The empty set, whatever the letter.
    pub const NOTHING: Node = Node::leaf(0);

    pub fn new(automaton: &Automaton, allocation: Allocation) -> Self {
        let mut sets = Numbering::default();
        sets.number([].into());
        let diagrams = Reduced::with_capacity(automaton.branches.len());
        let (unions, operands, stack, members) = Default::default();
        let bits = vec![0; automaton.states.len().div_ceil(64)];
        let sinks = automaton.sinks.map(|sink| sink.state);
        Self { sinks, sets, diagrams, unions, operands, stack, bits, members, allocation }
    }

    pub fn branches(&self) -> &[Branch] {
        &self.diagrams.branches
    }

    pub fn members(&self, set: u32) -> &[u32] {
        &self.sets[set]
    }

    /// The set with these members, which are in order.
    pub fn set(&mut self, members: Vec<u32>) -> Result<u32, Exhausted> {
        self.members = members;
        self.intern()
    }

    pub fn singleton(&mut self, state: u32) -> Result<u32, Exhausted> {
        self.members.clear();
        self.members.extend(Some(state).filter(|&state| Some(state) != self.sinks[0]));
        self.intern()
    }

    /// The automaton's table, where each value of these tracks is tried.
    pub fn guess(
        &mut self,
        automaton: &Automaton,
        tracks: &[Track],
    ) -> Result<Vec<Node>, Exhausted> {
        self.allocation
            .allocate((automaton.branches.len() + automaton.table.len()) * size_of::<Node>())?;
        let states = 0..automaton.states.len() as u32;
        let leaves = states.map(|state| self.singleton(state)).collect::<Result<Vec<u32>, _>>()?;
        let image = |images: &[Node], node: Node| match node.kind() {
            Kind::Leaf(state) => Node::leaf(leaves[state as usize]),
            Kind::Branch(index) => images[index],
        };
        let mut images = Vec::with_capacity(automaton.branches.len());
        for &Branch { track, low, high } in &automaton.branches {
            let (low, high) = (image(&images, low), image(&images, high));
            images.push(match tracks.binary_search(&track) {
                Ok(_) => self.union([low, high])?,
                Err(_) => self.node(Branch { track, low, high })?,
            });
        }
        Ok(automaton.table.iter().map(|&node| image(&images, node)).collect())
    }

    /// For each letter, the union of the operands' sets.
    pub fn union(&mut self, operands: impl IntoIterator<Item = Node>) -> Result<Node, Exhausted> {
        self.stack.extend(operands);
        self.union_from(0)
    }

    /// The union of the operands on the stack from `start` on, which it takes off. They are joined all
    /// at once, since joining them in pairs would store each intermediate set.
    fn union_from(&mut self, start: usize) -> Result<Node, Exhausted> {
        self.allocation.work(self.stack.len() - start)?;
        self.tidy(start);
        let node = match self.stack[start..] {
            [] => Self::NOTHING,
            [only] => only,
            ref operands => {
                let hash = FxBuildHasher.hash_one(operands);
                match self.unions.get(&hash) {
                    Some((known, node)) if self.operands[known.clone()] == *operands => *node,
                    _ => self.new_union(start, hash)?,
                }
            }
        };
        self.stack.truncate(start);
        Ok(node)
    }

    /// Sorts the operands, and drops those that add nothing.
    fn tidy(&mut self, start: usize) {
        self.stack[start..].sort_unstable();
        let (mut end, mut last) = (start, Self::NOTHING);
        for index in start..self.stack.len() {
            let node = self.stack[index];
            if node != last && node != Self::NOTHING {
                (self.stack[end], last) = (node, node);
                end += 1;
            }
        }
        self.stack.truncate(end);
    }

    fn new_union(&mut self, start: usize, hash: u64) -> Result<Node, Exhausted> {
        self.allocation.entry(size_of_val(&self.stack[start..]) + 32)?;
        let own = self.operands.len()..self.operands.len() + self.stack.len() - start;
        self.operands.extend_from_slice(&self.stack[start..]);
        let tracks = self.stack[start..].iter().map(|node| node.test(self.branches()).track);
        let node = match tracks.min() {
            None | Some(Track::MAX) => Node::leaf(self.merge(start)?),
            Some(track) => {
                let mut half = |high: bool| {
                    let top = self.stack.len();
                    let halves = self.operands[own.clone()]
                        .iter()
                        .map(|n| n.cofactors(&self.diagrams.branches, track));
                    self.stack.extend(halves.map(|halves| if high { halves.1 } else { halves.0 }));
                    self.union_from(top)
                };
                let (low, high) = (half(false)?, half(true)?);
                self.node(Branch { track, low, high })?
            }
        };
        self.unions.insert(hash, (own, node));
        Ok(node)
    }

    /// The union of the sets on the stack from `start` on.
    fn merge(&mut self, start: usize) -> Result<u32, Exhausted> {
        for leaf in &self.stack[start..] {
            let set = &self.sets[leaf.at_zero(&[])];
            self.allocation.work(set.len() / 8)?;
            set.iter().for_each(|&state| self.bits[state as usize / 64] |= 1 << (state % 64));
        }
        self.members.clear();
        for (index, word) in (0..).zip(&mut self.bits) {
            while *word != 0 {
                self.members.push(index * 64 + word.trailing_zeros());
                *word &= *word - 1;
            }
        }
        match self.sinks[1].filter(|sink| self.members.binary_search(sink).is_ok()) {
            Some(sink) => self.singleton(sink),
            None => self.intern(),
        }
    }

    fn intern(&mut self) -> Result<u32, Exhausted> {
        if let Some(set) = self.sets.find(&self.members[..]) {
            return Ok(set);
        }
        self.allocation.allocate(size_of_val(&*self.members) + 128)?;
        Ok(self.sets.number(self.members[..].into()))
    }

    fn node(&mut self, branch: Branch) -> Result<Node, Exhausted> {
        self.allocation.entry(Reduced::BYTES)?;
        Ok(self.diagrams.node(branch))
    }
}
