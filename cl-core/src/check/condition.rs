//! The `if` of a pattern, as a [`Condition`] over sets of local states.
//!
//! `&&`, `||` and `!` are kept as they are. A comparison across components is split into cases, one
//! component at a time, and values that leave the same condition on the others share a case.

use super::cost::Cost;
use super::expression::Variables;
use super::filter::Filters;
use super::term::{Term, Undefined, for_each_valuation, valuations};
use crate::diagnostic::ErrorKind;
use crate::fault::Fault;
use crate::interner::Interner;
use crate::syntax::ast::{Expr, Form, Name, Operator};
use crate::system::{ComponentType, Condition, Kind, LocalId, LocalSet, Pattern, Var};

/// What one case costs besides its sets, in the steps of a [`Cost`].
const CASE_COST: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slot {
    Field(Var, usize),
    Order(Var, Var),
}

/// The pattern must have the types of its variables.
pub(super) fn resolve(
    written: &Expr,
    pattern: &Pattern,
    types: &[ComponentType],
    filters: Filters,
    cost: &mut Cost,
) -> Result<Condition, Fault> {
    let mut matched = Matched { pattern, types, filters, slots: Interner::default() };
    let term = filters.constants.term_of(Kind::Bool, written, &mut matched)?;
    let values = vec![0; matched.slots.len()];
    Splitter { matched, written, values, cost }.condition(&term, true).map_err(|stop| match stop {
        Stop::Undefined(undefined) => undefined.fault(" for some values of the variables"),
        Stop::Limit(fault) => fault,
    })
}

/// Whether it compares components by their order, even if its value does not depend on that.
pub(super) fn speaks_of_order(written: &Expr, pattern: &Pattern) -> bool {
    use Operator::{AtLeast, AtMost, Greater, Less};
    let within = |part: &Expr| speaks_of_order(part, pattern);
    match &written.form {
        Form::Chain(first, rest) => {
            let is_component = matches!(&first.form, Form::Name(name)
                if pattern.variables.iter().any(|variable| variable.name == name.text));
            is_component && matches!(rest[0].0, Less | AtMost | Greater | AtLeast)
                || within(first)
                || rest.iter().any(|(_, _, operand)| within(operand))
        }
        Form::Not(part) | Form::Negate(part) | Form::Brackets(part) => within(part),
        Form::If(branches, last) => {
            branches.iter().any(|(test, value)| within(test) || within(value)) || within(last)
        }
        Form::Number(_)
        | Form::Bool(_)
        | Form::Name(_)
        | Form::Path(..)
        | Form::Field(..)
        | Form::State(_) => false,
    }
}

struct Matched<'a> {
    pattern: &'a Pattern,
    types: &'a [ComponentType],
    filters: Filters<'a>,
    slots: Interner<Slot>,
}

impl<'a> Matched<'a> {
    fn var(&self, name: &Name) -> Option<Var> {
        self.pattern.variables.iter().position(|variable| variable.name == name.text).map(Var::new)
    }

    fn type_of(&self, var: Var) -> &'a ComponentType {
        &self.types[self.pattern.type_of(var).index()]
    }
}

impl Variables for Matched<'_> {
    fn variable(&mut self, name: &Name) -> Result<Option<(usize, Kind)>, Fault> {
        if self.var(name).is_none() {
            return Ok(None);
        }
        let hint = format!(
            "compare it with another component, or name a variable of it: `{}.x`",
            name.text
        );
        Err(Fault::new(ErrorKind::Type, name.span, format!("{name} is a component, not a value"))
            .hint(hint))
    }

    fn field(&mut self, owner: &Name, field: &Name) -> Result<(usize, Kind), Fault> {
        let var = self.var(owner).ok_or_else(|| unmentioned(owner))?;
        let (ty, fields) =
            (self.type_of(var), &self.filters.names.fields[self.pattern.type_of(var).index()]);
        let at = fields.require(field, format_args!("`{}` has no variable", ty.name))?;
        Ok((self.slots.intern(Slot::Field(var, at)), ty.fields[at].domain.kind))
    }

    fn order(&mut self, first: &Name, second: &Name) -> Result<Option<usize>, Fault> {
        let data = &self.filters.names.data;
        let is_value = |name: &Name| {
            data.constants.has(name)
                || data.owners.contains_key(&*name.text)
                || ["true", "false"].contains(&&*name.text)
        };
        match (self.var(first), self.var(second)) {
            (Some(a), Some(b)) => Ok(Some(self.slots.intern(Slot::Order(a, b)))),
            (Some(_), None) if !is_value(second) => Err(unmentioned(second)),
            (None, Some(_)) if !is_value(first) => Err(unmentioned(first)),
            _ => Ok(None),
        }
    }
}

fn unmentioned(name: &Name) -> Fault {
    Fault::new(
        ErrorKind::UnboundVariable,
        name.span,
        format!("no atom of the pattern mentions {name}"),
    )
}

enum Stop<'a> {
    Undefined(Undefined<'a>),
    Limit(Fault),
}

struct Splitter<'a> {
    matched: Matched<'a>,
    written: &'a Expr,
    values: Vec<i64>,
    cost: &'a mut Cost,
}

impl Splitter<'_> {
    /// That the term has this value.
    fn condition<'t>(&mut self, term: &Term<'t>, wanted: bool) -> Result<Condition, Stop<'t>> {
        let groups = self.groups(term);
        match term {
            Term::Not(operand) => self.condition(operand, !wanted),
            Term::Chain(_, first, rest)
                if groups.len() > 1 && matches!(rest[0].0, Operator::And | Operator::Or) =>
            {
                let operands =
                    [&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand));
                match operands.map(|operand| self.condition(operand, wanted)).collect() {
                    Ok(parts) if (rest[0].0 == Operator::And) == wanted => Ok(all(parts)),
                    Ok(parts) => Ok(any(parts)),
                    // An operand may be undefined only where the ones before it have decided.
                    Err(Stop::Undefined(_)) => self.whole(term, wanted, &groups),
                    Err(limit) => Err(limit),
                }
            }
            _ => self.whole(term, wanted, &groups),
        }
    }

    /// The ranges of the term's slots. Those of one component are one group.
    fn groups(&self, term: &Term) -> Vec<Vec<(usize, i64, i64)>> {
        let owner = |slot: usize| match self.matched.slots[slot] {
            Slot::Field(var, _) => (var, None),
            Slot::Order(a, b) => (a, Some(b)),
        };
        let range = |&slot: &usize| match self.matched.slots[slot] {
            Slot::Field(var, at) => {
                let domain = self.matched.type_of(var).fields[at].domain;
                (slot, domain.low.into(), domain.high.into())
            }
            Slot::Order(..) => (slot, -1, 1),
        };
        let mut slots = term.slots();
        slots.sort_by_key(|&slot| owner(slot));
        slots
            .chunk_by(|&a, &b| owner(a) == owner(b))
            .map(|group| group.iter().map(range).collect())
            .collect()
    }

    fn whole<'t>(
        &mut self,
        term: &Term<'t>,
        wanted: bool,
        groups: &[Vec<(usize, i64, i64)>],
    ) -> Result<Condition, Stop<'t>> {
        let count = valuations(&groups.concat())
            .saturating_mul(1 << groups.len().min(32).saturating_sub(16));
        self.cost.spend(self.written.span, count, 8 + term.size()).map_err(Stop::Limit)?;
        self.split(term, wanted, groups)
    }

    fn split<'t>(
        &mut self,
        term: &Term<'t>,
        wanted: bool,
        groups: &[Vec<(usize, i64, i64)>],
    ) -> Result<Condition, Stop<'t>> {
        let Some((group, later)) = groups.split_first() else {
            let holds = term.holds(&self.values).map_err(Stop::Undefined)?;
            return Ok(if holds == wanted { all(Vec::new()) } else { any(Vec::new()) });
        };
        // For each valuation of the group, in order, what it leaves to the later ones.
        let (mut left, mut cases): (Interner<Condition>, Vec<usize>) = Default::default();
        for_each_valuation(group, &mut self.values.clone(), |values| {
            group.iter().for_each(|&(slot, ..)| self.values[slot] = values[slot]);
            cases.push(left.intern(self.split(term, wanted, later)?));
            Ok(())
        })?;
        if let [only] = left.values() {
            return Ok(only.clone());
        }
        let literals = self.literals(group, &cases, left.len()).map_err(Stop::Limit)?;
        let cases = literals.into_iter().zip(left.values());
        Ok(any(cases.map(|(literal, rest)| all(vec![literal, rest.clone()])).collect()))
    }

    /// For each case, that the group has one of its valuations.
    fn literals(
        &mut self,
        group: &[(usize, i64, i64)],
        cases: &[usize],
        count: usize,
    ) -> Result<Vec<Condition>, Fault> {
        let var = match self.matched.slots[group[0].0] {
            Slot::Field(var, _) => var,
            Slot::Order(a, b) => {
                let literal = |case: usize| match [0, 1, 2].map(|at| cases[at] == case) {
                    [true, false, true] => Condition::Distinct(a, b),
                    chosen => {
                        let each = [
                            Condition::Before(a, b),
                            Condition::Same(a, b),
                            Condition::Before(b, a),
                        ];
                        any(each
                            .into_iter()
                            .zip(chosen)
                            .filter_map(|(c, chosen)| chosen.then_some(c))
                            .collect())
                    }
                };
                return Ok((0..count).map(literal).collect());
            }
        };
        let ty = self.matched.type_of(var);
        let locals = ty.behaviour.locals();
        self.cost.spend(self.written.span, count, CASE_COST + locals / 2)?;
        self.cost.spend(self.written.span, locals, 2 * group.len())?;
        let mut sets: Vec<LocalSet> = vec![LocalSet::default(); count];
        for local in (0..locals).map(LocalId::new) {
            let rank =
                group.iter().fold(0, |rank, &(slot, low, high)| match self.matched.slots[slot] {
                    Slot::Field(_, at) => {
                        rank * (high - low + 1) + i64::from(ty.value_of(local, at)) - low
                    }
                    Slot::Order(..) => rank,
                });
            sets[cases[rank as usize]].insert(local);
        }
        Ok(sets.into_iter().map(|set| Condition::In(var, set)).collect())
    }
}

fn all(parts: Vec<Condition>) -> Condition {
    let mut flat: Vec<Condition> = Vec::new();
    for part in parts {
        match part {
            Condition::Any(none) if none.is_empty() => return Condition::Any(none),
            Condition::All(inner) => flat.extend(inner),
            other => flat.push(other),
        }
    }
    if flat.len() == 1 { flat.remove(0) } else { Condition::All(flat) }
}

fn any(parts: Vec<Condition>) -> Condition {
    let mut flat: Vec<Condition> = Vec::new();
    for part in parts {
        match part {
            Condition::All(none) if none.is_empty() => return Condition::All(none),
            Condition::Any(inner) => flat.extend(inner),
            other => flat.push(other),
        }
    }
    if flat.len() == 1 { flat.remove(0) } else { Condition::Any(flat) }
}
