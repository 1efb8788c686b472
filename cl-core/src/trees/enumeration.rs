//! The trees of a grammar by size, in steps small enough for a caller to keep a budget.

use super::ambiguity::Seen;
use super::sizes::Sizes;
use super::tree::RewritingTree;
use super::walk::{Walk, Walked};
use crate::grammar::Grammar;
use crate::instance::{Component, Instance};

/// What a step of an [`Enumeration`] came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing yet.
    Working,
    /// Every smaller size is done, and trees of this size come next. There is at least one.
    /// `usize::MAX` stands for any size from there up, and is never got past.
    Size(usize),
    /// A tree is ready, until the next step.
    Tree,
    /// There are no more trees.
    End,
}

/// Goes through enough trees to meet every instance, by size, and finitely many of each size.
#[derive(Debug)]
pub struct Enumeration<'g> {
    sizes: Sizes<'g>,
    walk: Walk,
    seen: Seen,
    /// Every smaller size is done or skipped.
    size: usize,
    walking: bool,
}

impl<'g> Enumeration<'g> {
    /// Takes time about linear in the grammar.
    pub fn new(grammar: &'g Grammar) -> Self {
        let sizes = Sizes::new(grammar);
        Self { sizes, walk: Walk::default(), seen: Seen::default(), size: 0, walking: false }
    }

    /// Does a small piece of work.
    pub fn step(&mut self) -> Step {
        if self.sizes.work() {
            return Step::Working;
        }
        if !self.walking || self.size == usize::MAX {
            return match self.sizes.at_least(Grammar::START, self.size) {
                Ok(Some(size)) => {
                    (self.size, self.walking) = (size, true);
                    self.walk.restart(size);
                    Step::Size(size)
                }
                Ok(None) => Step::End,
                Err(_) => Step::Working,
            };
        }
        match self.walk.step(&mut self.sizes) {
            Ok(Walked::Tree) => return Step::Tree,
            Ok(Walked::Done) => self.skip_below(self.size + 1),
            Ok(Walked::On) | Err(_) => {}
        }
        Step::Working
    }

    /// Leaves out the trees that are smaller than `size`.
    pub fn skip_below(&mut self, size: usize) {
        if size > self.size {
            (self.size, self.walking, self.seen) = (size, false, Seen::default());
            self.sizes.tidy();
        }
    }

    /// The size that it has reached: every smaller one is done or skipped.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The least size of the grammar.
    pub fn least_size(&self) -> usize {
        self.sizes.bounds[Grammar::START].least
    }

    /// The memory of its tables, and the least that an instance of the size reached would add.
    pub fn bytes(&self) -> usize {
        let components = if self.walking { self.size } else { 0 };
        (components.saturating_mul(2 * size_of::<Component>()))
            .saturating_add(self.sizes.bytes() + self.walk.bytes() + self.seen.bytes)
    }

    /// The memory beyond [`bytes`](Self::bytes) that it takes to unfold the tree that is ready.
    pub fn tree_bytes(&self) -> usize {
        let (nodes, names) = self.walk.measure(&self.sizes);
        nodes.saturating_mul(48).saturating_add(names.saturating_mul(16))
    }

    /// The tree that is ready.
    pub fn tree(&self) -> RewritingTree {
        self.walk.tree(&self.sizes)
    }

    /// The instance of the tree that is ready, unless this has surely returned it before.
    pub fn new_instance(&mut self) -> Option<Instance> {
        let instance = self.tree().instance(self.sizes.grammar);
        (!self.seen.repeats(&instance)).then_some(instance)
    }
}
