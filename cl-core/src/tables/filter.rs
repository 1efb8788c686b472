//! Filters, `C@{q, r}[cond]`, as sets of local states.

use super::valuations::{Slot, for_each_valuation, valuations};
use super::{Flaw, Reason, Tabulator};
use crate::system::evaluate::Evaluated;
use crate::system::symbolic::{Filter, Scope, Spec, Written};
use crate::system::{ComponentType, Expr, LocalId, LocalSet, StateId, StateSet};

impl Tabulator<'_, '_> {
    /// The local states that pass the filter.
    pub(super) fn passing(
        &mut self,
        filter: &Filter,
        ty: &ComponentType,
    ) -> Result<LocalSet, Flaw> {
        self.locals(filter, ty, false)
    }

    /// Those in which each variable that the filter does not name has its declared start.
    pub(super) fn start(&mut self, filter: &Filter, ty: &ComponentType) -> Result<LocalSet, Flaw> {
        let locals = self.locals(filter, ty, true)?;
        if let Some(condition) = filter.condition.as_ref().filter(|_| locals.is_empty()) {
            let message =
                format!("no local state of `{}` satisfies this, so it cannot start", ty.name);
            return Err(Flaw::out_of_range(condition.site, message).because(Reason::NoStart));
        }
        Ok(locals)
    }

    /// The start of a type without variables, whatever the filter's condition says.
    pub(super) fn any_start(
        &mut self,
        filter: &Filter,
        ty: &ComponentType,
    ) -> Result<LocalSet, Flaw> {
        Ok(ty.locals_in(filter.states))
    }

    fn locals(
        &mut self,
        filter: &Filter,
        ty: &ComponentType,
        at_start: bool,
    ) -> Result<LocalSet, Flaw> {
        let always = Written::from(Expr::Value(1));
        let condition = match &filter.condition {
            None if ty.fields.is_empty() => return Ok(ty.locals_in(filter.states)),
            condition => condition.as_ref().unwrap_or(&always),
        };
        let scope = Scope { subject: Some(filter.ty), ..Scope::default() };
        let named = slots_of(&condition.expr, ty.fields.len());
        let ranges = ty.fields.iter().enumerate().map(|(at, field)| match field.start {
            Some(start) if at_start && !named.contains(&at) => {
                Slot { at, low: start.into(), high: start.into() }
            }
            _ => Slot::of(at, field.domain),
        });
        let tests_state = condition.expr.contains(&|part| matches!(part, Expr::InState(_)));
        let last_state = if tests_state { ty.states.len() as i64 - 1 } else { 0 };
        let state = Slot { at: ty.fields.len(), low: 0, high: last_state };
        let ranges: Vec<Slot> = ranges.chain([state]).collect();
        let (each, steps) =
            (ty.locals_per_state(), condition.expr.size() + ranges.len() + filter.states.len());
        self.cost.reserve(filter.site, valuations(&ranges), steps)?;
        self.cost.spend(filter.site, ty.states.len(), each / 2)?;

        let (subject, mut locals) = (Subject { ty, constants: self.values }, LocalSet::default());
        for_each_valuation(&ranges, &mut vec![0; ranges.len()], |slots| {
            self.cost.tick(filter.site, steps)?;
            let this_state =
                || StateSet::from_iter([StateId::new(slots[ty.fields.len()] as usize)]);
            let states = if tests_state { filter.states & this_state() } else { filter.states };
            if states.is_empty() {
                return Ok(());
            }
            let value = subject.value(&condition.expr, slots).map_err(|undefined| {
                let when = when(named.clone(), slots, self.spec, scope);
                undefined.flaw(condition, self.spec, scope, &when)
            })?;
            if value != 0 {
                locals.extend(states.iter().map(|state| subject.local(state, slots)));
            }
            Ok(())
        })?;
        Ok(locals)
    }
}

/// Evaluates expressions of one component. Its slots hold its variables, and then the values that a
/// move takes or, for a filter, its state.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub ty: &'a ComponentType,
    pub constants: &'a [i64],
}

impl Subject<'_> {
    #[inline]
    pub fn value<'e>(self, expr: &'e Expr, slots: &[i64]) -> Evaluated<'e> {
        let fields = self.ty.fields.len();
        expr.evaluate(&|leaf| {
            Ok(match leaf {
                Expr::Field(at) => slots[*at].into(),
                Expr::Taken(at) => slots[fields + at].into(),
                Expr::Constant(at) => self.constants[*at].into(),
                Expr::InState(states) => {
                    states.contains(StateId::new(slots[fields] as usize)).into()
                }
                _ => unreachable!("only the `if` of a pattern speaks of other components"),
            })
        })
    }

    /// The local state that has this state, and the variables in these slots.
    #[inline]
    pub fn local(self, state: StateId, slots: &[i64]) -> LocalId {
        let digits = self.ty.fields.iter().zip(slots);
        let offset =
            digits.map(|(f, &value)| (value as usize - usize::from(f.domain.low)) * f.stride);
        LocalId::new(state.index() * self.ty.locals_per_state() + offset.sum::<usize>())
    }
}

/// The slots of the variables and taken values that an expression names, in increasing order.
pub(super) fn slots_of(expr: &Expr, fields: usize) -> Vec<usize> {
    let mut slots: Vec<usize> = Vec::new();
    expr.for_each(&mut |part| match part {
        Expr::Field(at) => slots.push(*at),
        Expr::Taken(at) => slots.push(fields + at),
        _ => {}
    });
    slots.sort_unstable();
    slots.dedup();
    slots
}

/// The values of some slots, for the end of a message: ` when n = 3, up = true`.
pub(super) fn when(mut named: Vec<usize>, slots: &[i64], spec: &Spec, scope: Scope) -> String {
    named.sort_unstable();
    named.dedup();
    let fields = scope.subject.iter().flat_map(|&ty| &spec[ty].fields).map(|f| (&f.name, &f.range));
    let all =
        Vec::from_iter(fields.chain(scope.taken.iter().map(|each| (&each.name, &each.range))));
    let each = named.iter().map(|&slot| {
        let (name, range) = all[slot];
        format!("{name} = {}", range.kind.read(&spec.enums, slots[slot]))
    });
    if named.is_empty() {
        String::new()
    } else {
        format!(" when {}", Vec::from_iter(each).join(", "))
    }
}
