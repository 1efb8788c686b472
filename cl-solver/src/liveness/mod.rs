//! The argument about limits.

mod wiring;
