//! `cl!` as a user's crate sees it.

mod attributes;
mod compile;
mod data;
mod fragments;
mod handles;
mod hygiene;
mod include;
mod listing;
mod minimal;
mod monitor;
mod real_code;
mod templates;
mod warnings;
