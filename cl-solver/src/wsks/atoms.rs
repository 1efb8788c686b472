//! The automata that are not made from others.
//!
//! For κ > 2, child i of a node is reached by one step left and i steps right.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::allocation::Allocation;
use super::automaton::{Automaton, LEFT, RIGHT, Setting};
use super::construction::{Construction, build};
use super::diagram::{Branch, Node, Track, append};
use super::letters::ALL;
use super::numbering::Numbering;
use crate::budget::Exhausted;

/// A small automaton that sees two things in a letter: whether it bears a mark, which is the bit
/// of a first-order variable, and whether it is in a set.
trait Rule {
    type State: Clone + Eq + Hash;

    fn blank(&self, in_set: bool) -> Self::State;
    /// `None` rejects for good.
    fn step(&self, below: [&Self::State; 2], marked: bool, in_set: bool) -> Option<Self::State>;
    fn accepts(&self, state: &Self::State) -> bool;
}

/// From the one marked node, or from the root, these sides lead to a letter of the set.
struct Reaches {
    from_root: bool,
    sides: Vec<usize>,
}

/// What [`Reaches`] knows of a subtree.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Progress {
    has_mark: bool,
    /// For each proper suffix of the sides, shortest first, whether it leads from the top of the
    /// subtree to a letter of the set. With `from_root`, the whole list has an entry too.
    leads: Vec<bool>,
}

impl Rule for Reaches {
    type State = Progress;

    fn blank(&self, in_set: bool) -> Self::State {
        let suffixes = self.sides.len() + usize::from(self.from_root);
        Progress { has_mark: false, leads: vec![in_set; suffixes] }
    }

    fn step(&self, below: [&Self::State; 2], marked: bool, in_set: bool) -> Option<Self::State> {
        let longer =
            self.sides.iter().rev().enumerate().map(|(suffix, &side)| below[side].leads[suffix]);
        let mut leads: Vec<bool> = [in_set].into_iter().chain(longer).collect();
        let holds = self.from_root || leads.pop()?;
        let marks = [marked, below[LEFT].has_mark, below[RIGHT].has_mark];
        match marks.into_iter().filter(|&mark| mark).count() {
            0 => Some(Progress { has_mark: false, leads }),
            1 if holds || !marked => {
                Some(Progress { has_mark: true, leads: vec![false; leads.len()] })
            }
            _ => None,
        }
    }

    fn accepts(&self, state: &Self::State) -> bool {
        if self.from_root { state.leads[self.sides.len()] } else { state.has_mark }
    }
}

/// One node is marked, and it stands for a node of the κ-ary tree.
struct InTree {
    arity: u8,
}

impl Rule for InTree {
    /// If the mark is in the subtree, the number of steps to the right that the path to it begins with.
    type State = Option<u8>;

    fn blank(&self, _: bool) -> Self::State {
        None
    }

    fn step(&self, below: [&Self::State; 2], marked: bool, _: bool) -> Option<Self::State> {
        match (*below[LEFT], *below[RIGHT], marked) {
            (None, None, false) => Some(None),
            (None, None, true) | (Some(_), None, false) => Some(Some(0)),
            (None, Some(steps), false) if steps + 1 < self.arity => Some(Some(steps + 1)),
            _ => None,
        }
    }

    fn accepts(&self, state: &Self::State) -> bool {
        *state == Some(0)
    }
}

/// A set of letters.
#[derive(Clone, Copy)]
pub(super) struct Set<'a> {
    pub root: Node,
    pub branches: &'a [Branch],
}

/// Accepts if `base` marks one node, and the steps lead from there to a letter of the set. Without a
/// base they start at the root.
pub(super) fn reaches(
    base: Option<Track>,
    steps: &[u8],
    set: Set<'_>,
    setting: Setting<'_>,
) -> Result<Automaton, Exhausted> {
    let sides = steps.iter().flat_map(|&direction| {
        let (first, rights) =
            if setting.arity > 2 { (LEFT, direction) } else { (direction.into(), 0) };
        [first].into_iter().chain(std::iter::repeat_n(RIGHT, rights.into()))
    });
    tabulate(Reaches { from_root: base.is_none(), sides: sides.collect() }, base, set, setting)
}

/// Accepts if the track marks exactly one node.
pub(super) fn singleton(track: Track, setting: Setting<'_>) -> Result<Automaton, Exhausted> {
    let set = Set { root: ALL, branches: &[] };
    match setting.arity {
        arity @ 3.. => tabulate(InTree { arity }, Some(track), set, setting),
        _ => reaches(Some(track), &[], set, setting),
    }
}

/// The construction of a rule's automaton. The state `None` rejects for good.
struct Table<'a, R: Rule> {
    rule: R,
    mark: Option<Track>,
    set: Set<'a>,
    states: Numbering<Option<R::State>>,
    known: FxHashMap<(Node, Option<bool>), Node>,
    branches: Vec<Branch>,
    allocation: Allocation,
}

fn tabulate<R: Rule>(
    rule: R,
    mark: Option<Track>,
    set: Set<'_>,
    setting: Setting<'_>,
) -> Result<Automaton, Exhausted> {
    let mut states = Numbering::default();
    states.number(Some(rule.blank(set.root.at_zero(set.branches) == 1)));
    let (known, branches, allocation) =
        (FxHashMap::default(), Vec::new(), Allocation::new(setting.budget));
    build(Table { rule, mark, set, states, known, branches, allocation }, setting)
}

impl<R: Rule> Table<'_, R> {
    /// The transition on the letters that lead to `node`. `marked` is `None` above the mark's track.
    fn diagram(
        &mut self,
        below: [u32; 2],
        node: Node,
        marked: Option<bool>,
    ) -> Result<Node, Exhausted> {
        if let Some(&known) = self.known.get(&(node, marked)) {
            return Ok(known);
        }
        self.allocation.entry(2 * size_of::<Branch>())?;
        let own = node.test(self.set.branches).track;
        let mark = self.mark.filter(|&mark| marked.is_none() && mark <= own);
        let track = mark.unwrap_or(own);
        let result = if track == Track::MAX {
            let [left, right] = below.map(|state| self.states[state].as_ref());
            let step =
                |(left, right)| self.rule.step([left, right], marked == Some(true), node == ALL);
            Node::leaf(self.states.number(left.zip(right).and_then(step)))
        } else {
            let (low, high) = node.cofactors(self.set.branches, track);
            let low = self.diagram(below, low, mark.map(|_| false).or(marked))?;
            let high = self.diagram(below, high, mark.map(|_| true).or(marked))?;
            append(&mut self.branches, Branch { track, low, high })
        };
        self.known.insert((node, marked), result);
        Ok(result)
    }
}

impl<R: Rule> Construction for Table<'_, R> {
    fn found(&self) -> usize {
        self.states.items().len()
    }

    fn accepts(&self, state: u32) -> bool {
        self.states[state].as_ref().is_some_and(|state| self.rule.accepts(state))
    }

    fn role(&mut self, state: u32, _: usize) -> Result<u32, Exhausted> {
        Ok(state)
    }

    fn transition(&mut self, left: u32, right: u32) -> Result<Node, Exhausted> {
        self.known.clear();
        self.diagram([left, right], self.set.root, None)
    }

    fn allocation(&mut self) -> &mut Allocation {
        &mut self.allocation
    }

    fn finish(self) -> Vec<Branch> {
        self.branches
    }
}
