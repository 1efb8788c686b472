//! Linear arithmetic over the integers.
