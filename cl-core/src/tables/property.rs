//! What a check calls bad, over sets of local states.

use super::{Flaw, Tabulator};
use crate::system::evaluate::{Cause, Evaluated, Interval, Undefined};
use crate::system::symbolic::{self, Written};
use crate::system::{
    ComponentAtom, ComponentType, Domain, Expr, Filter, Operator, Pattern, Property,
};

/// No instance that is ever built has more components.
const MOST_COMPONENTS: i128 = 1 << 32;

impl Tabulator<'_, '_> {
    pub(super) fn property(
        &mut self,
        written: &symbolic::Property,
        types: &[ComponentType],
    ) -> Result<Property, Flaw> {
        let mut as_written = |pattern: &symbolic::Pattern| {
            let written = pattern.condition.iter().map(|each| each.text.as_str()).collect();
            Ok(Pattern { written, ..self.pattern(pattern, types)? })
        };
        Ok(match written {
            symbolic::Property::Deadlock => Property::Deadlock,
            symbolic::Property::Pattern(pattern) => Property::Pattern(as_written(pattern)?),
            symbolic::Property::Forever(pattern) => Property::Forever(as_written(pattern)?),
            symbolic::Property::DeadlockOf(filter) => {
                Property::DeadlockOf(self.filter(filter, types)?)
            }
            symbolic::Property::Starvation { of, until } => Property::Starvation {
                of: self.filter(of, types)?,
                until: self.filter(until, types)?.locals,
            },
        })
    }

    fn filter(
        &mut self,
        written: &symbolic::Filter,
        types: &[ComponentType],
    ) -> Result<Filter, Flaw> {
        Ok(Filter { ty: written.ty, locals: self.passing(written, &types[written.ty.index()])? })
    }

    pub fn pattern(
        &mut self,
        written: &symbolic::Pattern,
        types: &[ComponentType],
    ) -> Result<Pattern, Flaw> {
        let (variables, interactions) = (written.variables.clone(), written.interactions.clone());
        let mut pattern = Pattern { variables, interactions, ..Pattern::default() };
        for atom in &written.components {
            let Filter { ty, locals } = self.filter(&atom.filter, types)?;
            pattern.components.push(ComponentAtom { ty, locals, var: atom.var });
        }
        for filter in &written.rest {
            let filter = self.filter(filter, types)?;
            match pattern.rest.iter_mut().find(|known| known.ty == filter.ty) {
                Some(known) => known.locals = &known.locals & &filter.locals,
                None => pattern.rest.push(filter),
            }
        }
        let Some(condition) = &written.condition else { return Ok(pattern) };
        let (counting, plain): (Vec<&Expr>, Vec<&Expr>) =
            condition.expr.conjuncts().into_iter().partition(|conjunct| conjunct.counts());
        pattern.condition = self.condition(&plain, condition, &pattern, types)?;
        let bounds = Bounds { pattern: &pattern, types, constants: self.values };
        for conjunct in &counting {
            bounds.of(conjunct, None).map_err(|undefined| may_lack_value(undefined, condition))?;
        }
        let value = |part: &Expr| match part {
            Expr::Constant(at) => Some(Expr::Value(self.values[*at])),
            _ => None,
        };
        pattern.counting = Expr::all(counting.iter().map(|conjunct| conjunct.substituted(&value)));
        Ok(pattern)
    }
}

/// A count has too many values to try, so intervals show that a condition on it always has a value.
struct Bounds<'a> {
    pattern: &'a Pattern,
    types: &'a [ComponentType],
    constants: &'a [i64],
}

impl Bounds<'_> {
    fn of<'e>(&self, expr: &'e Expr, subject: Option<&ComponentType>) -> Evaluated<'e, Interval> {
        let interval = |Domain { low, high, .. }| Interval { low: low.into(), high: high.into() };
        expr.bounds(&|leaf| {
            Ok(match (leaf, subject) {
                (Expr::Constant(at), _) => Interval::of(self.constants[*at].into()),
                (Expr::Field(at), Some(ty)) => interval(ty.fields[*at].domain),
                (Expr::Of(var, at), _) => {
                    interval(self.types[self.pattern.type_of(*var).index()].fields[*at].domain)
                }
                (Expr::Order(..), _) => Interval { low: -1, high: 1 },
                (Expr::Sum(sum), _) => {
                    let subject = Some(&self.types[sum.ty.index()]);
                    self.of(&sum.filter, subject)?;
                    let count = Interval { low: 0, high: MOST_COMPONENTS };
                    let total = count.apply(Operator::Multiply, self.of(&sum.term, subject)?);
                    total.map_err(|cause| Undefined { chain: leaf, operator: 0, cause })?
                }
                _ => Interval::BOOL,
            })
        })
    }
}

fn may_lack_value(undefined: Undefined, condition: &Written) -> Flaw {
    let (what, hint) = match undefined.cause {
        Cause::Overflow => return Flaw::too_large(condition.site, ""),
        Cause::NegativeDividend => ("the left side of this may be negative", "`max(…, 0)`"),
        Cause::ZeroDivisor | Cause::NegativeDivisor => {
            ("the right side of this may be below 1", "`max(…, 1)`")
        }
    };
    Flaw::out_of_range(undefined.site(condition), what).hint(format!(
        "beside a `count` or a `sum`, no guard is looked at: multiply instead, or write {hint}"
    ))
}
