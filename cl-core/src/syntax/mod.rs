//! Tokens to syntax trees.
