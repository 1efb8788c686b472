//! Running one instance beside real code: following its events, and choosing inputs for it.
//!
//! Nothing here knows the types that `cl!` generates. [`run`](crate::run) puts them on top.

mod action;
mod alternatives;
pub(crate) mod driver;
pub(crate) mod history;
pub(crate) mod linearize;
mod participants;
mod refusal;
mod rest;
mod route;
mod state_space;
mod subsets;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod tours;
mod tracker;

pub use action::Action;
pub use refusal::{Refused, observe};
pub use rest::{Restless, at_rest};
pub use state_space::TooManySteps;
pub use tours::Tours;
pub use tracker::Tracker;
