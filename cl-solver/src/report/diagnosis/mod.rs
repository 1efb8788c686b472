//! What makes a marking bad, in a few lines however large the instance is.

mod deadlock;
mod findings;
mod matches;
mod reasons;
mod waiting;

use cl_core::system::Property;

use super::counterexample::Counterexample;
pub use findings::{Diagnosis, Finding, Row};

impl Counterexample {
    /// Explains why the property calls the last marking bad.
    #[doc(hidden)]
    pub fn diagnosis(&self, property: &Property) -> Diagnosis {
        let (instance, end) = (self.instance(), &self.local_end());
        match property {
            Property::Forever(_) | Property::Starvation { .. } | Property::Goal(_) => todo!(),
            Property::Deadlock => deadlock::global(instance, self.local_start(), end),
            Property::DeadlockOf(filter) => {
                deadlock::local(instance, filter, self.local_start(), end)
            }
            Property::Pattern(pattern) => matches::explain(instance, pattern, end, self.witness()),
        }
    }
}
