//! The values of the constants: as declared, and for each `with`.
//!
//! In a check, each constant is a number, or else an expression over that check's ranged constants.

use super::expression::Typer;
use super::names::Names;
use super::sites::Sites;
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::limits;
use crate::syntax::Namespace;
use crate::syntax::ast::{self, Most};
use crate::system::symbolic::{Ranged, Spec, Written};
use crate::system::{Constant, Expr, Flaw, Kind};
use crate::tables::{self, Cost};
use crate::tuning::cost;

/// The expression of each constant.
pub(super) struct Definitions {
    all: Vec<Written>,
    /// The parts of all those expressions together.
    size: usize,
}

/// What a `with` makes of the constants.
#[derive(Clone, Default)]
pub(super) struct Settings {
    pub ranges: Vec<Ranged>,
    pub constants: Vec<Expr>,
}

/// Which items of a `with` are ranges.
#[derive(Clone, Copy)]
pub(super) enum Ranges<'a> {
    AsWritten,
    /// Each that sets a number, as a range of one value. These are the values of all constants.
    EveryNumber(&'a [i64]),
}

impl Definitions {
    /// Adds the constants to the spec, with their declared values.
    pub fn declare(
        written: &[&ast::Const],
        names: &Names,
        spec: &mut Spec,
        sites: &Sites,
    ) -> Result<Self, Fault> {
        let (mut all, mut values) = (Vec::new(), Vec::new());
        for ast::Const { name, value, .. } in written {
            let (definition, kind) = Typer::new(names, spec, sites).written(value)?;
            let value = definition.value(spec, &values).map_err(|flaw| sites.fault(flaw, spec))?;
            spec.constants.push(Constant { name: name.text.clone(), kind, value });
            values.push(value);
            all.push(definition);
        }
        Ok(Self { size: all.iter().map(|each| each.expr.size()).sum(), all })
    }

    /// Each item sees the constants as the items before it have left them.
    pub fn with(
        &self,
        check: &ast::Check,
        which: Ranges,
        typer: Typer,
        cost: &mut Cost,
    ) -> Result<Settings, Fault> {
        let (spec, sites) = (typer.spec, typer.sites);
        let fault = |flaw| sites.fault(flaw, spec);
        let mut settings = Settings { ranges: Vec::new(), constants: declared(spec) };
        // Each check keeps a value for every constant, whether or not it has a `with`.
        let site = sites.of(check.name.span);
        cost.spend(site, 1 + check.with.len(), cost::CONSTANT_PART * self.size).map_err(fault)?;
        let (mut given, mut is_given) = (Namespace::default(), vec![false; self.all.len()]);
        for ast::Setting { name, least, most } in &check.with {
            let at =
                typer.names.data.constants.require(name, format_args!("there is no constant"))?;
            let (kind, is_range) = (spec.constants[at].kind, !matches!(most, Most::Same));
            if is_range && kind != Kind::Number {
                let message =
                    format!("{name} is {}, and only a number has a range", typer.describe(kind));
                return Err(Fault::new(ErrorKind::Type, name.span, message)
                    .hint("write a check for each value"));
            }
            let value = |written| {
                substitute(&typer.written_as(kind, written)?, &settings.constants, spec)
                    .map_err(fault)
            };
            let low = value(least)?;
            let high = match most {
                Most::Same => Some(low.clone()),
                Most::Bound(most) => Some(value(most)?),
                Most::Unbounded => None,
            };
            given.declare(name, ())?;
            // A range holds no negative number, so an item that sets one stays as it is.
            let becomes_range = kind == Kind::Number
                && matches!(which, Ranges::EveryNumber(values) if values[at] >= 0);
            settings.constants[at] = if is_range || becomes_range {
                settings.ranges.push(Ranged { constant: at, site: sites.of(name.span), low, high });
                Expr::Constant(at)
            } else {
                low
            };
            is_given[at] = true;
            for (later, definition) in
                self.all.iter().enumerate().skip(at).filter(|d| !is_given[d.0])
            {
                let value = substitute(definition, &settings.constants, spec);
                settings.constants[later] =
                    value.map_err(|flaw| in_check(check, "", fault(flaw)))?;
            }
        }
        Ok(settings)
    }
}

/// The declared value of each constant.
pub(super) fn declared(spec: &Spec) -> Vec<Expr> {
    spec.constants.iter().map(|constant| Expr::Value(constant.value)).collect()
}

/// Writes the constants into an expression. The result is a `Value`, unless it depends on ranged
/// constants, which stay as names.
fn substitute(written: &Written, constants: &[Expr], spec: &Spec) -> Result<Expr, Flaw> {
    let meaning =
        |part: &Expr| if let Expr::Constant(at) = part { Some(&constants[*at]) } else { None };
    let (mut size, mut is_ranged) = (0, false);
    written.expr.for_each(&mut |part| {
        size += meaning(part).map_or(1, Expr::size);
        is_ranged |= meaning(part).is_some_and(|value| !matches!(value, Expr::Value(_)));
    });
    if is_ranged && size > limits::RANGED_EXPRESSION {
        let what = "parts in this once the ranged constants are written into it";
        return Err(Flaw::limit(written.site, what, limits::RANGED_EXPRESSION));
    }
    let expr = written.expr.substituted(&|part| meaning(part).cloned());
    if is_ranged {
        return Ok(expr);
    }
    Written { expr, text: written.text.clone(), site: written.site }
        .value(spec, &[])
        .map(Expr::Value)
}

/// The number of copies that a `repeat` in a pattern makes.
pub(super) fn copies(written: &ast::Expr, constants: &[Expr], typer: Typer) -> Result<u32, Fault> {
    let fault = |flaw| typer.sites.fault(flaw, typer.spec);
    let count = typer.written_as(Kind::Number, written)?;
    match substitute(&count, constants, typer.spec).map_err(fault)? {
        Expr::Value(value) => tables::count(value, &count).map_err(fault),
        _ => {
            let message =
                "in a pattern, the count of a `repeat` cannot depend on a ranged constant";
            Err(Fault::new(ErrorKind::Syntax, written.span, message)
                .hint(format!("count instead: `never if count(Component@state) >= {written}`")))
        }
    }
}

/// What follows `with`.
pub(super) fn with_text(check: &ast::Check) -> String {
    let items = check.with.iter().map(|ast::Setting { name, least, most }| match most {
        Most::Same => format!("{} = {least}", name.text),
        Most::Bound(most) => format!("{} = {least}..={most}", name.text),
        Most::Unbounded => format!("{} = {least}..", name.text),
    });
    Vec::from_iter(items).join(", ")
}

/// Adds to an error that it comes with this check's constants, or with this `choice` of them.
pub(super) fn in_check(check: &ast::Check, choice: &str, fault: Fault) -> Fault {
    if check.with.is_empty() {
        return fault;
    }
    let settings = if choice.is_empty() { with_text(check) } else { choice.to_owned() };
    fault.continued(&format!(", in the check {} with `{settings:.200}`", check.name))
}
