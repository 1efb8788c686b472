//! The local limits that no fair run has side by side.
//!
//! Local limits say nothing of timing. So all that is known to happen at once is that one participant
//! is in a local state that it must come to, and each of the others is somewhere in its local limit.

use cl_core::grammar::Grammar;
use cl_core::lower::{self, Guard, Origin, Steps};
use cl_core::system::{ComponentTypeId, LocalSet};

use super::local_limits::{LocalLimit, LocalLimits};
use crate::budget::{Exhausted, Meter};
use crate::lazy::{Party, Tag, Target};

/// Forbids a due step that is certain to be enabled all the time for an owner that is not served, or
/// again and again for a component that never takes its `fair` move.
pub(super) fn forbid_unfairness(
    grammar: &Grammar,
    guesses: &LocalLimits,
    target: &mut Target,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let (system, present) = (grammar.system(), lower::interactions_in(grammar));
    let origins: Vec<Origin> = lower::origins(system, |ty| present[ty.index()]).collect();
    for (index, of) in system.component_types().iter().enumerate() {
        let ty = ComponentTypeId::new(index);
        let fair = (0..of.behaviour.fair_moves().len()).map(Steps::DueTaking);
        for steps in fair.chain([Steps::OwnedAndDue]) {
            // The cases of one interaction have the same participants, and differ in their tests.
            for cases in
                origins.chunk_by(|a, b| a.interaction().is_some_and(|i| b.interaction() == Some(i)))
            {
                let mut guards: Vec<Guard> = Vec::new();
                for &origin in cases {
                    guards.extend(Guard::of_steps(system, origin, ty, steps));
                    meter.tick(20 + of.behaviour.locals() / 16)?;
                    meter.fits(guards.len() * (512 + of.behaviour.locals() / 4))?;
                }
                guards.sort_by_key(|guard| guard.subject);
                for guards in guards.chunk_by(|a, b| a.subject == b.subject) {
                    OwedSteps { guards, steps, guesses }.forbid(target, meter)?;
                }
            }
        }
    }
    Ok(())
}

/// Some steps of one interaction that fairness would make their subject take.
struct OwedSteps<'a> {
    /// One for each case.
    guards: &'a [Guard],
    steps: Steps,
    guesses: &'a LocalLimits<'a>,
}

impl OwedSteps<'_> {
    /// Whether a component with this local limit can be the participant at this position. The subject
    /// must be one that takes such steps only finitely often.
    fn admits(&self, participant: usize, guess: &LocalLimit) -> bool {
        participant != self.guards[0].subject
            || match self.steps {
                Steps::DueTaking(fair) => !guess.fair.contains(&fair),
                Steps::Owned | Steps::OwnedAndDue => !guess.is_served,
            }
    }

    /// The local states that a participant can be in at the moments that matter. For weak fairness
    /// those are the moments at which the subject owns no enabled due step.
    fn locals_of<'h>(&self, participant: usize, guess: &'h LocalLimit) -> &'h LocalSet {
        let waits = self.steps == Steps::OwnedAndDue && participant == self.guards[0].subject;
        if waits { &guess.waits } else { &guess.locals }
    }

    /// Forbids local limits under which one of some cases is sure to be enabled. All participants but
    /// one must enable each of those cases, wherever they are. The last, which is a single, must enable
    /// one of them: wherever it is, or for a `fair` move in some local state that it must come to.
    fn forbid(&self, target: &mut Target, meter: &mut Meter) -> Result<(), Exhausted> {
        let first = &self.guards[0];
        // For each participant and each of its tags, the cases that it always enables.
        let mut always: Vec<Vec<Vec<usize>>> = Vec::new();
        for (at, test) in first.tests().enumerate() {
            let tags = target.tags(test.ty);
            meter.tick(5 * tags.len() * self.guards.len())?;
            meter.fits(8 * tags.len() * self.guards.len() * (at + 1))?;
            let cases = |tag: &Tag| {
                let locals = self.locals_of(at, self.guesses.of(test.ty, tag));
                let all = 0..self.guards.len();
                all.filter(|&case| locals.is_subset(self.enabling(case, at))).collect()
            };
            always.push(tags.iter().map(cases).collect());
        }
        for last in 0..first.singles.len() {
            let others = always.iter().enumerate().filter(|&(at, _)| at != last);
            let mut choices = Vec::from_iter(others.flat_map(|(_, by_tag)| by_tag).cloned());
            // Several others may have only one case in common.
            if first.singles.len() != 2 || !first.crowds.is_empty() {
                choices.extend((0..self.guards.len()).map(|case| vec![case]));
                choices.push((0..self.guards.len()).collect());
            }
            choices.sort_unstable();
            choices.dedup();
            for cases in choices.iter().filter(|cases| !cases.is_empty()) {
                let mut parties: Vec<Party> = Vec::new();
                for (at, &lower::Test { ty, among, .. }) in first.tests().enumerate() {
                    let some = cases
                        .iter()
                        .fold(LocalSet::default(), |all, &c| &all | self.enabling(c, at));
                    let mut passes: Vec<bool> = Vec::new();
                    for (tag, always) in target.tags(ty).iter().zip(&always[at]) {
                        let guess = self.guesses.of(ty, tag);
                        meter.tick(2 + cases.len())?;
                        passes.push(
                            self.admits(at, guess)
                                && match self.steps {
                                    _ if at != last => {
                                        cases.iter().all(|c| always.binary_search(c).is_ok())
                                    }
                                    Steps::DueTaking(_) => guess.visits(&some, meter)?,
                                    _ => self.locals_of(at, guess).is_subset(&some),
                                },
                        );
                    }
                    let test = target.test_of_tags(ty, |tag| passes[tag.number]);
                    parties.push(Party { ty, among, test });
                }
                target.forbid_step(first, parties)?;
            }
        }
        Ok(())
    }

    fn enabling(&self, case: usize, participant: usize) -> &LocalSet {
        &self.guards[case].tests().nth(participant).expect("each case has each participant").locals
    }
}
