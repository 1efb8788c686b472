//! The wiring rule.
