//! Proves `never forever`, by showing that a fair run has no limit in which the pattern holds.
//!
//! An instance is finite, so a run ends up going round among some markings and steps, its *limit*.
//! The argument speaks of finitely many *roles*: each component that is *pinned*, and the rest of
//! each type. It keeps the local states and moves that each role may have in the limit, and shrinks
//! them until nothing is left.
//!
//! | Rule | Drops | Module |
//! |---|---|---|
//! | 1 | What no reachable marking within the limit has. This *claim* is a question of safety. | `claim` |
//! | 2 | A move that is on no cycle | `limit` |
//! | 3, 4 | The markings that enable a step which weak or strong fairness owes, if none is left | `fairness` |
//! | 5 | All strongly connected components of a pinned role's moves but one, case by case | `search` |
//! | 6 | A step that lowers a ranking function | `ranking` |
//! | 7 | A limit on which neighbours cannot agree | `wiring` |
//!
//! In the literature this is the refinement of strongly connected components (SCCs) under fairness,
//! as in the emptiness check of a Streett automaton, with linear ranking functions.
//!
//! The rules run on a sample first. Only the claims that the argument needs are then proved, and
//! one that fails enlarges the sample.
//!
//! # What soundness rests on
//!
//! `cross_check::limit` replays each argument, so a fault in the search cannot give a false proof.
//! The checker trusts the proofs of the claims, the moves in [`classes::tables`], and [`wiring`].
//!
//! # Reading order
//!
//! 1. [`certificate`] says what an argument is, and [`graph`] what the rules know of a spec.
//! 2. [`limit`] is what the rules work on. The modules in the table shrink it.
//! 3. [`search`] finds an argument, [`shorten`] prunes it, and [`obligations`] lists its claims.
//!    [`prover`](mod@prover) is the loop around those three.
//! 4. [`backend`] is what they ask of a spec. [`tables`] answers for one choice of constants, and
//!    [`classes`] for all at once.
//! 5. [`explanation`] and [`words`] write the text of a report.

mod backend;
mod bindings;
pub(crate) mod certificate;
mod claim;
pub(crate) mod classes;
mod explanation;
mod fairness;
mod graph;
mod limit;
mod lone;
mod obligations;
mod prover;
mod ranking;
mod search;
mod shorten;
mod tables;
pub(crate) mod wiring;
mod words;

pub(crate) use tables::{Question, prover};
