//! The rewriting trees of a grammar, and the canonical instance of each.
//!
//! The size of a tree is the number of components of its instance. [`Grammar::trees`] and
//! [`Grammar::instances`] list a family by size.
//!
//! A proof by exhaustion, and the claim that a bug is a smallest one, rest on this: the trees of a size
//! that are listed give every instance of that size.
//!
//! Read `tree` first, and then `enumeration`, which takes turns between two searches. `sizes` finds
//! which sizes a nonterminal has, within its `bounds`, and `walk` builds the trees of one size.
//! `cycles` keeps those finitely many, and `ambiguity` drops some that repeat an instance.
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
