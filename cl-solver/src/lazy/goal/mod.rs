//! What a summary must remember for the property: its *key*.
//!
//! A marking is bad if a *goal* accepts it and it has no match of some forbidden [queries](query).
//! The goal of a pattern is its [`matcher`]. That of a [`deadlock`] blocks the interactions whose
//! participants are all named, and the [`steps`] of the others are forbidden. So is each lemma.
//! [`keys`] is the product of the goal with the [`absence`] of each forbidden query.
//!
//! Soundness rests on this: a goal may accept too much, and a forbidden query must not.

mod absence;
mod automaton;
mod clauses;
mod deadlock;
mod keys;
mod letter;
mod live_offers;
mod matcher;
mod memo;
mod query;
mod rests;
mod steps;
mod symmetry;
#[cfg(test)]
pub(super) mod tests;

pub(super) use keys::Keys;
