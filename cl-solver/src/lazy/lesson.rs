//! The sets that a strategy has learned from, and which of them explain its proof.

use std::ops::Range;

use cl_core::family::Family;

use super::goal::Keys;
use super::round::{Outcome, Round};
use super::views::Views;
use super::weights::Weights;
use super::witness::Witness;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
use crate::joins::Plan;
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
        let start = instance.states(&start);
        let places = instance.net().places().map(|p| (p, self.set[p.component].of(p.state)));
        let places = places.filter(|&(_, weight)| weight > 0).collect();
        Invariant { family: self.family, instance, start, places }
    }
}

/// Drops the lessons of the smallest instances, and then those of the rarer families, for as long
/// as the rest still make a proof.
///
/// An instance has invariants by accident, such as "one station is idle" in a ring of two, or "the
/// stations are odd in number", and a report that listed those would mislead. This takes at most
/// about `fuel` units of work.
pub(super) fn drop_accidents(
    lessons: &mut Vec<Lesson>,
    plan: &Plan<'_>,
    keys: &mut Keys<'_>,
    mut fuel: u64,
    budget: &Budget,
) {
    let mut try_without = |lessons: &mut Vec<Lesson>, range: Range<usize>| {
        let rest = lessons[..range.start].iter().chain(&lessons[range.end..]);
        let spare = fuel > 0 && suffice(rest, plan, keys, &mut fuel, budget) == Ok(true);
        if spare {
            lessons.drain(range);
        }
        spare
    };
    while let Some(larger) = lessons.iter().position(|lesson| lesson.size() > lessons[0].size())
        && try_without(lessons, 0..larger)
    {}
    for at in (0..lessons.len()).rev() {
        if lessons.len() > 1 && !Family::PAPER.contains(&lessons[at].family) {
            try_without(lessons, at..at + 1);
        }
    }
}

/// Whether these lessons make a proof. The work of finding out comes off the fuel.
fn suffice<'l>(
    mut lessons: impl Iterator<Item = &'l Lesson>,
    plan: &Plan<'_>,
    keys: &mut Keys<'_>,
    fuel: &mut u64,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let mut views = Views::new(budget.meter(Phase::Summaries, "views"));
    views.open(plan);
    lessons.try_for_each(|lesson| lesson.teach(plan, &mut views))?;
    let mut round = Round::new(plan, &views, keys, budget.meter(Phase::Summaries, "summaries"))?;
    let proved = matches!(round.advance(plan, &views, keys, *fuel)?, Outcome::Empty);
    *fuel = fuel.saturating_sub(views.work() + round.work());
    Ok(proved)
}
