//! The checked system: a spec with every name resolved and every rule known to be tight.

mod embed;
mod formula;
mod ids;
mod parse;
mod signature;
mod state_set;
mod warning;

use std::sync::Arc;

pub use formula::{
    Call, CallIndex, ComponentAtom, Formula, HeadIndex, InteractionAtom, Predicate, Rule, Variable,
};
pub use ids::{ComponentTypeId, InteractionTypeId, PortId, PredicateId, RuleId, StateId, Var};
pub(crate) use ids::{ids, index_by};
pub use signature::{ComponentType, InteractionType, Move};
pub use state_set::StateSet;
pub use warning::Warning;

/// A well-formed, tight spec. Clones share their data.
///
/// Index it with an id to get the thing named: `system[atom.ty].name`.
/// Systems are equal when their items are, wherever those were written.
#[derive(Clone, Debug)]
pub struct System {
    parts: Arc<Parts>,
    warnings: Arc<[Warning]>,
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
    }
}

impl Eq for System {}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Parts {
    pub component_types: Vec<ComponentType>,
    pub interaction_types: Vec<InteractionType>,
    pub predicates: Vec<Predicate>,
    pub rules: Vec<Rule>,
    pub checks: Vec<Check>,
}

impl System {
    pub(crate) fn new(parts: Parts) -> Self {
        Self { parts: Arc::new(parts), warnings: Arc::default() }
    }

    pub(crate) fn with_warnings(self, warnings: Vec<Warning>) -> Self {
        Self { warnings: warnings.into(), ..self }
    }

    /// What is allowed but probably not meant, in the order of the text.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The component types, by [`ComponentTypeId`].
    pub fn component_types(&self) -> &[ComponentType] {
        &self.parts.component_types
    }

    /// The interaction types, by [`InteractionTypeId`].
    pub fn interaction_types(&self) -> &[InteractionType] {
        &self.parts.interaction_types
    }

    /// The predicates, by [`PredicateId`].
    #[doc(hidden)]
    pub fn predicates(&self) -> &[Predicate] {
        &self.parts.predicates
    }

    /// The rules, by [`RuleId`].
    #[doc(hidden)]
    pub fn rules(&self) -> &[Rule] {
        &self.parts.rules
    }

    /// The predicates that the rules of this one call, with repeats.
    pub(crate) fn callees(&self, predicate: PredicateId) -> impl Iterator<Item = PredicateId> {
        let calls = self[predicate].rules.iter().flat_map(|&rule| &self[rule].body.calls);
        calls.map(|call| call.predicate)
    }

    /// The checks, in the order written.
    pub fn checks(&self) -> &[Check] {
        &self.parts.checks
    }

    /// The check with this name.
    pub fn check(&self, name: &str) -> Option<&Check> {
        self.checks().iter().find(|check| check.name == name)
    }
}

index_by! {
    System, |system| system.parts;
    ComponentTypeId => component_types: ComponentType,
    InteractionTypeId => interaction_types: InteractionType,
    #[doc(hidden)] PredicateId => predicates: Predicate,
    #[doc(hidden)] RuleId => rules: Rule
}

/// `prove name: sentence never property;`, or the same with `refute`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// Its name.
    pub name: String,
    /// Its `///` comment, or nothing.
    pub doc: String,
    /// The verdict on which it passes.
    pub expected: Expected,
    /// The sentence whose instances it speaks of.
    #[doc(hidden)]
    pub sentence: Formula,
    /// What must never be reached.
    pub property: Property,
}

impl Check {
    /// A check that a handle puts together.
    #[doc(hidden)]
    pub fn to_prove(name: String, sentence: Formula, property: Property) -> Self {
        Self { name, doc: String::new(), expected: Expected::Proved, sentence, property }
    }
}

/// The verdict on which a check passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    /// `prove`.
    Proved,
    /// `refute`.
    Violated,
}

/// The markings that a check calls bad: deadlocks, or those that contain a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Property {
    /// Nothing is enabled, and some component is outside its final states.
    #[doc(hidden)]
    Deadlock,
    /// Distinct atoms of the formula match distinct components or interactions. Its variables may
    /// otherwise coincide, and none has two component atoms.
    #[doc(hidden)]
    Pattern(Formula),
}
