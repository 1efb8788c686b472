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
//! | 5 | All parts but one of a pinned component, case by case | `search` |
//! | 6 | A step that lowers a ranking function | `ranking` |
//! | 7 | A limit on which neighbours cannot agree | `wiring` |
//!
//! The rules run on a sample first. Only the claims that the argument needs are then proved, and
//! one that fails enlarges the sample. `cross_check::limit` replays the result.

mod casts;
pub(crate) mod certificate;
mod claim;
pub(crate) mod classes;
mod fairness;
mod graph;
mod limit;
mod lone;
mod obligations;
mod prover;
mod ranking;
mod search;
mod shorten;
mod story;
mod tables;
pub(crate) mod wiring;
mod words;

pub(crate) use tables::{Question, prover};
