//! Whether some instance has a pattern: the emptiness test of the tree automaton that matches it.

use std::collections::VecDeque;

use cl_core::grammar::{Operand, ProductionId};
use cl_core::interner::Interner;
use cl_core::system::{LocalSet, Pattern};
use cl_core::trees::RewritingTree;

use super::sets::{Set, Sets};
use crate::budget::{Exhausted, Meter};
use crate::joins::{Leaf, Plan, ROOT};
use crate::lazy::{Automaton as _, Input, Letter, Matcher, State};
use crate::tuning::lemmas::{MOST_JOINS, OPERATION};

const STATE_BYTES: usize = 256;

/// How a state was first reached.
#[derive(Clone, Copy)]
struct Origin {
    /// The edge of the plan, and the state on each of its sides. It is `None` for a leaf.
    join: Option<(usize, [usize; 2])>,
    /// The joins in the whole derivation.
    joins: u32,
}

pub(super) struct Automaton<'a> {
    plan: &'a Plan<'a>,
    pattern: Pattern,
    /// Each with its node, in the order of discovery.
    states: Interner<(usize, State)>,
    origins: Vec<Origin>,
    pending: VecDeque<usize>,
}

impl<'a> Automaton<'a> {
    /// The pattern must have no order unless the grammar is ordered.
    pub fn new(plan: &'a Plan<'a>, pattern: Pattern) -> Self {
        assert!(plan.grammar.is_ordered() || !pattern.condition.uses_order());
        let (states, origins, pending) = Default::default();
        Self { plan, pattern, states, origins, pending }
    }

    /// An accepting state, if there is one. `leaves` has what the component of each leaf can be in.
    pub fn run(
        &mut self,
        leaves: &[(usize, Set)],
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<Option<usize>, Exhausted> {
        let (plan, matcher) = (self.plan, Matcher::new((&self.pattern).into(), meter)?);
        meter.tick(
            OPERATION * (20 + plan.nodes.len() + leaves.len() * self.pattern.components.len()),
        )?;
        self.seed(&matcher, leaves, sets, meter)?;
        let mut settled: Vec<Vec<usize>> = vec![Vec::new(); plan.nodes.len()];
        while let Some(new) = self.pending.pop_front() {
            let (node, state) = &self.states[new];
            if *node == ROOT && matcher.accepts(state) {
                return Ok(Some(new));
            }
            let node = *node;
            settled[node].push(new);
            for &(index, side) in &plan.nodes[node].uses {
                let edge = &plan.edges[index];
                for &other in &settled[edge.sides[1 - side]] {
                    let sides = if side == 0 { [new, other] } else { [other, new] };
                    meter.tick(OPERATION)?;
                    let results = matcher.join(
                        &plan.steps[edge.step],
                        sides.map(|side| &self.states[side].1[..]),
                        meter,
                    )?;
                    let joins = sides
                        .iter()
                        .fold(1u32, |sum, &side| sum.saturating_add(self.origins[side].joins));
                    for state in results {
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

    /// Adds the states of the leaves.
    fn seed(
        &mut self,
        matcher: &Matcher,
        leaves: &[(usize, Set)],
        sets: &Sets,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut inputs: Vec<(usize, Input)> = Vec::new();
        for (node, each) in self.plan.nodes.iter().enumerate() {
            match each.leaf {
                Some(Leaf::Empty) => inputs.push((node, Input::Empty)),
                Some(Leaf::Borrowed(ty)) => inputs.push((node, Input::Borrowed(ty))),
                _ => {}
            }
        }
        // A match asks a component to be in only one set, so one local state of each is enough.
        for &(node, possible) in leaves {
            let (ty, possible) = (possible.ty, &sets[possible]);
            let tests = matcher.tests(ty);
            let wanted = tests.iter().map(|test| test.locals(0)).chain([possible]);
            let locals: LocalSet = wanted.filter_map(|set| (set & possible).first()).collect();
            inputs.extend(
                locals.iter().map(|local| (node, Input::Placed(Letter { ty, local, tag: 0 }))),
            );
        }
        for (node, input) in inputs {
            for state in matcher.leaf(input, meter)? {
                self.add(node, state, Origin { join: None, joins: 0 });
            }
        }
        Ok(())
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
