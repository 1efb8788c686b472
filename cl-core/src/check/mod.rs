//! From a syntax tree to a checked system. Each phase gathers all its errors.

mod derivable;
mod handles;
mod names;
mod profile;
mod resolve;
mod signature;
mod tight;
mod unused;
mod vacuous;

pub use handles::warn_if_vacuous;

use crate::diagnostic::{Diagnostics, ErrorKind};
use crate::fault::{Fault, Faults};
use crate::source::Source;
use crate::syntax::{self, ast};
use crate::system::{Parts, System, Warning};

/// What can make use of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uses {
    /// In a file, only its checks.
    Checks,
    /// In `cl!`, also the handle of each predicate without parameters.
    ChecksAndHandles,
}

/// Checks the items of a spec.
pub fn check(items: &[ast::Item], uses: Uses) -> Result<System, Vec<Fault>> {
    let mut faults = Faults::default();
    let spec = Spec::new(items, &mut faults);
    let mut parts = Parts::default();

    let names = signature::declare(&spec, &mut parts, &mut faults);
    let mut checks = resolve::resolve(&spec, &names, &mut parts, &mut faults);
    faults.end_phase()?;

    tight::check_placement(&spec, &names, &parts, &mut faults);
    profile::infer(&spec, &names, &mut parts, &mut checks, &mut faults);
    faults.end_phase()?;

    let system = System::new(vec![parts], checks);
    let contents = derivable::judge(&spec, &names, &system, &mut faults);
    faults.end_phase()?;

    let mut warnings = unused::warn(&spec, &names, &system, uses);
    warnings.extend(vacuous::warn(&spec, &names, &contents));
    warnings.sort_by_key(Warning::location);
    Ok(system.with_warnings(warnings))
}

/// Takes text through every phase.
pub(crate) fn check_text(text: &str) -> Result<System, Diagnostics> {
    let tokens = syntax::tokenize(&Source::from_text(text)?)?;
    let checked = syntax::parse(tokens).and_then(|items| check(&items, Uses::Checks));
    checked.map_err(|faults| Diagnostics(faults.into_iter().map(Into::into).collect()))
}

/// The items by kind. A checked system lists each kind in the same order.
#[derive(Default)]
struct Spec<'a> {
    components: Vec<&'a ast::Component>,
    interactions: Vec<&'a ast::Interaction>,
    rules: Vec<&'a ast::Rule>,
    checks: Vec<&'a ast::Check>,
}

impl<'a> Spec<'a> {
    fn new(items: &'a [ast::Item], faults: &mut Faults) -> Self {
        let mut spec = Self::default();
        for item in items {
            match item {
                ast::Item::Component(component) => spec.components.push(component),
                ast::Item::Interaction(interaction) => spec.interactions.push(interaction),
                ast::Item::Rule(rule) => spec.rules.push(rule),
                ast::Item::Check(check) => spec.checks.push(check),
                ast::Item::Include { span, .. } => {
                    let message = "`include` works only inside `cl!`";
                    faults.push(Fault::new(ErrorKind::Syntax, *span, message));
                }
            }
        }
        spec
    }
}
