//! Threshold protocols.
