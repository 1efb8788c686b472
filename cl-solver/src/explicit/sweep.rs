//! The search of a whole family, one instance after another, smallest first.

use cl_core::grammar::Grammar;
use cl_core::system::Property;

use super::instances::{Instances, Listed};
use super::search::{Search, Searched};
use crate::budget::{Budget, Exhausted};
use crate::report::Counterexample;

/// How a slice of a [`Sweep`] ended.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "it is returned, and never stored")]
pub(crate) enum Swept {
    /// Its fuel is used up.
    Paused,
    /// No instance with fewer components than this one is wrong.
    Violation(Counterexample),
    /// The family is finite, and none of its instances is wrong.
    Finished {
        /// How many were searched.
        instances: u64,
    },
}

/// It never passes over an instance: one that does not fit the budget ends it.
#[derive(Debug)]
pub(crate) struct Sweep<'a> {
    grammar: &'a Grammar,
    property: &'a Property,
    symmetry: bool,
    budget: Budget,
    instances: Option<Instances<'a>>,
    search: Option<Search<'a>>,
    /// Every instance with fewer components is right.
    right_below: usize,
    /// The least size, once it is known.
    least: usize,
    /// How many instances have been found safe.
    searched: u64,
    /// How many markings the searches that are over have stored.
    markings: u64,
    failure: Option<Exhausted>,
}

impl<'a> Sweep<'a> {
    /// Does no work until it is advanced.
    pub fn new(
        grammar: &'a Grammar,
        property: &'a Property,
        symmetry: bool,
        budget: &Budget,
    ) -> Self {
        Self {
            grammar,
            property,
            symmetry,
            budget: budget.clone(),
            instances: None,
            search: None,
            right_below: 0,
            least: 0,
            searched: 0,
            markings: 0,
            failure: None,
        }
    }

    /// Takes the caller's word that every instance with fewer components is right.
    pub fn skip_below(&mut self, size: usize) {
        if size > self.right_below {
            self.right_below = size;
            self.end_search();
        }
    }

    /// No instance with at most this many components is wrong. `None` until a size is finished.
    pub fn complete_up_to(&self) -> Option<usize> {
        (self.right_below > self.least).then(|| self.right_below - 1)
    }

    /// How many markings its searches have stored.
    pub fn markings(&self) -> u64 {
        self.markings + self.search.as_ref().map_or(0, Search::markings)
    }

    /// Goes on for about `fuel` units of work. An error is final, and frees its memory.
    pub fn advance(&mut self, mut fuel: u64) -> Result<Swept, Exhausted> {
        while self.failure.is_none() {
            match self.step(&mut fuel) {
                Ok(Swept::Paused) if fuel > 0 => {}
                Ok(swept) => return Ok(swept),
                Err(exhausted) => self.failure = Some(exhausted),
            }
        }
        self.end_search();
        self.instances = None;
        Err(self.failure.clone().expect("the loop ended on it"))
    }

    fn step(&mut self, fuel: &mut u64) -> Result<Swept, Exhausted> {
        let Some(search) = &mut self.search else { return self.list(fuel) };
        let before = search.work();
        let searched = search.advance(*fuel)?;
        *fuel = fuel.saturating_sub(search.work() - before);
        match searched {
            Searched::Paused => {}
            Searched::Safe => {
                self.searched += 1;
                self.end_search();
            }
            Searched::Violation(found) => {
                return Ok(Swept::Violation(Counterexample { smallest: true, ..found }));
            }
        }
        Ok(Swept::Paused)
    }

    fn list(&mut self, fuel: &mut u64) -> Result<Swept, Exhausted> {
        let instances =
            self.instances.get_or_insert_with(|| Instances::new(self.grammar, &self.budget));
        self.least = instances.least_size();
        instances.skip_below(self.right_below);
        let before = instances.work();
        let listed = instances.next(*fuel)?;
        *fuel = fuel.saturating_sub(instances.work() - before);
        match listed {
            Listed::Paused => {}
            Listed::Size(size) => self.right_below = size,
            Listed::End => return Ok(Swept::Finished { instances: self.searched }),
            Listed::Instance(instance) => {
                let search =
                    Search::new(instance, None, self.property, self.symmetry, &self.budget)?;
                *fuel = fuel.saturating_sub(search.work());
                self.search = Some(search);
            }
        }
        Ok(Swept::Paused)
    }

    fn end_search(&mut self) {
        self.markings += self.search.take().map_or(0, |search| search.markings());
    }
}
