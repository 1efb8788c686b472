//! The evidence for a property that fails.

use cl_core::instance::{Instance, LocalMarking, Marking, Step, Transition, Witness};
use cl_core::system::{LocalId, StateId};

/// An instance, a start, and a shortest trace from there to a bad marking.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(crate) instance: Instance,
    pub(crate) start: Marking,
    pub(crate) steps: Vec<Transition>,
    pub(crate) local_start: LocalMarking,
    pub(crate) local_steps: Vec<Step>,
    pub(crate) witness: Option<Witness>,
    pub(crate) smallest: bool,
    pub(crate) loop_from: Option<usize>,
    pub(crate) constants: Vec<(String, i64)>,
}

#[doc(hidden)]
impl Counterexample {
    /// It makes no claim to be on a smallest instance.
    pub(crate) fn new(
        instance: Instance,
        local_start: LocalMarking,
        local_steps: Vec<Step>,
        witness: Option<Witness>,
    ) -> Self {
        let start = instance.states(&local_start);
        let steps = local_steps.iter().map(|step| instance.transition(step)).collect();
        Self {
            instance,
            start,
            steps,
            local_start,
            local_steps,
            witness,
            smallest: false,
            loop_from: None,
            constants: Vec::new(),
        }
    }

    /// The local state in which each component starts.
    pub fn local_start(&self) -> &[LocalId] {
        &self.local_start
    }

    /// The trace, over local states.
    pub fn local_steps(&self) -> &[Step] {
        &self.local_steps
    }

    /// The local state in which each component ends.
    pub fn local_end(&self) -> LocalMarking {
        let mut marking = self.local_start.clone();
        self.local_steps.iter().for_each(|step| step.apply(&mut marking));
        marking
    }

    /// Where the pattern lies at the end, if the property is one.
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }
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

    /// For a liveness property, the position in [`steps`](Self::steps) of the loop's first step, or
    /// the number of steps if the run rests for ever.
    pub fn loop_from(&self) -> Option<usize> {
        self.loop_from
    }

    /// The value of each constant that the check gives a range, in the order of its `with`.
    pub fn constants(&self) -> &[(String, i64)] {
        &self.constants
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
