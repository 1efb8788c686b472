//! The least choice of a check's ranged constants that derives an instance.

use super::loading::Loading;
use crate::diagnostic::ErrorKind;
use crate::grammar::{GrammarError, Normaliser};
use crate::system::symbolic::{Check, Choice, Spec};
use crate::system::{Flaw, Formula, System};
use crate::tables::{Cost, Reason, Tabulator, constants_of};
use crate::tuning::reading::{MOST_CHOICES, MOST_STEPS};

/// A sentence over tables that have the architectures of one choice, and no data.
pub(super) struct Outline {
    pub system: System,
    pub sentence: Formula,
}

pub(super) struct Least {
    pub choice: Choice,
    /// Whether its rules are within the limits.
    pub fits: bool,
    pub outline: Option<Outline>,
}

pub(super) struct Search<'a> {
    loading: Loading<'a>,
    cost: Cost<'a>,
    /// The steps spent on all normal forms so far.
    steps: usize,
}

impl<'a> Search<'a> {
    pub fn new(loading: Loading<'a>, cost: Cost<'a>) -> Self {
        Self { loading, cost, steps: 0 }
    }

    /// The one choice of a plain check, whose sentence is judged later, or else the least that
    /// derives.
    pub fn least(&mut self, spec: &Spec, check: &Check) -> Result<Least, Flaw> {
        if check.ranges.is_empty() {
            return Ok(Least { choice: Choice::default(), fits: true, outline: None });
        }
        self.deriving(spec, check)
    }

    /// The least choice for which the sentence derives an instance.
    pub fn deriving(&mut self, spec: &Spec, check: &Check) -> Result<Least, Flaw> {
        let (mut tried, start) = (0, self.steps);
        for choice in check.choices() {
            let choice = match choice {
                Err(flaw) if flaw.diagnostic.kind() == ErrorKind::NoInstance => break,
                choice => choice?,
            };
            if tried == MOST_CHOICES || self.steps - start > MOST_STEPS {
                let which = format!("any of the first {tried} choices of its constants");
                return Err(no_instance(check, &which).hint(
                    "a rule may lack a base case, or the ranges must start where there are instances",
                ));
            }
            tried += 1;
            if let Some(least) = self.judge(spec, check, choice) {
                return Ok(least);
            }
        }
        let flaw = no_instance(check, "any choice of its constants");
        Err(match tried {
            0 => flaw.hint(format!("`{:.200}` leaves no choice: a range is empty", check.with)),
            _ => flaw.hint("a rule may lack a base case, or a `repeat` may have a negative count"),
        })
    }

    /// `None` if the choice derives nothing. Any other fault of it shows when its tables are made.
    fn judge(&mut self, spec: &Spec, check: &Check, choice: Choice) -> Option<Least> {
        let outline = constants_of(spec, check, &choice).and_then(|values| {
            Tabulator::new(spec, &values, &mut self.cost).outline(&check.sentence)
        });
        let (system, sentence) = match outline {
            Ok((tables, sentence)) => (System::of_tables(tables), sentence),
            Err(flaw) if flaw.reason == Reason::NoCopies => return None,
            Err(flaw) => {
                let fits = flaw.reason != Reason::TooLarge;
                return Some(Least { choice, fits, outline: None });
            }
        };
        let needed = self.loading.needs(Some(&check.name));
        let mut watcher = |spent| self.loading.allows(spent, needed);
        let mut normaliser = Normaliser::new(&system, spec.uses_order);
        match normaliser.grammar(&sentence, &mut self.steps, &mut watcher) {
            Err(GrammarError::NoInstance { .. }) => None,
            Err(GrammarError::Limit { .. }) => Some(Least { choice, fits: false, outline: None }),
            _ => Some(Least { choice, fits: true, outline: Some(Outline { system, sentence }) }),
        }
    }
}

fn no_instance(check: &Check, which: &str) -> Flaw {
    let message =
        format!("`{}` has no instance for {which}, so every property would hold of it", check.name);
    Flaw::new(ErrorKind::NoInstance, check.site, message)
}
