//! Checks a counterexample against the definitions, with none of the code that found it.

use cl_core::instance::{Duty, Instance, Semantics, Step, Witness};
use cl_core::lower::Goal;
use cl_core::system::starvation::Flagged;
use cl_core::system::{LocalId, Property, System};

use crate::report::{Counterexample, Disagreement};

/// Whether a counterexample violates the property, and if not, what is wrong with it.
///
/// A pattern comes with a witness, which is checked rather than searched for.
pub(crate) fn replay_counterexample(
    bug: &Counterexample,
    property: &Property,
) -> Result<(), String> {
    let (instance, start, witness) = (bug.instance(), bug.local_start(), bug.witness());
    let is_allowed = |(c, &local)| instance.local_starts(c).contains(local);
    if start.len() != instance.size() || !start.iter().enumerate().all(is_allowed) {
        return Err("its start is not allowed".into());
    }
    let is_liveness = matches!(property, Property::Forever(_) | Property::Starvation { .. });
    let halves = bug.local_steps().split_at_checked(bug.loop_from().unwrap_or(bug.steps().len()));
    let Some((trace, cycle)) = halves.filter(|_| bug.loop_from().is_some() == is_liveness) else {
        return Err("its loop is missing or out of place".into());
    };
    let (judge, mut marking) = (Judge::new(instance, property), start.to_vec());
    judge.follow(&mut marking, trace, 1, |_| Ok(()))?;
    if !is_liveness {
        return judge.insist_on_bad(&marking, witness);
    }
    judge.check_loop(&marking, cycle, 1 + trace.len(), witness)?;
    match property {
        Property::Starvation { of, until } if bug.starving_since(of, until).is_none() => {
            Err("the component that it says starves has not asked since it was last served".into())
        }
        _ => Ok(()),
    }
}

/// A violation of the flagged system's `forever`, as one of the starvation that was written, which
/// is replayed on the `written` system. The counterexample then has no trace of the flag.
pub(crate) fn as_starvation(
    bug: Counterexample,
    flagged: &Flagged,
    written: &System,
    starvation: &Property,
) -> Result<Counterexample, Disagreement> {
    let bug = bug.without_flag(flagged, written);
    replay_counterexample(&bug, starvation).map(|()| bug).map_err(|fault| Disagreement {
        sides: ["the explicit search found a starvation".into(), format!("on replay {fault}")],
    })
}

/// Says what a property makes of markings and loops of one instance.
pub(crate) struct Judge<'a> {
    pub semantics: Semantics<'a>,
    property: &'a Property,
    /// The property's pattern or goal, if it has one.
    goal: Goal,
}

impl<'a> Judge<'a> {
    pub fn new(instance: &'a Instance, property: &'a Property) -> Self {
        let goal = match property {
            Property::Pattern(pattern) | Property::Forever(pattern) => pattern.clone().into(),
            Property::Goal(goal) => Goal::clone(goal),
            _ => Goal::default(),
        };
        Self { semantics: Semantics::new(instance), property, goal }
    }

    /// Whether the marking is bad. For a liveness property, whether it can be part of a bad loop.
    pub fn is_bad(&self, marking: &[LocalId], witness: Option<&Witness>) -> bool {
        let (semantics, instance) = (&self.semantics, self.semantics.instance());
        match self.property {
            Property::Deadlock => semantics.is_deadlock(marking),
            Property::DeadlockOf(filter) => {
                !semantics.victims(filter, marking, &semantics.frozen(marking)).is_empty()
            }
            Property::Pattern(_) | Property::Forever(_) | Property::Goal(_) => {
                witness.is_some_and(|at| self.goal.holds_at(instance, marking, at))
            }
            Property::Starvation { of, until } => {
                witness.and_then(|at| at.components.first()).is_some_and(|&c| {
                    instance.components()[c].ty == of.ty && !until.contains(marking[c])
                })
            }
        }
    }

    fn insist_on_bad(&self, marking: &[LocalId], witness: Option<&Witness>) -> Result<(), String> {
        let fault = match self.property {
            Property::Deadlock => "it does not end in a deadlock",
            Property::DeadlockOf(_) => "it does not end in a local deadlock",
            Property::Pattern(_) | Property::Goal(_) => "it does not end in the pattern",
            Property::Forever(_) => "its loop leaves the pattern",
            Property::Starvation { .. } => "its loop serves the component that it says starves",
        };
        if self.is_bad(marking, witness) { Ok(()) } else { Err(fault.into()) }
    }

    /// Takes the steps, of which the first has this number, and puts each new marking to `check`.
    fn follow(
        &self,
        marking: &mut [LocalId],
        steps: &[Step],
        number: usize,
        check: impl Fn(&[LocalId]) -> Result<(), String>,
    ) -> Result<(), String> {
        for (number, step) in (number..).zip(steps) {
            if !self.semantics.allows(marking, step) {
                return Err(format!("its step {number} is not enabled"));
            }
            step.apply(marking);
            check(marking)?;
        }
        Ok(())
    }

    /// Whether the steps, of which the first has this number, are a fair loop from the marking on
    /// which every marking [is bad](Self::is_bad). Without any, whether the run may rest there.
    pub fn check_loop(
        &self,
        first: &[LocalId],
        steps: &[Step],
        number: usize,
        witness: Option<&Witness>,
    ) -> Result<(), String> {
        self.insist_on_bad(first, witness)?;
        let mut marking = first.to_vec();
        self.follow(&mut marking, steps, number, |marking| self.insist_on_bad(marking, witness))?;
        if marking != first {
            return Err("its loop does not return to the marking in which it began".into());
        }
        let Some(Duty { component, fair }) = self.semantics.unmet_duty(first, steps) else {
            return Ok(());
        };
        let name = self.semantics.instance().component_name(component);
        Err(match fair {
            None => format!("its loop is unfair to {name}, which always has a due step"),
            Some(_) => format!("its loop is unfair to {name}, which never takes a `fair` move"),
        })
    }
}
