//! Filters, `C@{q, r}[cond]`, as sets of local states.

use super::cost::Cost;
use super::expression::{Constants, Variables};
use super::names::{Names, Table};
use super::term::{Term, for_each_valuation, valuations};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::syntax::ast::{Expr, Name};
use crate::system::{
    ComponentType, ComponentTypeId, Domain, Kind, LocalId, LocalSet, StateId, StateSet,
};

/// The component's name, its states or none for all, and the condition.
pub(super) type Written<'a> = (&'a Name, &'a [Name], Option<&'a Expr>);

/// What a filter can name.
#[derive(Clone, Copy)]
pub(super) struct Filters<'a> {
    pub names: &'a Names<'a>,
    pub constants: Constants<'a>,
}

impl<'a> Filters<'a> {
    /// The states with these names, or all for none.
    pub fn states(
        self,
        id: ComponentTypeId,
        ty: &ComponentType,
        written: &[Name],
        faults: &mut Faults,
    ) -> Option<StateSet> {
        if written.is_empty() {
            return Some(ty.all_states());
        }
        let table = &self.names.states[id.index()];
        let find = |state| table.find(state, format_args!("`{}` has no state", ty.name), faults);
        written.iter().map(find).collect::<Vec<_>>().into_iter().collect()
    }

    /// The variables of a component, each as its slot and its type.
    pub fn scope(self, id: ComponentTypeId, ty: &ComponentType) -> Table<'a, (usize, Kind)> {
        let mut scope = Table::default();
        for (name, field) in self.names.fields[id.index()].names().zip(&ty.fields) {
            scope.intern(name, |slot| (slot, field.domain.kind));
        }
        scope
    }

    /// The local states that pass the filter. `at_start`, each variable that it does not name has its
    /// declared start, and there must be some.
    pub fn resolve(
        self,
        id: ComponentTypeId,
        ty: &ComponentType,
        filter: Written,
        at_start: bool,
        cost: &mut Cost,
        faults: &mut Faults,
    ) -> Option<LocalSet> {
        let states = self.states(id, ty, filter.1, faults)?;
        (!cost.is_spent()).then_some(())?;
        let locals = faults.keep(self.locals(id, ty, states, filter, at_start, cost))?;
        if let Some(condition) = filter.2.filter(|_| at_start && locals.is_empty()) {
            let message =
                format!("no local state of {} satisfies this, so it cannot start", filter.0);
            faults.push(Fault::new(ErrorKind::OutOfRange, condition.span, message));
        }
        Some(locals)
    }

    fn locals(
        self,
        id: ComponentTypeId,
        ty: &ComponentType,
        states: StateSet,
        (name, _, condition): Written,
        at_start: bool,
        cost: &mut Cost,
    ) -> Result<LocalSet, Fault> {
        let term = match condition {
            None if ty.fields.is_empty() => return Ok(ty.locals_in(states)),
            None => Term::Value(1),
            Some(expr) => self.constants.term_of(
                Kind::Bool,
                expr,
                &mut Local {
                    fields: self.scope(id, ty),
                    states: &self.names.states[id.index()],
                    ty,
                },
            )?,
        };
        let mut named = term.slots();
        let tests_state = named.pop_if(|slot| *slot == ty.fields.len()).is_some();
        let ranges = ty.fields.iter().enumerate().map(|(slot, field)| match field.start {
            Some(start) if at_start && !named.contains(&slot) => (slot, start.into(), start.into()),
            _ => (slot, field.domain.low.into(), field.domain.high.into()),
        });
        let state = (ty.fields.len(), 0, if tests_state { ty.states.len() as i64 - 1 } else { 0 });
        let ranges: Vec<(usize, i64, i64)> = ranges.chain([state]).collect();
        let each = ty.locals_per_state();
        cost.spend(name.span, valuations(&ranges), term.size() + ranges.len() + states.len())?;
        cost.spend(name.span, ty.states.len(), each / 2)?;

        let mut locals = LocalSet::default();
        for_each_valuation(&ranges, &mut vec![0; ranges.len()], |slots| {
            let chosen = match tests_state {
                true => {
                    states & [StateId::new(slots[ty.fields.len()] as usize)].into_iter().collect()
                }
                false => states,
            };
            let holds = !chosen.is_empty()
                && term.holds(slots).map_err(|undefined| {
                    let fields: Vec<_> =
                        ty.fields.iter().map(|f| (f.name.as_str(), f.domain)).collect();
                    undefined.fault(&when(named.clone(), &fields, slots, self.constants))
                })?;
            if holds {
                let digits = ty.fields.iter().zip(slots);
                let offset: usize =
                    digits.map(|(f, &v)| (v as usize - usize::from(f.domain.low)) * f.stride).sum();
                locals
                    .extend(chosen.iter().map(|state| LocalId::new(state.index() * each + offset)));
            }
            Ok::<(), Fault>(())
        })?;
        Ok(locals)
    }
}

/// What the condition of a filter can name. The state's slot follows those of the variables.
struct Local<'a> {
    fields: Table<'a, (usize, Kind)>,
    states: &'a Table<'a, StateId>,
    ty: &'a ComponentType,
}

impl Variables for Local<'_> {
    fn variable(&mut self, name: &Name) -> Result<Option<(usize, Kind)>, Fault> {
        self.fields.variable(name)
    }

    fn states(&mut self, names: &[Name]) -> Result<(usize, Vec<i64>), Fault> {
        let number = |name| {
            Ok(self.states.require(name, format_args!("`{}` has no state", self.ty.name))?.index()
                as i64)
        };
        Ok((self.ty.fields.len(), names.iter().map(number).collect::<Result<_, Fault>>()?))
    }

    fn nearest(&self, name: &Name) -> Option<String> {
        Variables::nearest(&self.fields, name)
    }
}

/// The values of some slots, for the end of a message: ` when n = 3, up = true`.
pub(super) fn when(
    mut named: Vec<usize>,
    slots: &[(&str, Domain)],
    values: &[i64],
    constants: Constants,
) -> String {
    named.sort_unstable();
    named.dedup();
    let each = named.iter().map(|&slot| {
        let (name, domain) = slots[slot];
        format!("{name} = {}", domain.kind.read(constants.enums, values[slot]))
    });
    if named.is_empty() {
        String::new()
    } else {
        format!(" when {}", Vec::from_iter(each).join(", "))
    }
}
