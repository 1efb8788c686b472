//! The lemmas so far, and what each obliges the others to cover.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cube::Cube;

/// A cube that the lemmas must cover: part of a goal, or a pre-image of a lemma.
pub(super) struct Obligation {
    pub cube: Cube,
    pub lemma: Option<usize>,
    /// The lemmas that cover it, once they do.
    pub uses: Vec<usize>,
}

pub(super) struct Origin {
    /// The lemma whose pre-image it was made to cover.
    pub parent: Option<usize>,
    /// If not, it is reachable only if the parent is, but for what pre-images approximate.
    pub is_guess: bool,
    /// A later lemma that subsumes it, and so takes its place.
    pub replaced_by: Option<usize>,
}

#[derive(Default)]
pub(super) struct Ledger {
    pub lemmas: Vec<Cube>,
    pub origins: Vec<Origin>,
    /// The lemmas that are not replaced.
    pub active: Vec<usize>,
    pub obligations: Vec<Obligation>,
    /// The open obligations, those with the fewest components first.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    /// So many lemmas and obligations were there when none was last open. Those lemmas are proved.
    proved: (usize, usize),
    pub bytes: usize,
}

impl Ledger {
    pub fn oblige(&mut self, cubes: impl IntoIterator<Item = Cube>, lemma: Option<usize>) {
        for cube in cubes {
            self.bytes += 96 + 2 * cube.bytes();
            self.queue.push(Reverse((cube.len(), self.obligations.len())));
            self.obligations.push(Obligation { cube, lemma, uses: Vec::new() });
        }
    }

    /// The next open obligation. Those of a replaced lemma lapse.
    pub fn next(&mut self) -> Option<usize> {
        while let Some(&Reverse((_, next))) = self.queue.peek() {
            if self.obligations[next]
                .lemma
                .is_none_or(|lemma| self.origins[lemma].replaced_by.is_none())
            {
                return Some(next);
            }
            self.queue.pop();
        }
        None
    }

    /// Closes the [`next`](Self::next) obligation.
    pub fn discharge(&mut self, uses: Vec<usize>) {
        if let Some(Reverse((_, next))) = self.queue.pop() {
            self.obligations[next].uses = uses;
        }
    }

    pub fn add(&mut self, lemma: Cube, origin: Origin, subsumed: &[usize], preimages: Vec<Cube>) {
        let new = self.lemmas.len();
        subsumed.iter().for_each(|&old| self.origins[old].replaced_by = Some(new));
        self.active.retain(|old| !subsumed.contains(old));
        self.active.push(new);
        self.lemmas.push(lemma);
        self.origins.push(origin);
        self.oblige(preimages, Some(new));
    }

    /// The lemma, or the one that has taken its place.
    pub fn current(&self, mut lemma: usize) -> usize {
        while let Some(later) = self.origins[lemma].replaced_by {
            lemma = later;
        }
        lemma
    }

    /// The nearest guess on the way from a goal to this lemma.
    pub fn last_guess(&self, lemma: Option<usize>) -> Option<usize> {
        std::iter::successors(lemma, |&lemma| self.origins[lemma].parent)
            .find(|&lemma| self.origins[lemma].is_guess)
    }

    /// The active lemmas that are not proved yet.
    pub fn unproved(&self) -> &[usize] {
        &self.active[self.active.partition_point(|&lemma| lemma < self.proved.0)..]
    }

    /// With no obligation open, keeps all lemmas for good. The goals since the last time give way
    /// to the lemmas that cover them, which it returns.
    pub fn settle(&mut self, keep_goals: bool) -> Vec<usize> {
        let goals = self.obligations[self.proved.1..].iter().filter(|each| each.lemma.is_none());
        let mut covering: Vec<usize> =
            goals.flat_map(|goal| &goal.uses).map(|&lemma| self.current(lemma)).collect();
        covering.sort_unstable();
        covering.dedup();
        if !keep_goals {
            let recent = self.obligations.split_off(self.proved.1);
            self.obligations.extend(recent.into_iter().filter(|each| each.lemma.is_some()));
            let goal = |&lemma: &usize| Obligation {
                cube: self.lemmas[lemma].clone(),
                lemma: None,
                uses: vec![lemma],
            };
            self.obligations.extend(covering.iter().map(goal));
        }
        self.proved = (self.lemmas.len(), self.obligations.len());
        covering
    }

    /// Forgets the other goals. No obligation may be open.
    pub fn keep_goals(&mut self, mut is_kept: impl FnMut(&Cube) -> bool) {
        self.obligations.retain(|each| each.lemma.is_some() || is_kept(&each.cube));
        self.proved.1 = self.obligations.len();
    }

    /// Forgets all but the proved lemmas, and opens the present goals again.
    pub fn restart(&mut self) {
        let goals = self.abandon();
        self.oblige(goals, None);
    }

    /// Forgets all but the proved lemmas, and gives the goals that were open.
    pub fn abandon(&mut self) -> Vec<Cube> {
        let (lemmas, obligations) = self.proved;
        let recent = self.obligations.split_off(obligations);
        self.bytes = self.obligations.iter().map(|each| 96 + 2 * each.cube.bytes()).sum();
        self.queue.clear();
        self.lemmas.truncate(lemmas);
        self.origins.truncate(lemmas);
        self.origins
            .iter_mut()
            .for_each(|origin| _ = origin.replaced_by.take_if(|later| *later >= lemmas));
        self.active =
            (0..lemmas).filter(|&lemma| self.origins[lemma].replaced_by.is_none()).collect();
        recent.into_iter().filter(|each| each.lemma.is_none()).map(|goal| goal.cube).collect()
    }
}
