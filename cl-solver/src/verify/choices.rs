//! The search for a bug over all choices of a check's ranged constants.
//!
//! A bug's size is its components plus the values of its ranged constants. The sweep takes each
//! pair of a choice and a number of components in the order of that size. Tables are made again
//! for each pair, which costs about as much as its search and keeps the memory flat.

use std::collections::{BTreeMap, VecDeque};

use cl_core::system::symbolic::{self, Choice, Choices};

use super::hint::{self, Patience};
use super::schedule::BugSearch;
use super::tables::{Lack, Tables, weight};
use crate::budget::{Budget, Exhausted, Resource};
use crate::explicit::{Instances, Listed, Search, Searched, shorten};
use crate::options::Task;
use crate::prover::{Event, Hint};
use crate::report::{Counterexample, Proof, Reason, Unknown};
use crate::tuning::choices::{FIRST_ATTEMPT, HINT_AMONG_OTHERS, HINTS_KEPT, TOO_LARGE};

pub(super) struct ChoiceSearch<'a> {
    task: &'a Task,
    check: &'a symbolic::Check,
    budget: &'a Budget,
    /// The choices that the sweep has not come to. Their sums are in increasing order.
    later: Choices,
    /// The choices that it is at, by the size that each is due for and then by their turn of arrival.
    queue: BTreeMap<(usize, usize), Choice>,
    arrivals: usize,
    /// The sum of the choice that arrived last.
    last_sum: usize,
    sweep: Option<Job>,
    hinted: Option<Job>,
    hints: VecDeque<Hint>,
    /// The least size that the sweep had to pass over, and why.
    gap: Option<(usize, Reason)>,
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

/// The search of some instances of one choice. A search borrows its tables, so it cannot be kept
/// between turns: one that needs more work than it has begins again with more.
struct Job {
    tables: Tables,
    target: Target,
    /// The instances that earlier turns have searched to the end.
    done: usize,
    allowed: u64,
    spent: u64,
}

enum Target {
    /// Every instance with so many components, of the choice with this turn of arrival.
    Size {
        components: usize,
        arrival: usize,
    },
    Hinted(Hint),
}

#[expect(clippy::large_enum_variant, reason = "it is returned, and never stored")]
enum Outcome {
    Bug(Counterexample),
    /// None of them is wrong. The next size that has an instance, if there is one.
    Right(Option<usize>),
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

    /// Queues each choice whose sum the sweep has reached, and the first one beyond.
    fn admit(&mut self) {
        while self.gaps < TOO_LARGE && self.front().is_none_or(|front| self.last_sum <= front) {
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

    fn sweep(&mut self) -> Result<(), Exhausted> {
        let Some(mut job) = self.sweep.take() else { return self.next_job() };
        let Target::Size { components, arrival } = job.target else { return Ok(()) };
        let weight = job.tables.weight();
        match self.advance(&mut job) {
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
            Err(end) => {
                self.pass_over(weight + components, Lack::TooLarge(Reason::Budget(end.clone())));
                return Err(end);
            }
        }
        Ok(())
    }

    fn next_job(&mut self) -> Result<(), Exhausted> {
        let Some((&(size, arrival), choice)) = self.queue.first_key_value() else { return Ok(()) };
        let target = Target::Size { components: size - weight(choice), arrival };
        let tables = Tables::of_choice(self.task, self.check, choice, self.budget)?;
        self.queue.pop_first();
        match tables {
            Ok(tables) => self.sweep = Some(Job::new(tables, target)),
            Err(lack) => self.pass_over(size, lack),
        }
        Ok(())
    }

    fn follow_hint(&mut self) -> Result<(), Exhausted> {
        if let Some(mut job) = self.hinted.take() {
            match self.advance(&mut job)? {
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

    /// `None` if the job needs more work than it has had.
    fn advance(&mut self, job: &mut Job) -> Result<Option<Outcome>, Exhausted> {
        let (before, done) = (self.budget.work(), job.done);
        let outcome = job.run(&self.budget.within_work(job.allowed), &mut self.markings);
        job.spent += self.budget.work() - before;
        if let Target::Size { .. } = job.target {
            self.instances += (job.done - done) as u64;
        }
        match outcome {
            Err(Exhausted { resource: Resource::Work, .. }) => {
                job.allowed = job.allowed.saturating_mul(4);
                self.budget.check().map(|()| None)
            }
            outcome => outcome.map(Some),
        }
    }
}

impl Job {
    fn new(tables: Tables, target: Target) -> Self {
        Self { tables, target, done: 0, allowed: FIRST_ATTEMPT, spent: 0 }
    }

    fn run(&mut self, budget: &Budget, markings: &mut u64) -> Result<Outcome, Exhausted> {
        let (grammar, task) = (&self.tables.grammars.plain, &self.tables.task);
        let mut search = |instance| {
            let mut search = Search::new(instance, None, &task.property, task.symmetry, budget)?;
            let searched = search.advance(u64::MAX / 2);
            *markings += search.markings();
            Ok::<_, Exhausted>(match searched? {
                Searched::Violation(bug) => Some(bug),
                Searched::Safe => None,
                Searched::Paused => unreachable!("the search had all the fuel that there is"),
            })
        };
        let components = match &self.target {
            Target::Size { components, .. } => *components,
            Target::Hinted(hint) => {
                let instance = hint::instance(grammar, hint, budget);
                budget.check()?;
                if let (Some(instance), Some(trace)) = (&instance, &hint.trace)
                    && let Some(bug) = trace.follow(instance, &task.property, budget)?
                {
                    return Ok(Outcome::Bug(bug));
                }
                let bug = instance.map(search).transpose()?.flatten();
                return Ok(bug.map_or(Outcome::Right(None), Outcome::Bug));
            }
        };
        let (mut instances, mut listed) = (Instances::new(grammar, budget), 0);
        instances.skip_below(components);
        loop {
            match instances.next(u64::MAX)? {
                Listed::Size(next) if next > components => return Ok(Outcome::Right(Some(next))),
                Listed::End => return Ok(Outcome::Right(None)),
                Listed::Size(_) | Listed::Paused => {}
                Listed::Instance(_) if listed < self.done => listed += 1,
                Listed::Instance(instance) => match search(instance)? {
                    Some(bug) => return Ok(Outcome::Bug(bug)),
                    None => (self.done, listed) = (listed + 1, listed + 1),
                },
            }
        }
    }
}

impl BugSearch for ChoiceSearch<'_> {
    fn step(&mut self, _alone: bool) -> Result<Option<Proof>, Exhausted> {
        // Hints come first until there is a bug, except that a hard one shares with the sweep.
        let is_hints_turn = match (&self.hinted, &self.sweep) {
            _ if self.found.is_some() => false,
            (Some(hinted), Some(sweep)) => hinted.spent <= 4 * sweep.spent + FIRST_ATTEMPT,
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
