//! Tables on demand: for a choice of a check's ranged constants, and for a system that was
//! embedded.

use super::{Cost, Flaw, Reason, Tabulator};
use crate::grammar::{Grammar, GrammarError, Watcher};
use crate::system::symbolic::{self, Choice, Spec, Written};
use crate::system::{Check, CheckTables, ComponentType, Formula, Property, System, Tables};
use crate::tuning::cost::STEPS_UNWATCHED;

/// A check for one choice of its ranged constants.
#[derive(Clone, Debug)]
pub struct Chosen {
    /// The system, with the tables of that choice.
    pub system: System,
    /// The check's sentence. Its normal form may still show that it derives nothing.
    pub sentence: Formula,
    /// The check's property.
    pub property: Property,
}

/// Why a choice has no tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoTables {
    /// They would pass a limit. Nothing is known to be wrong with the choice.
    TooLarge(Flaw),
    /// A move leaves a range, or an expression has no value.
    OutOfRange(Flaw),
    /// The sentence derives nothing, so the choice is passed over.
    NoInstance,
    /// The watcher stopped the work.
    Stopped,
}

impl System {
    /// Makes the tables for a choice of one of its checks, for as long as the watcher agrees.
    #[doc(hidden)]
    pub fn choose(
        &self,
        check: &symbolic::Check,
        choice: &Choice,
        watcher: Watcher,
    ) -> Result<Chosen, NoTables> {
        let spec = self.symbolic();
        let values = constants_of(spec, check, choice).map_err(NoTables::from)?;
        let mut cost = Cost::new(watcher);
        let mut tabulator = Tabulator::new(spec, &values, &mut cost);
        let chosen = tabulator.items().map_err(|mut flaws| flaws.remove(0)).and_then(|items| {
            let (sentence, property) = tabulator.check(check, &items.tables.component_types)?;
            Ok(Chosen { system: self.with_tables(items.tables), sentence, property })
        });
        let result = match chosen.map_err(NoTables::from) {
            // What is wrong with a choice that has no instance does not matter.
            Err(NoTables::OutOfRange(_)) if derives_nothing(&mut tabulator, check) => {
                Err(NoTables::NoInstance)
            }
            result => result,
        };
        cost.watch(check.site)?;
        result
    }
}

impl From<Flaw> for NoTables {
    fn from(flaw: Flaw) -> Self {
        match flaw.reason {
            Reason::Wrong => Self::OutOfRange(flaw),
            Reason::TooLarge => Self::TooLarge(flaw),
            Reason::Stopped => Self::Stopped,
            Reason::NoCopies | Reason::NoStart => Self::NoInstance,
        }
    }
}

fn derives_nothing(tabulator: &mut Tabulator, check: &symbolic::Check) -> bool {
    match tabulator.outline(&check.sentence) {
        Ok((tables, sentence)) => {
            let mut watcher = |_| tabulator.cost.tick(check.site, STEPS_UNWATCHED).is_ok();
            let grammar =
                Grammar::watched(&System::of_tables(tables), &sentence, false, &mut watcher);
            matches!(grammar, Err(GrammarError::NoInstance { .. }))
        }
        Err(flaw) => flaw.reason == Reason::NoCopies,
    }
}

/// The value of every constant in a check, for a choice of the ranged ones.
pub(crate) fn constants_of(
    spec: &Spec,
    check: &symbolic::Check,
    choice: &Choice,
) -> Result<Vec<i64>, Flaw> {
    let mut ranged: Vec<i64> = vec![0; spec.constants.len()];
    check.ranges.iter().zip(&choice.values).for_each(|(range, &n)| ranged[range.constant] = n);
    let values = check.constants.iter().zip(&spec.constants).map(|(expr, constant)| {
        let written = Written { site: check.site, ..Written::from(expr.clone()) };
        written.value(spec, &ranged).map_err(|flaw| {
            let diagnostic =
                flaw.diagnostic.continued(&format!(" for the constant `{}`", constant.name));
            Flaw { diagnostic, ..flaw }
        })
    });
    values.collect()
}

const FLAWLESS: &str = "the same tables were made when the spec was read";

/// The tables for constants with which they have been made before.
pub(crate) fn flawless_tables(spec: &Spec, values: &[i64]) -> Tables {
    Tabulator::new(spec, values, &mut Cost::new(&mut |_| true)).items().expect(FLAWLESS).tables
}

/// The checks of a spec, given the values of each variant and the variant of each check. This needs
/// the local states of those variants, but none of their moves.
pub(crate) fn flawless_checks(
    spec: &Spec,
    variants: &[Vec<i64>],
    of_check: &[Option<usize>],
) -> Vec<Check> {
    let mut layouts: Vec<Option<Vec<ComponentType>>> = vec![None; variants.len()];
    let checks = of_check.iter().enumerate().map(|(at, variant)| {
        let tables = variant.map(|variant| {
            let mut watcher = |_| true;
            let mut cost = Cost::new(&mut watcher);
            let mut tabulator = Tabulator::new(spec, &variants[variant], &mut cost);
            let types =
                layouts[variant].get_or_insert_with(|| tabulator.layouts().expect(FLAWLESS));
            let (sentence, property) = tabulator.check(&spec.checks[at], types).expect(FLAWLESS);
            CheckTables { variant, sentence, property }
        });
        Check::of(spec, at, tables)
    });
    checks.collect()
}
