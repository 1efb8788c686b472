//! The `if` of a pattern, as a [`Condition`] over sets of local states.
//!
//! `&&`, `||` and `!` are kept as they are. A comparison across components is split into cases, one
//! component at a time, and values that leave the same condition on the others share a case.

use super::valuations::{Slot, for_each_valuation, valuations};
use super::{Cost, Flaw, Tabulator};
use crate::interner::Interner;
use crate::system::evaluate::Undefined;
use crate::system::symbolic::{Scope, Site, Written};
use crate::system::{ComponentType, Condition, Expr, LocalId, LocalSet, Operator, Pattern, Var};
use crate::tuning::cost;

/// What a condition reads of the matched components.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Input {
    Field(Var, usize),
    Order(Var, Var),
}

impl Input {
    fn of(expr: &Expr) -> Option<Self> {
        match *expr {
            Expr::Of(var, at) => Some(Self::Field(var, at)),
            Expr::Order(a, b) => Some(Self::Order(a, b)),
            _ => None,
        }
    }
}

impl Tabulator<'_, '_> {
    /// The conjunction of some parts of a pattern's `if`, of which none counts.
    pub(super) fn condition(
        &mut self,
        conjuncts: &[&Expr],
        whole: &Written,
        pattern: &Pattern,
        types: &[ComponentType],
    ) -> Result<Condition, Flaw> {
        let mut inputs: Interner<Input> = Interner::default();
        whole.expr.for_each(&mut |part| _ = Input::of(part).map(|input| inputs.intern(input)));
        let (values, constants, site) = (vec![0; inputs.len()], self.values, whole.site);
        let mut splitter =
            Splitter { pattern, types, constants, inputs, site, values, cost: self.cost };
        splitter.condition(Junction { operands: conjuncts, is_and: true }, true).map_err(|stop| {
            match stop {
                Stop::Undefined(undefined) => {
                    let scope = Scope { variables: &pattern.variables, ..Scope::default() };
                    undefined.flaw(whole, self.spec, scope, " for some values of the variables")
                }
                Stop::Limit(flaw) => flaw,
            }
        })
    }
}

enum Stop<'a> {
    Undefined(Undefined<'a>),
    Limit(Flaw),
}

/// Expressions that `&&` or `||` joins. There may be only one.
#[derive(Clone, Copy)]
struct Junction<'a, 'e> {
    operands: &'a [&'e Expr],
    is_and: bool,
}

struct Splitter<'a, 'w> {
    pattern: &'a Pattern,
    types: &'a [ComponentType],
    constants: &'a [i64],
    inputs: Interner<Input>,
    site: Site,
    /// The value that each input has in the case at hand.
    values: Vec<i64>,
    cost: &'a mut Cost<'w>,
}

impl<'a> Splitter<'a, '_> {
    fn type_of(&self, var: Var) -> &'a ComponentType {
        &self.types[self.pattern.type_of(var).index()]
    }

    /// The condition under which the junction has the `wanted` value.
    fn condition<'e>(
        &mut self,
        junction: Junction<'_, 'e>,
        wanted: bool,
    ) -> Result<Condition, Stop<'e>> {
        let groups = self.groups(junction);
        match junction.operands {
            [Expr::Not(operand)] => {
                self.condition(Junction { operands: &[operand], ..junction }, !wanted)
            }
            [Expr::Chain(first, rest)]
                if [Operator::And, Operator::Or]
                    .iter()
                    .any(|op| rest.iter().all(|each| each.0 == *op)) =>
            {
                let operands =
                    Vec::from_iter([&**first].into_iter().chain(rest.iter().map(|each| &each.1)));
                let is_and = rest.iter().all(|each| each.0 == Operator::And);
                self.condition(Junction { operands: &operands, is_and }, wanted)
            }
            operands @ [_, _, ..] if groups.len() > 1 => {
                let parts = operands
                    .chunks(1)
                    .map(|operands| self.condition(Junction { operands, ..junction }, wanted));
                match parts.collect() {
                    Ok(parts) if junction.is_and == wanted => Ok(all(parts)),
                    Ok(parts) => Ok(any(parts)),
                    // In `a.n != 0 && b.n / a.n > 1` the second operand has no value on its own,
                    // but the whole always has one.
                    Err(Stop::Undefined(_)) => self.whole(junction, wanted, &groups),
                    Err(limit) => Err(limit),
                }
            }
            _ => self.whole(junction, wanted, &groups),
        }
    }

    /// The ranges of the inputs that it reads. Those of one component are one group.
    fn groups(&self, junction: Junction) -> Vec<Vec<Slot>> {
        let owner = |slot: usize| match self.inputs[slot] {
            Input::Field(var, _) => (var, None),
            Input::Order(a, b) => (a, Some(b)),
        };
        let range = |&slot: &usize| match self.inputs[slot] {
            Input::Field(var, at) => Slot::of(slot, self.type_of(var).fields[at].domain),
            Input::Order(..) => Slot { at: slot, low: -1, high: 1 },
        };
        let mut slots: Vec<usize> = Vec::new();
        for operand in junction.operands {
            operand.for_each(&mut |part| slots.extend(self.slot(part)));
        }
        slots.sort_unstable_by_key(|&slot| (owner(slot), slot));
        slots.dedup();
        let groups = slots.chunk_by(|&a, &b| owner(a) == owner(b));
        groups.map(|group| group.iter().map(range).collect()).collect()
    }

    fn slot(&self, part: &Expr) -> Option<usize> {
        self.inputs.get(&Input::of(part)?)
    }

    /// Splits the junction into cases as a whole, once the limit allows that.
    fn whole<'e>(
        &mut self,
        junction: Junction<'_, 'e>,
        wanted: bool,
        groups: &[Vec<Slot>],
    ) -> Result<Condition, Stop<'e>> {
        let count = valuations(&groups.concat())
            .saturating_mul(1 << groups.len().min(32).saturating_sub(16));
        let size: usize = junction.operands.iter().map(|operand| operand.size()).sum();
        self.cost.spend(self.site, count, 8 + size).map_err(Stop::Limit)?;
        self.split(junction, wanted, groups)
    }

    fn holds<'e>(&self, junction: Junction<'_, 'e>) -> Result<bool, Undefined<'e>> {
        let leaf = |leaf: &Expr| match (leaf, self.slot(leaf)) {
            (_, Some(slot)) => Ok(self.values[slot].into()),
            (Expr::Constant(at), None) => Ok(self.constants[*at].into()),
            _ => unreachable!("a condition that does not count has no subject"),
        };
        for operand in junction.operands {
            if (operand.evaluate(&leaf)? != 0) != junction.is_and {
                return Ok(!junction.is_and);
            }
        }
        Ok(junction.is_and)
    }

    /// Tries each valuation of the first group, and splits what that leaves on the later groups.
    fn split<'e>(
        &mut self,
        junction: Junction<'_, 'e>,
        wanted: bool,
        groups: &[Vec<Slot>],
    ) -> Result<Condition, Stop<'e>> {
        let Some((group, later)) = groups.split_first() else {
            let holds = self.holds(junction).map_err(Stop::Undefined)?;
            return Ok(if holds == wanted { all(Vec::new()) } else { any(Vec::new()) });
        };
        // For each valuation of the group, in order, what it leaves to the later ones.
        let (mut left, mut cases): (Interner<Condition>, Vec<usize>) = Default::default();
        for_each_valuation(group, &mut self.values.clone(), |values| {
            group.iter().for_each(|slot| self.values[slot.at] = values[slot.at]);
            cases.push(left.intern(self.split(junction, wanted, later)?));
            Ok(())
        })?;
        if let [only] = left.values() {
            return Ok(only.clone());
        }
        let literals = self.literals(group, &cases, left.len()).map_err(Stop::Limit)?;
        let cases = literals.into_iter().zip(left.values());
        Ok(any(cases.map(|(literal, rest)| all(vec![literal, rest.clone()])).collect()))
    }

    /// For each of `count` cases, the literal that says that the group has one of that case's
    /// valuations. `cases` has the case of each valuation.
    fn literals(
        &mut self,
        group: &[Slot],
        cases: &[usize],
        count: usize,
    ) -> Result<Vec<Condition>, Flaw> {
        let var = match self.inputs[group[0].at] {
            Input::Field(var, _) => var,
            Input::Order(a, b) => {
                let each =
                    [Condition::Before(a, b), Condition::Same(a, b), Condition::Before(b, a)];
                let literal = |case: usize| {
                    if cases[0] == case && cases[1] != case && cases[2] == case {
                        return Condition::Distinct(a, b);
                    }
                    any((0..3).filter(|&at| cases[at] == case).map(|at| each[at].clone()).collect())
                };
                return Ok((0..count).map(literal).collect());
            }
        };
        let ty = self.type_of(var);
        let locals = ty.states.len() * ty.locals_per_state();
        self.cost.spend(self.site, count, cost::CONDITION_CASE + locals / 2)?;
        self.cost.spend(self.site, locals, 2 * group.len())?;
        let mut sets: Vec<LocalSet> = vec![LocalSet::default(); count];
        for local in (0..locals).map(LocalId::new) {
            let rank = group.iter().fold(0, |rank, slot| match self.inputs[slot.at] {
                Input::Field(_, at) => {
                    rank * slot.count() as i64 + i64::from(ty.value_of(local, at)) - slot.low
                }
                Input::Order(..) => rank,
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
