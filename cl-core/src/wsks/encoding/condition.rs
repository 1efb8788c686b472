//! The verification condition, put together from the other formulas.

use super::slots::Tuple;
use super::variables::Encoding;
use crate::family::Family;
use crate::grammar::Grammar;
use crate::lower::Goal;
use crate::system::Property;
use crate::wsks::Formula;
use crate::wsks::refusal::expressible_goals;
use crate::wsks::watch::{Watch, Watcher};

impl<'g> Encoding<'g> {
    /// Some instance has a start Y and a marking X that is among the `errors`, and that no set of
    /// these families tells from Y. If this is unsatisfiable, no instance reaches an error.
    pub fn verification_condition<'a>(
        &'a self,
        errors: Formula<'a>,
        families: &[Family],
    ) -> Formula<'a> {
        let suspect = [self.shape(), self.init(), self.marking(Tuple::Marking), errors];
        let invariants = families.iter().map(|&family| self.invariant(family));
        self.logic.all(suspect.into_iter().chain(invariants).chain([self.rewr_tree()]))
    }

    /// DeadLock(X, R) or ErrSet(X, R): the marking X is one that the property calls bad.
    ///
    /// # Panics
    ///
    /// If [`Inexpressible::of`](crate::wsks::Inexpressible::of) refuses the property. It refuses
    /// only liveness and some kinds of counting.
    pub fn errors(&self, property: &Property) -> Formula<'_> {
        let goals = expressible_goals(self.grammar.system(), property);
        let goals = goals.unwrap_or_else(|refusal| panic!("{refusal}"));
        self.logic.any(goals.iter().map(|goal| self.goal(goal))).named(match property {
            Property::Deadlock => "DeadLock",
            Property::DeadlockOf(_) => "LocalDeadLock",
            _ => "ErrSet",
        })
    }

    fn goal(&self, goal: &Goal) -> Formula<'_> {
        let mut parts = vec![self.err_set(&goal.pattern)];
        parts.extend((!goal.disabled.is_empty()).then(|| self.disabled(&goal.disabled)));
        parts.extend(goal.somebody.as_ref().map(|filters| self.somebody(filters)));
        parts.extend(goal.frozen.as_ref().map(|filter| self.frozen(filter)));
        self.logic.all(parts)
    }

    /// Writes the verification condition of an expressible property and reads it, unless the watcher
    /// objects.
    #[doc(hidden)]
    pub fn with_condition<T>(
        grammar: &'g Grammar,
        property: &Property,
        families: &[Family],
        watcher: Watcher,
        read: impl FnOnce(&Self, Formula<'_>) -> T,
    ) -> Option<T> {
        let encoding = Self::watched(grammar, Watch::new(watcher));
        if encoding.logic.has_stopped() {
            return None;
        }
        let condition = encoding.verification_condition(encoding.errors(property), families);
        (!encoding.logic.has_stopped()).then(|| read(&encoding, condition))
    }
}
