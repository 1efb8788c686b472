//! Every start keeps the lemmas.

use cl_core::system::symbolic::{Filter, Pattern};

use super::derivation::Derivation;
use super::marking::{Bulk, Local, Marking};
use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Linear};

impl Checker<'_> {
    pub(super) fn check_starts(&mut self, lemmas: &[Pattern]) -> Result<(), Refusal> {
        let Derivation { placed, mut facts, .. } = self.derivation()?;
        // First the layout: a lone type has one component, and each component starts in a cell.
        let mut violations = Vec::new();
        for ty in self.types().filter(|&ty| self.is_lone(ty)).collect::<Vec<_>>() {
            let total: Linear =
                placed.iter().filter(|(filter, _)| filter.ty == ty).map(|(_, count)| count).sum();
            violations.push(self.f.ne(total, 1));
        }
        for (filter, count) in &placed {
            let (local, _) = self.any_local(filter.ty, None)?;
            let parts =
                [self.f.ge(count, 1), self.starts(&local, filter)?, !self.is_in_a_cell(&local)?];
            violations.push(self.f.and(parts));
        }
        let violations = self.f.or(violations);
        self.show_impossible(&[&facts[..], &[violations]].concat(), || {
            "each component starts in a class".to_owned()
        })?;

        let mut origins = Vec::new();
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
                let mut cases = vec![!single.is_present];
                for (filter, count) in
                    placed.iter().filter(|(filter, _)| filter.ty == single.local.ty)
                {
                    let parts = [self.f.ge(count, 1), self.starts(&single.local, filter)?];
                    cases.push(self.f.and(parts));
                }
                marking.facts.push(self.f.or(cases));
            }
            self.add_up(&mut marking, &origins)?;
            let matches = self.matches(own, &marking)?;
            marking.facts.extend(facts.iter().copied().chain([self.f.or(matches)]));
            self.show_impossible(&marking.facts, || "each start keeps the lemmas".to_owned())?;
        }
        Ok(())
    }

    /// Refuses a check if the conditions on its starts leave no choice with an instance. The front
    /// end cannot see that where a `with` makes the tables too large.
    pub(super) fn check_some_start(&mut self) -> Result<(), Refusal> {
        let bodies = self.spec.rules.iter().map(|rule| &rule.body).chain([&self.check.sentence]);
        let mut atoms = bodies.flat_map(|body| &body.components);
        if self.check.with.is_empty() || atoms.all(|atom| atom.filter.condition.is_none()) {
            return Ok(());
        }
        let Derivation { placed, mut facts, .. } = self.derivation()?;
        for (filter, count) in placed.iter().filter(|(filter, _)| filter.condition.is_some()) {
            let (local, _) = self.any_local(filter.ty, None)?;
            let (is_used, starts) = (self.f.ge(count, 1), self.starts(&local, filter)?);
            facts.push(self.f.implies(is_used, starts));
        }
        let why = || "no local state meets a start, so that no choice has an instance".to_owned();
        match self.show_impossible(&facts, why) {
            Ok(()) => Err(Refusal::NotShown(why())),
            Err(Refusal::NotShown(_)) => Ok(()),
            Err(refusal) => Err(refusal),
        }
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
        let (one, is_there) = self.any_local_in(filter.ty, cell)?;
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
}
