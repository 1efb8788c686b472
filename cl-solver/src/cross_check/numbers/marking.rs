//! A marking of any size: a few components one by one, and all others by the cell that they are in.

use cl_core::system::symbolic::Range;
use cl_core::system::{ComponentTypeId, StateId};

use super::values::Names;
use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Linear};

/// A local state.
#[derive(Clone)]
pub(super) struct Local {
    pub ty: ComponentTypeId,
    pub state: Linear,
    pub fields: Vec<Linear>,
}

/// A component that has variables of its own.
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

impl Marking {
    /// The singles of a type, with their positions.
    pub fn singles_of(&self, ty: ComponentTypeId) -> impl Iterator<Item = (usize, &Single)> {
        self.singles.iter().enumerate().filter(move |(_, single)| single.local.ty == ty)
    }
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

    /// An unknown local state, in this state if one is given, and the formula that it is in range.
    pub(super) fn any_local(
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

    /// An unknown local state of a cell, and the formula that it is in range and passes the cell's tests.
    pub(super) fn any_local_in(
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
        let cases: Vec<Formula> =
            states.map(|state| self.f.eq(&local.state, state.index() as i64)).collect();
        if cases.len() == self.spec[local.ty].states.len() {
            Formula::TRUE
        } else {
            self.f.or(cases)
        }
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
        let cases: Vec<Formula> =
            cells.map(|cell| self.is_in_cell(local, cell)).collect::<Result<_, _>>()?;
        Ok(self.f.or(cases))
    }

    pub(super) fn add_single(
        &mut self,
        marking: &mut Marking,
        ty: ComponentTypeId,
        state: Option<StateId>,
        is_present: Formula,
    ) -> Result<usize, Refusal> {
        let (local, in_range) = self.any_local(ty, state)?;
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
}

impl Bulk {
    /// The total of a term over the bulk, where the term speaks of `one` of its components. `None`
    /// unless the term is a combination of that component's variables and a plain number.
    pub fn total(&self, term: &Linear, one: &Local) -> Option<Linear> {
        if term.has_overflowed() {
            return None;
        }
        let field = |var| one.fields.iter().position(|field| *field == Linear::from(var));
        let multiples =
            term.terms().iter().map(|&(var, factor)| Some(&self.sums[field(var)?] * factor));
        Some(multiples.sum::<Option<Linear>>()? + &self.size * term.constant())
    }
}
