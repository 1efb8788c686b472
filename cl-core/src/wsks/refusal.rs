//! The properties that the paper's formulas cannot express.

use std::fmt;

use crate::lower::{self, Goal};
use crate::system::{Property, System};

/// Why a property has no WSκS formula here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inexpressible {
    /// `never forever` and `never starvation of` speak of runs, and the formulas of one marking.
    Liveness,
    /// A `count` or `sum` is compared with something other than a small plain number.
    Counting,
}

impl Inexpressible {
    /// What keeps the property from having a formula, if anything does.
    pub fn of(system: &System, property: &Property) -> Option<Self> {
        expressible_goals(system, property).err()
    }
}

pub(super) fn expressible_goals(
    system: &System,
    property: &Property,
) -> Result<Vec<Goal>, Inexpressible> {
    let goals = lower::goals(system, property).ok_or(Inexpressible::Liveness)?;
    // Only an argument about liveness asks which steps the matched components have.
    if goals.iter().any(|goal| !goal.disabled.is_empty() && !goal.pattern.components.is_empty()) {
        Err(Inexpressible::Liveness)
    } else if goals.iter().any(|goal| goal.pattern.counting.is_some()) {
        Err(Inexpressible::Counting)
    } else {
        Ok(goals)
    }
}

impl fmt::Display for Inexpressible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Liveness => {
                "the WSκS formula cannot express liveness (`never forever`, `never starvation of`)"
            }
            Self::Counting => {
                "the WSκS formula can compare a `count` or `sum` only with a small plain number"
            }
        })
    }
}

impl std::error::Error for Inexpressible {}
