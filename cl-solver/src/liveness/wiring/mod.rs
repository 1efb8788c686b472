//! The wiring rule: a limit is impossible if the components cannot agree on it with their partners.
//!
//! In a ring, a station that waits for ever receives nothing. So the one before it sends nothing, and
//! so on round the ring to the one that holds the token, which fairness makes send. No argument about
//! roles can say that, because it goes from neighbour to neighbour. Here the lazy engine guesses for
//! each component its [*local limit*](local_limits): where it goes, and what it does, infinitely often.
//! It then shows that no reachable marking has guesses that are in [agreement] and meet the demands of
//! [fairness].
//!
//! No checker replays this rule. Its soundness rests on the argument below, which the tests hold
//! against the fair loops of small instances.
//!
//! # Why every fair limit has such a marking
//!
//! Take a fair run of any instance that settles in the [`Limit`], and cut off the part before it has
//! settled. All that is left happens infinitely often.
//!
//! 1. The moves of a component then form a strongly connected graph, so they lie within the local limit
//!    that has just their kinds. Guess that one. It may have more local states and moves than the
//!    component uses, but no other kinds. Call it *served* if the component owns a due step of the run.
//! 2. Each kind of the guess is that of a move in some step of the run, and each participant of that
//!    step takes a move of its own guess, or is passed over in one of its local states. A served
//!    component has such a step that is due. That is all that [`agreement`] demands.
//! 3. [`fairness`] forbids only guesses under which a step is certain to be enabled all the time, or
//!    again and again, for a component that never takes it. Guesses that are too large make that less
//!    certain, so they forbid less.
//! 4. Every marking of the run is reachable, is in the limit's goal, and has each component in
//!    a local state of its guess. So any of them will do.

mod agreement;
mod fairness;
mod local_limits;
#[cfg(test)]
mod tests;

use cl_core::grammar::Grammar;
use cl_core::lower::Goal;
use cl_core::system::{LabelId, LocalMove, LocalSet};

use self::local_limits::{Granularity, LocalLimits};
use crate::budget::{Budget, Exhausted, Phase};
use crate::lazy::Target;
use crate::prover::{Answer, Safety};
use crate::report::Proof;

/// What is known of the markings and steps that a run has infinitely often.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Limit {
    /// It has each of the markings, with the pinned components on its first component atoms.
    pub goal: Goal,
    /// By component atom.
    pub pinned: Vec<Role>,
    /// By component type, for all its other components.
    pub rest: Vec<Role>,
}

/// What is known of some components in a limit. Each field may have too much.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Role {
    pub locals: LocalSet,
    /// The moves that they take in any part of a step, with those that change nothing.
    pub moves: Vec<(LabelId, LocalMove)>,
    /// The local states in which one of them may own no enabled due step.
    pub waits: LocalSet,
}

const ARGUMENT: &str = "Follow the wiring: a component that keeps moving needs partners that keep \
    moving with it, and one that has stopped is left no step that fairness would make it take. No \
    reachable marking lets all components agree on who is which.";

/// Whether it can be shown, with about this much work, that no fair run settles in the limit. The
/// answer is never [`Answer::Reached`].
pub(crate) fn refute(limit: &Limit, safety: &dyn Safety, work: u64) -> Result<Answer, Exhausted> {
    let has_values = std::cell::Cell::new(false);
    let attempt = |granularity: Granularity| {
        let target = |grammar: &Grammar, budget: &Budget| {
            has_values.set(grammar.system().interaction_types().iter().any(|i| i.cases.len() > 1));
            target(grammar, limit, granularity, budget)
        };
        safety.exclude(&target, work)
    };
    // Clocks that tick in step, for one, need each value from their neighbours, and not just the port.
    let answer = match attempt(Granularity::Ports)? {
        Answer::Open if has_values.get() => attempt(Granularity::Values)?,
        answer => answer,
    };
    Ok(match answer {
        Answer::Unreachable(proof) => {
            Answer::Unreachable(Proof { argument: vec![ARGUMENT.into()], ..proof })
        }
        answer => answer,
    })
}

/// The markings of the limit for which local limits can be guessed that agree and are fair.
fn target(
    grammar: &Grammar,
    limit: &Limit,
    granularity: Granularity,
    budget: &Budget,
) -> Result<Target, Exhausted> {
    let mut meter = budget.meter(Phase::Limit, "local limits");
    let guesses = LocalLimits::new(grammar, limit, granularity, &mut meter)?;
    let locals =
        |ty, pin| guesses.of_role(ty, pin).iter().map(|each| each.locals.clone()).collect();
    // The atoms that stand for a count come after the pinned ones, and need hold only in the one
    // marking.
    let goals = limit.goal.clone().without_counting(grammar.system());
    let steps = meter.sibling("steps");
    let mut target = Target::with_guesses(grammar, &goals, limit.pinned.len(), locals, steps)?;
    fairness::forbid_unfairness(grammar, &guesses, &mut target, &mut meter)?;
    agreement::demand_partners(grammar, &guesses, &mut target, &mut meter)?;
    Ok(target)
}
