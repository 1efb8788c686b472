//! The prover by lemmas: patterns that are never reached, and that are inductive together.
//!
//! The method is BRAB, backward reachability with approximations and backtracking, as in the model
//! checker Cubicle. It works on [`cube`]s, with tree automata as the theory of architectures.
//!
//! Soundness rests on [`cases`], [`patterns`], [`cover`], [`shapes`] and [`preimage`] alone, and
//! `cross_check::lemmas` confirms each proof with code of its own. The [`sample`] and each [`guess`]
//! only decide whether a proof is found.
//!
//! | Read | For |
//! |---|---|
//! | [`sets`], [`cube`] | The data |
//! | [`induction`], [`partial_proof`] | The loop, and its lemmas and obligations |
//! | [`theory`], [`preimage`], [`cover`], [`shapes`] | The questions that the loop asks about cubes |
//! | [`sample`], [`guess`], [`widen`] | How a lemma is guessed |
//! | [`cases`], [`patterns`], [`minimise`] | From goals to cubes, and from lemmas to a short text |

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
mod minimise;
mod partial_proof;
mod patterns;
mod preimage;
mod sample;
mod sampled;
mod sets;
mod shapes;
mod theory;
mod widen;

pub(crate) use cases::Case;
pub(crate) use induction::{Aim, Induction, Outcome, Strategy};
