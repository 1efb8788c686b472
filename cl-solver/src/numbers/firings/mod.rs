//! The prover for threshold protocols: it counts how often each move has fired.
//!
//! If every move adds constants to the counters, a marking is linear in those counts. This is the
//! state equation of Petri nets. A threshold guard switches only once, so a run falls into one phase
//! for each guard, as in bounded model checking of threshold automata. Phases are added only where a
//! model turns out to need them, and most proofs need none.
//!
//! | Stage | File |
//! |---|---|
//! | The design and the property as counters | `system`, `translation`, `goal`, `limit` |
//! | The facts about a run | `conditions`, `unrolling` |
//! | The refinement loop | `reachability`, `schedule` |
//! | A bug | `shrinking`, `trace` |
//! | A proof in words | `text` |
//!
//! A certificate shows that the facts exclude the goal, but no checker confirms that they are true of
//! the spec. So the files of the first two stages are trusted, and so is `abstraction`. The others can
//! only lose an answer, since a bug is replayed.

mod conditions;
mod goal;
mod limit;
mod reachability;
mod schedule;
mod shrinking;
mod system;
#[cfg(test)]
mod tests;
mod text;
mod trace;
mod translation;
mod unrolling;

use cl_core::system::symbolic::{Check, Spec};

use self::goal::Goal;
use self::reachability::{Outcome, Reachability, Refutation};
use self::schedule::Run;
use self::shrinking::Shrinking;
pub(crate) use self::trace::Trace;
use self::translation::{Layout, counter_system};
use super::abstraction::Abstraction;
use crate::arithmetic::Formulas;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::cross_check::certificate::{self, Validity};
use crate::prover::{Event, Hint};
use crate::report::{Disagreement, Proof};

/// A proof from here holds only if no move leaves its range, which is for the caller to show.
pub(crate) struct Firings<'a> {
    abstraction: Abstraction<'a>,
    reachability: Reachability,
    goal: Goal,
    stage: Stage,
    right_below: usize,
    /// The run to a bad marking that it has handed to the search, if any.
    found: Option<Run>,
    budget: &'a Budget,
    meter: Meter,
}

enum Stage {
    Deciding,
    Shrinking(Shrinking),
    Done,
}

impl<'a> Firings<'a> {
    /// `None` if the design is no counter system.
    pub fn new(
        spec: &'a Spec,
        check: &'a Check,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let (mut formulas, mut meter) =
            (Formulas::default(), budget.meter(Phase::Numbers, "phases"));
        let Some(abstraction) = Abstraction::new(spec, check, &mut formulas, &mut meter)? else {
            return Ok(None);
        };
        let Some(mut system) = counter_system(&abstraction, formulas, &mut meter)? else {
            return Ok(None);
        };
        let Some(goal) = Goal::new(&abstraction, &mut system, &mut meter)? else { return Ok(None) };
        let (reachability, stage) = (Reachability::new(system), Stage::Deciding);
        Ok(Some(Self {
            abstraction,
            reachability,
            goal,
            stage,
            right_below: 0,
            found: None,
            budget,
            meter,
        }))
    }

    /// No bug has fewer components and ranged constants together.
    pub fn right_below(&self) -> usize {
        self.right_below
    }

    /// Where it found a bug, for the case that the run could not be replayed. With wiring or cycles
    /// a run that is no bug is to be expected, and not worth a word.
    pub fn open_question(&self) -> Option<String> {
        let is_exact = self.reachability.unrolling.system.moves.iter().all(|each| each.is_exact)
            && self.goal.limit.as_ref().is_none_or(|limit| !limit.has_cycles);
        self.found.as_ref().filter(|_| is_exact).map(|run| text::suspicion(&self.abstraction, run))
    }

    pub fn step(&mut self) -> Result<Event, Exhausted> {
        let Self { reachability, goal, meter, .. } = self;
        let (next, event) = match std::mem::replace(&mut self.stage, Stage::Done) {
            Stage::Deciding => match reachability.advance(goal.formula, &[], meter)? {
                Outcome::Paused => (Stage::Deciding, Event::Paused),
                Outcome::Reached(run) => {
                    (Stage::Shrinking(Shrinking::new(run, meter)), Event::Paused)
                }
                Outcome::Unreachable(refutation) => (Stage::Done, self.conclude(&refutation)?),
                Outcome::Unscheduled(start) => (Stage::Done, self.hint(&start, None)),
                Outcome::Overflow => (Stage::Done, Event::Stuck(None)),
            },
            Stage::Shrinking(mut shrinking) => {
                if shrinking.advance(reachability, goal.formula, meter)? {
                    let (run, system) = (&shrinking.best, &reachability.unrolling.system);
                    let trace = Trace::new(&self.abstraction, system, run);
                    self.found = Some(run.clone());
                    let event = self.hint(run, trace);
                    // The bound rests on the ranges too, which the caller checks only on a hint.
                    if let Event::Hint(_) = event {
                        self.right_below = shrinking.least_size.try_into().unwrap_or(0);
                    }
                    (Stage::Done, event)
                } else {
                    (Stage::Shrinking(shrinking), Event::Paused)
                }
            }
            Stage::Done => (Stage::Done, Event::Stuck(None)),
        };
        self.stage = next;
        Ok(event)
    }

    /// The proof, once the checker has accepted its certificate. With the feature, z3 is asked too.
    fn conclude(&mut self, refutation: &Refutation) -> Result<Event, Exhausted> {
        let (unrolling, Refutation { refuted, certificate, .. }) =
            (&self.reachability.unrolling, refutation);
        let formulas = &unrolling.system.formulas;
        let disagreed = |objection: &str| {
            let sides = ["counting firings proved the check".to_owned(), objection.to_owned()];
            Ok(Event::Disagreed(Disagreement { sides }))
        };
        let mut meter = self.budget.meter(Phase::CrossCheck, "steps");
        match certificate::validity(formulas, refuted, certificate, &mut meter)? {
            Validity::Valid => {}
            Validity::Overflow => return Ok(Event::Stuck(None)),
            Validity::Invalid => return disagreed("the checker refused its certificate"),
        }
        #[cfg(feature = "z3")]
        if crate::cross_check::z3::arithmetic::is_satisfiable(formulas, refuted, self.budget)
            == Some(true)
        {
            return disagreed("z3 found numbers that its arithmetic had ruled out");
        }
        let fairness = self.goal.limit.as_ref().map(|_| "fairness");
        Ok(Event::Proved(Proof {
            prover: "firings",
            argument: text::argument(&self.abstraction, unrolling, &self.goal, refutation),
            methods: fairness.into_iter().chain(["numbers", "firings"]).collect(),
            ..Proof::empty()
        }))
    }

    fn hint(&self, run: &Run, trace: Option<Trace>) -> Event {
        let (system, layout) =
            (&self.reachability.unrolling.system, Layout::new(&self.abstraction));
        let mut start = system.marking(&run.constants, &run.start);
        let constants = self.abstraction.constants.iter().map(|c| start.value(&system.formulas, c));
        let components = self.abstraction.type_ids().map(|ty| {
            let mut counts = run.start[layout.classes(ty)].iter();
            counts.try_fold(0, |sum: usize, &count| sum.checked_add(count.try_into().ok()?))
        });
        match (constants.collect(), components.collect()) {
            (Some(constants), Some(components)) => {
                Event::Hint(Hint { constants, components, trace })
            }
            _ => Event::Stuck(None),
        }
    }
}
