//! The lemmas so far, and what each obliges the others to cover.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cube::Cube;

/// A cube that the lemmas must cover: part of a goal, or a pre-image of a lemma.
pub(super) struct Obligation {
    pub cube: Cube,
    /// The lemma that it is a pre-image of, or `None` for a goal.
    pub lemma: Option<usize>,
    /// The lemmas that cover it, once they do.
    pub uses: Vec<usize>,
}

/// How a lemma came about, and what became of it.
pub(super) struct Origin {
    /// The lemma whose pre-image it was made to cover.
    pub parent: Option<usize>,
    /// A lemma that is no guess is its obligation itself. If it is reachable then so is its parent,
    /// unless the pre-image was too large.
    pub is_guess: bool,
    /// A later lemma that subsumes it, and so takes its place.
    pub replaced_by: Option<usize>,
}

#[derive(Default)]
pub(super) struct PartialProof {
    pub lemmas: Vec<Cube>,
    pub origins: Vec<Origin>,
    /// The lemmas that are not replaced.
    pub active: Vec<usize>,
    pub obligations: Vec<Obligation>,
    /// The open obligations, each as its number of components and its position. The least is next.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    proved: Checkpoint,
    pub bytes: usize,
}

/// How many lemmas and obligations there were when no obligation was last open. Those lemmas are
/// inductive together, so no restart forgets them.
#[derive(Clone, Copy, Default)]
struct Checkpoint {
    lemmas: usize,
    obligations: usize,
}

impl PartialProof {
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
        &self.active[self.active.partition_point(|&lemma| lemma < self.proved.lemmas)..]
    }

    /// Keeps all lemmas for good, and returns those that cover the latest goals. No obligation may be
    /// open.
    ///
    /// Without `keep_goals`, those lemmas become the goals. A goal is then only one marking, and the
    /// caller goes on to rely on the whole lemmas.
    pub fn settle(&mut self, keep_goals: bool) -> Vec<usize> {
        let goals =
            self.obligations[self.proved.obligations..].iter().filter(|each| each.lemma.is_none());
        let mut covering: Vec<usize> =
            goals.flat_map(|goal| &goal.uses).map(|&lemma| self.current(lemma)).collect();
        covering.sort_unstable();
        covering.dedup();
        if !keep_goals {
            let recent = self.obligations.split_off(self.proved.obligations);
            self.obligations.extend(recent.into_iter().filter(|each| each.lemma.is_some()));
            let goal = |&lemma: &usize| Obligation {
                cube: self.lemmas[lemma].clone(),
                lemma: None,
                uses: vec![lemma],
            };
            self.obligations.extend(covering.iter().map(goal));
        }
        self.proved = Checkpoint { lemmas: self.lemmas.len(), obligations: self.obligations.len() };
        covering
    }

    /// Forgets the other goals. No obligation may be open.
    pub fn keep_goals(&mut self, mut is_kept: impl FnMut(&Cube) -> bool) {
        self.obligations.retain(|each| each.lemma.is_some() || is_kept(&each.cube));
        self.proved.obligations = self.obligations.len();
    }

    /// Forgets all but the proved lemmas, and opens the present goals again.
    pub fn restart(&mut self) {
        let goals = self.abandon();
        self.oblige(goals, None);
    }

    /// Forgets all but the proved lemmas, and gives the goals that were open.
    pub fn abandon(&mut self) -> Vec<Cube> {
        let Checkpoint { lemmas, obligations } = self.proved;
        let recent = self.obligations.split_off(obligations);
        self.bytes = self.obligations.iter().map(|each| 96 + 2 * each.cube.bytes()).sum();
        self.queue.clear();
        self.lemmas.truncate(lemmas);
        self.origins.truncate(lemmas);
        for origin in &mut self.origins {
            origin.replaced_by.take_if(|later| *later >= lemmas);
        }
        self.active =
            (0..lemmas).filter(|&lemma| self.origins[lemma].replaced_by.is_none()).collect();
        recent.into_iter().filter(|each| each.lemma.is_none()).map(|goal| goal.cube).collect()
    }
}
