//! Holds the verifier against a naive interpreter, on random specs of a few checks each.
//!
//! `CL_CASES` sets how many specs each test takes, and `CL_SEED` the first seed. A failure prints
//! its seed and its spec.

mod case;
mod families;
mod forms;
mod lemmas;
mod monitor;
mod provers;
mod truth;
mod verdicts;
