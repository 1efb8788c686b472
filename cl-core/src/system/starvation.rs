//! `starvation of`, as `forever` of a hidden flag.
