//! Decides a check on a system with fewer local states.
