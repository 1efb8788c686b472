//! The normal form: a sentence and the rules that it needs, with every convenience resolved.
//!
//! In a [`Grammar`] there are no indices, distinct variables are distinct components, a rule has
//! at most two calls, every nonterminal is used by some derivation, and no derivation has one
//! interaction twice.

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
