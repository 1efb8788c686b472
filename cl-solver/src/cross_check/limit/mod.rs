//! The checker of arguments about limits.
