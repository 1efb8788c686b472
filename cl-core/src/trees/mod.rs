//! The rewriting trees of a grammar, and the canonical instance of each.
//!
//! The size of a tree is the number of components of its instance. [`Grammar::trees`] and
//! [`Grammar::instances`] list a family by size.
//!
//! [`Grammar::trees`]: crate::grammar::Grammar::trees
//! [`Grammar::instances`]: crate::grammar::Grammar::instances

mod ambiguity;
mod bounds;
mod components;
mod cycles;
mod enumeration;
mod listing;
mod sizes;
#[cfg(test)]
mod tests;
mod tree;
mod walk;

#[doc(hidden)]
pub use enumeration::{Enumeration, Step};
pub use listing::TooLarge;
pub use tree::{RewritingTree, Unfolding};
