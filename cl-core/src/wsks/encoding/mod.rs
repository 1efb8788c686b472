//! The paper's formulas for one grammar.
//!
//! A node of the tree is a node of a rewriting tree, and the free variables R say which
//! production it applies. A component is a node and a *slot*: its type, and its rank among the
//! components of that type in the node's body. A set of places is a tuple of sets of nodes, one
//! for each local state of each slot.
//!
//! `condition` puts the verification condition together, and is the place to start. It is sound if
//! the errors include every bad marking, and the invariants every reachable one.
//!
//! | Files | The paper's formulas |
//! |---|---|
//! | `variables`, `slots`, `number` | The free variables |
//! | `rewriting`, `path` | RewrTree and Path |
//! | `places`, `flow` | Marking, Init and Flow |
//! | `invariant`, `count` | Trap, TrapInv, Mutex and MutexInv, and the same for other families |
//! | `pattern`, `deadlock` | ErrSet and DeadLock |
//!
//! `component`, `scope` and `participants` give quantifiers over components, which the parts with
//! `any` and `all` need. `instance` reads a model back.

mod component;
mod condition;
mod count;
mod deadlock;
mod flow;
mod instance;
mod invariant;
mod number;
mod participants;
mod path;
mod pattern;
mod places;
mod rewriting;
mod scope;
mod slots;
mod variables;

pub use component::{ComponentVariable, NameError};
pub use slots::Tuple;
pub use variables::Encoding;
