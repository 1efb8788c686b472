//! What a check calls bad, from its syntax to a [`Property`].

use super::cost::Cost;
use super::expression::Constants;
use super::filter::Filters;
use super::names::{Names, Owned};
use super::resolve::Scope;
use super::{condition, profile, repeats, tight};
use crate::diagnostic::Diagnostics;
use crate::fault::{Fault, Faults};
use crate::source::Source;
use crate::syntax::{self, ast};
use crate::system::{Parts, Pattern, Property, System};

/// Writes out the `repeat`s of a pattern.
pub(super) fn unroll(bad: &mut ast::Bad, constants: Constants, faults: &mut Faults) {
    if let ast::Bad::Pattern(pattern) = bad
        && let Some(flat) = faults.keep(repeats::unroll(&pattern.formula, constants, &mut 0))
    {
        if flat.atoms.is_empty() && flat.rest.is_empty() {
            faults.push(Fault::empty_pattern(pattern.span));
        }
        pattern.formula = flat;
    }
}

/// The last step for a pattern, once its variables have their types.
pub(super) fn finish(
    written: &ast::Pattern,
    pattern: &mut Pattern,
    parts: &Parts,
    filters: Filters,
    cost: &mut Cost,
    faults: &mut Faults,
) {
    if let Some(expr) = written.condition.as_ref().filter(|_| !cost.is_spent()) {
        let resolved = condition::resolve(expr, pattern, &parts.component_types, filters, cost);
        pattern.condition = faults.keep(resolved).unwrap_or_default();
    }
    for variable in &mut pattern.variables {
        variable.name.truncate(variable.name.find('#').unwrap_or(variable.name.len()));
    }
}

impl System {
    /// Reads patterns that could each follow `never` in this spec, with this system's constants.
    /// Each ends in `;`.
    #[doc(hidden)]
    pub fn parse_patterns(&self, text: &str) -> Result<Vec<Pattern>, Diagnostics> {
        self.read_patterns(text, syntax::Reader::default())
    }

    /// As [`parse_patterns`](Self::parse_patterns), on the reader's thread.
    #[doc(hidden)]
    pub fn read_patterns(
        &self,
        text: &str,
        reader: syntax::Reader,
    ) -> Result<Vec<Pattern>, Diagnostics> {
        reader.read(&Source::from_text(text)?, |tokens| {
            let (owned, parts) = (Owned::of(self), self.parts());
            let names = Names::of(&owned);
            let constants =
                Constants { names: &names.data, enums: &parts.enums, values: &parts.constants };
            let filters = Filters { names: &names, constants };
            let mut faults = Faults::default();
            let read = |mut bad: ast::Bad| {
                let mut cost = Cost::default();
                unroll(&mut bad, constants, &mut faults);
                faults.end_phase()?;
                let property = Scope::new(parts, filters, &mut cost, &mut faults).property(&bad);
                faults.end_phase()?;
                let (ast::Bad::Pattern(written), Property::Pattern(mut pattern)) = (bad, property)
                else {
                    return Err(vec![Fault::empty_pattern(proc_macro2::Span::call_site())]);
                };
                tight::check_pattern(&written.formula, &names, parts, &mut faults);
                profile::infer_pattern(&written.formula, &mut pattern, &names, parts, &mut faults);
                faults.end_phase()?;
                finish(&written, &mut pattern, parts, filters, &mut cost, &mut faults);
                faults.end_phase().map(|()| pattern)
            };
            syntax::parse_properties(tokens)?.into_iter().map(read).collect()
        })
    }
}
