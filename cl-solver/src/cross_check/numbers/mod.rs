//! The checker of proofs by numbers.
