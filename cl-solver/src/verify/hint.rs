//! Following the arithmetic to a large bug, without searching every smaller size first.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;

use crate::budget::Budget;
use crate::explicit::{Instances, Listed};
use crate::prover::Hint;
use crate::tuning::choices::{FIND_HINTED, PATIENCE, PATIENCE_WHEN_NEAR};

/// The first instance with the hint's numbers of components, if one is found with little work.
pub(super) fn instance(grammar: &Grammar, hint: &Hint, budget: &Budget) -> Option<Instance> {
    let size = hint.components.iter().try_fold(0, |sum: usize, &count| sum.checked_add(count))?;
    let mut instances = Instances::new(grammar, &budget.within_work(FIND_HINTED));
    instances.skip_below(size);
    loop {
        match instances.next(u64::MAX).ok()? {
            Listed::Size(next) if next > size => return None,
            Listed::Size(_) | Listed::Paused => {}
            Listed::End => return None,
            Listed::Instance(instance) => {
                if Hint::at(Vec::new(), &instance).components == hint.components {
                    return Some(instance);
                }
            }
        }
    }
}

/// How long the sweep goes on looking for a smaller bug than one that is in hand.
#[derive(Default)]
pub(super) struct Patience {
    /// The work that had been done when the bug was found.
    since: Option<u64>,
}

impl Patience {
    /// Notes that there is a bug. Only the first call counts.
    pub fn start(&mut self, budget: &Budget) {
        self.since.get_or_insert(budget.work());
    }

    /// Whether to report a bug of this size, when no size below `right_below` is wrong.
    pub fn is_over(&self, size: usize, right_below: usize, budget: &Budget) -> bool {
        let is_near = right_below.saturating_mul(2) >= size;
        let patience = if is_near { PATIENCE_WHEN_NEAR } else { PATIENCE };
        self.since.is_some_and(|since| budget.work() - since > patience)
    }
}
