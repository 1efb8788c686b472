//! The normal form: a sentence and the rules that it needs, with every convenience resolved.
//!
//! In a [`Grammar`] there are no indices, distinct variables are distinct components, a rule has
//! at most two calls, every nonterminal is used by some derivation, and no derivation has one
//! interaction twice. In the literature this is a hyperedge-replacement grammar.
//!
//! Read `form` for the result and `normaliser` for the pipeline. These are its passes:
//!
//! | Pass | Does |
//! |---|---|
//! | `inline` | Makes a `clause` of a rule, with short predicates written out |
//! | `cut` | Leaves at most two calls in a clause, in the order that `joins` finds |
//! | `expand` | Replaces indices by numbers. It runs the two above on each rule that it meets. |
//! | `aliases` | Finds which parameters can be one component, and which predicates derive nothing |
//! | `specialise` | Makes a nonterminal for each way in which a predicate's parameters coincide |
//! | `duplicates` | Refuses a grammar that can derive one interaction twice |

mod aliases;
mod clause;
mod cut;
mod duplicates;
mod effort;
mod error;
mod expand;
mod form;
mod inline;
mod joins;
mod links;
mod normaliser;
mod specialise;

pub use effort::{Spent, Watcher};
pub use error::{GrammarError, Origin};
pub use form::{
    Body, BodyCall, BodyId, Grammar, Interface, InterfaceId, Nonterminal, NonterminalId, Parameter,
    Production, ProductionId,
};
pub use joins::{Join, Operand};
pub(crate) use normaliser::Normaliser;
