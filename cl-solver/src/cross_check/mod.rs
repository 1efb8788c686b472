//! Holds a verdict against the explicit search on the smallest instances, and that against z3.
//!
//! The checkers live here too: [`lemmas`], [`limit`], [`numbers`] and [`certificate`] each confirm
//! a proof for every size, and share no reasoning with the prover that found it.

pub(crate) mod certificate;
mod claims;
pub(crate) mod lemmas;
pub(crate) mod limit;
pub(crate) mod numbers;
#[cfg(test)]
mod tests;
#[cfg(feature = "z3")]
pub(crate) mod z3;

use std::time::Duration;

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::Property;

use self::claims::Finding;
use crate::budget::Budget;
use crate::explicit::{Instances, Listed, Search, Searched};
use crate::report::{CrossCheck, Disagreement, Verdict};
use crate::tuning::cross_check::{DOUBLINGS, FUEL, GRACE, INSTANCES, SHARE};

pub(crate) use claims::Claim;
pub(crate) use lemmas::check_lemmas;

/// Whether this build has the cargo feature `z3`, with which z3 takes part in every cross-check.
pub const Z3_BUILT_IN: bool = cfg!(feature = "z3");

/// What is left for deciding a check, once the cross-check of so many sizes has its share.
pub(crate) fn beside_cross_check(budget: &Budget, sizes: usize) -> Budget {
    budget.reserve(if sizes == 0 { Duration::ZERO } else { SHARE.min(budget.time_left() / 10) })
}

/// Checks a verdict on the instances of the `sizes` smallest sizes, and counts the markings stored.
///
/// An instance that its caps or the budget cut short counts as not checked. The caps count work, so
/// without a time limit the outcome is the same on every machine.
pub(crate) fn cross_check<'a>(
    grammar: &Grammar,
    property: &Property,
    symmetry: bool,
    claim: impl Into<Claim<'a>>,
    sizes: usize,
    budget: &Budget,
) -> Result<(CrossCheck, u64), Disagreement> {
    let claim = claim.into();
    let grace = if matches!(claim.verdict, Verdict::Proved(_)) { GRACE } else { Duration::ZERO };
    let budget = &budget.with_any_work().at_least(grace);
    let run = || {
        Checker { symmetry, ..Checker::new(property, claim, budget, finding) }.run(grammar, sizes)
    };
    #[cfg(feature = "z3")]
    if sizes > 0 {
        return z3::with_own_context(run);
    }
    run()
}

fn finding(search: &mut Search<'_>, fuel: u64) -> Option<Finding> {
    match search.advance(fuel).ok()? {
        Searched::Paused => None,
        Searched::Safe => Some(Finding::Safe { depth: search.deepest() }),
        Searched::Violation(found) => Some(Finding::Bad(found)),
    }
}

struct Checker<'a> {
    property: &'a Property,
    claim: Claim<'a>,
    budget: &'a Budget,
    symmetry: bool,
    /// Tests put a faulty search here.
    find: fn(&mut Search<'_>, u64) -> Option<Finding>,
    tally: CrossCheck,
    markings: u64,
}

impl<'a> Checker<'a> {
    fn new(
        property: &'a Property,
        claim: Claim<'a>,
        budget: &'a Budget,
        find: fn(&mut Search<'_>, u64) -> Option<Finding>,
    ) -> Self {
        Self {
            property,
            claim,
            budget,
            symmetry: true,
            find,
            tally: CrossCheck::default(),
            markings: 0,
        }
    }

    fn run(mut self, grammar: &Grammar, sizes: usize) -> Result<(CrossCheck, u64), Disagreement> {
        if sizes == 0 {
            return Ok((self.tally, 0));
        }
        if let Some(claimed) = self.claim.bug {
            claims::replays("the verifier", claimed, self.property)?;
            #[cfg(feature = "z3")]
            z3::confirm(claimed, self.property, self.budget, &mut self.tally)?;
        }
        let mut instances = Instances::new(grammar, self.budget);
        for rank in 0..sizes {
            let size = match instances.next(FUEL) {
                Ok(Listed::Size(size)) => size,
                ended => {
                    self.tally.cut_short |= !matches!(ended, Ok(Listed::End));
                    break;
                }
            };
            let before = self.tally.instances;
            let scale = 1 << rank.saturating_sub(2).min(DOUBLINGS);
            let is_whole = self.check_size(&mut instances, scale)?;
            self.tally.cut_short |= !is_whole;
            // The work has stopped doubling, so a larger size would get no further.
            if self.tally.instances == before && rank >= 2 + DOUBLINGS {
                break;
            }
            instances.skip_below(size.saturating_add(1));
        }
        Ok((self.tally, self.markings))
    }

    /// Checks the instances of the size that was just reached, and says whether it got to all.
    fn check_size(
        &mut self,
        instances: &mut Instances<'_>,
        scale: usize,
    ) -> Result<bool, Disagreement> {
        let mut limit = instances.work() + FUEL * scale as u64;
        #[cfg(feature = "z3")]
        let mut allowance = z3::Allowance::new(scale);
        let mut checked = 0;
        loop {
            let fuel = limit.saturating_sub(instances.work());
            let Some(instance) = instances.next_of_size(fuel) else {
                // Every size that is listed has an instance, so none means that memory was short.
                return Ok(checked > 0 && instances.work() < limit && !self.budget.is_spent());
            };
            if checked == INSTANCES * scale {
                return Ok(false);
            }
            let Ok(mut search) =
                Search::new(instance, None, self.property, self.symmetry, self.budget)
            else {
                return Ok(false);
            };
            let finding = (self.find)(&mut search, fuel);
            self.markings += search.markings();
            limit = limit.saturating_sub(search.work());
            let Some(finding) = finding else { return Ok(false) };
            let instance: &Instance = search.instance();
            self.claim.admits(instance, &finding)?;
            checked += 1;
            self.tally.instances += 1;
            #[cfg(feature = "z3")]
            if self.claim.bug.is_none_or(|claimed| claimed.instance != *instance) {
                let question =
                    z3::Question { instance, property: self.property, budget: self.budget };
                question.compare(&finding, &mut allowance, &mut self.tally)?;
            }
        }
    }
}
