//! `cl!` as a user's crate sees it.

mod compile;
mod handles;
mod hygiene;
mod include;
