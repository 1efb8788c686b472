//! One architecture of a family, what it can do, and its Petri net.
//!
//! `semantics` and `fairness` define what an instance does, from the spec as it is written. Every
//! counterexample is replayed against them, so they use nothing of [`lower`](crate::lower). The Petri
//! net of `firings` and `net` is made from lowered transitions.

mod architecture;
mod choice;
mod fairness;
mod firings;
mod net;
mod semantics;
mod step;

pub use architecture::{Component, Instance, Interaction, Marking, all_distinct};
#[doc(hidden)]
pub use fairness::{Duty, SingleMove};
#[doc(hidden)]
pub use firings::{Bundle, Firing, LocalNet};
pub use net::{Net, Place, Shift, Transition};
#[doc(hidden)]
pub use semantics::Semantics;
#[doc(hidden)]
pub use step::{LocalMarking, LocalPlace, LocalShift, Step, Witness};
