//! Threshold protocols.

fn main() {}
