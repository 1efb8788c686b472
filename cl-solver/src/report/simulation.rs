//! A random run of one instance.

use super::counterexample::Counterexample;
use super::diagnosis::Diagnosis;
use crate::budget::Resource;

/// A random run, and why it ends. Its `Display` is the lines that follow a headline.
#[derive(Clone, Debug)]
pub struct Simulation {
    /// The instance and its trace, whose last marking need not be bad.
    pub(crate) run: Counterexample,
    pub(crate) ending: Ending,
}

impl Simulation {
    /// The run, if it violates the property.
    pub fn violation(&self) -> Option<&Counterexample> {
        matches!(self.ending, Ending::Violation(_)).then_some(&self.run)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Ending {
    /// The property calls the last marking bad, or the loop that the run has closed.
    Violation(Diagnosis),
    /// It is a deadlock, of which the property does not speak.
    Deadlock(Diagnosis),
    /// Nothing is enabled, and every component is final.
    Finished,
    /// It took all the steps that it was given.
    Stopped,
    /// The same under a liveness property, of which a run without a bad loop says nothing.
    StoppedWithoutLoop,
    /// A budget ran out.
    CutShort(Resource),
}
