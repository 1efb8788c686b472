//! The rewriting trees of a grammar, and the canonical instance of each.

mod tree;

pub use tree::{RewritingTree, Unfolding};
