//! The tree automaton that guesses where a cube lies in an instance, and its emptiness test.

use std::collections::VecDeque;

use cl_core::grammar::{Operand, ProductionId};
use cl_core::interner::Interner;
use cl_core::trees::RewritingTree;
use smallvec::SmallVec;

use super::cube::{Cube, Mask, first, members};
use super::sets::{Set, Sets};
use super::tuning::{MOST_JOINS, OPERATION};
use crate::budget::{Exhausted, Meter};
use crate::joins::{Leaf, Plan, Step};

const ROOT: usize = 0;
const STATE_BYTES: usize = 256;

/// The part of the cube that a subtree has.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    /// Of twins, always the first.
    components: Mask,
    atoms: Mask,
    /// The components of which the subtree has some atoms but not all, the component's own
    /// included, each with its position in the interface. In increasing order.
    open: SmallVec<[(u8, u16); 4]>,
}

/// How a state was first reached.
#[derive(Clone, Copy)]
struct Origin {
    /// An edge and a state of each of its sides, unless it is a leaf's.
    join: Option<(usize, [usize; 2])>,
    joins: u32,
}

pub(super) struct Automaton<'a> {
    plan: &'a Plan<'a>,
    cube: &'a Cube,
    /// For each component, the atoms that have it.
    atoms_of: Vec<Mask>,
    /// The runs of two twins or more.
    runs: Vec<Mask>,
    /// Each with its node, in the order of discovery.
    states: Interner<(usize, State)>,
    origins: Vec<Origin>,
    pending: VecDeque<usize>,
}

impl<'a> Automaton<'a> {
    /// The cube must be [sorted](Cube::sorted), and have no order unless the grammar is ordered.
    pub fn new(plan: &'a Plan<'a>, cube: &'a Cube) -> Self {
        assert!(plan.grammar.is_ordered() || !cube.has_order());
        let mut atoms_of: Vec<Mask> = vec![0; cube.len()];
        for (at, atom) in cube.atoms.iter().enumerate() {
            members(atom.mask()).for_each(|component| atoms_of[component] |= 1 << at);
        }
        let starts = members(cube.twins >> 1 & !cube.twins);
        let runs = starts.map(|start| first(cube.end_of_run(start)) & !first(start)).collect();
        let (states, origins, pending) = Default::default();
        Self { plan, cube, atoms_of, runs, states, origins, pending }
    }

    /// An accepting state, if there is one. `leaves` has what the component of each leaf can be in.
    pub fn run(
        &mut self,
        leaves: &[(usize, Set)],
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<Option<usize>, Exhausted> {
        let (plan, cube) = (self.plan, self.cube);
        meter.tick(OPERATION * (20 + plan.nodes.len() + leaves.len() * cube.len()))?;
        self.seed(leaves, sets);
        let mut settled: Vec<Vec<usize>> = vec![Vec::new(); plan.nodes.len()];
        let mut results: Vec<State> = Vec::new();
        while let Some(new) = self.pending.pop_front() {
            let (node, state) = &self.states[new];
            if *node == ROOT
                && (state.components, state.atoms) == (first(cube.len()), first(cube.atoms.len()))
            {
                return Ok(Some(new));
            }
            let node = *node;
            settled[node].push(new);
            for &(index, side) in &plan.nodes[node].uses {
                let edge = &plan.edges[index];
                for &other in &settled[edge.sides[1 - side]] {
                    let sides = if side == 0 { [new, other] } else { [other, new] };
                    self.join(
                        &plan.steps[edge.step],
                        sides.map(|side| &self.states[side].1),
                        &mut results,
                        meter,
                    )?;
                    let joins = sides
                        .iter()
                        .fold(1u32, |sum, &side| sum.saturating_add(self.origins[side].joins));
                    for state in results.drain(..) {
                        self.add(edge.result, state, Origin { join: Some((index, sides)), joins });
                    }
                }
            }
            meter.fits(self.states.len() * STATE_BYTES)?;
        }
        Ok(None)
    }

    fn add(&mut self, node: usize, state: State, origin: Origin) {
        if self.states.intern((node, state)) == self.origins.len() {
            self.pending.push_back(self.origins.len());
            self.origins.push(origin);
        }
    }

    fn seed(&mut self, leaves: &[(usize, Set)], sets: &Sets) {
        let (cube, origin) = (self.cube, Origin { join: None, joins: 0 });
        for (index, node) in self.plan.nodes.iter().enumerate() {
            if matches!(node.leaf, Some(Leaf::Empty | Leaf::Borrowed(_))) {
                self.add(index, State::default(), origin);
            }
        }
        for &(node, possible) in leaves {
            if sets.meets(cube.rest_of(possible.ty, sets), possible) {
                self.add(node, State::default(), origin);
            }
            for component in members(first(cube.len()) & !cube.twins) {
                if sets.meets(cube.components[component], possible) {
                    let open = (self.atoms_of[component] != 0).then_some((component as u8, 0));
                    self.add(
                        node,
                        State {
                            components: 1 << component,
                            atoms: 0,
                            open: open.into_iter().collect(),
                        },
                        origin,
                    );
                }
            }
        }
    }

    fn join(
        &self,
        step: &Step,
        sides: [&State; 2],
        results: &mut Vec<State>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        meter.tick(OPERATION)?;
        let Some(merged) = self.merge(step, sides) else { return Ok(()) };
        results.push(merged);
        for interaction in &step.interactions {
            for earlier in 0..results.len() {
                meter.tick(OPERATION * (1 + self.cube.atoms.len() / 2))?;
                let unmatched = members(first(self.cube.atoms.len()) & !results[earlier].atoms);
                for at in unmatched.filter(|&at| self.cube.atoms[at].ty == interaction.ty) {
                    let mut state = State {
                        atoms: results[earlier].atoms | 1 << at,
                        ..results[earlier].clone()
                    };
                    let mut pairs = self.cube.atoms[at].args.iter().zip(&interaction.args);
                    if pairs.all(|(&component, var)| bind(&mut state, step, component, var.index()))
                    {
                        results.push(state);
                    }
                }
            }
            meter.fits(results.len() * STATE_BYTES)?;
        }
        meter.tick(OPERATION * 4 * results.len())?;
        results.retain_mut(|state| self.project(step, state));
        Ok(())
    }

    /// Both sides, with positions among the step's variables.
    fn merge(&self, step: &Step, [left, right]: [&State; 2]) -> Option<State> {
        let (mut components, mut others) = (left.components, right.components);
        for &run in &self.runs {
            let count = (components & run).count_ones() + (others & run).count_ones();
            if count > run.count_ones() {
                return None;
            }
            components |= first(count as usize) << run.trailing_zeros();
            others &= !run;
        }
        if components & others != 0 || left.atoms & right.atoms != 0 {
            return None;
        }
        components |= others;
        if self.cube.has_order() {
            // The left side stands before the right, and nothing else stands between the two.
            let after = |mask: Mask| members(mask).fold(0, |all, c| all | self.cube.later(c));
            let skipped = after(after(components) & !components) & components;
            if after(right.components) & left.components != 0 || skipped != 0 {
                return None;
            }
        }
        let mut state =
            State { components, atoms: left.atoms | right.atoms, open: SmallVec::new() };
        for (side, known) in step.sides.iter().zip([left, right]) {
            for &(component, position) in &known.open {
                if !bind(&mut state, step, component, side[usize::from(position)].0) {
                    return None;
                }
            }
        }
        Some(state)
    }

    /// Takes the positions to the step's result, unless that forgets a component that is still open.
    fn project(&self, step: &Step, state: &mut State) -> bool {
        let (components, atoms) = (state.components, state.atoms);
        state.open.retain(|&mut (c, _)| {
            components >> c & 1 == 0 || self.atoms_of[usize::from(c)] & !atoms != 0
        });
        state.open.sort_unstable();
        state.open.iter_mut().all(|(_, position)| {
            let kept = step.kept.iter().position(|&variable| variable == usize::from(*position));
            kept.map(|kept| *position = kept as u16).is_some()
        })
    }

    /// The derivation that led to a state of the root, unless it is huge.
    pub fn tree(&self, root: usize) -> Option<RewritingTree> {
        if self.origins[root].joins > MOST_JOINS {
            return None;
        }
        let (mut preorder, mut pending): (Vec<ProductionId>, _) = (Vec::new(), vec![root]);
        while let Some(mut state) = pending.pop() {
            let production = self.plan.edges[self.origins[state].join?.0].production?;
            let chain = &self.plan.chains[self.plan.grammar[production].body.index()];
            let mut operands: Vec<(Option<Operand>, usize)> = Vec::new();
            for &(_, operand) in chain.links.iter().rev() {
                let (_, [left, right]) = self.origins[state].join?;
                operands.push((operand, right));
                state = left;
            }
            operands.push((chain.first, state));
            for call in (0..self.plan.grammar[production].callees.len()).rev() {
                pending.push(
                    operands.iter().find(|(operand, _)| *operand == Some(Operand::Call(call)))?.1,
                );
            }
            preorder.push(production);
        }
        Some(RewritingTree::from_preorder(preorder))
    }
}

/// Makes the component stand for the step's variable, and says whether it can.
fn bind(state: &mut State, step: &Step, component: u8, variable: usize) -> bool {
    let entry = (component, variable as u16);
    match state.open.iter().find(|known| known.0 == entry.0 || known.1 == entry.1) {
        Some(&known) => known == entry,
        None => {
            state.open.push(entry);
            step.places(variable) == (state.components >> component & 1 == 1)
        }
    }
}
