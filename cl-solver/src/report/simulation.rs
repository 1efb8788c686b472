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
