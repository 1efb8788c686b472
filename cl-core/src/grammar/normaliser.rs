//! The passes that lead from a sentence to its normal form, in order.

use super::aliases::Aliases;
use super::clause::Program;
use super::duplicates::refuse_duplicates;
use super::effort::{Effort, Spent, Watcher};
use super::error::{GrammarError, NO_TABLES};
use super::expand::expand;
use super::form::Grammar;
use super::specialise::specialise;
use crate::system::{Check, Formula, System};
use crate::tuning::caches::KEPT_BYTES;

/// Normalises sentences of one system. A rule is inlined and cut when a sentence first needs it.
pub(crate) struct Normaliser {
    program: Program,
}

impl Normaliser {
    pub fn new(system: &System, ordered: bool) -> Self {
        Self { program: Program::new(system.clone(), ordered) }
    }

    /// Adds its steps to `steps`, which all count against one limit.
    pub fn grammar(
        &mut self,
        sentence: &Formula,
        steps: &mut usize,
        watcher: Watcher,
    ) -> Result<Grammar, GrammarError> {
        let spent = Spent { steps: *steps, bytes: self.program.bytes, rules: 0 };
        let mut effort = Effort::new(spent, watcher);
        let grammar = self.passes(sentence, &mut effort);
        *steps = effort.spent.steps;
        if self.program.bytes > KEPT_BYTES {
            *self = Self::new(&self.program.system, self.program.ordered);
        }
        grammar
    }

    fn passes(&mut self, sentence: &Formula, effort: &mut Effort) -> Result<Grammar, GrammarError> {
        if sentence.lacks_tables {
            return Err(NO_TABLES);
        }
        let expansion = expand(&mut self.program, sentence, effort)?;
        let aliases = Aliases::new(&self.program, &expansion, effort)?;
        let grammar = specialise(&self.program, &expansion, &aliases, effort)?;
        refuse_duplicates(&grammar, effort)?;
        Ok(grammar)
    }
}

#[doc(hidden)]
impl Grammar {
    /// Normalises a tight sentence of the system.
    pub fn new(system: &System, sentence: &Formula) -> Result<Self, GrammarError> {
        Self::watched(system, sentence, system.uses_order(), &mut |_| true)
    }

    /// Normalises the sentence of one of the system's checks, with that check's constants.
    pub fn of_check(system: &System, check: &Check) -> Result<Self, GrammarError> {
        Self::new(&system.for_check(check), &check.sentence)
    }

    /// As [`new`](Self::new), but [ordered](Self::is_ordered) whether or not the spec speaks of order.
    pub fn ordered(system: &System, sentence: &Formula) -> Result<Self, GrammarError> {
        Self::watched(system, sentence, true, &mut |_| true)
    }

    /// Normalises a sentence, unless the watcher stops it. A system that uses order needs `ordered`.
    pub fn watched(
        system: &System,
        sentence: &Formula,
        ordered: bool,
        watcher: Watcher,
    ) -> Result<Self, GrammarError> {
        Normaliser::new(system, ordered).grammar(sentence, &mut 0, watcher)
    }
}
