//! Looks for a shorter trace among the other instances and starts of a counterexample's size.

use cl_core::grammar::Grammar;
use cl_core::system::Property;

use super::instances::{Instances, Listed};
use super::search::{Search, Searched};
use crate::budget::Budget;
use crate::report::Counterexample;

/// The counterexample of that size with the fewest steps that about `fuel` units of work find, and
/// how many markings that stored. It is never worse than `best`, whatever runs out.
pub(crate) fn shorten(
    grammar: &Grammar,
    property: &Property,
    symmetry: bool,
    mut best: Counterexample,
    fuel: u64,
    budget: &Budget,
) -> (Counterexample, u64) {
    // A lasso need not be a shortest one, and a bound on the depth would not bound its loop.
    if best.steps.is_empty() || best.loop_from.is_some() {
        return (best, 0);
    }
    let mut instances = Instances::new(grammar, budget);
    instances.skip_below(best.instance.size());
    let (mut markings, mut searching) = (0, 0);
    while let Some(steps) = best.steps.len().checked_sub(1) {
        let Some(left) = fuel.checked_sub(instances.work() + searching) else { break };
        let instance = match instances.next(left) {
            Ok(Listed::Size(size)) if size == best.instance.size() => continue,
            Ok(Listed::Instance(instance)) => instance,
            _ => break,
        };
        let Ok(search) = Search::new(instance, None, property, symmetry, budget) else { break };
        let mut search = search.within(steps);
        let searched = search.advance(left);
        (markings, searching) = (markings + search.markings(), searching + search.work());
        match searched {
            Ok(Searched::Violation(found)) => {
                best = Counterexample { smallest: best.smallest, ..found }
            }
            Ok(Searched::Safe) => {}
            Ok(Searched::Paused) | Err(_) => break,
        }
    }
    (best, markings)
}
