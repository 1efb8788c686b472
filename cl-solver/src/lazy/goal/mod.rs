//! What a summary must remember to tell whether a marking is bad: its *key*.
//!
//! Goals become a [`target`], which speaks only of [queries](query) on components with guessed tags.
//! Each part of it has a tree automaton, and [`keys`] is their product.
//!
//! | The marking has | Automaton |
//! |---|---|
//! | A match of one of some queries, such as a pattern | [`presence`] |
//! | No match of a query, such as "this step is enabled" or a lemma | [`absence`], or [`offers`] if one atom names all its components |
//! | A match for each of some components | [`demand`] |
//!
//! Soundness rests on this: the first and the last may find too many matches, and the second must not.
//!
//! Read [`query`], [`tag`] and [`target`] for what is asked, [`automaton`] and [`keys`] for how it
//! is answered, and then [`matcher`], on which all the automata but [`offers`] are built.

mod absence;
mod alphabet;
mod automaton;
mod clauses;
mod demand;
mod frozen;
mod keys;
mod letter;
mod live_offers;
mod matcher;
mod memo;
mod offers;
mod presence;
mod query;
mod rests;
mod symmetry;
mod tag;
mod target;
#[cfg(test)]
pub(super) mod tests;

pub(crate) use automaton::{Automaton, Input, State};
pub(super) use frozen::Frozen;
pub(super) use keys::Keys;
pub(crate) use letter::{Letter, Test};
pub(crate) use matcher::Matcher;
pub(crate) use query::{Demand, Party, Query};
pub(crate) use tag::Tag;
pub(crate) use target::Target;
