//! The engines, and their combinations, as [`Prover`]s.

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::system::Pattern;

use crate::budget::{Budget, Exhausted};
use crate::candidate::Candidate;
use crate::lemmas::{Goal, Induction, Outcome, Strategy};
use crate::options::Task;
use crate::prover::{Event, Prover};
use crate::report::Proof;
use crate::{lazy, wsks};

/// Proves a pattern by lemmas alone.
pub(super) struct ByLemmas<'a> {
    pattern: &'a Pattern,
    induction: Induction<'a>,
}

impl<'a> ByLemmas<'a> {
    pub fn new(pattern: &'a Pattern, mut induction: Induction<'a>) -> Self {
        induction.aim_at(Goal::Pattern(pattern));
        Self { pattern, induction }
    }
}

impl Prover for ByLemmas<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        Ok(match self.induction.advance()? {
            Outcome::Paused => Event::Paused,
            Outcome::Stuck(instance) => Event::Stuck(instance),
            Outcome::Closed(_) => Event::Proved(Proof {
                lemmas: self.induction.take_lemmas(),
                excluded: vec![self.pattern.clone()],
                ..Proof::empty()
            }),
        })
    }

    fn work(&self) -> u64 {
        self.induction.work()
    }

    fn open_cube(&self) -> Option<String> {
        self.induction.open_cube()
    }
}

/// The lazy engine. Given a strategy, it has lemmas exclude each candidate that no set does, and
/// then refutes with both.
pub(super) struct Lazy<'a> {
    /// `None` once it has given its proof.
    sets: Option<lazy::Prover<'a>>,
    strategy: Option<Strategy>,
    /// Most checks never need it.
    induction: Option<Induction<'a>>,
    /// Whether the induction has a candidate to exclude.
    is_excluding: bool,
    excluded: Vec<Pattern>,
    grammar: &'a Grammar,
    task: &'a Task,
    budget: &'a Budget,
}

impl<'a> Lazy<'a> {
    pub fn new(
        grammar: &'a Grammar,
        task: &'a Task,
        families: &[Family],
        strategy: Option<Strategy>,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let sets = Some(lazy::Prover::new(grammar, &task.property, families, budget)?);
        Ok(Self {
            sets,
            strategy,
            induction: None,
            is_excluding: false,
            excluded: Vec::new(),
            grammar,
            task,
            budget,
        })
    }

    fn exclude(&mut self, candidate: Candidate) -> Result<(), Exhausted> {
        self.is_excluding = true;
        if let (None, Some(strategy)) = (&self.induction, self.strategy) {
            self.induction =
                Some(Induction::new(self.grammar, strategy, self.task.symmetry, self.budget)?);
        }
        self.induction
            .iter_mut()
            .for_each(|induction| induction.aim_at(Goal::Marking(candidate.clone())));
        Ok(())
    }
}

impl Prover for Lazy<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        let Some(sets) = &mut self.sets else { return Ok(Event::Stuck(None)) };
        if self.is_excluding {
            // The candidate is being searched, and no other instance bears on it.
            match self.induction.as_mut().map(Induction::advance).transpose()? {
                None | Some(Outcome::Stuck(_)) => return Ok(Event::Stuck(None)),
                Some(Outcome::Paused) => {}
                Some(Outcome::Closed(lemmas)) => {
                    lemmas.iter().for_each(|lemma| sets.exclude(lemma.clone()));
                    self.is_excluding = false;
                    self.excluded.extend(lemmas);
                }
            }
            return Ok(Event::Paused);
        }
        Ok(match sets.step()? {
            lazy::Event::Paused => Event::Paused,
            lazy::Event::Candidate(candidate) => Event::Candidate(candidate),
            lazy::Event::Unrefuted(candidate) if self.strategy.is_none() => {
                Event::Candidate(candidate)
            }
            lazy::Event::Irrefutable(candidate) | lazy::Event::Unrefuted(candidate) => {
                self.exclude(candidate.clone())?;
                Event::Suspect(candidate)
            }
            lazy::Event::Proved => Event::Proved(Proof {
                lemmas: self.induction.as_mut().map(Induction::take_lemmas).unwrap_or_default(),
                excluded: std::mem::take(&mut self.excluded),
                ..self.sets.take().map_or_else(Proof::empty, lazy::Prover::into_proof)
            }),
        })
    }

    fn work(&self) -> u64 {
        self.sets.as_ref().map_or(0, lazy::Prover::work)
            + self.induction.as_ref().map_or(0, Induction::work)
    }

    fn right_below(&self) -> usize {
        self.sets.as_ref().map_or(0, lazy::Prover::right_below)
    }

    fn rounds(&self) -> usize {
        self.sets.as_ref().map_or(0, lazy::Prover::rounds)
    }

    fn open_cube(&self) -> Option<String> {
        self.induction.as_ref()?.open_cube()
    }
}

/// The WSκS engine. It starts with the paper's formula, and adds a family only when a model needs
/// it. It cannot pause, so it counts no work and goes first, and leaves a part of the time over.
pub(super) struct Wsks<'a> {
    grammar: &'a Grammar,
    task: &'a Task,
    budget: Budget,
    families: Vec<Family>,
    model: Option<Candidate>,
    is_stuck: bool,
    rounds: usize,
}

impl<'a> Wsks<'a> {
    pub fn new(grammar: &'a Grammar, task: &'a Task, budget: &Budget) -> Self {
        let (budget, families) =
            (budget.within(budget.time_left() / 5 * 4), Family::PAPER.to_vec());
        Self { grammar, task, budget, families, model: None, is_stuck: false, rounds: 0 }
    }
}

impl Prover for Wsks<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        if self.is_stuck {
            return Ok(Event::Stuck(None));
        } else if let Some(model) = self.model.take() {
            let mut unused = self.task.invariants.families().to_vec();
            unused.retain(|family| !self.families.contains(family));
            let family = lazy::refuting_family(&model, &unused, &self.budget)?;
            self.families.extend(family);
            self.is_stuck = family.is_none();
            return Ok(if self.is_stuck { Event::Suspect(model) } else { Event::Paused });
        }
        self.rounds += 1;
        self.model = wsks::decide(self.grammar, &self.task.property, &self.families, &self.budget)?;
        Ok(match self.model.clone() {
            Some(model) => Event::Candidate(model),
            None => Event::Proved(Proof { families: self.families.clone(), ..Proof::empty() }),
        })
    }

    fn work(&self) -> u64 {
        0
    }

    fn rounds(&self) -> usize {
        self.rounds
    }
}
