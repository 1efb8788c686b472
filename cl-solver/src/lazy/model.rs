//! What the engine knows of a grammar, whatever the property.

use cl_core::grammar::Grammar;
use cl_core::lower;
use cl_core::system::{ComponentType, ComponentTypeId, LocalId, LocalMove, LocalSet};

use super::quotient::Quotient;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::joins::Plan;

pub(super) struct Model<'a> {
    pub plan: Plan<'a>,
    pub net: Quotient,
    /// For each component type, the local states that its own moves reach from some start.
    pub reachable: Vec<LocalSet>,
    /// For each interaction type, whether some instance has it.
    pub used: Vec<bool>,
    /// For each component type, the moves that change a reachable local state, in order.
    successors: Vec<Vec<LocalMove>>,
    _memory: Meter,
}

/// The local states of one component in a start and in a bad marking.
#[derive(Clone, Copy)]
pub(super) struct StartAndBad {
    pub start: LocalId,
    pub bad: LocalId,
}

impl<'a> Model<'a> {
    pub fn new(grammar: &'a Grammar, budget: &Budget) -> Result<Self, Exhausted> {
        let plan = Plan::new(grammar, budget.meter(Phase::Summaries, "joins"))?;
        let (system, mut meter) = (grammar.system(), budget.meter(Phase::Summaries, "moves"));
        let types = system.component_types();
        let moves: usize = types.iter().map(|ty| ty.behaviour.all_moves().len()).sum();
        meter.hold(moves, 8 * moves)?;
        let reachable = grammar.reachable();
        let mut successors: Vec<Vec<LocalMove>> = Vec::new();
        for (ty, reachable) in types.iter().zip(&reachable) {
            meter.tick(2 * ty.behaviour.all_moves().len())?;
            let moves = ty.behaviour.all_moves().iter().copied();
            let mut moves =
                Vec::from_iter(moves.filter(|m| m.from != m.to && reachable.contains(m.from)));
            moves.sort();
            moves.dedup();
            successors.push(moves);
        }
        let used = lower::interactions_in(grammar);
        // The paper's condition speaks of every state, so each gets a place. But in a type with
        // variables most combinations of values never occur, and only the reachable ones get one.
        let locals = |(ty, reachable): (&ComponentType, &LocalSet)| {
            if ty.fields.is_empty() { ty.behaviour.all() } else { reachable.clone() }
        };
        let locals = types.iter().zip(&reachable).map(locals).collect();
        let net = Quotient::new(system, locals, &used, &mut meter)?;
        Ok(Self { plan, net, reachable, used, successors, _memory: meter })
    }

    /// Whether a component's own moves reach every local state from each of these starts.
    pub fn each_reaches_all(&self, ty: ComponentTypeId, starts: &LocalSet) -> bool {
        let (behaviour, moves) =
            (&self.plan.grammar.system()[ty].behaviour, &self.successors[ty.index()]);
        let mut backward =
            Vec::from_iter(moves.iter().map(|m| LocalMove { from: m.to, to: m.from }));
        backward.sort_unstable();
        let first = Vec::from_iter(starts.first());
        search(moves, &first).len() == behaviour.locals()
            && starts.is_subset(&search(&backward, &first).iter().map(|pair| pair.bad).collect())
    }

    /// Each local state that a component's own moves reach from these starts, in increasing order.
    /// Each is paired with one start that reaches it.
    pub fn reached(
        &self,
        ty: ComponentTypeId,
        starts: &[LocalId],
        meter: &mut Meter,
    ) -> Result<Vec<StartAndBad>, Exhausted> {
        let moves = &self.successors[ty.index()];
        let mut reached = search(moves, starts);
        reached.sort_unstable_by_key(|pair| pair.bad);
        meter.tick(reached.len() * (4 + moves.len() / self.reachable[ty.index()].len()))?;
        Ok(reached)
    }
}

/// Each local state that the moves reach from the starts, with one start that reaches it. The moves
/// must be sorted.
fn search(moves: &[LocalMove], starts: &[LocalId]) -> Vec<StartAndBad> {
    let mut seen: LocalSet = starts.iter().copied().collect();
    let mut reached: Vec<StartAndBad> =
        starts.iter().map(|&start| StartAndBad { start, bad: start }).collect();
    let mut next: usize = 0;
    while let Some(&StartAndBad { start, bad: from }) = reached.get(next) {
        next += 1;
        let moves = moves[moves.partition_point(|m| m.from < from)..].iter();
        for m in moves.take_while(|m| m.from == from) {
            if seen.insert(m.to) {
                reached.push(StartAndBad { start, bad: m.to });
            }
        }
    }
    reached
}
