//! Variables that range over components, and the atoms that speak of them.

use std::fmt;

use super::number::Number;
use super::slots::{Site, Tuple};
use super::variables::Encoding;
use crate::system::{ComponentTypeId, InteractionTypeId, LocalSet, StateId};
use crate::wsks::{Formula, NodeVariable};

/// A variable that ranges over the components of one type. Bind it with [`Encoding::some`] or
/// [`Encoding::every`].
#[derive(Clone, Debug)]
pub struct ComponentVariable {
    pub(super) ty: ComponentTypeId,
    pub(super) node: NodeVariable,
    /// The rank of its slot, which is read at its node.
    pub(super) rank: Number,
}

/// A name that the system does not declare, or an interaction with the wrong participants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NameError(String);

impl fmt::Display for NameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NameError {}

fn find<'a>(
    what: &str,
    name: &str,
    names: impl Iterator<Item = &'a String> + Clone,
) -> Result<usize, NameError> {
    names.clone().position(|known| known == name).ok_or_else(|| {
        let known: Vec<&str> = names.map(String::as_str).collect();
        NameError(format!("there is no {what} `{name}`, only: {}", known.join(", ")))
    })
}

impl Encoding<'_> {
    /// A new variable for a component of the type with this name.
    pub fn component(&self, ty: &str) -> Result<ComponentVariable, NameError> {
        let types = self.grammar.system().component_types();
        let index = find("component type", ty, types.iter().map(|ty| &ty.name))?;
        Ok(self.component_variable(ComponentTypeId::new(index), ty))
    }

    /// Some component of the instance meets the condition.
    pub fn some<'a>(&'a self, variable: &ComponentVariable, condition: Formula<'a>) -> Formula<'a> {
        let placed = self.at(variable, |site| self.is_placed(site));
        let bound = variable.rank.variables().chain([variable.node.into()]);
        self.logic.exists(bound, placed & condition)
    }

    /// Every component of the instance, of the variable's type, meets the condition.
    pub fn every<'a>(
        &'a self,
        variable: &ComponentVariable,
        condition: Formula<'a>,
    ) -> Formula<'a> {
        !self.some(variable, !condition)
    }

    /// In the marking X, the component is in the state with this name, whatever its variables hold.
    pub fn in_state(
        &self,
        component: &ComponentVariable,
        state: &str,
    ) -> Result<Formula<'_>, NameError> {
        let ty = &self.grammar.system()[component.ty];
        let state = StateId::new(find("state", state, ty.states.iter())?);
        Ok(self.is_in(component, &ty.locals_in([state].into_iter().collect())))
    }

    /// The two are one component.
    pub fn same(&self, left: &ComponentVariable, right: &ComponentVariable) -> Formula<'_> {
        self.at(left, |site| self.is_at(right, site))
    }

    /// The instance has an interaction of the type with this name, on these participants.
    /// They are those that its atoms name. One that needs no atom is in every instance.
    pub fn interaction(
        &self,
        ty: &str,
        participants: &[&ComponentVariable],
    ) -> Result<Formula<'_>, NameError> {
        let system = self.grammar.system();
        let names = system.interaction_types().iter().map(|ty| &ty.name);
        let id = InteractionTypeId::new(find("interaction type", ty, names)?);
        let expected = system[id].ports.iter().map(|&(ty, _)| ty);
        if !expected.clone().eq(participants.iter().map(|participant| participant.ty)) {
            let names: Vec<&str> = expected.map(|ty| &*system[ty].name).collect();
            return Err(NameError(format!("the participants of `{ty}` are: {}", names.join(", "))));
        }
        Ok(self.interacts(id, participants))
    }

    pub(super) fn component_variable(&self, ty: ComponentTypeId, name: &str) -> ComponentVariable {
        let node = self.logic.node_variable(name);
        let ranks = self.slots.of_type(ty).count();
        ComponentVariable { ty, node, rank: Number::new(&self.logic, &format!("{name}#"), ranks) }
    }

    pub(super) fn interacts(
        &self,
        ty: InteractionTypeId,
        participants: &[&ComponentVariable],
    ) -> Formula<'_> {
        if participants.is_empty() {
            return self.logic.constant(true);
        }
        let atoms = self.interaction_atoms().filter(|(_, atom)| atom.ty == ty);
        self.logic.any(atoms.map(|(body, atom)| {
            let each = atom.args.iter().zip(participants).map(|(&var, participant)| {
                self.resolves(body, var, |site| self.is_at(participant, site))
            });
            self.somewhere(body, self.logic.all(each))
        }))
    }

    /// In the marking X, the component is in one of these local states.
    pub(super) fn is_in(&self, variable: &ComponentVariable, locals: &LocalSet) -> Formula<'_> {
        self.at(variable, |site| self.has_any(Tuple::Marking, site, locals))
    }

    /// The component that the variable stands for meets the condition.
    pub(super) fn at<'a>(
        &'a self,
        variable: &ComponentVariable,
        condition: impl Fn(Site) -> Formula<'a>,
    ) -> Formula<'a> {
        self.logic.any(self.slots.of_type(variable.ty).map(|slot| {
            let site = Site { node: variable.node, slot };
            self.is_at(variable, site) & condition(site)
        }))
    }

    pub(super) fn is_at(&self, variable: &ComponentVariable, site: Site) -> Formula<'_> {
        if variable.ty != site.slot.ty {
            return self.logic.constant(false);
        }
        let rank = variable.rank.is(&self.logic, site.node, site.slot.rank);
        self.logic.equal(site.node, variable.node) & rank
    }
}
