//! What makes a marking bad, in a few lines however large the instance is.

mod deadlock;
mod findings;
mod lasso;
mod matches;
mod reasons;
mod waiting;

use cl_core::system::{LocalId, Property, Var};

use super::counterexample::Counterexample;
pub use findings::{Diagnosis, Finding, Row};

impl Counterexample {
    /// Explains why the property calls the last marking bad, or who stays for ever on the loop and
    /// why fairness does not help.
    #[doc(hidden)]
    pub fn diagnosis(&self, property: &Property) -> Diagnosis {
        let (instance, end) = (self.instance(), &self.local_end());
        match property {
            Property::Deadlock => deadlock::global(instance, self.local_start(), end),
            Property::DeadlockOf(filter) => {
                deadlock::local(instance, filter, self.local_start(), end)
            }
            Property::Pattern(pattern) => matches::explain(self, pattern),
            Property::Goal(goal) => matches::explain(self, &goal.pattern),
            Property::Forever(pattern) => {
                let leaves = |c: usize, local: LocalId| {
                    let of = |var: Var| self.witness().map(|at| at.components[var.index()]);
                    let mut atoms = pattern.components.iter();
                    atoms.any(|atom| of(atom.var) == Some(c) && !atom.locals.contains(local))
                };
                let mut diagnosis = matches::explain(self, pattern);
                diagnosis.findings.extend(lasso::explain(self, leaves));
                diagnosis
            }
            Property::Starvation { of, until } => {
                let mut findings = vec![matches::starving(self, of, until)];
                findings.extend(lasso::explain(self, |_, local| until.contains(local)));
                Diagnosis { findings, culprits: self.stayers() }
            }
        }
    }
}
