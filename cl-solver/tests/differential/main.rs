//! Holds the verifier against a naive interpreter, on random specs of a few checks each.
//!
//! `CL_CASES` sets how many specs each test takes, and `CL_SEED` the first seed. `CL_WORK` sets
//! the work for a check in which the interpreter finds no bug. A failure prints its seed and spec.

mod case;
mod families;
mod forms;
mod liveness;
mod monitor;
mod numbers;
mod provers;
mod tally;
mod truth;
mod verdicts;
