//! The verification condition as a program for MONA.

use std::fmt;

use super::{Encoding, Inexpressible};
use crate::family::Family;
use crate::grammar::Grammar;
use crate::system::Property;

/// The atoms and operands, with repeats, or the arguments of predicates, past which a formula is not exported.
const STEPS: usize = 5_000_000;

/// The formula would have more than five million parts, far more than MONA can decide, or no finite
/// formula [expresses](Self::inexpressible) the property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormulaTooLarge {
    inexpressible: Option<Inexpressible>,
}

impl FormulaTooLarge {
    /// Why the property has no formula at all, if that is the reason.
    pub fn inexpressible(&self) -> Option<Inexpressible> {
        self.inexpressible
    }
}

impl fmt::Display for FormulaTooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.inexpressible {
            Some(refusal) => refusal.fmt(f),
            None => write!(f, "the verification condition would have more than {STEPS} parts"),
        }
    }
}

impl std::error::Error for FormulaTooLarge {}

/// The paper's verification condition, with traps and mutexes, as a program for MONA.
///
/// If MONA finds it unsatisfiable, no instance of the grammar reaches a bad marking.
pub fn mona_export(grammar: &Grammar, property: &Property) -> Result<String, FormulaTooLarge> {
    if let inexpressible @ Some(_) = Inexpressible::of(grammar.system(), property) {
        return Err(FormulaTooLarge { inexpressible });
    }
    let watcher = Box::new(|steps, _| steps <= STEPS);
    Encoding::with_condition(grammar, property, Family::PAPER, watcher, |_, vc| {
        vc.to_mona_within(STEPS)
    })
    .flatten()
    .ok_or(FormulaTooLarge { inexpressible: None })
}
