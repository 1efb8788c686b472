//! Every start keeps the lemmas.
//!
//! In a derivation, a predicate is called as often as its rules are used, and each of its indices
//! adds up to the same over those calls as over those heads. A `repeat` is a predicate like any other.

use cl_core::system::PredicateId;
use cl_core::system::symbolic::{self, Filter, Index, Pattern};
use rustc_hash::FxHashMap;

use super::marking::{Bulk, Local, Marking};
use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Linear};

#[derive(Default)]
struct Derivation<'a> {
    /// Each component atom, and how many components it places.
    placed: Vec<(&'a Filter, Linear)>,
    facts: Vec<Formula>,
    pending: Vec<PredicateId>,
    accounts: FxHashMap<PredicateId, Account>,
}

#[derive(Default)]
struct Account {
    uses: Linear,
    calls: Linear,
    /// The calls that its own rules do not make.
    entries: Linear,
    /// Each index over the calls, less the same over the heads.
    indices: Vec<Linear>,
}

impl<'a> Checker<'a> {
    pub(super) fn check_starts(&mut self, lemmas: &[Pattern]) -> Result<(), Refusal> {
        let Derivation { placed, mut facts, .. } = self.derivation()?;
        let (mut slips, mut origins) = (Vec::new(), Vec::new());
        for ty in self.types().filter(|&ty| self.is_lone(ty)).collect::<Vec<_>>() {
            let total: Linear =
                placed.iter().filter(|(filter, _)| filter.ty == ty).map(|(_, count)| count).sum();
            slips.push(self.f.ne(total, 1));
        }
        for (filter, count) in &placed {
            let (local, _) = self.someone(filter.ty, None)?;
            let parts =
                [self.f.ge(count, 1), self.starts(&local, filter)?, !self.is_in_a_cell(&local)?];
            slips.push(self.f.and(parts));
        }
        let slips = self.f.or(slips);
        self.show_impossible(&[&facts[..], &[slips]].concat(), || {
            "each component starts in a class".to_owned()
        })?;

        for (filter, count) in &placed {
            let first = origins.len();
            for cell in 0..self.layouts[filter.ty.index()].cells.len() {
                origins.extend(self.origin(filter, cell, &mut facts)?);
            }
            facts.push(
                self.f
                    .eq(count, origins[first..].iter().map(|origin| &origin.size).sum::<Linear>()),
            );
        }
        let any = self.any_marking()?;
        for (own, mut marking) in self.with_bystanders(&any, lemmas)? {
            for single in &marking.singles {
                let mut ways = vec![!single.is_present];
                for (filter, count) in
                    placed.iter().filter(|(filter, _)| filter.ty == single.local.ty)
                {
                    let parts = [self.f.ge(count, 1), self.starts(&single.local, filter)?];
                    ways.push(self.f.and(parts));
                }
                marking.facts.push(self.f.or(ways));
            }
            self.add_up(&mut marking, &origins)?;
            let matches = self.matches(own, &marking)?;
            marking.facts.extend(facts.iter().copied().chain([self.f.or(matches)]));
            self.show_impossible(&marking.facts, || "each start keeps the lemmas".to_owned())?;
        }
        Ok(())
    }

    /// That an atom may start a component in this local state.
    fn starts(&mut self, local: &Local, filter: &Filter) -> Result<Formula, Refusal> {
        let states = self.spec[local.ty].states.len() as i64;
        let mut parts = vec![
            self.f.lt(&local.state, states),
            self.is_in_range(local)?,
            self.passes(local, filter)?,
        ];
        for (at, value) in local.fields.iter().enumerate() {
            if let Some(declared) = self.declared(filter, at)? {
                parts.push(self.f.eq(value, declared));
            }
        }
        Ok(self.f.and(parts))
    }

    fn declared(&mut self, filter: &Filter, field: usize) -> Result<Option<Linear>, Refusal> {
        match &self.spec[filter.ty].fields[field].start {
            Some(start) if !filter.names(field) => self.constant(&start.expr).map(Some),
            _ => Ok(None),
        }
    }

    /// The components that an atom starts in a cell, unless there plainly are none.
    fn origin(
        &mut self,
        filter: &Filter,
        cell: usize,
        facts: &mut Vec<Formula>,
    ) -> Result<Option<Bulk>, Refusal> {
        let (one, is_there) = self.someone_in(filter.ty, cell)?;
        let starts = self.starts(&one, filter)?;
        let is_possible = self.f.and([is_there, starts]);
        if is_possible == Formula::FALSE {
            return Ok(None);
        }
        let (size, mut sums) = (Linear::from(self.f.natural()), Vec::new());
        let (has_one, has_more) = (self.f.ge(&size, 1), self.f.ge(&size, 2));
        facts.push(self.f.implies(has_one, is_possible));
        for (at, value) in one.fields.iter().enumerate() {
            let declared = self.declared(filter, at)?.and_then(|declared| declared.as_constant());
            sums.push(value.as_constant().or(declared).map(|each| &size * each).unwrap_or_else(
                || {
                    let others = self.f.natural();
                    self.f.choose(has_one, value, 0) + self.f.choose(has_more, others, 0)
                },
            ));
        }
        Ok(Some(Bulk { ty: filter.ty, cell, size, sums }))
    }

    /// Requires each cell of the marking to hold what the origins put there.
    fn add_up(&mut self, marking: &mut Marking, origins: &[Bulk]) -> Result<(), Refusal> {
        for ty in self.types() {
            for cell in 0..self.layouts[ty.index()].cells.len() {
                let mut excess = vec![Linear::default(); 1 + self.spec[ty].fields.len()];
                let mut add = |sign: i64, size: &Linear, sums: &[Linear]| {
                    excess
                        .iter_mut()
                        .zip([size].into_iter().chain(sums))
                        .for_each(|(total, part)| total.add_multiple(sign, part));
                };
                origins
                    .iter()
                    .filter(|o| (o.ty, o.cell) == (ty, cell))
                    .for_each(|o| add(-1, &o.size, &o.sums));
                marking
                    .bulks
                    .iter()
                    .filter(|b| (b.ty, b.cell) == (ty, cell))
                    .for_each(|b| add(1, &b.size, &b.sums));
                for single in marking.singles.iter().filter(|single| single.local.ty == ty) {
                    let is_there = [single.is_present, self.is_in_cell(&single.local, cell)?];
                    let is_there = self.f.and(is_there);
                    let shares: Vec<Linear> = single
                        .local
                        .fields
                        .iter()
                        .map(|value| self.f.choose(is_there, value, 0))
                        .collect();
                    add(1, &self.f.choose(is_there, 1, 0), &shares);
                }
                marking.facts.extend(excess.into_iter().map(|excess| self.f.eq(excess, 0)));
            }
        }
        Ok(())
    }

    fn derivation(&mut self) -> Result<Derivation<'a>, Refusal> {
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
                    derivation.accounts.entry(predicate).or_default().indices[at]
                        .add_multiple(-1, &total);
                }
                derivation.accounts.entry(predicate).or_default().uses += &times;
                self.use_body(&mut derivation, Some(predicate), &rule.body, &times, &variables)?;
            }
        }
        for predicate in done {
            let Account { uses, calls, entries, indices } = &derivation.accounts[&predicate];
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
            let account = derivation.accounts.entry(call.predicate).or_insert_with(|| {
                derivation.pending.push(call.predicate);
                Account {
                    indices: vec![Linear::default(); call.indices.len()],
                    ..Account::default()
                }
            });
            account.calls += times;
            if caller != Some(call.predicate) {
                account.entries += times;
            }
            for (total, index) in account.indices.iter_mut().zip(&call.indices) {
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
                let ways = [is_unused, self.f.and(if_zero), self.f.and(if_positive)];
                (total, value, self.f.or(ways))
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
