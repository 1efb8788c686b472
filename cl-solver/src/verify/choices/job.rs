//! One piece of the search over choices: some instances of one choice of constants.

use crate::budget::{Budget, Exhausted, Resource};
use crate::explicit::{Instances, Listed, Search, Searched};
use crate::prover::Hint;
use crate::report::Counterexample;
use crate::tuning::choices::{FIRST_ATTEMPT, RETRY_GROWTH};
use crate::verify::hint;
use crate::verify::tables::Tables;

/// A search borrows its tables, so it cannot be kept between turns beside them. So a job
/// that needs more work than it has begins again with more.
pub(super) struct Job {
    pub tables: Tables,
    pub target: Target,
    /// The instances that earlier turns have searched to the end.
    pub done: usize,
    /// The work that its next turn may take, and the work of all its turns so far.
    allowed: u64,
    pub spent: u64,
}

pub(super) enum Target {
    /// Every instance with so many components. `arrival` is the choice's position among all choices.
    Size {
        components: usize,
        arrival: usize,
    },
    Hinted(Hint),
}

#[expect(clippy::large_enum_variant, reason = "it is returned, and never stored")]
pub(super) enum Outcome {
    Bug(Counterexample),
    /// None of them is wrong. This is the next size that has an instance, if there is one.
    Right(Option<usize>),
}

impl Job {
    pub fn new(tables: Tables, target: Target) -> Self {
        Self { tables, target, done: 0, allowed: FIRST_ATTEMPT, spent: 0 }
    }

    /// Takes a turn, and gives `None` if that had too little work. The next then has more.
    pub fn advance(
        &mut self,
        budget: &Budget,
        markings: &mut u64,
    ) -> Result<Option<Outcome>, Exhausted> {
        let before = budget.work();
        let outcome = self.run(&budget.within_work(self.allowed), markings);
        self.spent += budget.work() - before;
        match outcome {
            Err(Exhausted { resource: Resource::Work, .. }) => {
                self.allowed = self.allowed.saturating_mul(RETRY_GROWTH);
                budget.check().map(|()| None)
            }
            outcome => outcome.map(Some),
        }
    }

    fn run(&mut self, budget: &Budget, markings: &mut u64) -> Result<Outcome, Exhausted> {
        let (grammar, task) = (&self.tables.grammars.plain, &self.tables.task);
        let mut search = |instance| {
            let mut search = Search::new(instance, None, &task.property, task.symmetry, budget)?;
            let searched = search.advance(u64::MAX / 2);
            *markings += search.markings();
            Ok::<_, Exhausted>(match searched? {
                Searched::Violation(bug) => Some(bug),
                Searched::Safe => None,
                Searched::Paused => unreachable!("the search had all the fuel that there is"),
            })
        };
        let components = match &self.target {
            Target::Size { components, .. } => *components,
            Target::Hinted(hint) => {
                let instance = hint::instance(grammar, hint, budget);
                budget.check()?;
                if let (Some(instance), Some(trace)) = (&instance, &hint.trace)
                    && let Some(bug) = trace.follow(instance, &task.property, budget)?
                {
                    return Ok(Outcome::Bug(bug));
                }
                let bug = instance.map(search).transpose()?.flatten();
                return Ok(bug.map_or(Outcome::Right(None), Outcome::Bug));
            }
        };
        let (mut instances, mut listed) = (Instances::new(grammar, budget), 0);
        instances.skip_below(components);
        loop {
            match instances.next(u64::MAX)? {
                Listed::Size(next) if next > components => return Ok(Outcome::Right(Some(next))),
                Listed::End => return Ok(Outcome::Right(None)),
                Listed::Size(_) | Listed::Paused => {}
                Listed::Instance(_) if listed < self.done => listed += 1,
                Listed::Instance(instance) => match search(instance)? {
                    Some(bug) => return Ok(Outcome::Bug(bug)),
                    None => (self.done, listed) = (listed + 1, listed + 1),
                },
            }
        }
    }
}
