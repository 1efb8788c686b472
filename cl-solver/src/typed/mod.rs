//! Queries, counterexamples and designs in the types that `cl!` generates.

pub(crate) mod builder;
mod counts;
pub(crate) mod design;
pub(crate) mod drive;
mod encoding;
pub(crate) mod errors;
pub(crate) mod event;
#[doc(hidden)]
pub mod generated;
pub(crate) mod monitor;
mod sentence;
pub(crate) mod shared;
mod state;
mod states;
mod trace;

pub use sentence::{Pattern, Sentence};
pub use state::{LocalState, Spec, State, Successors};
pub use states::{Matching, States};
pub use trace::Moved;
