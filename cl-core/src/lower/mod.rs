//! The spec as the engines see it: transitions and goals.
//!
//! The language has many ways to take part in a step, and many kinds of property. They are lowered
//! here, once, so that no engine has to know them.
//!
//! | From | To |
//! |---|---|
//! | An interaction, or the internal steps of a type | [`Transition`]s, whose participants each have a [`Table`] |
//! | "Such a step is enabled" | [`Guard`]s |
//! | A safety property, a lemma or a claim | A union of [`Goal`]s |
//! | A participant, in one instance | Its range, from [`Ranges`] |
//! | Values that cannot affect a check | Their starts, in a [`Reduction`] |
//!
//! Every engine trusts this module. `tests/verify/lowering.rs` holds each row against
//! [`Semantics`](crate::instance::Semantics), which reads the spec as it is written.

mod counts;
mod dead_values;
mod goal;
mod guard;
mod meaning;
mod ranges;
mod reduction;
mod slots;
mod table;
mod transition;

pub use goal::{Disabled, Goal, Steps, Who, goals};
pub use guard::{Guard, Test};
pub use ranges::Ranges;
pub use reduction::Reduction;
pub use slots::{Slot, slots};
pub use table::{Table, TableKey};
pub(crate) use transition::part_text;
pub use transition::{
    Among, Origin, Participant, Transition, interactions_in, origins, transitions, transitions_of,
    transitions_of_case,
};
