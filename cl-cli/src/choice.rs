//! The choice of ranged constants that `--with` asks for.

use cl_core::diagnostic::ErrorKind;
use cl_core::grammar::{Grammar, GrammarError};
use cl_core::system::{Check, NoTables, Property, System, symbolic};

use crate::problem::{Kind, Problem};

/// How many choices are tried in search of one that has an instance.
const CHOICES: usize = 1_000;

/// A check for one choice of its ranged constants.
pub struct Chosen {
    pub grammar: Grammar,
    pub property: Property,
    /// `SIZE = 7`, or nothing if the check has no ranges.
    pub constants: String,
}

/// The least choice that has an instance, among those with the given values.
pub fn least(
    system: &System,
    check: &Check,
    with: &[(String, i64)],
) -> Result<Chosen, Box<Problem>> {
    let written = system.symbolic_check(check).expect("a check of a file is written there");
    let given = with.iter().map(|(name, value)| Ok((position(system, written, name)?, *value)));
    let given = given.collect::<Result<Vec<(usize, i64)>, Box<Problem>>>()?;
    if !check.is_ranged() {
        let grammar = Grammar::of_check(system, check).map_err(Problem::too_large)?;
        return Ok(Chosen { grammar, property: check.property.clone(), constants: String::new() });
    }
    for choice in written.least_with(&given).take(CHOICES).map_while(Result::ok) {
        let constants = system.symbolic().choice_text(written, &choice);
        let refuse = |kind: ErrorKind, why: &dyn std::fmt::Display| {
            Box::new(Problem::new(Kind::Input(kind), format!("with {constants}, {why}")))
        };
        let chosen = match system.choose(written, &choice, &mut |_| true) {
            Ok(chosen) => chosen,
            Err(NoTables::NoInstance | NoTables::Stopped) => continue,
            Err(NoTables::TooLarge(flaw)) => return Err(refuse(ErrorKind::Limit, &flaw)),
            Err(NoTables::OutOfRange(flaw)) => return Err(refuse(ErrorKind::OutOfRange, &flaw)),
        };
        match Grammar::new(&chosen.system, &chosen.sentence) {
            Ok(grammar) => return Ok(Chosen { grammar, property: chosen.property, constants }),
            Err(GrammarError::NoInstance { .. }) => {}
            Err(error @ GrammarError::DuplicateInteraction { .. }) => {
                return Err(refuse(ErrorKind::DuplicateInteraction, &error));
            }
            Err(error) => return Err(refuse(ErrorKind::Limit, &error)),
        }
    }
    let message = format!("no choice of `{}` with these values has an instance", check.name);
    let problem = Problem::new(Kind::Input(ErrorKind::NoInstance), message);
    Err(Box::new(problem.with_hint(format!("the check is for `{}`", written.with))))
}

/// The position among the spec's constants of one that the check gives a range.
fn position(system: &System, check: &symbolic::Check, name: &str) -> Result<usize, Box<Problem>> {
    let ranged = || check.ranges.iter().map(|range| range.constant);
    let name_of = |at: usize| system.constants()[at].name.as_str();
    ranged().find(|&at| name_of(at) == name).ok_or_else(|| {
        let message = format!("the check `{}` has no ranged constant `{name}`", check.name);
        let hint = match Vec::from_iter(ranged().map(name_of)).join(", ") {
            none if none.is_empty() => "a range follows `with`, as in `with SIZE = 1..`".to_owned(),
            names => format!("it has: {names}"),
        };
        Box::new(Problem::new(Kind::Input(ErrorKind::UnknownName), message).with_hint(hint))
    })
}
