//! The language's meaning, computed in the plainest way, from the spec as it is written.
//!
//! A [`Model`] is a spec with values for its constants. Its [`Family`] lists the small instances,
//! and the [`Behaviour`] of one of them gives its steps and judges its markings.

mod bad;
mod behaviour;
mod derive;
mod evaluate;
mod family;
mod instance;
mod machine;
mod model;
mod product;
mod unroll;

pub use behaviour::{Behaviour, Marking, Shift, Step};
pub use family::{Family, refusals};
pub use instance::Instance;
pub use machine::{Edge, Local, Machine};
pub use model::Model;
