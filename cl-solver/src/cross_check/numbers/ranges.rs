//! For every choice of constants, each expression has a value that linear arithmetic knows, and no
//! move leaves a range from any local state, reachable or not.

use std::rc::Rc;

use cl_core::system::symbolic::{
    self, Check, Filter, Index, Move, Pattern, Property, Range, Scope, Spec,
};
use cl_core::system::{ComponentTypeId, Expr, Var};

use super::marking::Local;
use super::values::Names;
use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Linear, Model};
use crate::budget::{Exhausted, Meter};

/// Why nothing can be proved of the check, in a sentence, if there is such a reason.
pub(crate) fn check_ranges(
    spec: &Spec,
    check: &Check,
    meter: &mut Meter,
) -> Result<Option<String>, Exhausted> {
    let outcome = Checker::new(spec, check, &[], meter).and_then(|mut checker| {
        checker.check_everything()?;
        checker.check_some_start()
    });
    match outcome {
        Ok(()) => Ok(None),
        Err(Refusal::Budget(exhausted)) => Err(exhausted),
        Err(Refusal::NotShown(why) | Refusal::Miscertified(why)) => Ok(Some(why)),
    }
}

impl Checker<'_> {
    fn check_everything(&mut self) -> Result<(), Refusal> {
        let (spec, check) = (self.spec, self.check);
        // A bound of a range is evaluated whether or not the ranges after it have values.
        let choice = std::mem::replace(&mut self.choice, Formula::TRUE);
        self.no_gaps(Formula::TRUE, Scope::default())?;
        self.choice = choice;
        for ty in self.types() {
            for field in &spec[ty].fields {
                let name = || format!("`{}` of `{}`", field.name, spec[ty].name);
                self.range(&field.range, &name)?;
                if let Some(start) = &field.start {
                    let value = self.constant(&start.expr)?;
                    let is_within = self.is_within(&value, &field.range)?;
                    self.no_gaps(Formula::TRUE, Scope::default())?;
                    self.show_never(!is_within, &|| {
                        format!("{} starts outside its range", name())
                    })?;
                }
            }
            spec[ty].moves.iter().try_for_each(|written| self.written_move(ty, written))?;
            spec[ty].finals.iter().try_for_each(|filter| self.filter(filter))?;
        }
        for interaction in &spec.interactions {
            for fixed in interaction.fixed.iter().flatten() {
                let value = self.constant(&fixed.expr)?;
                let is_negative = self.f.lt(value, 0);
                self.show_never(is_negative, &|| {
                    format!("`{}` carries a negative number", interaction.name)
                })?;
            }
        }
        for rule in &spec.rules {
            self.body(&rule.body, &rule.indices)?;
        }
        self.body(&check.sentence, &[])?;
        match &check.property {
            Property::Deadlock => Ok(()),
            Property::DeadlockOf(filter) => self.filter(filter),
            Property::Starvation { of, until } => self.filter(of).and_then(|()| self.filter(until)),
            Property::Pattern(pattern) | Property::Forever(pattern) => self.pattern(pattern),
        }
    }

    fn range(&mut self, range: &Range, name: &impl Fn() -> String) -> Result<(), Refusal> {
        let (low, high) = (self.constant(&range.low.expr)?, self.constant(&range.high.expr)?);
        self.no_gaps(Formula::TRUE, Scope::default())?;
        let cases = [self.f.lt(&low, 0), self.f.lt(high, low)];
        let is_wrong = self.f.or(cases);
        self.show_never(is_wrong, &|| {
            format!("the range of {} is empty or reaches below 0", name())
        })
    }

    fn written_move(&mut self, ty: ComponentTypeId, written: &Move) -> Result<(), Refusal> {
        let component = &self.spec[ty];
        let name = || format!("the move `{}` of `{}`", written.head, component.name);
        let (mut local, in_range) = self.any_local(ty, None)?;
        let (mut known, mut taken) = (vec![in_range], Vec::new());
        for value in &written.taken {
            self.range(&value.range, &|| format!("`{}` in {}", value.name, name()))?;
            taken.push(Linear::from(self.f.natural()));
            known.push(self.is_within(&taken[taken.len() - 1], &value.range)?);
        }
        let scope = Scope { subject: Some(ty), taken: &written.taken, ..Scope::default() };
        let mut path = self.f.and(known);
        if let Some(guard) = &written.guard {
            let holds = self.holds(&guard.expr, Names { taken: &taken, ..Names::of(&local) })?;
            self.no_gaps(path, scope)?;
            path = self.f.and([path, holds]);
        }
        for value in written
            .values
            .iter()
            .filter(|value| !matches!(value.expr, Expr::Taken(_) | Expr::Field(_)))
        {
            let value = self.value(&value.expr, Names { taken: &taken, ..Names::of(&local) })?;
            self.no_gaps(path, scope)?;
            let offers_less = [path, self.f.lt(value, 0)];
            let offers_less = self.f.and(offers_less);
            self.show_never(offers_less, &|| format!("{} offers a negative number", name()))?;
        }
        for update in &written.updates {
            let (field, value) = (
                &component.fields[update.field],
                self.value(&update.value(), Names { taken: &taken, ..Names::of(&local) })?,
            );
            self.no_gaps(path, scope)?;
            let leaves = [path, !self.is_within(&value, &field.range)?];
            let leaves = self.f.and(leaves);
            self.show_never(leaves, &|| {
                format!("{} takes `{}` out of its range", name(), field.name)
            })?;
            local.fields[update.field] = value;
        }
        Ok(())
    }

    fn body(&mut self, body: &symbolic::Formula, head: &[Index]) -> Result<(), Refusal> {
        for index in body.calls.iter().flat_map(|call| &call.indices).chain(head) {
            if let Index::Value(written) = index {
                self.constant(&written.expr)?;
            }
        }
        self.no_gaps(Formula::TRUE, Scope::default())?;
        body.components.iter().try_for_each(|atom| self.filter(&atom.filter))
    }

    fn filter(&mut self, filter: &Filter) -> Result<(), Refusal> {
        let Some(condition) = &filter.condition else { return Ok(()) };
        let (local, in_range) = self.any_local(filter.ty, None)?;
        self.holds(&condition.expr, Names::of(&local))?;
        self.no_gaps(in_range, Scope { subject: Some(filter.ty), ..Scope::default() })
    }

    fn pattern(&mut self, pattern: &Pattern) -> Result<(), Refusal> {
        pattern
            .components
            .iter()
            .map(|atom| &atom.filter)
            .chain(&pattern.rest)
            .try_for_each(|filter| self.filter(filter))?;
        let Some(condition) = &pattern.condition else { return Ok(()) };
        let variables = (0..pattern.variables.len()).map(Var::new);
        let (locals, known): (Vec<Local>, Vec<Formula>) = variables
            .clone()
            .map(|var| self.any_local(pattern.type_of(var), None))
            .collect::<Result<_, _>>()?;
        let matched: Vec<_> = variables.zip(&locals).collect();
        self.holds(&condition.expr, Names { matched: &matched, ..Names::NONE })?;
        // A part of a sum cannot be printed without the sum, so the whole condition is named.
        let has_subject =
            |expr: &Expr| expr.contains(&|part| matches!(part, Expr::Field(_) | Expr::InState(_)));
        let whole = Rc::new(condition.expr.clone());
        for of_one_chain in self.gaps.chunk_by_mut(|a, b| Rc::ptr_eq(&a.expr, &b.expr)) {
            if has_subject(&of_one_chain[0].expr) {
                of_one_chain.iter_mut().for_each(|gap| gap.expr = Rc::clone(&whole));
            }
        }
        let known = self.f.and(known);
        self.no_gaps(known, Scope { variables: &pattern.variables, ..Scope::default() })
    }

    /// Shows that wherever `known` holds, each expression read since the last call has a linear value.
    fn no_gaps(&mut self, known: Formula, scope: Scope) -> Result<(), Refusal> {
        let spec = self.spec;
        for gap in std::mem::take(&mut self.gaps) {
            let (when, text) = (self.f.and([known, gap.when]), || spec.expr_text(&gap.expr, scope));
            if gap.is_defined {
                self.show_impossible(&[when], || format!("`{}` is not linear", text()))?;
            } else {
                self.show_never(when, &|| {
                    format!("`{}` divides by zero, or has a negative operand", text())
                })?;
            }
        }
        Ok(())
    }

    /// Shows that something does not happen, or says for which smallest choice it does.
    fn show_never(&mut self, happens: Formula, what: &impl Fn() -> String) -> Result<(), Refusal> {
        let undecided = || format!("it is not known whether {}", what());
        let happens = self.f.and([happens, self.choice]);
        let Some(mut model) = self.find_model(happens, &undecided)? else { return Ok(()) };
        let ranged: Vec<Linear> =
            self.check.ranges.iter().map(|range| self.constants[range.constant].clone()).collect();
        let (size, mut least): (Linear, i64) = (ranged.iter().sum(), 0);
        while let Some(most) = model.value(&self.f, &size).filter(|&most| least < most) {
            let middle = least.midpoint(most);
            let is_smaller = [happens, self.f.le(&size, middle)];
            let is_smaller = self.f.and(is_smaller);
            match self.find_model(is_smaller, &undecided)? {
                Some(smaller) => model = smaller,
                None => least = middle + 1,
            }
        }
        Err(Refusal::NotShown(format!("{}{}", what(), self.choice_text(&mut model))))
    }

    fn choice_text(&self, model: &mut Model) -> String {
        let value = |range: &symbolic::Ranged| {
            let value = model.value(&self.f, &self.constants[range.constant])?;
            Some(format!("{} = {value}", self.spec.constants[range.constant].name))
        };
        let values: Vec<String> = self.check.ranges.iter().filter_map(value).collect();
        if values.is_empty() { String::new() } else { format!(" with {}", values.join(", ")) }
    }
}
