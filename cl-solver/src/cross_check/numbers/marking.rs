//! A marking of any size: a few components one by one, and all others by the cell that they are in.

use cl_core::system::symbolic::{Pattern, Range};
use cl_core::system::{ComponentTypeId, Expr, StateId, Sum, Var};

use super::values::Names;
use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Linear, Node};

/// A local state.
#[derive(Clone)]
pub(super) struct Local {
    pub ty: ComponentTypeId,
    pub state: Linear,
    pub fields: Vec<Linear>,
}

#[derive(Clone)]
pub(super) struct Single {
    pub is_present: Formula,
    pub local: Local,
}

/// So many components of one cell, with the sum of each variable over them.
#[derive(Clone)]
pub(super) struct Bulk {
    pub ty: ComponentTypeId,
    pub cell: usize,
    pub size: Linear,
    pub sums: Vec<Linear>,
}

/// Each component is one of the singles, or in one of the bulks.
#[derive(Clone, Default)]
pub(super) struct Marking {
    pub singles: Vec<Single>,
    pub bulks: Vec<Bulk>,
    /// What is known of its variables.
    pub facts: Vec<Formula>,
}

impl Checker<'_> {
    pub(super) fn is_lone(&self, ty: ComponentTypeId) -> bool {
        self.layouts[ty.index()].is_lone
    }

    /// Any marking, whose singles are the lone components.
    pub(super) fn any_marking(&mut self) -> Result<Marking, Refusal> {
        let mut marking = Marking::default();
        for ty in self.types() {
            if self.is_lone(ty) {
                self.add_single(&mut marking, ty, None, Formula::TRUE)?;
                continue;
            }
            for cell in 0..self.layouts[ty.index()].cells.len() {
                let size = self.f.natural().into();
                let bulk = self.bulk(ty, cell, size, None, &mut marking.facts)?;
                marking.bulks.push(bulk);
            }
        }
        Ok(marking)
    }

    /// A bulk with these sums, or with any.
    pub(super) fn bulk(
        &mut self,
        ty: ComponentTypeId,
        cell: usize,
        size: Linear,
        sums: Option<Vec<Linear>>,
        facts: &mut Vec<Formula>,
    ) -> Result<Bulk, Refusal> {
        let values = &self.layouts[ty.index()].cells[cell].values;
        let any = |value: &Option<i64>| {
            value.map_or_else(|| self.f.natural().into(), |value| &size * value)
        };
        let sums = sums.unwrap_or_else(|| values.iter().map(any).collect());
        facts.push(self.f.ge(&size, 0));
        for (at, sum) in sums.iter().enumerate().filter(|(at, _)| values[*at].is_none()) {
            let Range { low, high, .. } = &self.spec[ty].fields[at].range;
            let (low, high) = (self.constant(&low.expr)?, self.constant(&high.expr)?);
            facts.push(self.f.ge(sum, &size * low.as_constant().unwrap_or(0)));
            facts.push(match high.as_constant() {
                Some(high) => self.f.le(sum, &size * high),
                None => {
                    let (is_empty, has_more) = (self.f.le(&size, 0), self.f.ge(&size, 2));
                    let most = self.f.choose(is_empty, 0, high);
                    let is_within = self.f.le(sum, most);
                    self.f.or([has_more, is_within])
                }
            });
        }
        Ok(Bulk { ty, cell, size, sums })
    }

    /// Any local state in this state or in any, and that it is in range.
    pub(super) fn someone(
        &mut self,
        ty: ComponentTypeId,
        state: Option<StateId>,
    ) -> Result<(Local, Formula), Refusal> {
        let states = self.spec[ty].states.len() as i64;
        let state = match state {
            Some(state) => (state.index() as i64).into(),
            None if states == 1 => Linear::default(),
            None => self.f.natural().into(),
        };
        let local = Local {
            ty,
            state,
            fields: self.spec[ty].fields.iter().map(|_| self.f.natural().into()).collect(),
        };
        let known = [self.f.lt(&local.state, states), self.is_in_range(&local)?];
        Ok((local, self.f.and(known)))
    }

    /// Any local state of a cell, and that it is in range and passes the cell's tests.
    pub(super) fn someone_in(
        &mut self,
        ty: ComponentTypeId,
        cell: usize,
    ) -> Result<(Local, Formula), Refusal> {
        let key = &self.layouts[ty.index()].cells[cell];
        let fields = key
            .values
            .iter()
            .map(|value| value.map_or_else(|| self.f.natural().into(), Linear::from));
        let local =
            Local { ty, state: (key.state.index() as i64).into(), fields: fields.collect() };
        let known = [self.is_in_range(&local)?, self.is_in_cell(&local, cell)?];
        Ok((local, self.f.and(known)))
    }

    pub(super) fn is_in_range(&mut self, local: &Local) -> Result<Formula, Refusal> {
        let fields = self.spec[local.ty].fields.iter().zip(&local.fields);
        let bounds: Vec<Formula> = fields
            .map(|(field, value)| self.is_within(value, &field.range))
            .collect::<Result<_, _>>()?;
        Ok(self.f.and(bounds))
    }

    pub(super) fn is_in_state(
        &mut self,
        local: &Local,
        states: impl Iterator<Item = StateId>,
    ) -> Formula {
        let ways: Vec<Formula> =
            states.map(|state| self.f.eq(&local.state, state.index() as i64)).collect();
        if ways.len() == self.spec[local.ty].states.len() { Formula::TRUE } else { self.f.or(ways) }
    }

    pub(super) fn is_in_cell(&mut self, local: &Local, cell: usize) -> Result<Formula, Refusal> {
        let layout = &self.layouts[local.ty.index()];
        let key = &layout.cells[cell];
        self.meter.tick(5 + 5 * key.values.len())?;
        let mut parts = vec![self.f.eq(&local.state, key.state.index() as i64)];
        parts.extend(
            key.values
                .iter()
                .zip(&local.fields)
                .filter_map(|(value, field)| Some(self.f.eq(field, (*value)?))),
        );
        for (test, &truth) in layout.tests.iter().zip(&key.tests) {
            parts.push(self.holds(test, Names::of(local))?.negated_if(!truth));
        }
        Ok(self.f.and(parts))
    }

    pub(super) fn is_in_a_cell(&mut self, local: &Local) -> Result<Formula, Refusal> {
        let cells = 0..self.layouts[local.ty.index()].cells.len();
        let ways: Vec<Formula> =
            cells.map(|cell| self.is_in_cell(local, cell)).collect::<Result<_, _>>()?;
        Ok(self.f.or(ways))
    }

    fn add_single(
        &mut self,
        marking: &mut Marking,
        ty: ComponentTypeId,
        state: Option<StateId>,
        is_present: Formula,
    ) -> Result<usize, Refusal> {
        let (local, in_range) = self.someone(ty, state)?;
        let known = [in_range, self.is_in_a_cell(&local)?];
        let known = self.f.and(known);
        marking.facts.push(self.f.implies(is_present, known));
        marking.singles.push(Single { is_present, local });
        Ok(marking.singles.len() - 1)
    }

    /// The position of a single that is present and not among `busy`: the lone component of the
    /// type, or a new one that is in this state if one is given.
    pub(super) fn single_out(
        &mut self,
        marking: &mut Marking,
        ty: ComponentTypeId,
        state: Option<StateId>,
        busy: &[usize],
    ) -> Result<usize, Refusal> {
        let Some(lone) =
            marking.singles.iter().position(|single| single.local.ty == ty && self.is_lone(ty))
        else {
            return self.add_single(marking, ty, state, Formula::TRUE);
        };
        marking.facts.push((!busy.contains(&lone)).into());
        Ok(lone)
    }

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
            let mut ways: Vec<Vec<usize>> = vec![Vec::new()];
            for atom in &lemma.components {
                self.meter.tick(ways.len() * marking.singles.len())?;
                let of_type = || {
                    (0..marking.singles.len())
                        .filter(|&at| marking.singles[at].local.ty == atom.filter.ty)
                };
                let longer = |way: &Vec<usize>| {
                    of_type()
                        .filter(|at| !way.contains(at))
                        .map(|at| [&way[..], &[at]].concat())
                        .collect::<Vec<_>>()
                };
                ways = ways.iter().flat_map(longer).collect();
            }
            for way in ways {
                matches.push(self.matches_at(lemma, marking, &way)?);
            }
        }
        Ok(matches)
    }

    /// That the marking matches no lemma. One that bounds a linear term in each component of a bulk
    /// bounds its total too.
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
                    (self.someone_in(bulk.ty, bulk.cell)?, &lemma.components[0]);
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
                    && self.example(exception, &|| "a class decides a filter".to_owned())?.is_none()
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
            let (local, is_present) = self.someone(sum.ty, None)?;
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
        let (one, _) = self.someone_in(bulk.ty, bulk.cell)?;
        let term = self.value(&sum.term, Names { subject: Some(&one), ..names })?;
        // A condition that is the same for two unknown components of the cell is so for all.
        let (other, _) = self.someone_in(bulk.ty, bulk.cell)?;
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
        let (one, is_there) = self.someone_in(sum.ty, cell)?;
        let passes = self.holds(&sum.filter, Names::of(&one))?;
        let mut answer = [true, false].into_iter().find(|&truth| passes == truth.into());
        for truth in [true, false] {
            let exception = self.f.and([self.choice, is_there, passes.negated_if(truth)]);
            if answer.is_none()
                && self.example(exception, &|| "a class decides a filter".to_owned())?.is_none()
            {
                answer = Some(truth);
            }
        }
        self.decided.insert(key, answer);
        Ok(answer)
    }
}

impl Bulk {
    /// The total of a term over the bulk, if that of `one` of it is linear in its variables alone.
    pub fn total(&self, term: &Linear, one: &Local) -> Option<Linear> {
        let field = |var| one.fields.iter().position(|field| *field == Linear::from(var));
        let multiples =
            term.terms().iter().map(|&(var, factor)| Some(&self.sums[field(var)?] * factor));
        let total = multiples.sum::<Option<Linear>>()? + &self.size * term.constant();
        Some(total).filter(|_| !term.has_overflowed())
    }
}
