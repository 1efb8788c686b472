//! The evidence for a property that fails.

use cl_core::instance::{Instance, Marking, Transition};
use cl_core::system::StateId;

/// An instance, a start, and a shortest trace from there to a bad marking.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(crate) instance: Instance,
    pub(crate) start: Marking,
    pub(crate) steps: Vec<Transition>,
    pub(crate) smallest: bool,
}

impl Counterexample {
    /// The instance that goes wrong.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The state in which each component starts.
    pub fn start(&self) -> &[StateId] {
        &self.start
    }

    /// The trace. It is empty if the start is bad already.
    pub fn steps(&self) -> &[Transition] {
        &self.steps
    }

    /// The start, and then the marking after each step.
    pub fn markings(&self) -> impl Iterator<Item = Marking> + '_ {
        let later = self.steps.iter().scan(self.start.clone(), |marking, step| {
            fire(step, marking);
            Some(marking.clone())
        });
        std::iter::once(self.start.clone()).chain(later)
    }

    /// The bad marking in which the trace ends.
    pub fn end(&self) -> Marking {
        let mut marking = self.start.clone();
        self.steps.iter().for_each(|step| fire(step, &mut marking));
        marking
    }

    /// Whether every instance with fewer components is known to be right.
    pub fn is_smallest(&self) -> bool {
        self.smallest
    }
}

fn fire(step: &Transition, marking: &mut Marking) {
    for place in step.post() {
        marking[place.component] = place.state;
    }
}
