//! Which sizes the trees of a nonterminal have, worked out only where it is asked.
//!
//! The one question is "the least size from `n` up", which steps over a gap of any width. An answer
//! that is not at hand becomes a [`Question`] on a stack, and the asker tries again when
//! [`Sizes::work`] has emptied that.

use rustc_hash::FxHashMap;

use super::bounds::{Bounds, own_size};
use super::cycles::Cycles;
use crate::grammar::{Grammar, NonterminalId, ProductionId};
use crate::tuning::caches::ANSWERS_KEPT;

/// The answer is not known yet.
pub(super) struct Later;

#[derive(Debug)]
pub(super) struct Sizes<'g> {
    pub grammar: &'g Grammar,
    pub bounds: Bounds,
    pub cycles: Cycles,
    answers: FxHashMap<(usize, usize), Option<usize>>,
    open: Vec<Question>,
}

/// The least size from `from` up in a class of [`Cycles`], and how far the search for it is.
///
/// It depends only on questions with a smaller `from`, or with the same in an earlier class.
#[derive(Clone, Copy, Debug)]
struct Question {
    class: usize,
    from: usize,
    /// What to try next: a member of the class, one of its productions, and the least size of that
    /// production's first call.
    member: usize,
    production: usize,
    left: usize,
    /// The least size so far.
    best: Option<usize>,
}

/// A way to share out components among two calls: each gets a size that it has.
pub(super) struct Split {
    /// The size of the first call.
    pub left: usize,
    /// The size of the whole tree.
    pub total: usize,
    /// Whether a larger `left` can only make the total larger.
    pub last: bool,
}

impl<'g> Sizes<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let bounds = Bounds::new(grammar);
        let cycles = Cycles::new(grammar, &bounds);
        Self { grammar, bounds, cycles, answers: FxHashMap::default(), open: Vec::new() }
    }

    /// The least size of the nonterminal that is `from` or more.
    pub fn at_least(&mut self, of: NonterminalId, from: usize) -> Result<Option<usize>, Later> {
        let bound = &self.bounds[of];
        if from <= bound.least {
            return Ok(Some(bound.least));
        } else if from > bound.greatest {
            return Ok(None);
        }
        let excess = (from - bound.least).checked_next_multiple_of(bound.period);
        let from = excess.map_or(usize::MAX, |excess| bound.least.saturating_add(excess));
        if from >= bound.greatest {
            return Ok(Some(bound.greatest));
        }
        let class = self.cycles.classes.of(of);
        self.answers.get(&(class, from)).copied().ok_or_else(|| {
            self.open.push(Question { class, from, member: 0, production: 0, left: 0, best: None });
            Later
        })
    }

    /// The next way for the production to make a tree of size `from` or more.
    ///
    /// The first call gets its least size from `left` up with which such a tree exists. The second
    /// then gets as little as suffices. Steps on a cycle of [`Cycles`] are left out.
    pub fn split(
        &mut self,
        id: ProductionId,
        from: usize,
        left: usize,
    ) -> Result<Option<Split>, Later> {
        let production = &self.grammar[id];
        let own = own_size(self.grammar, production);
        let wanted = from.saturating_sub(own);
        let cyclic = [0, 1].map(|call| self.cycles.is_cyclic(id, call));
        let whole = |left: usize| Split { left, total: own.saturating_add(left), last: true };
        let (first, second) = match production.callees[..] {
            [] => return Ok((wanted == 0).then(|| whole(0))),
            [_] if cyclic[0] => return Ok(None),
            [only] => return Ok(self.at_least(only, wanted)?.map(whole)),
            // Both calls must get a component, so either alone is a smaller tree that would do.
            [both, _] if cyclic == [true; 2] && from <= self.bounds[both].period => {
                return Ok(None);
            }
            [first, second, ..] => (first, second),
        };
        let (left_least, right_least) =
            (self.floor(first, cyclic[1]), self.floor(second, cyclic[0]));
        let right_greatest = self.bounds[second].greatest;
        if right_greatest < right_least {
            return Ok(None);
        }
        let left = left.max(left_least).max(wanted.saturating_sub(right_greatest));
        let Some(left) = self.at_least(first, left)? else { return Ok(None) };
        let right = self.at_least(second, wanted.saturating_sub(left).max(right_least))?;
        Ok(right.map(|right| Split {
            left,
            total: own.saturating_add(left).saturating_add(right),
            last: left.saturating_add(right_least) >= wanted,
        }))
    }

    /// A lower bound on the nonterminal's sizes, or with `positive` on those that are not 0.
    fn floor(&self, of: NonterminalId, positive: bool) -> usize {
        let bound = &self.bounds[of];
        if positive && bound.least == 0 { bound.period.max(1) } else { bound.least }
    }

    /// Takes one step on the open questions, and says whether there was any.
    pub fn work(&mut self) -> bool {
        let Some(&(mut question)) = self.open.last() else { return false };
        let member = self.cycles.classes.members(question.class).get(question.member);
        let Some(&member) = member.filter(|_| question.best != Some(question.from)) else {
            self.answers.insert((question.class, question.from), question.best);
            self.open.pop();
            return true;
        };
        if let Some(&production) = self.grammar[member].productions.get(question.production) {
            let Ok(split) = self.split(production, question.from, question.left) else {
                return true;
            };
            let total = split.as_ref().map(|split| split.total);
            question.best = question.best.into_iter().chain(total).min();
            (question.production, question.left) = match split {
                Some(Split { left, last: false, .. }) => (question.production, left + 1),
                _ => (question.production + 1, 0),
            };
        } else {
            (question.member, question.production) = (question.member + 1, 0);
        }
        *self.open.last_mut().expect("it is still open") = question;
        true
    }

    /// Drops the open questions, and the answers too if they have piled up.
    pub fn tidy(&mut self) {
        self.open.clear();
        if self.answers.len() > ANSWERS_KEPT {
            self.answers = FxHashMap::default();
        }
    }

    /// Its memory, with room for each table to grow once.
    pub fn bytes(&self) -> usize {
        self.grammar.productions().len() * 96
            + self.answers.capacity() * 3 * 40
            + self.open.capacity() * 2 * size_of::<Question>()
            + self.cycles.bytes
    }
}
