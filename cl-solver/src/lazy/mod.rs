//! The lazy engine. It decides the verification condition without writing it down: exactly, if atoms
//! name every participant, and otherwise for the sets of a [`quotient`] of the net.
//!
//! The method is counterexample-guided abstraction refinement (CEGAR). The abstraction is a tree
//! automaton ([`views`]) that reads a derivation labelled with a start and a bad marking, and guesses
//! a set of places that refutes the marking. A [`round`] looks for a labelled derivation that the
//! automaton rejects. If there is none, the check is proved. If there is one, it is the counterexample:
//! a CDCL solver ([`refute`]) seeks a set that does refute it in its finite net, and the automaton is
//! refined by that set's views. There are finitely many views, so this ends.
//!
//! Which markings are bad is up to the [`goal`], from which lemmas take some away.
//!
//! Soundness does not rest on the solver. It rests on three things: each transition of the
//! automaton is held against the family's condition when it is made, the goal accepts every bad
//! marking, and a round drops a summary only if it is refuted or another [covers](summaries) it.
//!
//! | Read in this order | For |
//! |---|---|
//! | [`prover`] | The loop |
//! | [`model`], [`quotient`], [`weights`], [`counts`] | Places, sets of them, and their tokens |
//! | [`views`], [`goal`] | The two halves of a summary |
//! | [`round`], [`summaries`], [`witness`] | The emptiness check, by antichains, and its counterexample |
//! | [`refute`] | The search for a set |
//! | [`learned`], [`uniform`] | What a report says of the proof |
//! | [`pieces`] | Goals that are easier in several small proofs |

mod bits;
mod counts;
mod goal;
mod learned;
mod model;
pub(crate) mod pieces;
mod prover;
mod quotient;
mod refute;
mod round;
mod summaries;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod uniform;
mod views;
mod weights;
mod witness;

pub(crate) use goal::{
    Automaton, Demand, Input, Letter, Matcher, Party, Query, State, Tag, Target, Test,
};
#[cfg(test)]
pub(crate) use prover::decide;
pub(crate) use prover::{Event, Prover, refuting_family};
