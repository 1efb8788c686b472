//! Why a sentence has no normal form.

use crate::limits;
use crate::system::RuleId;

/// Where an interaction atom was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    /// The rule, or `None` for the sentence.
    pub rule: Option<RuleId>,
    /// The position in that formula's `interactions`.
    pub atom: usize,
}

/// Why a sentence has no normal form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrammarError {
    /// The sentence derives nothing.
    #[non_exhaustive]
    NoInstance {
        /// A predicate to blame, with its indices: `Chain<3>`.
        predicate: String,
    },
    /// In some derivation these two atoms, or two copies of one, are the same interaction.
    #[non_exhaustive]
    DuplicateInteraction([Origin; 2]),
    /// The normal form would pass a stated limit.
    #[non_exhaustive]
    Limit {
        /// What there would be too many of.
        what: &'static str,
        /// How many there may be.
        limit: usize,
    },
    /// Whoever watched the work stopped it.
    #[doc(hidden)]
    Stopped,
}

impl std::fmt::Display for GrammarError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::NoInstance { predicate } => write!(f, "`{predicate}` derives no instance"),
            Self::DuplicateInteraction(_) => {
                f.write_str("some instance has the same interaction twice on the same components")
            }
            Self::Limit { what, limit } => write!(f, "more than {limit} {what}"),
            Self::Stopped => f.write_str("the normal form was not finished"),
        }
    }
}

impl std::error::Error for GrammarError {}

pub(super) const NO_TABLES: GrammarError = GrammarError::Limit {
    what: "local states, or too many moves, with the constants of this check",
    limit: limits::LOCAL_STATES,
};
pub(super) const TOO_MANY_RULES: GrammarError =
    GrammarError::Limit { what: "rules after index expansion", limit: limits::EXPANDED_RULES };
pub(super) const TOO_MANY_VARIABLES: GrammarError = GrammarError::Limit {
    what: "variables after index expansion",
    limit: limits::EXPANDED_VARIABLES,
};
pub(super) const TOO_MANY_VARIANTS: GrammarError =
    GrammarError::Limit { what: "alias variants of one predicate", limit: limits::ALIAS_VARIANTS };
pub(super) const TOO_MANY_ATOMS: GrammarError = GrammarError::Limit {
    what: "atoms after index and alias expansion",
    limit: limits::EXPANDED_ATOMS,
};
