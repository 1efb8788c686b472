//! That the loop of an unrolling is fair when it is repeated, as a Boolean formula.
//!
//! A loop in which nothing fires is fair just if no due step is enabled, so a rest is no special case.

use std::collections::BTreeMap;

use cl_core::system::LocalMove;
use z3::Solver;
use z3::ast::Bool;

use super::actions::{Action, Taker};
use super::terms::{all, any};
use super::unrolling::Unrolling;

pub fn assert_fair(solver: &Solver, run: &Unrolling<'_>) {
    for component in 0..run.instance.size() {
        assert_scheduled(solver, run, component);
    }
    assert_fair_moves(solver, run);
}

/// Weak fairness: a component that owns an enabled due step in every marking takes one.
fn assert_scheduled(solver: &Solver, run: &Unrolling<'_>, component: usize) {
    let actions = run.actions.iter().enumerate();
    let owned: Vec<_> =
        actions.filter(|(_, action)| action.takers[0].component == component).collect();
    let is_owed = |time| any(owned.iter().map(|(_, action)| is_enabled_and_due(run, time, action)));
    let is_taken = |time| {
        any(owned.iter().map(|&(at, action)| {
            let due = singles(action).map(|t| run.follows_move(time, t, |m| is_due(run, t, m)));
            all(due.chain([run.fires(time, at)]))
        }))
    };
    solver.assert(all(run.limit().map(is_owed)).implies(any(run.cycle().map(is_taken))));
}

/// The ways in which one `fair` move of one component is enabled on the loop, and is taken.
#[derive(Default)]
struct Promise {
    enabled: Vec<Bool>,
    taken: Vec<Bool>,
}

/// Strong fairness: a `fair` move that some marking enables in a due step is taken, in any step.
fn assert_fair_moves(solver: &Solver, run: &Unrolling<'_>) {
    let mut promises: BTreeMap<(usize, usize), Promise> = BTreeMap::new();
    for (at, action) in run.actions.iter().enumerate() {
        for taker in singles(action) {
            for fair in run.instance.type_of(taker.component).behaviour.fair_moves() {
                if fair.moves.binary_search_by_key(&taker.label, |&(label, _)| label).is_err() {
                    continue;
                }
                let gives = |m| fair.moves.binary_search(&(taker.label, m)).is_ok();
                let promise = promises.entry((taker.component, fair.written)).or_default();
                promise.enabled.extend(run.limit().map(|time| {
                    all([run.has(time, taker, gives), is_enabled_and_due(run, time, action)])
                }));
                promise.taken.extend(
                    run.cycle().map(|time| {
                        all([run.fires(time, at), run.follows_move(time, taker, gives)])
                    }),
                );
            }
        }
    }
    for Promise { enabled, taken } in promises.into_values() {
        solver.assert(any(enabled).implies(any(taken)));
    }
}

fn singles(action: &Action) -> impl Iterator<Item = &Taker> {
    action.takers.iter().filter(|taker| taker.role.is_single())
}

/// Whether this move of the taker leaves the step due. `may` counts only if it takes part singly.
fn is_due(run: &Unrolling<'_>, taker: &Taker, local: LocalMove) -> bool {
    let behaviour = &run.instance.type_of(taker.component).behaviour;
    !(taker.role.is_single() && behaviour.is_optional(taker.label, local))
}

fn is_enabled_and_due(run: &Unrolling<'_>, time: usize, action: &Action) -> Bool {
    let needed = action.takers.iter().filter(|taker| taker.can_block());
    all(needed.map(|taker| run.has(time, taker, |m| is_due(run, taker, m))))
}
