//! The first and the last step for a pattern. In between, it is resolved and typed like any
//! formula.

use super::expression::Typer;
use super::{constants, repeats};
use crate::fault::Fault;
use crate::syntax::ast;
use crate::system::{Expr, Kind, symbolic};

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
    // Nothing looks variables up by name from here on, so a fresh `_#3` can be `_` again.
    for variable in &mut pattern.variables {
        variable.name.truncate(variable.name.find('#').unwrap_or(variable.name.len()));
    }
    Ok(())
}
