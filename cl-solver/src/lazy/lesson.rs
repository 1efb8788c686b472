//! The sets that a strategy has learned from, and which of them explain its proof.

use cl_core::family::Family;

use super::goal::Keys;
use super::plan::Plan;
use super::round::{Outcome, Round};
use super::views::Views;
use super::weights::Weights;
use super::witness::Witness;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
use crate::report::Invariant;

/// A candidate, and a set that refutes it.
pub(super) struct Lesson {
    pub witness: Box<Witness>,
    pub family: Family,
    pub set: Vec<Weights>,
}

impl Lesson {
    pub fn teach(&self, plan: &Plan<'_>, views: &mut Views) -> Result<(), Exhausted> {
        views.learn(plan, self.family, self.witness.run(plan, &self.set))
    }

    fn size(&self) -> usize {
        self.witness.candidate.instance.size()
    }

    pub fn into_invariant(self) -> Invariant {
        let Candidate { instance, start, .. } = self.witness.candidate;
        let places = instance.net().places().map(|p| (p, self.set[p.component].of(p.state)));
        let places = places.filter(|&(_, weight)| weight > 0).collect();
        Invariant { family: self.family, instance, start, places }
    }
}

/// Drops the lessons of the smallest instances for as long as the rest still make a proof.
///
/// A small instance has invariants by accident, such as "one station is idle" in a ring of two, and
/// a report that listed those would mislead. This takes at most about `fuel` units of work.
pub(super) fn drop_accidents(
    lessons: &mut Vec<Lesson>,
    plan: &Plan<'_>,
    keys: &mut Keys<'_>,
    mut fuel: u64,
    budget: &Budget,
) {
    while let Some(larger) = lessons.iter().position(|lesson| lesson.size() > lessons[0].size()) {
        match suffice(&lessons[larger..], plan, keys, fuel, budget) {
            Ok(Some(work)) => fuel = fuel.saturating_sub(work),
            Ok(None) | Err(_) => return,
        }
        lessons.drain(..larger);
    }
}

/// The work that it took to show that these lessons make a proof, if they do.
fn suffice(
    lessons: &[Lesson],
    plan: &Plan<'_>,
    keys: &mut Keys<'_>,
    fuel: u64,
    budget: &Budget,
) -> Result<Option<u64>, Exhausted> {
    let mut views = Views::new(budget.meter(Phase::Summaries, "views"));
    views.open(plan);
    lessons.iter().try_for_each(|lesson| lesson.teach(plan, &mut views))?;
    let mut round = Round::new(plan, &views, keys, budget.meter(Phase::Summaries, "summaries"))?;
    let proved = matches!(round.advance(plan, &views, keys, fuel)?, Outcome::Empty);
    Ok(proved.then(|| views.work() + round.work()))
}
