//! The choice of distinct components for the parts of an interaction that are taken singly.

use std::ops::ControlFlow;

/// Whether a choice exists is a bipartite matching, so no question here tries every order.
#[derive(Clone, Debug, Default)]
pub(super) struct Choice {
    /// Each such part, with the components that could take it.
    pub parts: Vec<(usize, Vec<usize>)>,
    /// The components that block the interaction unless they are chosen.
    pub required: Vec<usize>,
}

impl Choice {
    /// Whether there is a choice that leaves out the component `without`.
    ///
    /// If one matching fills the parts and another places the required components, then a third
    /// does both (Mendelsohn and Dulmage).
    pub fn exists(&self, without: Option<usize>) -> bool {
        let candidates =
            |at: usize| self.parts[at].1.iter().copied().filter(|&c| Some(c) != without);
        let parts_of = |at: usize| {
            (0..self.parts.len())
                .filter(move |&part| candidates(part).any(|c| c == self.required[at]))
        };
        has_matching(self.parts.len(), &candidates) && has_matching(self.required.len(), &parts_of)
    }

    /// Whether there is a choice with this component for the part at `at`.
    pub fn exists_with(&mut self, at: usize, component: usize) -> bool {
        let all = std::mem::replace(&mut self.parts[at].1, vec![component]);
        let exists = self.exists(None);
        self.parts[at].1 = all;
        exists
    }

    /// Visits each choice that continues `chosen`, as the component of each of `parts`.
    pub fn for_each<B>(
        &mut self,
        chosen: &mut Vec<usize>,
        visit: &mut impl FnMut(&[usize]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let at = chosen.len();
        if at == self.parts.len() {
            return visit(chosen);
        }
        let all = std::mem::take(&mut self.parts[at].1);
        for &component in &all {
            self.parts[at].1 = vec![component];
            if self.exists(None) {
                chosen.push(component);
                self.for_each(chosen, visit)?;
                chosen.pop();
            }
        }
        self.parts[at].1 = all;
        ControlFlow::Continue(())
    }
}

/// Whether each of `count` items can have a neighbour of its own, by augmenting paths.
fn has_matching<I: Iterator<Item = usize>>(count: usize, neighbours: &impl Fn(usize) -> I) -> bool {
    let mut held: Vec<usize> = Vec::new();
    (0..count).all(|item| {
        held.push(usize::MAX);
        augment(item, neighbours, &mut held, &mut Vec::new())
    })
}

/// Finds a neighbour for the item, if need be by giving its holder another. `held` has the neighbour
/// of each item.
fn augment<I: Iterator<Item = usize>>(
    item: usize,
    neighbours: &impl Fn(usize) -> I,
    held: &mut [usize],
    tried: &mut Vec<usize>,
) -> bool {
    tried.push(item);
    let found = neighbours(item).find(|free| !held.contains(free)).or_else(|| {
        neighbours(item).find(|wanted| {
            let holder = held.iter().position(|other| other == wanted);
            holder.is_some_and(|h| !tried.contains(&h) && augment(h, neighbours, held, tried))
        })
    });
    found.map(|neighbour| held[item] = neighbour).is_some()
}
