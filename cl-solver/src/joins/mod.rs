//! The grammar as a graph of binary joins, over which the provers run their tree automata.
//!
//! A rule's body has any number of operands: components, calls, and the components that it borrows.
//! A [`Plan`] cuts each body into a chain of [`Step`]s, each of which joins two subtrees, as in a
//! tree decomposition. The *interface* of a subtree is the components that it shares with the rest
//! of the instance. It either *places* such a component, or *borrows* one that is placed elsewhere.
//!
//! An automaton then needs to say only what it makes of a [`Leaf`], and of two states at a step.
//!
//! Read [`step`] and [`graph`] first. [`plan`] makes both from a grammar.

mod graph;
mod plan;
mod sizes;
mod step;

pub(crate) use graph::{Edge, Leaf, ROOT};
pub(crate) use plan::Plan;
pub(crate) use step::{Slot, Step};
