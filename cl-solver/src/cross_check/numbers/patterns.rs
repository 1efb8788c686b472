//! Where a pattern matches in a marking, and what its counts and sums come to.

use cl_core::system::symbolic::Pattern;
use cl_core::system::{ComponentTypeId, Expr, Sum, Var};

use super::marking::{Bulk, Local, Marking, Single};
use super::values::Names;
use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Linear, Node};

impl Checker<'_> {
    /// The types of the components that a lemma names, but for lone ones.
    pub(super) fn named_by(&self, lemma: &Pattern) -> Vec<ComponentTypeId> {
        lemma.components.iter().map(|atom| atom.filter.ty).filter(|&ty| !self.is_lone(ty)).collect()
    }

    /// The lemmas by the types that they name, each group with a copy of the marking that has a
    /// further single for each of those. Any match of such a lemma lies among its singles.
    pub(super) fn with_bystanders<'l>(
        &mut self,
        marking: &Marking,
        lemmas: &'l [Pattern],
    ) -> Result<Vec<(Vec<&'l Pattern>, Marking)>, Refusal> {
        let mut kinds: Vec<Vec<ComponentTypeId>> =
            lemmas.iter().map(|lemma| self.named_by(lemma)).collect();
        kinds.sort_unstable();
        kinds.dedup();
        let mut groups = Vec::new();
        for types in kinds {
            let mut marking = marking.clone();
            for &ty in &types {
                let is_present = self.f.boolean();
                self.add_single(&mut marking, ty, None, is_present)?;
            }
            groups.push((
                lemmas.iter().filter(|lemma| self.named_by(lemma) == types).collect(),
                marking,
            ));
        }
        Ok(groups)
    }

    /// For each of the lemmas and each way to put its atoms on distinct singles, that it matches there.
    pub(super) fn matches<'l>(
        &mut self,
        lemmas: impl IntoIterator<Item = &'l Pattern>,
        marking: &Marking,
    ) -> Result<Vec<Formula>, Refusal> {
        let mut matches = Vec::new();
        for lemma in lemmas {
            let mut tuples: Vec<Vec<usize>> = vec![Vec::new()];
            for atom in &lemma.components {
                self.meter.tick(tuples.len() * marking.singles.len())?;
                let mut longer = Vec::new();
                for tuple in &tuples {
                    let singles = marking.singles_of(atom.filter.ty).map(|(at, _)| at);
                    let free = singles.filter(|at| !tuple.contains(at));
                    longer.extend(free.map(|at| [&tuple[..], &[at]].concat()));
                }
                tuples = longer;
            }
            for tuple in tuples {
                matches.push(self.matches_at(lemma, marking, &tuple)?);
            }
        }
        Ok(matches)
    }

    /// That the singles match no lemma. A lemma that bounds a linear term in each component of a bulk
    /// bounds its total too: if each has `held <= 2`, the sum is at most twice the size.
    pub(super) fn keeps(
        &mut self,
        lemmas: &[Pattern],
        marking: &Marking,
    ) -> Result<Formula, Refusal> {
        let mut breaches = self.matches(lemmas, marking)?;
        for lemma in lemmas.iter().filter(|lemma| lemma.components.len() == 1) {
            if lemma.condition.as_ref().is_some_and(|condition| condition.expr.counts()) {
                continue;
            }
            for bulk in marking.bulks.iter().filter(|bulk| bulk.ty == lemma.components[0].filter.ty)
            {
                let ((one, is_there), atom) =
                    (self.any_local_in(bulk.ty, bulk.cell)?, &lemma.components[0]);
                let passes = self.passes(&one, &atom.filter)?;
                let exception = self.f.and([self.choice, is_there, !passes]);
                let Some(condition) = lemma.condition.as_ref().filter(|_| passes != Formula::FALSE)
                else {
                    continue;
                };
                let is_bad = self.holds(
                    &condition.expr,
                    Names { matched: &[(atom.var, &one)], ..Names::NONE },
                )?;
                let excess = self.excess(is_bad).and_then(|excess| bulk.total(&excess, &one));
                if let Some(total) = excess
                    && self
                        .find_model(exception, &|| "a class decides a filter".to_owned())?
                        .is_none()
                {
                    breaches.push(self.f.gt(total, 0));
                }
            }
        }
        Ok(!self.f.or(breaches))
    }

    /// A term that is above 0 exactly where a comparison holds.
    fn excess(&self, comparison: Formula) -> Option<Linear> {
        match self.f.node(comparison) {
            Node::AtMostZero(term) if comparison.is_negated() => Some(term.clone()),
            Node::AtMostZero(term) => Some(-term + 1),
            _ => None,
        }
    }

    /// That the component atoms and the condition of a pattern hold of these singles.
    pub(super) fn matches_at(
        &mut self,
        pattern: &Pattern,
        marking: &Marking,
        singles: &[usize],
    ) -> Result<Formula, Refusal> {
        let (mut parts, mut matched): (Vec<Formula>, Vec<(Var, &Local)>) = Default::default();
        for (atom, single) in
            pattern.components.iter().zip(singles.iter().map(|&at| &marking.singles[at]))
        {
            parts.extend([single.is_present, self.passes(&single.local, &atom.filter)?]);
            matched.push((atom.var, &single.local));
        }
        // A variable that only interaction atoms name may be anybody.
        let mut others = Vec::new();
        for var in (0..pattern.variables.len()).map(Var::new) {
            if matched.iter().all(|(own, _)| *own != var) {
                others.push((var, self.any_local(pattern.type_of(var), None)?.0));
            }
        }
        matched.extend(others.iter().map(|(var, local)| (*var, local)));
        if let Some(condition) =
            pattern.condition.as_ref().filter(|_| !parts.contains(&Formula::FALSE))
        {
            parts.push(self.holds(
                &condition.expr,
                Names { matched: &matched, marking: Some(marking), ..Names::NONE },
            )?);
        }
        Ok(self.f.and(parts))
    }

    /// The value of `sum(…)` or `count(…)`. Without a marking it can be anything, but a count is natural.
    pub(super) fn total(&mut self, sum: &Sum, names: Names) -> Result<Linear, Refusal> {
        let share = |this: &mut Self, single: &Single| {
            let names = Names {
                subject: Some(&single.local),
                path: this.f.and([names.path, single.is_present]),
                ..names
            };
            let counts = [single.is_present, this.holds(&sum.filter, names)?];
            let counts = this.f.and(counts);
            let path = this.f.and([names.path, counts]);
            this.value(&sum.term, Names { path, ..names })
                .map(|term| this.f.choose(counts, term, 0))
        };
        let Some(marking) = names.marking else {
            let (local, is_present) = self.any_local(sum.ty, None)?;
            share(self, &Single { is_present, local })?;
            let is_natural = matches!(sum.term, Expr::Value(0..) | Expr::Field(_));
            return Ok(if is_natural { self.f.natural() } else { self.f.integer() }.into());
        };
        let mut total = Linear::default();
        for single in marking.singles.iter().filter(|single| single.local.ty == sum.ty) {
            total += share(self, single)?;
        }
        for bulk in marking.bulks.iter().filter(|bulk| bulk.ty == sum.ty) {
            total += self.total_of_bulk(sum, bulk, names)?;
        }
        Ok(total)
    }

    fn total_of_bulk(&mut self, sum: &Sum, bulk: &Bulk, names: Names) -> Result<Linear, Refusal> {
        let passes = self.passes_throughout(sum, bulk.cell)?;
        if passes == Some(false) {
            return Ok(Linear::default());
        }
        let (one, _) = self.any_local_in(bulk.ty, bulk.cell)?;
        let term = self.value(&sum.term, Names { subject: Some(&one), ..names })?;
        // A condition that is the same for two unknown components of the cell is so for all.
        let (other, _) = self.any_local_in(bulk.ty, bulk.cell)?;
        let holds = match passes {
            Some(_) => Formula::TRUE,
            None => self.holds(&sum.filter, Names { subject: Some(&one), ..names })?,
        };
        let is_common = passes.is_some()
            || self.holds(&sum.filter, Names { subject: Some(&other), ..names })? == holds;
        if let Some(exact) = bulk.total(&term, &one).filter(|_| is_common) {
            return Ok(self.f.choose(holds, exact, 0));
        }
        let (any, is_empty) = (self.f.integer(), self.f.le(&bulk.size, 0));
        Ok(match term.as_constant() {
            Some(each @ 0..) => {
                let natural = self.f.max(any, 0);
                self.f.min(natural, &bulk.size * each)
            }
            _ => self.f.choose(is_empty, 0, any),
        })
    }

    /// Whether the components of a cell pass the filter of a sum, if that is the same for all.
    fn passes_throughout(&mut self, sum: &Sum, cell: usize) -> Result<Option<bool>, Refusal> {
        let key = (sum.ty, cell, sum.filter.clone());
        if let Some(&known) = self.decided.get(&key) {
            return Ok(known);
        }
        let (one, is_there) = self.any_local_in(sum.ty, cell)?;
        let passes = self.holds(&sum.filter, Names::of(&one))?;
        let mut answer = [true, false].into_iter().find(|&truth| passes == truth.into());
        for truth in [true, false] {
            let exception = self.f.and([self.choice, is_there, passes.negated_if(truth)]);
            if answer.is_none()
                && self.find_model(exception, &|| "a class decides a filter".to_owned())?.is_none()
            {
                answer = Some(truth);
            }
        }
        self.decided.insert(key, answer);
        Ok(answer)
    }
}
