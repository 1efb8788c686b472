//! The explicit searches of one run: of the whole family by size, and of what provers point to.

use cl_core::grammar::Grammar;
use cl_core::instance::{Instance, LocalMarking};

use crate::budget::{Budget, Exhausted};
use crate::candidate::Candidate;
use crate::explicit::{Search, Searched, Sweep, Swept, shorten};
use crate::options::Task;
use crate::report::{Counterexample, Proof, Suspect};
use crate::tuning::explicit::{BRIEF_SEARCH_WORK, SHORTENING_WORK, TURN_WORK};

pub(super) struct Searches<'a> {
    grammar: &'a Grammar,
    task: &'a Task,
    budget: &'a Budget,
    finite: bool,
    /// `None` once it has run out of memory.
    sweep: Option<Sweep<'a>>,
    targeted: Option<Targeted<'a>>,
    /// The latest candidate that had a short search.
    latest: Option<Candidate>,
    suspect: Option<Suspected>,
    /// A counterexample that may yet turn out not to be the smallest.
    pub found: Option<Counterexample>,
    /// No instance with fewer components than this is wrong.
    pub right_below: usize,
    work: u64,
    pub markings: u64,
}

/// The search of the latest instance that a prover pointed to.
struct Targeted<'a> {
    search: Search<'a>,
    /// Whether it starts where the suspect does, so that its end tells if that is reachable.
    is_of_suspect: bool,
}

/// The latest candidate that no set excludes.
struct Suspected {
    candidate: Candidate,
    is_known_unreachable: bool,
}

fn is_same_search(a: &Candidate, b: &Candidate) -> bool {
    a.start == b.start && a.instance == b.instance
}

impl<'a> Searches<'a> {
    pub fn new(grammar: &'a Grammar, task: &'a Task, budget: &'a Budget) -> Self {
        Self {
            grammar,
            task,
            budget,
            finite: grammar.is_finite(),
            sweep: Some(Sweep::new(grammar, &task.property, task.symmetry, budget)),
            targeted: None,
            latest: None,
            suspect: None,
            found: None,
            right_below: 0,
            work: 0,
            markings: 0,
        }
    }

    pub fn has_work(&self) -> bool {
        self.sweep.is_some() || self.targeted.is_some()
    }

    /// Takes a turn, which is a long one if nobody else is waiting. A proof is by exhaustion.
    pub fn step(&mut self, alone: bool) -> Result<Option<Proof>, Exhausted> {
        self.work += TURN_WORK;
        let is_sweeps_turn = self.sweep.is_some() && (self.work / TURN_WORK).is_multiple_of(2);
        let Some(mut targeted) = self.targeted.take_if(|_| !is_sweeps_turn) else {
            return self.sweep(alone && self.targeted.is_none() && self.found.is_none());
        };
        match (self.advance(&mut targeted.search, TURN_WORK)?, &mut self.suspect) {
            (None, _) => self.targeted = Some(targeted),
            (Some(is_safe), Some(suspect)) if targeted.is_of_suspect => {
                suspect.is_known_unreachable = is_safe
            }
            (Some(_), _) => {}
        }
        Ok(None)
    }

    fn sweep(&mut self, alone: bool) -> Result<Option<Proof>, Exhausted> {
        let Some(sweep) = &mut self.sweep else { return Ok(None) };
        // A proof by exhaustion must not rest on a prover's word, so a finite family skips nothing.
        if !self.finite {
            sweep.skip_below(self.right_below);
        }
        // Long turns let the search use every core.
        let before = sweep.markings();
        let swept = sweep.advance(if alone { u64::MAX / 2 } else { TURN_WORK });
        self.markings += sweep.markings() - before;
        let right_below = sweep.complete_up_to().map_or(0, |size| size.saturating_add(1));
        self.right_below = self.right_below.max(right_below);
        match swept.inspect_err(|_| self.sweep = None)? {
            Swept::Paused => {}
            Swept::Violation(found) => {
                (self.right_below, self.found) = (found.instance.size(), Some(found))
            }
            Swept::Finished { instances } => {
                assert!(self.finite && self.found.is_none(), "the sweep ended without cause");
                return Ok(Some(Proof { exhausted: Some(instances), ..Proof::empty() }));
            }
        }
        Ok(None)
    }

    /// A short search often finds a real bug sooner than every invariant can fail to exclude it.
    pub fn search_briefly(&mut self, candidate: Candidate) -> Result<(), Exhausted> {
        if self.latest.as_ref().is_some_and(|last| is_same_search(last, &candidate)) {
            return Ok(());
        }
        let fuel = BRIEF_SEARCH_WORK * (1 + candidate.instance.size() as u64);
        let mut search = self.search(candidate.instance.clone(), Some(&candidate.start))?;
        self.latest = Some(candidate);
        self.advance(&mut search, fuel).map(|_| ())
    }

    /// Searches the candidate's instance from its start, by turns with the sweep.
    pub fn suspect(&mut self, candidate: Candidate) -> Result<(), Exhausted> {
        if let Some(last) = &mut self.suspect
            && is_same_search(&last.candidate, &candidate)
        {
            last.candidate = candidate;
            return Ok(());
        }
        self.search_briefly(candidate.clone())?;
        self.targeted = None;
        let search = self.search(candidate.instance.clone(), Some(&candidate.start));
        self.suspect = Some(Suspected { candidate, is_known_unreachable: false });
        self.targeted = Some(Targeted { search: search?, is_of_suspect: true });
        Ok(())
    }

    /// Searches the instance from all its starts, by turns with the sweep.
    pub fn follow(&mut self, instance: Instance) -> Result<(), Exhausted> {
        self.targeted =
            Some(Targeted { search: self.search(instance, None)?, is_of_suspect: false });
        Ok(())
    }

    fn search(
        &self,
        instance: Instance,
        start: Option<&LocalMarking>,
    ) -> Result<Search<'a>, Exhausted> {
        Search::new(instance, start, &self.task.property, self.task.symmetry, self.budget)
    }

    /// Once the search is over, says whether it is safe.
    fn advance(&mut self, search: &mut Search<'a>, fuel: u64) -> Result<Option<bool>, Exhausted> {
        let before = search.markings();
        let searched = search.advance(fuel);
        self.markings += search.markings() - before;
        Ok(match searched? {
            Searched::Paused => None,
            Searched::Safe => Some(true),
            Searched::Violation(found) => {
                self.found = [self.found.take(), Some(found)]
                    .into_iter()
                    .flatten()
                    .min_by_key(|f| f.instance.size());
                Some(false)
            }
        })
    }

    /// Whether it has a counterexample, and no smaller instance can be wrong.
    pub fn has_smallest(&self) -> bool {
        self.found.as_ref().is_some_and(|found| found.instance.size() <= self.right_below)
    }

    /// The counterexample, with as short a trace as about `fuel` more work finds.
    pub fn counterexample(&mut self, fuel: u64) -> Option<Counterexample> {
        let found = Counterexample { smallest: self.has_smallest(), ..self.found.take()? };
        (self.sweep, self.targeted) = (None, None);
        let Task { property, symmetry, .. } = self.task;
        let (found, markings) = shorten(
            self.grammar,
            property,
            *symmetry,
            found,
            SHORTENING_WORK + self.work + fuel,
            &self.budget.with_any_work(),
        );
        self.markings += markings;
        Some(found)
    }

    /// The suspect, and whether it is known to be unreachable.
    pub fn take_suspect(&mut self) -> Option<(Suspect, bool)> {
        let Suspected { candidate, is_known_unreachable } = self.suspect.take()?;
        let Candidate { instance, start, bad } = candidate;
        let unreachable = is_known_unreachable || instance.size() < self.right_below;
        Some((Suspect::new(instance, start, bad), unreachable))
    }
}
