//! One instance in the generated types, with a monitor for real code and ways to drive it.

pub use crate::monitor::{Coverage, TooManySteps};
pub use crate::typed::builder::DesignBuilder;
pub use crate::typed::design::Design;
pub use crate::typed::drive::Subject;
pub use crate::typed::errors::{Failure, NoDesign, NoEvent, Owed, Refusal};
pub use crate::typed::event::{Events, Id};
pub use crate::typed::monitor::Monitor;
pub use crate::typed::shared::{Operation, SharedMonitor};
