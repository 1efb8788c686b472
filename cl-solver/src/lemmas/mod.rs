//! The prover by lemmas: patterns that are never reached, and that are inductive together.
//!
//! The method is BRAB, backward reachability with approximations and backtracking, as in the model
//! checker Cubicle. It works on [`cube`]s, with tree automata as the theory of architectures.
//!
//! [`induction`] has the loop. Soundness rests on [`cases`], [`cover`], [`shapes`] and [`preimage`]
//! alone. The [`sample`] and each [`guess`] only decide whether a proof is found.

mod automaton;
mod boxes;
mod cases;
mod counting;
mod cover;
mod cube;
mod embedding;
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

pub(crate) use cases::Case;
pub(crate) use induction::{Aim, Induction, Outcome, Strategy};
