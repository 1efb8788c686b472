//! Running one instance beside real code: following its events, and making runs to drive it with.
//!
//! Nothing here knows the types that `cl!` generates. [`run`](crate::run) puts them on top.

mod action;
mod alternatives;
mod refusal;
mod state_space;
mod subsets;
pub(crate) mod text;
mod tours;
mod tracker;
mod wiring;

pub use action::Action;
pub use refusal::{Refused, observe};
pub use state_space::TooManySteps;
pub use tours::Tours;
pub use tracker::Tracker;
