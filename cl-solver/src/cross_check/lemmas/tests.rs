//! The checker refuses what is planted.
