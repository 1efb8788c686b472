//! `cl!` as a user's crate sees it.

mod compile;
mod data;
mod handles;
mod hygiene;
mod include;
mod listing;
mod monitor;
mod warnings;
