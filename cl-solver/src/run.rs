//! One instance in the generated types, with a monitor for real code and tours to drive it.

pub use crate::monitor::TooManySteps;
pub use crate::typed::design::{Design, NoDesign};
pub use crate::typed::event::{Events, Id};
pub use crate::typed::monitor::{Monitor, Refusal, SharedMonitor};
