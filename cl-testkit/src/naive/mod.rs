//! The language's meaning, computed in the plainest way, from the spec as it is written.
//!
//! A [`Model`] is a spec with values for its constants. Its [`Family`] lists the small instances,
//! and the [`Behaviour`] of one of them gives its steps and judges its markings.
//! A [`Survey`] explores the instances of all [`Choices`] by size, and says what holds of them.

mod bad;
mod behaviour;
mod choices;
mod derive;
mod evaluate;
mod fairness;
mod family;
mod graph;
mod instance;
mod machine;
mod model;
mod pattern;
mod product;
mod run;
mod survey;
#[cfg(test)]
mod tests;
mod unroll;

pub use behaviour::{Behaviour, Marking, Shift, Step};
pub use choices::Choices;
pub(crate) use family::is_well_formed;
pub use family::{Family, refusals};
pub use instance::Instance;
pub use machine::{Edge, Local, Machine};
pub use model::Model;
pub use run::Run;
pub use survey::{Explored, Limits, Outcome, Survey};
