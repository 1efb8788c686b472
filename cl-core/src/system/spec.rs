//! A whole checked spec.

use std::sync::Arc;

use super::check::Check;
use super::data::{Constant, Enum, Kind, Value};
use super::formula::{Predicate, Rule};
use super::ids::{ComponentTypeId, InteractionTypeId, PredicateId, RuleId, index_by};
use super::interaction::InteractionType;
use super::signature::ComponentType;
use super::warning::Warning;
use crate::diagnostic::Location;

/// A well-formed, tight spec. Clones share their data.
///
/// Index it with an id to get the thing named: `system[atom.ty].name`.
/// Systems are equal when their items are, wherever those were written.
#[derive(Clone, Debug)]
pub struct System {
    /// One of `variants`.
    parts: Arc<Parts>,
    /// The items for the declared constants, and then for each `with` that changes some.
    pub(super) variants: Arc<[Arc<Parts>]>,
    pub(super) checks: Arc<[Check]>,
    pub(super) warnings: Arc<[Warning]>,
    /// Where the name of each check is written.
    pub(super) locations: Arc<[Location]>,
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts && self.checks == other.checks && self.is_same_spec(other)
    }
}

impl Eq for System {}

/// The items other than checks, for one choice of values for the constants. Every choice has the
/// same names, and so the same ids.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parts {
    pub enums: Vec<Enum>,
    pub constants: Vec<Constant>,
    pub component_types: Vec<ComponentType>,
    pub interaction_types: Vec<InteractionType>,
    pub predicates: Vec<Predicate>,
    pub rules: Vec<Rule>,
    pub uses_order: bool,
}

impl System {
    pub(crate) fn new(variants: Vec<Parts>, checks: Vec<Check>, locations: Vec<Location>) -> Self {
        let variants: Arc<[Arc<Parts>]> = variants.into_iter().map(Arc::new).collect();
        let parts = Arc::clone(&variants[0]);
        Self {
            parts,
            variants,
            checks: checks.into(),
            warnings: Arc::default(),
            locations: locations.into(),
        }
    }

    pub(crate) fn with_warnings(self, warnings: Vec<Warning>) -> Self {
        Self { warnings: warnings.into(), ..self }
    }

    /// The same system, with these warnings after its own.
    #[doc(hidden)]
    pub fn and_warnings(&self, more: impl IntoIterator<Item = Warning>) -> Self {
        let mut more = more.into_iter().peekable();
        match more.peek() {
            Some(_) => {
                self.clone().with_warnings(self.warnings.iter().cloned().chain(more).collect())
            }
            None => self.clone(),
        }
    }

    /// Where the check with this name is written.
    #[doc(hidden)]
    pub fn location_of(&self, check: &str) -> Option<Location> {
        Some(self.locations[self.checks.iter().position(|each| each.name == check)?])
    }

    pub(crate) fn parts(&self) -> &Parts {
        &self.parts
    }

    /// The system with the constants of one of its checks. The check's sentence and property speak
    /// of the local states of that one.
    #[doc(hidden)]
    pub fn for_check(&self, check: &Check) -> Self {
        Self { parts: Arc::clone(&self.variants[check.variant]), ..self.clone() }
    }

    /// Whether the two differ at most in the values of their constants.
    #[doc(hidden)]
    pub fn is_same_spec(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.variants, &other.variants) || self.variants == other.variants
    }

    /// Whether an interaction or a check speaks of the order of components. If so, every instance
    /// lists its components in that order.
    #[doc(hidden)]
    pub fn uses_order(&self) -> bool {
        self.parts.uses_order
    }

    /// What is allowed but probably not meant, in the order of the text.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The enums, by [`EnumId`](super::EnumId).
    #[doc(hidden)]
    pub fn enums(&self) -> &[Enum] {
        &self.parts.enums
    }

    /// The constants, in the order written.
    #[doc(hidden)]
    pub fn constants(&self) -> &[Constant] {
        &self.parts.constants
    }

    /// What a stored number of this type stands for.
    #[doc(hidden)]
    pub fn value(&self, kind: Kind, value: impl Into<i64>) -> Value<'_> {
        kind.read(self.enums(), value.into())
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
        &self.checks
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
    #[doc(hidden)]
    PredicateId => predicates: Predicate,
    #[doc(hidden)]
    RuleId => rules: Rule
}
