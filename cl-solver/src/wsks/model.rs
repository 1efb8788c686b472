//! A smallest tree that an automaton accepts, by Knuth's form of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cl_core::wsks::{Store, Variable};
use rustc_hash::FxHashSet;

use super::allocation::Allocation;
use super::automaton::{Automaton, LEFT, RIGHT, Setting};
use super::diagram::{Kind, Node, Track};
use crate::budget::Exhausted;

/// The smallest tree known to lead to a state: its size, and the states of its children.
#[derive(Clone, Copy)]
struct Tree {
    size: u64,
    children: [u32; 2],
}

struct Search<'a> {
    automaton: &'a Automaton,
    trees: Vec<Tree>,
    /// The least size with which each branch has been followed.
    followed: Vec<u64>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    allocation: Allocation,
}

/// The model with the fewest nodes, if there is one. `variables` are by track.
pub(super) fn smallest_model(
    automaton: &Automaton,
    variables: &[Variable],
    setting: Setting<'_>,
) -> Result<Option<Store>, Exhausted> {
    if automaton.is_empty() {
        return Ok(None);
    }
    let mut allocation = Allocation::new(setting.budget);
    allocation.states = automaton.states.len();
    allocation.allocate(automaton.states.len() * 64 + automaton.branches.len() * 8)?;
    let mut trees = vec![Tree { size: u64::MAX, children: [0, 0] }; automaton.states.len()];
    trees[0].size = 0;
    let followed = vec![u64::MAX; automaton.branches.len()];
    let mut search =
        Search { automaton, trees, followed, queue: [Reverse((0, 0))].into(), allocation };
    let accepting = search.run()?;
    search.store(accepting, variables, setting.arity).map(Some)
}

impl Search<'_> {
    fn run(&mut self) -> Result<u32, Exhausted> {
        // On each side, the first state to be settled in each role.
        let mut settled: [Vec<u32>; 2] = Default::default();
        let mut played = self.automaton.roles.map(|roles| vec![false; roles]);
        loop {
            let Reverse((_, state)) = self.queue.pop().expect("every state is reachable");
            let found = self.automaton.state(state);
            if found.accepting {
                return Ok(state);
            }
            for side in [LEFT, RIGHT] {
                if !std::mem::replace(&mut played[side][found.roles[side] as usize], true) {
                    settled[side].push(state);
                    for &other in &settled[1 - side] {
                        self.offer(if side == LEFT { [state, other] } else { [other, state] })?;
                    }
                }
            }
        }
    }

    fn transition(&self, children: [u32; 2]) -> Node {
        let [left, right] =
            [LEFT, RIGHT].map(|side| self.automaton.state(children[side]).roles[side]);
        self.automaton.transition(left, right)
    }

    /// Tries every letter above these children.
    fn offer(&mut self, children: [u32; 2]) -> Result<(), Exhausted> {
        let [left, right] = children.map(|child| self.trees[child as usize].size);
        let size = left.saturating_add(right).min(u64::MAX - 2) + 1;
        let mut pending = vec![self.transition(children)];
        while let Some(node) = pending.pop() {
            self.allocation.work(1)?;
            match node.kind() {
                Kind::Leaf(state) if size < self.trees[state as usize].size => {
                    self.trees[state as usize] = Tree { size, children };
                    self.queue.push(Reverse((size, state)));
                }
                Kind::Branch(index) if size < self.followed[index] => {
                    self.followed[index] = size;
                    let branch = self.automaton.branches[index];
                    pending.extend([branch.low, branch.high]);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Writes out the smallest tree of a state. It can be exponential in the number of states.
    fn store(&mut self, state: u32, variables: &[Variable], arity: u8) -> Result<Store, Exhausted> {
        let size = usize::try_from(self.trees[state as usize].size).unwrap_or(usize::MAX);
        self.allocation.allocate(size.saturating_mul(256))?;
        let mut store = Store::blank();
        // A state, and the parent and direction of the node that has it.
        let mut pending: Vec<(u32, Option<(usize, u8)>)> = vec![(state, None)];
        while let Some((state, above)) = pending.pop() {
            if state == 0 || above.is_some_and(|(_, direction)| direction >= arity) {
                continue;
            }
            let node =
                above.map_or(Store::ROOT, |(parent, direction)| store.grow(parent, direction));
            let children = self.trees[state as usize].children;
            let (mut letter, mut seen) = (Vec::new(), FxHashSet::default());
            self.spell(self.transition(children), state, &mut letter, &mut seen);
            self.allocation.work(seen.len())?;
            store.label(node, letter.iter().map(|&track| variables[track as usize]).collect());
            let sibling = above.map(|(parent, direction)| (parent, direction + 1));
            let right = if arity > 2 { sibling } else { Some((node, 1)) };
            pending.extend(right.map(|right| (children[RIGHT], Some(right))));
            pending.push((children[LEFT], Some((node, 0))));
        }
        Ok(store)
    }

    /// Finds the set bits of a letter that leads to the state, and prefers clear ones.
    fn spell(
        &self,
        node: Node,
        state: u32,
        letter: &mut Vec<Track>,
        seen: &mut FxHashSet<Node>,
    ) -> bool {
        let branch = match node.kind() {
            Kind::Leaf(leaf) => return leaf == state,
            Kind::Branch(_) if !seen.insert(node) => return false,
            Kind::Branch(index) => self.automaton.branches[index],
        };
        self.spell(branch.low, state, letter, seen) || {
            let found = self.spell(branch.high, state, letter, seen);
            if found {
                letter.push(branch.track);
            }
            found
        }
    }
}
