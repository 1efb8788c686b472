//! A spec as the generators make it. Everything is named by its position: `C0`, `s1`, `p2`, `I3`.

mod component;
mod expr;
mod formula;
mod items;

pub use component::{Argument, ComponentType, Fairness, Final, Move, Update, Variable};
pub use expr::{Expr, Op, Type};
pub use formula::{Atom, Call, Filter, Formula, Index, Repeat};
pub use items::{Check, Parameter, Part, Predicate, Property, Ranged, Rule, Scope, Spec, Who};
