//! How many components each atom of the rules places, by flow equations over the uses of the rules.
//!
//! In a derivation, a predicate is called as often as its rules are used, and each of its indices
//! adds up to the same over those calls as over those heads. A `repeat` is a predicate like any other.

use cl_core::system::PredicateId;
use cl_core::system::symbolic::{self, Filter, Index};
use rustc_hash::FxHashMap;

use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Linear};

#[derive(Default)]
pub(super) struct Derivation<'a> {
    /// Each component atom, and how many components it places.
    pub placed: Vec<(&'a Filter, Linear)>,
    /// What every derivation meets.
    pub facts: Vec<Formula>,
    pending: Vec<PredicateId>,
    balances: FxHashMap<PredicateId, Balance>,
}

/// The flow through one predicate.
#[derive(Default)]
struct Balance {
    /// How often its rules are used.
    uses: Linear,
    calls: Linear,
    /// The calls that its own rules do not make. Without one, its rules are not used at all.
    entries: Linear,
    /// Each index over the calls, less the same over the heads.
    indices: Vec<Linear>,
}

impl<'a> Checker<'a> {
    pub(super) fn derivation(&mut self) -> Result<Derivation<'a>, Refusal> {
        let mut derivation = Derivation::default();
        self.use_body(&mut derivation, None, &self.check.sentence, &1.into(), &[])?;
        let mut done = Vec::new();
        while let Some(predicate) = derivation.pending.pop() {
            done.push(predicate);
            for &rule in &self.spec[predicate].rules {
                let (rule, times) = (&self.spec[rule], Linear::from(self.f.natural()));
                let variables: Vec<Linear> = rule
                    .indices
                    .iter()
                    .map(|_| self.natural_unless_unused(&times, &mut derivation.facts))
                    .collect();
                for (at, index) in rule.indices.iter().enumerate() {
                    let total = match *index {
                        Index::Variable { variable, amount } => {
                            &variables[variable] + &times * amount.into()
                        }
                        Index::Value(_) => {
                            self.index_total(index, &times, &[], &mut derivation.facts)?
                        }
                    };
                    derivation.balances.entry(predicate).or_default().indices[at]
                        .add_multiple(-1, &total);
                }
                derivation.balances.entry(predicate).or_default().uses += &times;
                self.use_body(&mut derivation, Some(predicate), &rule.body, &times, &variables)?;
            }
        }
        for predicate in done {
            let Balance { uses, calls, entries, indices } = &derivation.balances[&predicate];
            let is_entered_or_unused = [self.f.ge(entries, 1), self.f.le(uses, 0)];
            derivation.facts.extend([self.f.eq(uses, calls), self.f.or(is_entered_or_unused)]);
            derivation.facts.extend(indices.iter().map(|excess| self.f.eq(excess, 0)));
        }
        Ok(derivation)
    }

    fn use_body(
        &mut self,
        derivation: &mut Derivation<'a>,
        caller: Option<PredicateId>,
        body: &'a symbolic::Formula,
        times: &Linear,
        variables: &[Linear],
    ) -> Result<(), Refusal> {
        self.bodies.push(body);
        derivation.placed.extend(body.components.iter().map(|atom| (&atom.filter, times.clone())));
        for call in &body.calls {
            self.meter.tick(100)?;
            let balance = derivation.balances.entry(call.predicate).or_insert_with(|| {
                derivation.pending.push(call.predicate);
                Balance {
                    indices: vec![Linear::default(); call.indices.len()],
                    ..Balance::default()
                }
            });
            balance.calls += times;
            if caller != Some(call.predicate) {
                balance.entries += times;
            }
            for (total, index) in balance.indices.iter_mut().zip(&call.indices) {
                *total += self.index_total(index, times, variables, &mut derivation.facts)?;
            }
        }
        Ok(())
    }

    /// What an index of a call adds up to, when the call is made so many times.
    fn index_total(
        &mut self,
        index: &Index,
        times: &Linear,
        variables: &[Linear],
        facts: &mut Vec<Formula>,
    ) -> Result<Linear, Refusal> {
        let (is_unused, is_once) = (self.f.le(times, 0), self.f.eq(times, 1));
        let (total, once, bounds) = match *index {
            Index::Variable { variable, amount: 0 } => return Ok(variables[variable].clone()),
            Index::Variable { variable, amount } => {
                let (total, least) = (
                    self.natural_unless_unused(times, facts),
                    &variables[variable] - times * amount.into(),
                );
                let bounds = [self.f.ge(&total, &least), self.f.le(&total, &variables[variable])];
                (total, self.f.max(least, 0), self.f.and(bounds))
            }
            Index::Value(ref written) => {
                let value = self.constant(&written.expr)?;
                if let Some(each @ 0..) = value.as_constant() {
                    return Ok(times * each);
                }
                let total = self.natural_unless_unused(times, facts);
                let (if_zero, if_positive) = (
                    [self.f.eq(&value, 0), self.f.eq(&total, 0)],
                    [self.f.ge(&value, 1), self.f.ge(&total, &value), self.f.ge(&total, times)],
                );
                let cases = [is_unused, self.f.and(if_zero), self.f.and(if_positive)];
                (total, value, self.f.or(cases))
            }
        };
        let is_exact = self.f.eq(&total, once);
        facts.extend([bounds, self.f.implies(is_once, is_exact)]);
        Ok(total)
    }

    fn natural_unless_unused(&mut self, times: &Linear, facts: &mut Vec<Formula>) -> Linear {
        let (total, is_unused) = (self.f.natural(), self.f.le(times, 0));
        let is_zero = self.f.le(total, 0);
        facts.push(self.f.implies(is_unused, is_zero));
        total.into()
    }
}
