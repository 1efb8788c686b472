//! The prover by lemmas: patterns that are never reached, and that are inductive together.
//!
//! It is backward reachability with guesses, over [`cube`]s, with tree automata as the theory of
//! architectures. [`induction`] has the loop. Soundness rests on [`cover`], [`shapes`] and
//! [`preimage`] alone. The [`sample`] and each [`guess`] only decide whether a proof is found.

mod automaton;
mod boxes;
mod counting;
mod cover;
mod cube;
mod embedding;
mod fuel;
mod growth;
mod guess;
mod induction;
mod ledger;
mod minimise;
mod patterns;
mod preimage;
mod sample;
mod sets;
mod shapes;
mod table;
mod theory;
mod widen;

pub(crate) use induction::{Goal, Induction, Outcome, Strategy};
