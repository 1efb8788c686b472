//! The first and the last step for a pattern, and patterns that are read after their spec.

use super::expression::Typer;
use super::names::{Names, Owned};
use super::resolve::Scope;
use super::sites::Sites;
use super::{constants, profile, repeats, tight};
use crate::diagnostic::Diagnostics;
use crate::expand::Files;
use crate::fault::{Fault, Faults};
use crate::source::Source;
use crate::syntax::{self, Reader, ast};
use crate::system::symbolic::{self, Spec};
use crate::system::{Expr, Flaw, Kind, Pattern, System};
use crate::tables::{Cost, Tabulator};

/// Writes out the `repeat`s of a pattern, with these values of the constants.
pub(super) fn unroll(
    pattern: &mut ast::Pattern,
    constants: &[Expr],
    typer: Typer,
) -> Result<(), Fault> {
    let copies = |count: &ast::Expr| constants::copies(count, constants, typer);
    pattern.formula = repeats::unroll(&pattern.formula, &copies, &mut 0)?;
    if pattern.formula.is_emp() && pattern.condition.is_none() {
        return Err(Fault::empty_pattern(pattern.span));
    }
    Ok(())
}

/// Adds the condition, once the variables have their types.
pub(super) fn finish(
    written: &ast::Pattern,
    pattern: &mut symbolic::Pattern,
    typer: Typer,
) -> Result<(), Fault> {
    if let Some(condition) = &written.condition {
        for variable in written.formula.atoms.iter().flat_map(|atom| &atom.args) {
            variable.clone().unless_literal()?;
        }
        let typer = Typer { matched: Some(&pattern.variables), ..typer };
        pattern.condition = Some(typer.written_as(Kind::Bool, condition)?);
    }
    for variable in &mut pattern.variables {
        variable.name.truncate(variable.name.find('#').unwrap_or(variable.name.len()));
    }
    Ok(())
}

#[doc(hidden)]
impl System {
    /// Reads patterns that could each follow `never` in this spec, with this system's constants.
    /// Each ends in `;`.
    pub fn parse_patterns(&self, text: &str) -> Result<Vec<Pattern>, Diagnostics> {
        self.read_patterns(text, Reader::default())
    }

    /// As [`parse_patterns`](Self::parse_patterns), on the reader's thread.
    pub fn read_patterns(&self, text: &str, reader: Reader) -> Result<Vec<Pattern>, Diagnostics> {
        let spec = Spec::signature_of(self.parts());
        let values = spec.declared();
        read(&spec, &constants::declared(&spec), text, reader, |pattern| {
            Tabulator::new(&spec, &values, &mut Cost::new(&mut |_| true))
                .pattern(&pattern, self.component_types())
        })
    }

    /// The same with the constants left as names, so that it holds for every choice of them. No
    /// `repeat` may then have a constant in its count.
    pub fn read_symbolic_patterns(
        &self,
        text: &str,
        reader: Reader,
    ) -> Result<Vec<symbolic::Pattern>, Diagnostics> {
        let spec = self.symbolic();
        read(spec, &Vec::from_iter((0..spec.constants.len()).map(Expr::Constant)), text, reader, Ok)
    }
}

fn read<T: Send>(
    spec: &Spec,
    constants: &[Expr],
    text: &str,
    reader: Reader,
    convert: impl Fn(symbolic::Pattern) -> Result<T, Flaw> + Sync,
) -> Result<Vec<T>, Diagnostics> {
    reader.read(&Source::from_text(text)?, |tokens| {
        let (owned, sites) = (Owned::of(spec), Sites::default());
        let names = Names::of(&owned);
        let typer = Typer::new(&names, spec, &sites);
        let one = |bad: ast::Bad| {
            let ast::Bad::Pattern(mut written) = bad else {
                return Err(vec![Fault::empty_pattern(proc_macro2::Span::call_site())]);
            };
            let mut faults = Faults::default();
            unroll(&mut written, constants, typer).map_err(|fault| vec![fault])?;
            let mut pattern = Scope::new(typer, &mut faults).pattern(&written.formula);
            faults.end_phase()?;
            tight::check_pattern(&written.formula, &names, spec, &mut faults);
            profile::infer_pattern(&written.formula, &mut pattern, &names, spec, &mut faults);
            faults.end_phase()?;
            finish(&written, &mut pattern, typer).map_err(|fault| vec![fault])?;
            convert(pattern).map_err(|flaw| vec![sites.fault(flaw, spec)])
        };
        let patterns =
            syntax::parse_properties(tokens).and_then(|all| all.into_iter().map(one).collect());
        patterns.map_err(|faults| Files::default().diagnostics(faults))
    })
}
