//! The prover for numbers.

mod firings;
