//! Threshold protocols of any size, as text.
