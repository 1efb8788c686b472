//! One architecture of a family, what it can do, and its Petri net.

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
