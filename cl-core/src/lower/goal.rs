//! Goals: the sets of markings, over all instances, that a prover is asked about.

use crate::system::{ComponentTypeId, Condition, Filter, LocalSet, Pattern, Property, System, Var};

/// The markings that have a match of the pattern for which all the other fields hold too.
///
/// Each field only narrows the goal. So a prover that ignores one over-approximates, which is
/// sound for a proof and not for a counterexample.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Goal {
    /// The matched components, their facts, the rest, and the conditions. It may have no atoms.
    pub pattern: Pattern,
    /// Steps of which none is enabled.
    pub disabled: Vec<Disabled>,
    /// If present, some component, matched or not, passes one of these filters.
    pub somebody: Option<Vec<Filter>>,
    /// If present, some component that passes this filter, matched or not, is in a frozen set.
    pub frozen: Option<Filter>,
}

/// Says that some components, the *subjects*, have no enabled step of some kind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Disabled {
    /// Which components may be subjects.
    pub who: Who,
    /// Of those, the subjects are the ones that pass this filter.
    pub filter: Filter,
    /// The steps that a subject does not have.
    pub steps: Steps,
}

/// Some components, seen from a match of a goal's pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Who {
    /// The one that this variable stands for. The variable has a component atom.
    Matched(Var),
    /// Every one that no component atom matches.
    Unmatched,
}

/// Some of the steps that a component, their subject, takes part in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Steps {
    /// Those that it owns.
    Owned,
    /// The due ones that it owns.
    OwnedAndDue,
    /// The due ones in which it takes part singly, with the move at this position of its type's
    /// [`fair_moves`](crate::system::Behaviour::fair_moves).
    DueTaking(usize),
}

impl Goal {
    /// Whether it speaks of the order of components. The steps that it disables are not looked at.
    pub fn uses_order(&self) -> bool {
        self.pattern.condition.uses_order()
    }

    /// The local states that a component of this type may be in if no atom matches it.
    pub fn rest_of(&self, system: &System, ty: ComponentTypeId) -> LocalSet {
        let rest = self.pattern.rest.iter().find(|rest| rest.ty == ty);
        rest.map_or_else(|| system[ty].behaviour.all(), |rest| rest.locals.clone())
    }

    /// Adds a conjunct to the pattern's condition.
    pub fn require(&mut self, condition: Condition) {
        match &mut self.pattern.condition {
            Condition::All(parts) => parts.push(condition),
            other => *other = Condition::All(vec![other.clone(), condition]),
        }
    }

    /// Requires every component of this type that no atom matches to be in these local states.
    pub fn narrow_rest(&mut self, ty: ComponentTypeId, locals: &LocalSet) {
        match self.pattern.rest.iter_mut().find(|rest| rest.ty == ty) {
            Some(rest) => rest.locals = &rest.locals & locals,
            None => self.pattern.rest.push(Filter { ty, locals: locals.clone() }),
        }
    }

    /// Requires one of the unmatched components to be in these local states, and matches it with a
    /// new variable. What the goal says of the unmatched ones still holds of it.
    pub fn match_another(
        &mut self,
        system: &System,
        ty: ComponentTypeId,
        locals: &LocalSet,
    ) -> Var {
        let var = self.pattern.add_component(ty, locals & &self.rest_of(system, ty));
        let inherited =
            self.disabled.iter().filter(|d| d.who == Who::Unmatched && d.filter.ty == ty);
        let inherited = inherited.map(|d| Disabled { who: Who::Matched(var), ..d.clone() });
        self.disabled.extend(inherited.collect::<Vec<_>>());
        var
    }

    /// No step is enabled, and some component has not finished.
    pub fn deadlock(system: &System) -> Self {
        let types = (0..system.component_types().len()).map(ComponentTypeId::new);
        let everybody = types.map(|ty| Filter { ty, locals: system[ty].behaviour.all() });
        let disabled = (everybody.clone()).map(|filter| Disabled {
            who: Who::Unmatched,
            filter,
            steps: Steps::Owned,
        });
        let somebody = everybody.map(|filter| unfinished(system, &filter));
        Self { disabled: disabled.collect(), somebody: Some(somebody.collect()), ..Self::default() }
    }
}

impl From<Pattern> for Goal {
    fn from(pattern: Pattern) -> Self {
        Self { pattern, ..Self::default() }
    }
}

fn unfinished(system: &System, filter: &Filter) -> Filter {
    Filter { ty: filter.ty, locals: &filter.locals - system[filter.ty].behaviour.finals() }
}

/// The goals whose union is a safety property. There may be none. `None` for a liveness property.
///
/// The variables and atoms of a pattern keep their numbers in each of its goals, which may have
/// more after those.
pub fn goals(system: &System, property: &Property) -> Option<Vec<Goal>> {
    Some(match property {
        Property::Deadlock => vec![Goal::deadlock(system)],
        Property::DeadlockOf(filter) => {
            vec![Goal { frozen: Some(unfinished(system, filter)), ..Goal::default() }]
        }
        Property::Pattern(pattern) => Goal::from(pattern.clone()).without_counting(system),
        Property::Goal(goal) => Goal::clone(goal).without_counting(system),
        Property::Forever(_) | Property::Starvation { .. } => return None,
    })
}
