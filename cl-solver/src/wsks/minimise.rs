//! Minimisation: Moore's refinement of a partition of the states.

use super::allocation::Allocation;
use super::automaton::{Automaton, LEFT, RIGHT, Setting, Sink, State};
use super::diagram::{Branch, Kind, Node, Reduced};
use super::numbering::Numbering;
use crate::budget::Exhausted;

/// The transitions of an automaton, with each state replaced by its block.
struct Quotient {
    diagrams: Reduced,
    /// What each branch of the automaton has become.
    images: Vec<Node>,
    /// The table, and the table transposed.
    tables: [Vec<Node>; 2],
}

/// The smallest automaton with the same language, with as few roles as can be.
pub(super) fn minimise(old: &Automaton, setting: Setting<'_>) -> Result<Automaton, Exhausted> {
    let mut allocation = Allocation::new(setting.budget);
    allocation.states = old.states.len();
    allocation.allocate(old.branches.len() * (Reduced::BYTES + 16) + old.table.len() * 8)?;
    allocation.entry(old.states.len() * 32)?;
    let mut quotient = Quotient {
        diagrams: Reduced::with_capacity(old.branches.len()),
        images: Vec::with_capacity(old.branches.len()),
        tables: [old.table.clone(), old.table.clone()],
    };
    // Blocks are numbered by their first states, so state 0 stays state 0.
    let differs = |state: &State| u32::from(state.accepting != old.states[0].accepting);
    let mut blocks: Vec<u32> = old.states.iter().map(differs).collect();
    loop {
        quotient.relabel(old, &blocks, &mut allocation)?;
        let roles = [LEFT, RIGHT].map(|side| quotient.roles(side, old.roles[1 - side]));
        let mut signatures = Numbering::default();
        let refined = old.states.iter().zip(&blocks).map(|(state, &block)| {
            let roles = [LEFT, RIGHT].map(|side| roles[side][state.roles[side] as usize]);
            signatures.number((block, state.accepting, roles))
        });
        let refined: Vec<u32> = refined.collect();
        if refined == blocks {
            let states = signatures.items().iter();
            let states = states.map(|&(_, accepting, roles)| State { accepting, roles });
            return quotient.into_automaton(states.collect(), &roles, setting);
        }
        blocks = refined;
    }
}

impl Quotient {
    fn relabel(
        &mut self,
        old: &Automaton,
        blocks: &[u32],
        allocation: &mut Allocation,
    ) -> Result<(), Exhausted> {
        let image = |images: &[Node], node: Node| match node.kind() {
            Kind::Leaf(state) => Node::leaf(blocks[state as usize]),
            Kind::Branch(index) => images[index],
        };
        self.diagrams.clear();
        self.images.clear();
        for &Branch { track, low, high } in &old.branches {
            allocation.work(1)?;
            let (low, high) = (image(&self.images, low), image(&self.images, high));
            self.images.push(self.diagrams.node(Branch { track, low, high }));
        }
        let [rows, columns] = old.roles;
        for (left, row) in old.table.chunks(columns).enumerate() {
            allocation.work(columns)?;
            for (right, &node) in row.iter().enumerate() {
                let node = image(&self.images, node);
                self.tables[LEFT][left * columns + right] = node;
                self.tables[RIGHT][right * rows + left] = node;
            }
        }
        Ok(())
    }

    /// The new role of each old role of one side.
    fn roles(&self, side: usize, opposite: usize) -> Vec<u32> {
        if self.tables[side].len() == opposite {
            return vec![0];
        }
        let mut lines = Numbering::default();
        self.tables[side].chunks(opposite).map(|line| lines.number(line)).collect()
    }

    fn into_automaton(
        self,
        states: Vec<State>,
        new_roles: &[Vec<u32>; 2],
        setting: Setting<'_>,
    ) -> Result<Automaton, Exhausted> {
        let [rows, columns] = new_roles.each_ref().map(|roles| firsts(roles));
        let mut allocation = Allocation::new(setting.budget);
        allocation.states = states.len();
        allocation.allocate(size_of_val(&*states) + size_of_val(&*self.diagrams.branches))?;
        allocation.allocate(rows.len() * columns.len() * size_of::<Node>())?;
        let old = |left: usize| &self.tables[LEFT][left * new_roles[RIGHT].len()..];
        let table =
            rows.iter().flat_map(|&left| columns.iter().map(move |&right| old(left)[right]));
        let mut automaton = Automaton {
            states,
            roles: [rows.len(), columns.len()],
            table: table.collect(),
            branches: self.diagrams.branches.clone(),
            sinks: Default::default(),
            _allocation: allocation,
        };
        automaton.sinks = sinks(&automaton, setting);
        Ok(automaton)
    }
}

/// Where each number first occurs, in a list in which they first occur in order.
fn firsts(numbers: &[u32]) -> Vec<usize> {
    let mut firsts = Vec::new();
    for (position, &number) in numbers.iter().enumerate() {
        if number as usize == firsts.len() {
            firsts.push(position);
        }
    }
    firsts
}

fn sinks(automaton: &Automaton, setting: Setting<'_>) -> [Sink; 2] {
    let mut sinks = [Sink::default(); 2];
    let [rows, columns] = automaton.roles.map(|count| count as u32);
    for (state, &State { accepting, roles: [left, right] }) in (0..).zip(&automaton.states) {
        let stays = |left, right| automaton.transition(left, right) == Node::leaf(state);
        if (0..columns).all(|right| stays(left, right)) {
            let right = (0..rows).all(|left| stays(left, right)).then_some(right);
            if right.is_some() || setting.arity == 1 {
                sinks[usize::from(accepting)] =
                    Sink { state: Some(state), roles: [Some(left), right] };
            }
        }
    }
    sinks
}
