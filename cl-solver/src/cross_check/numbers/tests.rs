//! Planted wrong proofs.
