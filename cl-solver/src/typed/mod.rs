//! Queries and counterexamples in the types that `cl!` generates.

mod code;
pub(crate) mod design;
pub(crate) mod event;
#[doc(hidden)]
pub mod generated;
pub(crate) mod monitor;
mod sentence;
mod state;
mod states;
mod trace;

pub use sentence::{Pattern, Sentence};
pub use state::{LocalState, Spec, State, Successors};
pub use states::{Matching, States};
pub use trace::Moved;
