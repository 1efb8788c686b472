//! The checked system: a spec with every name resolved and every rule known to be tight.
//!
//! A [`System`] holds the spec in two forms, which share their ids. In `symbolic`, constants are
//! names and guards are expressions. The types of this module are its *tables* for one value of
//! each constant, in which only numbered local states and the moves between them are left. The
//! checker makes the first form, and `tables` makes the second from it.

mod behaviour;
mod check;
mod component;
mod data;
mod embed;
pub(crate) mod evaluate;
mod expr;
mod formula;
mod ids;
mod interaction;
mod lint;
mod local_set;
mod property;
mod spec;
pub mod starvation;
mod state_set;
#[doc(hidden)]
pub mod symbolic;
mod text;
mod warning;

pub(crate) use behaviour::WrittenMove;
pub use behaviour::{Behaviour, FairMove, Label, LocalMove};
pub(crate) use check::CheckTables;
pub use check::{Check, Expected};
pub use component::{ComponentType, Move};
pub use data::{Constant, Domain, Enum, Field, Kind, Value};
pub use evaluate::Match;
pub use expr::{Expr, Operator, Sum};
pub use formula::{
    Call, CallIndex, ComponentAtom, Formula, HeadIndex, InteractionAtom, Predicate, Rule, Variable,
};
pub use ids::{
    ComponentTypeId, EnumId, InteractionTypeId, LabelId, LocalId, PortId, PredicateId, RuleId,
    StateId, Var,
};
pub(crate) use ids::{ids, index_by};
pub use interaction::{Case, InteractionType, Part, Role, Scope};
pub use lint::{Lint, Lints};
pub use local_set::LocalSet;
pub use property::{Condition, Filter, Pattern, Property};
pub use spec::System;
pub(crate) use spec::{Shared, Tables, Variant};
pub use state_set::StateSet;
pub use warning::Warning;

pub use crate::tables::{Chosen, Flaw, NoTables};
