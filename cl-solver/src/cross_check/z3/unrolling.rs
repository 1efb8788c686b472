//! The runs of an instance up to some length, as a Boolean formula.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use cl_core::instance::{Instance, LocalMarking, LocalShift, Step};
use cl_core::system::{LabelId, LocalId, LocalMove, LocalSet, Role};
use z3::Solver;
use z3::ast::Bool;

use super::actions::{Action, Taker};
use super::terms::{all, any, assert_at_most_one, variables};
use crate::report::Counterexample;

/// The most rounds that a run takes.
#[derive(Clone, Copy)]
pub struct Length {
    pub trace: usize,
    /// The steps of the loop after the trace. A trace to a bad marking has none, and nor has a rest.
    pub cycle: usize,
}

impl Length {
    pub fn of(run: &Counterexample) -> Self {
        let steps = run.steps().len();
        let trace = run.loop_from().unwrap_or(steps).min(steps);
        Self { trace, cycle: steps - trace }
    }
}

/// A trace, and then a loop that returns to the marking at the trace's end.
///
/// At each time of the trace some actions fire that share no component, not even one that is only in
/// their scope. That includes every run of single steps, and z3 decides it faster than those alone.
/// In the loop one fires at a time, because every marking on it matters. Each of the two may end
/// early, and then nothing fires for the rest of it.
pub struct Unrolling<'a> {
    pub instance: &'a Instance,
    pub actions: &'a [Action],
    length: Length,
    /// By time, component and local state: whether the component is in that local state.
    places: Vec<Vec<Vec<Bool>>>,
    /// By time and action.
    firings: Vec<Vec<Firing>>,
}

struct Firing {
    fires: Bool,
    /// For each taker of the action: whether it takes a move.
    takes: Vec<Bool>,
}

impl<'a> Unrolling<'a> {
    /// About how large the formula of one time is.
    pub fn terms(instance: &Instance, actions: &[Action]) -> usize {
        let moves = |c: usize, label| instance.type_of(c).behaviour.moves(label).len();
        let takers = || actions.iter().flat_map(|action| &action.takers);
        let labels: BTreeSet<_> = takers().map(|taker| (taker.component, taker.label)).collect();
        let locals = (0..instance.size()).map(|c| instance.type_of(c).behaviour.locals());
        takers()
            .map(|t| if t.can_block() { 1 } else { 3 + moves(t.component, t.label) })
            .sum::<usize>()
            + labels.into_iter().map(|(c, label)| 1 + moves(c, label)).sum::<usize>()
            + 2 * locals.sum::<usize>()
    }

    /// Asserts that there is a run from an allowed start.
    pub fn new(
        solver: &Solver,
        instance: &'a Instance,
        actions: &'a [Action],
        length: Length,
    ) -> Self {
        let depth = length.trace + length.cycle;
        let locals = |c| variables(instance.type_of(c).behaviour.locals());
        let places: Vec<Vec<_>> =
            (0..=depth).map(|_| (0..instance.size()).map(locals).collect()).collect();
        places.iter().flatten().for_each(|locals| assert_at_most_one(solver, locals));
        let mut run = Self { instance, actions, length, places, firings: Vec::new() };
        (0..instance.size()).for_each(|c| solver.assert(run.is_in(0, c, instance.local_starts(c))));
        for time in 0..depth {
            run.firings
                .push(actions.iter().map(|action| run.firing(solver, time, action)).collect());
            run.assert_step(solver, time);
        }
        for time in run.cycle() {
            assert_at_most_one(solver, run.firings[time].iter().map(|firing| &firing.fires));
        }
        if length.cycle > 0 {
            let [first, last] = [length.trace, depth].map(|time| run.places[time].iter().flatten());
            first.zip(last).for_each(|(first, last)| solver.assert(first.iff(last)));
        }
        run
    }

    /// Says who takes a move if the action fires.
    fn firing(&self, solver: &Solver, time: usize, action: &Action) -> Firing {
        let fires = Bool::fresh_const("f");
        let mut takes = Vec::new();
        for part in action.takers.chunk_by(|a, b| a.part == b.part) {
            let ready = part.iter().map(|taker| all([fires.clone(), self.has_move(time, taker)]));
            match part[0].role {
                Role::Named(_) | Role::Any | Role::All => {
                    takes.extend(vec![fires.clone(); part.len()])
                }
                Role::AllReady => takes.extend(ready),
                Role::AnyReady => {
                    let chosen = variables(part.len());
                    assert_at_most_one(solver, &chosen);
                    solver.assert(any(chosen.iter().cloned()).iff(any(ready)));
                    takes.extend(chosen);
                }
            }
        }
        Firing { fires, takes }
    }

    fn assert_step(&self, solver: &Solver, time: usize) {
        let some_fires = |time: usize| any(self.firings[time].iter().map(|f| f.fires.clone()));
        if let Some(earlier) = time.checked_sub(1).filter(|_| time != self.length.trace) {
            solver.assert(some_fires(time).implies(some_fires(earlier)));
        }
        let mut involved = vec![Vec::new(); self.instance.size()];
        let mut causes = vec![BTreeMap::<LabelId, Vec<Bool>>::new(); self.instance.size()];
        for (action, firing) in self.actions.iter().zip(&self.firings[time]) {
            for (taker, takes) in action.takers.iter().zip(&firing.takes) {
                involved[taker.component].push(&firing.fires);
                causes[taker.component].entry(taker.label).or_default().push(takes.clone());
            }
        }
        for (c, (involved, causes)) in involved.into_iter().zip(causes).enumerate() {
            assert_at_most_one(solver, involved);
            self.assert_component(solver, time, c, causes);
        }
    }

    /// A component takes a move just when an action has it take one with that label, and only a
    /// move changes its local state. Said so, unit propagation alone rules out the local states
    /// that are too far from the start.
    fn assert_component(
        &self,
        solver: &Solver,
        time: usize,
        c: usize,
        causes: BTreeMap<LabelId, Vec<Bool>>,
    ) {
        let places = || self.places[time][c].iter().zip(&self.places[time + 1][c]);
        let mut leaves: Vec<_> =
            places().map(|(now, then)| vec![now.not(), then.clone()]).collect();
        let mut enters: Vec<_> =
            places().map(|(now, then)| vec![now.clone(), then.not()]).collect();
        for (label, causes) in causes {
            let moves = self.instance.type_of(c).behaviour.moves(label);
            let taken = variables(moves.len());
            solver.assert(any(causes).iff(any(taken.iter().cloned())));
            for (&LocalMove { from, to }, taken) in moves.iter().zip(taken) {
                solver
                    .assert(taken.implies(all([self.at(time, c, from), self.at(time + 1, c, to)])));
                if from != to {
                    leaves[from.index()].push(taken.clone());
                    enters[to.index()].push(taken);
                }
            }
        }
        leaves.into_iter().chain(enters).for_each(|clause| solver.assert(any(clause)));
    }

    /// The time at which the trace ends.
    pub fn depth(&self) -> usize {
        self.length.trace
    }

    /// The times at which the steps of the loop begin.
    pub fn cycle(&self) -> Range<usize> {
        self.length.trace..self.firings.len()
    }

    /// The times of the markings that the run ends in, or visits for ever.
    pub fn limit(&self) -> Range<usize> {
        self.length.trace..self.length.trace + self.length.cycle.max(1)
    }

    /// That the action at this position fires.
    pub fn fires(&self, time: usize, action: usize) -> Bool {
        self.firings[time][action].fires.clone()
    }

    pub fn at(&self, time: usize, component: usize, local: LocalId) -> Bool {
        self.places[time][component][local.index()].clone()
    }

    pub fn is_in(&self, time: usize, component: usize, locals: &LocalSet) -> Bool {
        any(locals.iter().map(|local| self.at(time, component, local)))
    }

    /// That the taker has a move for its part which is `wanted`.
    pub fn has(&self, time: usize, taker: &Taker, wanted: impl Fn(LocalMove) -> bool) -> Bool {
        let moves = self.instance.type_of(taker.component).behaviour.moves(taker.label);
        self.is_in(
            time,
            taker.component,
            &moves.iter().filter(|&&m| wanted(m)).map(|m| m.from).collect(),
        )
    }

    /// That it changes as such a move says. If its action fires, then it takes that move.
    pub fn follows_move(
        &self,
        time: usize,
        taker: &Taker,
        wanted: impl Fn(LocalMove) -> bool,
    ) -> Bool {
        let c = taker.component;
        let moves = self.instance.type_of(c).behaviour.moves(taker.label).iter();
        any(moves
            .filter(|&&m| wanted(m))
            .map(|m| all([self.at(time, c, m.from), self.at(time + 1, c, m.to)])))
    }

    /// That the taker has a move for its part.
    pub fn has_move(&self, time: usize, taker: &Taker) -> Bool {
        self.has(time, taker, |_| true)
    }

    /// That it has one to another local state.
    pub fn can_change(&self, time: usize, taker: &Taker) -> Bool {
        self.has(time, taker, |m| m.from != m.to)
    }

    /// That the run is this one, which has as many steps as the unrolling.
    pub fn follows(&self, start: &[LocalId], steps: &[Step]) -> Bool {
        let mut facts: Vec<Bool> =
            (0..).zip(start).map(|(c, &local)| self.at(0, c, local)).collect();
        let literal = |term: &Bool, holds: bool| if holds { term.clone() } else { term.not() };
        for (time, step) in steps.iter().enumerate() {
            let moved = |t: &Taker| {
                step.shifts.iter().any(|s| (s.part, s.component) == (t.part, t.component))
            };
            let action = self.actions.iter().position(|action| {
                (action.interaction, action.case) == (step.interaction, step.case)
                    && action.takers.iter().all(|taker| moved(taker) || !taker.can_block())
                    && action.takers.iter().filter(|taker| moved(taker)).count()
                        == step.shifts.len()
            });
            let Some(action) = action else { return Bool::from_bool(false) };
            let firings = self.firings[time].iter().enumerate();
            facts.extend(firings.map(|(other, firing)| literal(&firing.fires, other == action)));
            let takers = self.actions[action].takers.iter().zip(&self.firings[time][action].takes);
            facts.extend(takers.map(|(taker, takes)| literal(takes, moved(taker))));
            for &LocalShift { component, from, to, .. } in &step.shifts {
                facts.extend([self.at(time, component, from), self.at(time + 1, component, to)]);
            }
        }
        all(facts)
    }

    fn local(&self, time: usize, component: usize, holds: &impl Fn(&Bool) -> bool) -> LocalId {
        LocalId::new(self.places[time][component].iter().position(holds).unwrap_or(0))
    }

    /// The start of a model.
    pub fn start(&self, holds: &impl Fn(&Bool) -> bool) -> LocalMarking {
        (0..self.instance.size()).map(|c| self.local(0, c, holds)).collect()
    }

    /// The steps that a model takes at these times.
    pub fn steps(&self, times: Range<usize>, holds: &impl Fn(&Bool) -> bool) -> Vec<Step> {
        let local = |time, component| self.local(time, component, holds);
        let mut steps = Vec::new();
        for time in times {
            let firings = &self.firings[time];
            for (action, firing) in self.actions.iter().zip(firings).filter(|a| holds(&a.1.fires)) {
                let takers = action.takers.iter().zip(&firing.takes).filter(|t| holds(t.1));
                let shifts = takers.map(|(&Taker { component, part, .. }, _)| {
                    let (from, to) = (local(time, component), local(time + 1, component));
                    LocalShift { component, part, from, to }
                });
                let Action { interaction, case, .. } = *action;
                steps.push(Step { interaction, case, shifts: shifts.collect() });
            }
        }
        steps
    }
}
