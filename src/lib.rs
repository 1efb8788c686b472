//! Prove a concurrent design right for every size, from an ordinary `#[test]`.
