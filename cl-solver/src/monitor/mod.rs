//! Running one instance beside real code: following its events, and choosing inputs for it.
//!
//! In the literature, following events is *runtime verification* by an on-the-fly subset
//! construction, and choosing inputs is *model-based testing*. Nothing here proves anything about
//! other instances, and nothing knows the types that `cl!` generates: [`run`](crate::run) adds those.
//!
//! | Job | Files, in the order to read them |
//! |---|---|
//! | Follow events | `action`, `tracker`, `subsets`, `participants` |
//! | Explain a refusal | `refusal`, `alternatives`, `text` |
//! | Tell a hang from a rest | `rest` |
//! | Order overlapping operations | `history`, `linearize` |
//! | List runs that cover every step | `state_space`, `tours` |
//! | Drive real code | `driver`, `code_graph` |

mod action;
mod alternatives;
mod code_graph;
mod driver;
mod history;
mod linearize;
mod participants;
mod refusal;
mod rest;
mod state_space;
mod subsets;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod tours;
mod tracker;

pub use action::Action;
pub use driver::Coverage;
pub(crate) use driver::{Code, Failed, drive};
pub(crate) use history::{History, RestError};
pub(crate) use linearize::NoOrder;
pub use refusal::{Refused, observe};
pub(crate) use rest::{CannotRest, at_rest};
pub use state_space::TooManySteps;
pub use tours::Tours;
pub use tracker::Tracker;
