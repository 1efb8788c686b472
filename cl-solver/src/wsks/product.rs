//! Intersection and complement.

use rustc_hash::FxHashMap;

use super::allocation::Allocation;
use super::automaton::{Automaton, Setting, Sink};
use super::construction::{Construction, build};
use super::diagram::{Branch, Kind, Node, append};
use super::numbering::Numbering;
use crate::budget::Exhausted;

/// A state or role of each factor. `None` stands for all pairs from which nothing is accepted.
type Pair = Option<[u32; 2]>;

/// An automaton, or its complement. It is deterministic, so the complement only swaps which states accept.
#[derive(Clone, Copy)]
pub(super) struct Factor<'a> {
    pub automaton: &'a Automaton,
    pub complemented: bool,
}

struct Product<'a> {
    factors: [Factor<'a>; 2],
    /// The sink in which each factor fails.
    failures: [Sink; 2],
    states: Numbering<Pair>,
    roles: [Numbering<Pair>; 2],
    known: FxHashMap<(Node, Node), Node>,
    branches: Vec<Branch>,
    allocation: Allocation,
}

/// Accepts the trees that both factors accept.
pub(super) fn intersect(
    factors: [Factor<'_>; 2],
    setting: Setting<'_>,
) -> Result<Automaton, Exhausted> {
    let expected = factors.iter().map(|factor| factor.automaton.branches.len()).sum::<usize>() + 8;
    let mut allocation = Allocation::new(setting.budget);
    allocation.entry(expected * 2 * size_of::<Branch>())?;
    let mut product = Product {
        factors,
        failures: factors.map(|factor| factor.automaton.sink(factor.complemented)),
        states: Numbering::default(),
        roles: Default::default(),
        known: FxHashMap::with_capacity_and_hasher(expected, Default::default()),
        branches: Vec::with_capacity(expected),
        allocation,
    };
    product.states.number(Some([0, 0]));
    build(product, setting)
}

impl Product<'_> {
    fn fail(&mut self) -> Node {
        Node::leaf(self.states.number(None))
    }

    /// The diagram that pairs the leaves of the two, letter by letter.
    fn apply(&mut self, a: Node, b: Node) -> Result<Node, Exhausted> {
        let fails = |node: Node, sink: Sink| sink.state.map(Node::leaf) == Some(node);
        if fails(a, self.failures[0]) || fails(b, self.failures[1]) {
            return Ok(self.fail());
        }
        if let Some(&node) = self.known.get(&(a, b)) {
            return Ok(node);
        }
        self.allocation.entry(2 * size_of::<Branch>() + size_of::<Pair>())?;
        let node = if let (Kind::Leaf(p), Kind::Leaf(q)) = (a.kind(), b.kind()) {
            Node::leaf(self.states.number(Some([p, q])))
        } else {
            let [first, second] = self.factors.map(|factor| &factor.automaton.branches[..]);
            let track = a.test(first).track.min(b.test(second).track);
            let ((a0, a1), (b0, b1)) = (a.cofactors(first, track), b.cofactors(second, track));
            let (low, high) = (self.apply(a0, b0)?, self.apply(a1, b1)?);
            append(&mut self.branches, Branch { track, low, high })
        };
        self.known.insert((a, b), node);
        Ok(node)
    }
}

impl Construction for Product<'_> {
    fn found(&self) -> usize {
        self.states.items().len()
    }

    fn accepts(&self, state: u32) -> bool {
        self.states[state].is_some_and(|pair| {
            (self.factors.iter().zip(pair)).all(|(factor, state)| {
                factor.automaton.state(state).accepting != factor.complemented
            })
        })
    }

    fn role(&mut self, state: u32, side: usize) -> Result<u32, Exhausted> {
        let pair = self.states[state]
            .map(|pair| [0, 1].map(|i| self.factors[i].automaton.state(pair[i]).roles[side]))
            .filter(|pair| (0..2).all(|i| self.failures[i].roles[side] != Some(pair[i])));
        Ok(self.roles[side].number(pair))
    }

    fn transition(&mut self, left: u32, right: u32) -> Result<Node, Exhausted> {
        let (Some(left), Some(right)) = (self.roles[0][left], self.roles[1][right]) else {
            return Ok(self.fail());
        };
        let [a, b] = [0, 1].map(|i| self.factors[i].automaton.transition(left[i], right[i]));
        self.apply(a, b)
    }

    fn allocation(&mut self) -> &mut Allocation {
        &mut self.allocation
    }

    fn finish(self) -> Vec<Branch> {
        self.branches
    }
}
