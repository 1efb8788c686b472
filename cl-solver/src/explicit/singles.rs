//! The choices that a source can fire with: a transition, and a component for each of its singles.
//!
//! A *single* is a participant that is exactly one component, and a *crowd* is one written with
//! `all`.
//!
//! The choices can be exponentially many, so the backtracking can stop after any step and go on
//! later. Of choices that differ only by peers, or by the order of equal participants, it makes
//! one.

use cl_core::lower::{Among, Participant, Steps, Transition};

use super::compiled::Compiled;

/// Stands for the component of a single that has none yet.
const NOBODY: usize = usize::MAX;

/// What a search that can pause came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Next {
    Found,
    Paused,
    Done,
}

/// One level of the backtracking.
#[derive(Clone, Copy, Debug)]
enum Level {
    /// The component of a single that the atom does not name.
    Single(usize),
    /// The transition, which comes as soon as the owner is known.
    Transition,
}

#[derive(Debug, Default)]
pub(super) struct Singles {
    pub source: usize,
    /// A position in the transitions of the source.
    transition: usize,
    /// The component of each single.
    pub chosen: Vec<usize>,
    /// The levels that are chosen or being chosen, each with where its next option lies.
    levels: Vec<(Level, usize)>,
}

/// A marking, and which components block a step if they have no move in it. For real steps all do.
/// In the search for a frozen set, only its members do.
pub(super) struct View<'a, B> {
    pub net: &'a Compiled,
    pub marking: &'a [u64],
    pub blocks: B,
}

impl<B: Fn(usize) -> bool> View<'_, B> {
    #[inline]
    fn is_able(&self, component: usize, participant: &Participant, cost: &mut usize) -> bool {
        *cost += 10;
        !(self.blocks)(component)
            || participant.table.allows(self.net.local(component, self.marking))
    }
}

impl Singles {
    /// Begins with a source that has a transition. The marking must stay the same until it is done.
    pub fn start(&mut self, net: &Compiled, source: usize, marking: &[u64]) {
        (self.source, self.transition) = (source, 0);
        self.chosen.clear();
        self.levels.clear();
        if net.repeats(source, marking) {
            return;
        }
        let owner = self.named(net, self.transition(net).owner());
        self.chosen.push(owner);
        self.levels.push((if owner == NOBODY { Level::Single(0) } else { Level::Transition }, 0));
    }

    pub fn transition<'a>(&self, net: &'a Compiled) -> &'a Transition {
        &net.sources.kind(self.source).transitions[self.transition]
    }

    fn named(&self, net: &Compiled, single: &Participant) -> usize {
        if let Among::Atom(at) = single.among { net.sources.atom(self.source)[at] } else { NOBODY }
    }

    /// The components of a crowd, which leaves out the singles.
    pub fn members<'a>(
        &'a self,
        net: &'a Compiled,
        crowd: &Participant,
    ) -> impl Iterator<Item = usize> + use<'a> {
        let range = net.sources.range(self.source, crowd, self.chosen[0]).iter();
        range.copied().filter(|c| !self.chosen.contains(c))
    }

    /// The peer before this component, unless that takes part singly. If there is one, a choice of
    /// this component would repeat a choice of that one.
    pub fn free_peer(&self, net: &Compiled, component: usize, marking: &[u64]) -> Option<usize> {
        let is_taken =
            |c: &usize| self.chosen.contains(c) || net.sources.atom(self.source).contains(c);
        net.symmetry.earlier_peer(component, marking).filter(|peer| !is_taken(peer))
    }

    /// Visits each component with each kind of [`Steps`] that the choice gives it in this marking.
    /// Its peers have the same, and are not visited.
    pub fn for_each_subject(
        &self,
        net: &Compiled,
        marking: &[u64],
        mut visit: impl FnMut(usize, Steps),
    ) {
        let singles = || self.chosen.iter().copied().zip(&self.transition(net).singles);
        let due_moves = |c: usize, single| {
            net.moves(c, single, marking).iter().filter(move |&&m| !single.is_optional(m))
        };
        visit(self.chosen[0], Steps::Owned);
        if singles().all(|(c, single)| due_moves(c, single).next().is_some()) {
            visit(self.chosen[0], Steps::OwnedAndDue);
            for (c, single) in singles() {
                let fair = due_moves(c, single).flat_map(|&m| single.fair_moves(m));
                fair.for_each(|fair| visit(c, Steps::DueTaking(fair)));
            }
        }
    }

    /// Goes on to the next choice, unless `cost` reaches `most` first.
    pub fn next(
        &mut self,
        view: &View<'_, impl Fn(usize) -> bool>,
        cost: &mut usize,
        most: usize,
    ) -> Next {
        while let Some(&(level, cursor)) = self.levels.last() {
            if *cost >= most {
                return Next::Paused;
            }
            *cost += 8 + self.chosen.len();
            self.levels.pop();
            let found = match level {
                Level::Single(at) => self.next_component(view, at, cursor, cost),
                Level::Transition => self.next_transition(view, cursor, cost),
            };
            let Some(found) = found else { continue };
            self.levels.push((level, found + 1));
            match self.level_after(view.net, level, found) {
                Some(next) => self.levels.push(next),
                None if self.crowds_allow(view, cost) => return Next::Found,
                None => {}
            }
        }
        Next::Done
    }

    /// The next level with its first option, once a level has taken the option `found`.
    fn level_after(&self, net: &Compiled, level: Level, found: usize) -> Option<(Level, usize)> {
        let last = match level {
            Level::Single(0) => return Some((Level::Transition, 0)),
            Level::Single(at) => at,
            Level::Transition => 0,
        };
        let next = (last + 1..self.chosen.len()).find(|&at| self.chosen[at] == NOBODY)?;
        // Of two equal participants, the second takes a later component. The owner equals nobody.
        let singles = &self.transition(net).singles;
        let key = |each: &Participant| (each.ty, each.among, each.table.key(), each.has_fairness);
        let is_equal = last > 0 && key(&singles[last]) == key(&singles[next]);
        Some((Level::Single(next), if is_equal { found + 1 } else { 0 }))
    }

    fn next_component(
        &mut self,
        view: &View<'_, impl Fn(usize) -> bool>,
        at: usize,
        cursor: usize,
        cost: &mut usize,
    ) -> Option<usize> {
        let (net, single) = (view.net, &self.transition(view.net).singles[at]);
        self.chosen.truncate(if at == 0 { 1 } else { usize::MAX });
        self.chosen[at] = NOBODY;
        let range = net.sources.range(self.source, single, self.chosen[0]);
        let found = (cursor..range.len()).find(|&option| {
            let c = range[option];
            *cost += 3;
            self.free_peer(net, c, view.marking).is_none()
                && !self.chosen.contains(&c)
                && !net.sources.atom(self.source).contains(&c)
                && (at == 0 || view.is_able(c, single, cost))
        })?;
        self.chosen[at] = range[found];
        Some(found)
    }

    fn next_transition(
        &mut self,
        view: &View<'_, impl Fn(usize) -> bool>,
        cursor: usize,
        cost: &mut usize,
    ) -> Option<usize> {
        let (net, kind, owner) = (view.net, view.net.sources.kind(self.source), self.chosen[0]);
        let narrowed = kind.index.as_ref().and_then(|index| {
            let single = &kind.transitions[0].singles[index.single];
            let range = net.sources.range(self.source, single, owner);
            let c = if index.single == 0 { owner } else { *range.first()? };
            (view.blocks)(c).then(|| (index, net.local(c, view.marking)))
        });
        let mut at = cursor;
        loop {
            if let Some((index, local)) = narrowed {
                at = index.next(local, at)?;
            }
            let singles = &kind.transitions.get(at)?.singles;
            *cost += 2 + singles.len();
            self.chosen.truncate(1);
            for single in &singles[1..] {
                self.chosen.push(self.named(net, single));
            }
            let mut known = self.chosen.iter().zip(singles).filter(|&(&c, _)| c != NOBODY);
            if known.all(|(&c, single)| view.is_able(c, single, cost)) {
                self.transition = at;
                return Some(at);
            }
            at += 1;
        }
    }

    fn crowds_allow(&self, view: &View<'_, impl Fn(usize) -> bool>, cost: &mut usize) -> bool {
        self.transition(view.net).crowds.iter().all(|crowd| {
            crowd.table.is_total()
                || self.members(view.net, crowd).all(|c| view.is_able(c, crowd, cost))
        })
    }
}
