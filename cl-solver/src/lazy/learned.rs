//! The sets that the engine has learned from, and which sets and lemmas explain its proof.

use std::ops::Range;

use cl_core::family::Family;
use cl_core::instance::LocalPlace;
use cl_core::system::Pattern;

use super::goal::{Keys, Target};
use super::model::Model;
use super::round::{Outcome, Round};
use super::uniform::holds_everywhere;
use super::views::Views;
use super::weights::Weights;
use super::witness::Witness;
use crate::budget::{Budget, Exhausted, Phase};
use crate::candidate::Candidate;
use crate::report::Invariant;
use crate::tuning::lazy::LEAST_TIDYING;

/// A candidate, and a set that refutes it.
pub(super) struct LearnedSet {
    pub witness: Box<Witness>,
    pub family: Family,
    pub weights: Vec<Weights>,
}

impl LearnedSet {
    pub fn add_views(&self, model: &Model<'_>, views: &mut Views) -> Result<(), Exhausted> {
        views.learn(model, self.family, self.witness.steps_with_weights(&model.plan, &self.weights))
    }

    fn size(&self) -> usize {
        self.witness.candidate.instance.size()
    }

    pub fn into_invariant(self, model: &Model<'_>) -> Invariant {
        let Candidate { instance, start, .. } = self.witness.candidate;
        let mut places: Vec<(LocalPlace, usize)> = Vec::new();
        for (component, weights) in self.weights.iter().enumerate() {
            let ty = &model.net.types[instance.components()[component].ty.index()];
            let weighed = ty.locals.iter().map(|l| (l, weights.of(ty.place_of[l.index()])));
            let counted = weighed.filter(|&(_, weight)| weight > 0);
            places.extend(counted.map(|(local, weight)| (LocalPlace { component, local }, weight)));
        }
        let possible = model.net.types.iter().map(|ty| ty.locals.clone()).collect();
        let everywhere = holds_everywhere(model, self.family, &instance, &self.weights);
        Invariant::new(self.family, instance, start, places, possible, everywhere)
    }
}

/// Drops the sets of the smallest instances, and then those of the rarer families, for as long
/// as the rest still make a proof.
///
/// An instance has invariants by accident, such as "one station is idle" in a ring of two, or "the
/// stations are odd in number", and a report that listed those would mislead. This takes at most
/// about `fuel` units of work.
pub(super) fn drop_accidents(
    sets: &mut Vec<LearnedSet>,
    model: &Model<'_>,
    keys: &mut Keys,
    mut fuel: u64,
    budget: &Budget,
) {
    let mut try_without = |sets: &mut Vec<LearnedSet>, range: Range<usize>| {
        let rest = sets[..range.start].iter().chain(&sets[range.end..]);
        let is_needless = fuel > 0 && suffice(rest, model, keys, &mut fuel, budget) == Ok(true);
        if is_needless {
            sets.drain(range);
        }
        is_needless
    };
    while let Some(larger) = sets.iter().position(|set| set.size() > sets[0].size())
        && try_without(sets, 0..larger)
    {}
    for at in (0..sets.len()).rev() {
        if sets.len() > 1 && !Family::PAPER.contains(&sets[at].family) {
            try_without(sets, at..at + 1);
        }
    }
}

/// Drops each lemma without which there still is a proof, and gives the keys of the others if it
/// dropped any. The earliest go first: they were made for the smallest instances.
pub(super) fn drop_needless_lemmas(
    lemmas: &mut Vec<Pattern>,
    sets: &[LearnedSet],
    model: &Model<'_>,
    target: &Target,
    fuel: u64,
    budget: &Budget,
) -> Option<Keys> {
    let keys_without = |lemmas: &[Pattern], at: usize| {
        let mut keys = Keys::new(model, target, budget.meter(Phase::Summaries, "keys"))?;
        lemmas[..at].iter().chain(&lemmas[at + 1..]).try_for_each(|lemma| keys.forbid(lemma))?;
        Ok::<Keys, Exhausted>(keys)
    };
    let (mut at, mut fuel, mut fewer) = (0, fuel.max(LEAST_TIDYING), None);
    while at < lemmas.len()
        && fuel > 0
        && let Ok(mut keys) = keys_without(lemmas, at)
    {
        let is_needless = suffice(sets.iter(), model, &mut keys, &mut fuel, budget) == Ok(true);
        fuel = fuel.saturating_sub(keys.work());
        if is_needless {
            lemmas.remove(at);
            fewer = Some(keys);
        } else {
            at += 1;
        }
    }
    fewer
}

/// Whether these sets make a proof. The work of finding out comes off the fuel.
fn suffice<'l>(
    mut sets: impl Iterator<Item = &'l LearnedSet>,
    model: &Model<'_>,
    keys: &mut Keys,
    fuel: &mut u64,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let mut views = Views::new(&model.plan, budget.meter(Phase::Summaries, "views"));
    sets.try_for_each(|set| set.add_views(model, &mut views))?;
    let mut round = Round::new(model, &views, keys, budget.meter(Phase::Summaries, "summaries"))?;
    let proved = matches!(round.advance(&model.plan, &views, keys, *fuel)?, Outcome::Empty);
    *fuel = fuel.saturating_sub(views.work() + round.work());
    Ok(proved)
}
