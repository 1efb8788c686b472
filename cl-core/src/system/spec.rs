//! A whole checked spec: its typed expressions, and its tables for one choice of constants.

use std::sync::{Arc, OnceLock};

use super::check::Check;
use super::component::ComponentType;
use super::data::{Constant, Enum, Kind, Value};
use super::formula::{Predicate, Rule};
use super::ids::{ComponentTypeId, InteractionTypeId, PredicateId, RuleId, index_by};
use super::interaction::InteractionType;
use super::symbolic::{self, Site};
use super::warning::Warning;
use crate::diagnostic::{File, Location};

/// A well-formed, tight spec. Clones share their data.
///
/// Index it with an id to get the thing named: `system[atom.ty].name`.
/// Systems are equal when their items are, wherever those were written.
#[derive(Clone, Debug)]
pub struct System {
    tables: Arc<Tables>,
    pub(super) shared: Arc<Shared>,
    pub(super) warnings: Arc<[Warning]>,
}

/// What all the systems of one spec share, whichever constants their tables are for.
#[derive(Debug, Default)]
pub(crate) struct Shared {
    pub spec: symbolic::Spec,
    /// The declared constants first, and then each other choice that some check's tables are for.
    pub variants: Vec<Variant>,
    pub checks: Vec<Check>,
    /// The location of each site.
    pub locations: Vec<Location>,
    /// The files that the text includes.
    pub files: Arc<[File]>,
}

/// A value for every constant. Its tables are known to have no flaw, and are made on first use.
#[derive(Debug)]
pub(crate) struct Variant {
    pub values: Vec<i64>,
    pub tables: OnceLock<Arc<Tables>>,
}

impl Shared {
    fn tables(&self, variant: usize) -> &Arc<Tables> {
        let Variant { values, tables } = &self.variants[variant];
        tables.get_or_init(|| crate::tables::flawless_tables(&self.spec, values).into())
    }
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.tables == other.tables && self.checks() == other.checks() && self.is_same_spec(other)
    }
}

impl Eq for System {}

/// The items other than checks, for one choice of values for the constants. Every choice has the
/// same names, and so the same ids.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tables {
    pub enums: Vec<Enum>,
    pub constants: Vec<Constant>,
    pub component_types: Vec<ComponentType>,
    pub interaction_types: Vec<InteractionType>,
    pub predicates: Vec<Predicate>,
    pub rules: Vec<Rule>,
    pub uses_order: bool,
}

impl System {
    /// The system with the declared constants.
    pub(crate) fn declared(shared: Shared) -> Self {
        let tables = Arc::clone(shared.tables(0));
        Self { tables, shared: shared.into(), warnings: Arc::default() }
    }

    /// A system of tables alone, such as an outline or one with a hidden flag. Its symbolic spec is
    /// empty, and it has no checks.
    pub(crate) fn of_tables(tables: impl Into<Arc<Tables>>) -> Self {
        Self { tables: tables.into(), shared: Arc::default(), warnings: Arc::default() }
    }

    /// The same spec with other tables.
    pub(crate) fn with_tables(&self, tables: impl Into<Arc<Tables>>) -> Self {
        Self { tables: tables.into(), ..self.clone() }
    }

    pub(crate) fn with_warnings(self, warnings: Vec<Warning>) -> Self {
        Self { warnings: warnings.into(), ..self }
    }

    /// The same system, with these warnings after its own, but for those that their check allows.
    #[doc(hidden)]
    pub fn and_warnings(&self, more: impl IntoIterator<Item = Warning>) -> Self {
        let is_allowed = |warning: &Warning| {
            let check = warning.check().and_then(|name| self.symbolic().check(name));
            check.is_some_and(|check| check.attributes.allowed.contains(warning.lint))
        };
        let more = more.into_iter().filter(|warning| !is_allowed(warning)).map(|warning| {
            let file = File::of(self.files(), warning.location).map(|file| file.name.clone());
            Warning { file, ..warning }
        });
        let mut more = more.peekable();
        if more.peek().is_none() {
            return self.clone();
        }
        self.clone().with_warnings(self.warnings.iter().cloned().chain(more).collect())
    }

    /// Where the check with this name is written.
    #[doc(hidden)]
    pub fn location_of(&self, check: &str) -> Option<Location> {
        Some(self.locate(self.symbolic().check(check)?.site))
    }

    /// Where a token of the symbolic spec is.
    #[doc(hidden)]
    pub fn locate(&self, site: Site) -> Location {
        self.shared.locations.get(site.0 as usize).copied().unwrap_or(Location::of_character(1, 1))
    }

    /// The files that its text includes. Those of a system that `cl!` embedded have only their
    /// names.
    #[doc(hidden)]
    pub fn files(&self) -> &[File] {
        &self.shared.files
    }

    /// The spec with its typed expressions, from which the tables were made.
    #[doc(hidden)]
    pub fn symbolic(&self) -> &symbolic::Spec {
        &self.shared.spec
    }

    /// One of its checks as it was written. A check that a handle put together is not.
    #[doc(hidden)]
    pub fn symbolic_check(&self, check: &Check) -> Option<&symbolic::Check> {
        self.symbolic().checks.get(check.written?)
    }

    pub(crate) fn tables(&self) -> &Tables {
        &self.tables
    }

    /// The system with the constants of one of its checks. The check's sentence and property speak
    /// of the local states of that one. For a check that has no tables, it has the declared ones.
    #[doc(hidden)]
    pub fn for_check(&self, check: &Check) -> Self {
        if self.shared.variants.is_empty() {
            return self.clone();
        }
        self.with_tables(Arc::clone(self.shared.tables(check.variant.unwrap_or(0))))
    }

    /// Whether the two differ at most in the values of their constants.
    #[doc(hidden)]
    pub fn is_same_spec(&self, other: &Self) -> bool {
        let (ours, theirs) = (&*self.shared, &*other.shared);
        let count = ours.variants.len();
        // Unless a check has ranges, the tables say all that the expressions do.
        let same_tables = || {
            count == theirs.variants.len()
                && (0..count).all(|variant| ours.tables(variant) == theirs.tables(variant))
                && !ours.checks.iter().chain(&theirs.checks).any(Check::is_ranged)
        };
        std::ptr::eq(ours, theirs) || ours.spec == theirs.spec || same_tables()
    }

    /// Whether an interaction or a check speaks of the order of components. If so, every instance
    /// lists its components in that order.
    #[doc(hidden)]
    pub fn uses_order(&self) -> bool {
        self.tables.uses_order
    }

    /// What is allowed but probably not meant, in the order of the text.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The enums, by [`EnumId`](super::EnumId).
    #[doc(hidden)]
    pub fn enums(&self) -> &[Enum] {
        &self.tables.enums
    }

    /// The constants, in the order written.
    #[doc(hidden)]
    pub fn constants(&self) -> &[Constant] {
        &self.tables.constants
    }

    /// What a stored number of this type stands for.
    #[doc(hidden)]
    pub fn value(&self, kind: Kind, value: impl Into<i64>) -> Value<'_> {
        kind.read(self.enums(), value.into())
    }

    /// The component types, by [`ComponentTypeId`].
    pub fn component_types(&self) -> &[ComponentType] {
        &self.tables.component_types
    }

    /// The interaction types, by [`InteractionTypeId`].
    pub fn interaction_types(&self) -> &[InteractionType] {
        &self.tables.interaction_types
    }

    /// The predicates, by [`PredicateId`].
    #[doc(hidden)]
    pub fn predicates(&self) -> &[Predicate] {
        &self.tables.predicates
    }

    /// The rules, by [`RuleId`].
    #[doc(hidden)]
    pub fn rules(&self) -> &[Rule] {
        &self.tables.rules
    }

    /// The checks, in the order written.
    pub fn checks(&self) -> &[Check] {
        &self.shared.checks
    }

    /// The check with this name.
    pub fn check(&self, name: &str) -> Option<&Check> {
        self.checks().iter().find(|check| check.name == name)
    }
}

index_by! {
    System, |system| system.tables;
    ComponentTypeId => component_types: ComponentType,
    InteractionTypeId => interaction_types: InteractionType,
    #[doc(hidden)]
    PredicateId => predicates: Predicate,
    #[doc(hidden)]
    RuleId => rules: Rule
}
