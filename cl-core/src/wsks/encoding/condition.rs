//! The verification condition, put together from the other formulas.

use super::slots::Tuple;
use super::variables::Encoding;
use crate::family::Family;
use crate::grammar::Grammar;
use crate::system::Property;
use crate::wsks::Formula;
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
    pub fn errors(&self, property: &Property) -> Formula<'_> {
        match property {
            Property::Forever(_) | Property::Starvation { .. } | Property::Goal(_) => todo!(),
            Property::Deadlock => self.deadlock().named("DeadLock"),
            Property::DeadlockOf(filter) => self.local_deadlock(filter).named("LocalDeadLock"),
            Property::Pattern(pattern) => self.err_set(pattern).named("ErrSet"),
        }
    }

    /// Writes the verification condition of a property and reads it, unless the watcher objects.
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
