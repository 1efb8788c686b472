//! A random run of one instance.

use super::counterexample::Counterexample;
use super::diagnosis::Diagnosis;

/// A random run, and why it ends. Its `Display` is the lines that follow a headline.
#[derive(Clone, Debug)]
pub struct Simulation {
    /// The instance and its trace, whose last marking need not be bad.
    pub(crate) run: Counterexample,
    pub(crate) ending: Ending,
}

impl Simulation {
    /// The run, if it ends in a marking that the property calls bad.
    pub fn violation(&self) -> Option<&Counterexample> {
        matches!(self.ending, Ending::Violation(_)).then_some(&self.run)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Ending {
    /// The property calls the last marking bad.
    Violation(Diagnosis),
    /// It is a deadlock, of which the property does not speak.
    Deadlock(Diagnosis),
    /// Nothing is enabled, and every component is final.
    Finished,
    /// It took all the steps that it was given.
    Stopped,
    /// It would take too long to say whether the last marking contains the pattern.
    Undecided,
}
