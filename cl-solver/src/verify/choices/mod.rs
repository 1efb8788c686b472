//! The search for a bug over all choices of a check's ranged constants.
//!
//! A bug's size is its components plus the values of its ranged constants. The sweep takes each
//! pair of a choice and a number of components in the order of that size. Tables are made again
//! for each pair, which costs about as much as its search and keeps the memory flat.

mod job;

use std::collections::{BTreeMap, VecDeque};

use cl_core::system::symbolic::{self, Choice, Choices};

use self::job::{Job, Outcome, Target};
use super::hint::Patience;
use super::schedule::BugSearch;
use super::tables::{Lack, Tables, weight};
use crate::budget::{Budget, Exhausted};
use crate::explicit::shorten;
use crate::options::Task;
use crate::prover::{Event, Hint};
use crate::report::{Counterexample, Proof, Reason, Unknown};
use crate::tuning::choices::{FIRST_ATTEMPT, HINT_AMONG_OTHERS, HINT_SHARE, HINTS_KEPT, TOO_LARGE};

pub(super) struct ChoiceSearch<'a> {
    task: &'a Task,
    check: &'a symbolic::Check,
    budget: &'a Budget,
    /// The choices that the sweep has not come to. Their sums are in increasing order.
    later: Choices,
    /// The choices that it has come to. The key is the next size to search of each, and then its
    /// position among all choices.
    queue: BTreeMap<(usize, usize), Choice>,
    /// How many choices have been queued.
    arrivals: usize,
    /// The sum of the choice that arrived last.
    last_sum: usize,
    sweep: Option<Job>,
    hinted: Option<Job>,
    hints: VecDeque<Hint>,
    /// The least size that the sweep had to pass over, and why.
    gap: Option<(usize, Reason)>,
    /// How many choices it has passed over.
    gaps: usize,
    /// A prover has shown that no bug is smaller than this.
    proved_below: usize,
    /// Why no proof can stand: some choice is ill-formed.
    flaw: Option<String>,
    patience: Patience,
    found: Option<(Counterexample, Tables)>,
    /// The tables of the bug, once that is handed over.
    pub tables: Option<Tables>,
    instances: u64,
    markings: u64,
}

impl<'a> ChoiceSearch<'a> {
    pub fn new(task: &'a Task, check: &'a symbolic::Check, budget: &'a Budget) -> Self {
        Self {
            task,
            check,
            budget,
            later: check.choices(),
            queue: BTreeMap::new(),
            arrivals: 0,
            last_sum: 0,
            sweep: None,
            hinted: None,
            hints: VecDeque::new(),
            gap: None,
            gaps: 0,
            proved_below: 0,
            flaw: None,
            patience: Patience::default(),
            found: None,
            tables: None,
            instances: 0,
            markings: 0,
        }
    }

    /// Why the check is not proved, whatever a prover says.
    pub fn flaw(&self) -> Option<&str> {
        self.flaw.as_deref()
    }

    /// The size that the sweep is at, or `None` if it has ended.
    fn front(&self) -> Option<usize> {
        let job = self.sweep.as_ref().map(|job| match job.target {
            Target::Size { components, .. } => job.tables.weight().saturating_add(components),
            Target::Hinted(_) => unreachable!("the sweep follows no hint"),
        });
        job.or(self.queue.keys().next().map(|&(size, _)| size))
    }

    /// No bug is smaller than this.
    fn right_below(&self) -> usize {
        let front = if self.arrivals == 0 { 0 } else { self.front().unwrap_or(usize::MAX) };
        self.gap.as_ref().map_or(front, |&(size, _)| size.min(front)).max(self.proved_below)
    }

    /// Queues choices until one has a sum that is not below the sweep's size. Any number of choices
    /// may have that sum, so the others wait for a later turn.
    fn admit(&mut self) {
        while self.gaps < TOO_LARGE && self.front().is_none_or(|front| self.last_sum < front) {
            match self.later.next() {
                None => return,
                Some(Ok(choice)) => {
                    self.last_sum = weight(&choice);
                    self.queue.insert((weight(&choice), self.arrivals), choice);
                    self.arrivals += 1;
                }
                Some(Err(flaw)) => self.pass_over(self.last_sum, Lack::IllFormed(flaw.to_string())),
            }
        }
    }

    /// Notes that a choice is not searched from this size on.
    fn pass_over(&mut self, size: usize, lack: Lack) {
        let reason = match lack {
            Lack::NoInstance => return,
            Lack::TooLarge(reason) => reason,
            Lack::IllFormed(why) => {
                self.flaw.get_or_insert(why.clone());
                self.patience.start(self.budget);
                Reason::OutOfReach(why)
            }
        };
        self.gaps += 1;
        if self.gap.as_ref().is_none_or(|&(least, _)| size < least) {
            self.gap = Some((size, reason));
        }
    }

    /// Leaves a gap where a budget ran out. If that was the memory, the other choices may still fit.
    fn cut_short(&mut self, size: usize, end: Exhausted) -> Exhausted {
        self.pass_over(size, Lack::TooLarge(Reason::Budget(end.clone())));
        end
    }

    fn sweep(&mut self) -> Result<(), Exhausted> {
        let Some(mut job) = self.sweep.take() else { return self.next_job() };
        let Target::Size { components, arrival } = job.target else { return Ok(()) };
        let weight = job.tables.weight();
        let done = job.done;
        let outcome = job.advance(self.budget, &mut self.markings);
        self.instances += (job.done - done) as u64;
        match outcome {
            Ok(None) => self.sweep = Some(job),
            Ok(Some(Outcome::Right(None))) => {}
            Ok(Some(Outcome::Right(Some(next)))) => {
                self.queue.insert((weight.saturating_add(next), arrival), job.tables.choice);
            }
            Ok(Some(Outcome::Bug(bug))) => {
                // The sweep stays at this size, which is what makes the bug a smallest one.
                self.queue.insert((weight + components, arrival), job.tables.choice.clone());
                self.keep(bug, job.tables);
            }
            Err(end) => return Err(self.cut_short(weight + components, end)),
        }
        Ok(())
    }

    fn next_job(&mut self) -> Result<(), Exhausted> {
        let Some((&(size, arrival), choice)) = self.queue.first_key_value() else { return Ok(()) };
        let target = Target::Size { components: size - weight(choice), arrival };
        let tables = Tables::of_choice(self.task, self.check, choice, self.budget);
        self.queue.pop_first();
        match tables {
            Ok(Ok(tables)) => self.sweep = Some(Job::new(tables, target)),
            Ok(Err(lack)) => self.pass_over(size, lack),
            Err(end) => return Err(self.cut_short(size, end)),
        }
        Ok(())
    }

    fn follow_hint(&mut self) -> Result<(), Exhausted> {
        if let Some(mut job) = self.hinted.take() {
            match job.advance(self.budget, &mut self.markings)? {
                None if self.hints.is_empty() || job.spent < HINT_AMONG_OTHERS => {
                    self.hinted = Some(job);
                }
                Some(Outcome::Bug(bug)) => self.keep(bug, job.tables),
                None | Some(Outcome::Right(_)) => {}
            }
        } else if let Some(hint) = self.hints.pop_front() {
            let values = self.check.ranges.iter().map(|range| hint.constants[range.constant]);
            let Some(choice) = self.check.choice(&Vec::from_iter(values)) else { return Ok(()) };
            match Tables::of_choice(self.task, self.check, &choice, self.budget)? {
                Ok(tables) => self.hinted = Some(Job::new(tables, Target::Hinted(hint))),
                Err(flaw @ Lack::IllFormed(_)) => self.pass_over(weight(&choice), flaw),
                Err(Lack::NoInstance | Lack::TooLarge(_)) => {}
            }
        }
        Ok(())
    }

    fn keep(&mut self, bug: Counterexample, tables: Tables) {
        let size = tables.weight() + bug.instance.size();
        if self.found_size().is_none_or(|known| size < known) {
            self.found = Some((bug, tables));
        }
        self.patience.start(self.budget);
    }

    fn found_size(&self) -> Option<usize> {
        self.found.as_ref().map(|(bug, tables)| tables.weight() + bug.instance.size())
    }
}

impl BugSearch for ChoiceSearch<'_> {
    fn step(&mut self, _alone: bool) -> Result<Option<Proof>, Exhausted> {
        // Hints come first until there is a bug, except that a hard one shares with the sweep.
        let is_hints_turn = match (&self.hinted, &self.sweep) {
            _ if self.found.is_some() => false,
            (Some(hinted), Some(sweep)) => hinted.spent <= HINT_SHARE * sweep.spent + FIRST_ATTEMPT,
            (Some(_), None) => true,
            (None, _) => !self.hints.is_empty(),
        };
        self.admit();
        if is_hints_turn {
            return self.follow_hint().map(|()| None);
        }
        self.sweep()?;
        self.admit();
        let is_exhausted = self.front().is_none() && self.gap.is_none() && self.found.is_none();
        let proof = Proof { exhausted: Some(self.instances), prover: "explicit", ..Proof::empty() };
        Ok((is_exhausted && self.instances > 0).then_some(proof))
    }

    fn has_work(&self) -> bool {
        let has_hint = self.hinted.is_some() || !self.hints.is_empty();
        self.arrivals + self.gaps == 0 || self.front().is_some() || has_hint && self.found.is_none()
    }

    fn hear(&mut self, event: Event, right_below: usize) -> Result<(), Exhausted> {
        self.proved_below = self.proved_below.max(right_below);
        if let Event::Hint(hint) = event
            && !self.hints.contains(&hint)
        {
            if hint.trace.is_some() {
                // A whole run needs no search, so it waits for none.
                self.hinted = None;
                self.hints.push_front(hint);
            } else if self.hints.len() < HINTS_KEPT {
                self.hints.push_back(hint);
            }
        }
        Ok(())
    }

    fn has_bug(&self) -> bool {
        self.found.is_some()
    }

    fn is_settled(&self) -> bool {
        let front = self.front().unwrap_or(usize::MAX).max(self.proved_below);
        match (self.found_size(), &self.flaw) {
            (Some(size), _) => size <= front || self.patience.is_over(size, front, self.budget),
            // A bug is still of more use than the flaw, so the search goes on for a while.
            (None, Some(_)) => {
                !self.has_work() || self.patience.is_over(usize::MAX, 0, self.budget)
            }
            (None, None) => false,
        }
    }

    fn counterexample(&mut self, work: u64) -> Option<Counterexample> {
        let smallest = self.found_size()? <= self.right_below();
        let (bug, tables) = self.found.take()?;
        let Task { property, symmetry, .. } = &tables.task;
        let (bug, budget) = (Counterexample { smallest, ..bug }, self.budget.with_any_work());
        let work = work.max(FIRST_ATTEMPT);
        let (bug, markings) =
            shorten(&tables.grammars.plain, property, *symmetry, bug, work, &budget);
        self.markings += markings;
        self.tables = Some(tables);
        Some(bug)
    }

    fn unknown(&mut self, exhausted: Option<Exhausted>, _provers_gave_up: bool) -> Unknown {
        let complete_up_to = self.right_below().checked_sub(1).filter(|_| self.instances > 0);
        let gap = self.gap.take().map(|(_, reason)| reason);
        let none = || Reason::OutOfReach("no choice of the constants has an instance".to_owned());
        let reason = self
            .flaw
            .take()
            .map(Reason::OutOfReach)
            .or(exhausted.map(Reason::Budget))
            .or(gap)
            .unwrap_or_else(none);
        Unknown { complete_up_to, ..Unknown::new(reason) }
    }

    fn markings(&self) -> u64 {
        self.markings
    }
}
