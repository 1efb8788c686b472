//! A grammar's trees and instances as iterators, for callers that have no budget of their own.

use std::fmt;

use super::bounds::Bounds;
use super::enumeration::{Enumeration, Step};
use super::tree::RewritingTree;
use crate::grammar::Grammar;
use crate::instance::Instance;
use crate::tuning::effort::{LISTING_BYTES, LISTING_STEPS};

/// The next instance would take more than a gibibyte to build, or too long to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TooLarge {
    /// It has at least this many components.
    pub size: usize,
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an instance of {} or more components is too large to build", self.size)
    }
}

impl std::error::Error for TooLarge {}

impl Grammar {
    /// Whether the sentence has finitely many instances.
    pub fn is_finite(&self) -> bool {
        self.greatest_size().is_some()
    }

    /// For a finite family, the number of components of the largest instance, or `usize::MAX` if it
    /// is more than that.
    pub fn greatest_size(&self) -> Option<usize> {
        let bounds = Bounds::new(self);
        bounds.finite.then_some(bounds[Self::START].greatest)
    }

    /// The number of components of the smallest instance, or `usize::MAX` if it is more than that.
    pub fn least_size(&self) -> usize {
        Bounds::new(self)[Self::START].least
    }

    /// The least size of an instance that has `size` components or more, if there is one.
    pub fn least_size_from(&self, size: usize) -> Result<Option<usize>, TooLarge> {
        let mut trees = Enumeration::new(self);
        trees.skip_below(size);
        for _ in 0..LISTING_STEPS {
            match trees.step() {
                Step::Size(size) => return Ok(Some(size)),
                Step::End => return Ok(None),
                _ if trees.bytes() > LISTING_BYTES => break,
                _ => {}
            }
        }
        Err(TooLarge { size })
    }

    /// The rewriting trees, smallest first. An error is the last item.
    ///
    /// Every instance has a tree here. Trees that only repeat an instance may be left out, such as
    /// those that go round a cycle of rules for nothing, so each size has finitely many.
    pub fn trees(&self) -> impl Iterator<Item = Result<RewritingTree, TooLarge>> + '_ {
        list(self, 0..=usize::MAX, |trees| Some(trees.tree()))
    }

    /// The canonical instances, smallest first. An error is the last item.
    ///
    /// An ambiguous grammar may give one architecture more than once, numbered differently.
    pub fn instances(&self) -> impl Iterator<Item = Result<Instance, TooLarge>> + '_ {
        list(self, 0..=usize::MAX, Enumeration::new_instance)
    }

    /// The first of [`instances`](Self::instances).
    pub fn smallest_instance(&self) -> Result<Instance, TooLarge> {
        self.instances().next().expect("a grammar derives something")
    }

    /// The first of [`instances`](Self::instances) with exactly `size` components, if there is one.
    pub fn instance_of_size(&self, size: usize) -> Result<Option<Instance>, TooLarge> {
        self.instances_of_size(size).next().transpose()
    }

    /// Those of [`instances`](Self::instances) with exactly `size` components.
    pub fn instances_of_size(
        &self,
        size: usize,
    ) -> impl Iterator<Item = Result<Instance, TooLarge>> + '_ {
        list(self, size..=size, Enumeration::new_instance)
    }
}

fn list<'g, T>(
    grammar: &'g Grammar,
    sizes: std::ops::RangeInclusive<usize>,
    item: impl Fn(&mut Enumeration<'g>) -> Option<T>,
) -> impl Iterator<Item = Result<T, TooLarge>> {
    let mut enumeration = Enumeration::new(grammar);
    enumeration.skip_below(*sizes.start());
    let mut rest = Some(enumeration);
    std::iter::from_fn(move || {
        let mut trees = rest.take()?;
        let mut steps = 0;
        while steps < LISTING_STEPS {
            let step = trees.step();
            if step == Step::End || trees.size() > *sizes.end() {
                return None;
            }
            let unfolding = if step == Step::Tree { trees.tree_bytes() } else { 0 };
            if trees.bytes().saturating_add(unfolding) > LISTING_BYTES {
                break;
            }
            if let Some(item) = (step == Step::Tree).then(|| item(&mut trees)).flatten() {
                rest = Some(trees);
                return Some(Ok(item));
            }
            steps += 1 + unfolding / 16;
        }
        Some(Err(TooLarge { size: trees.size() }))
    })
}
