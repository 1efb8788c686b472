//! Interleaves an engine with the explicit search until one of them has a verdict.
//!
//! Turns are given by counted work, never by the clock, so every run takes the same course.

use cl_core::family::Family;
use cl_core::grammar::Grammar;

use super::Decision;
use crate::budget::{Budget, Exhausted};
use crate::candidate::Candidate;
use crate::explicit::{Search, Searched, Sweep, Swept, shorten};
use crate::lazy::{self, Event, Prover};
use crate::options::{Engine, Task};
use crate::report::{Counterexample, Proof, Reason, Suspect, Unknown, Verdict};
use crate::wsks;

/// The work of one turn of an explicit search.
const SLICE: u64 = 10_000;
/// The work that the lazy engine does before the sweep has its first turn.
const HEAD_START: u64 = 50_000;
/// After that, the engine works this many times as much as the sweep.
const SHARE: u64 = 4;
/// The work, for each component, of the search that a candidate gets before it is refuted.
const GLANCE: u64 = 100;
/// The least work that is spent on finding a shorter trace in another instance of the same size.
const SHORTEN: u64 = 20_000;

pub(super) struct Run<'a> {
    grammar: &'a Grammar,
    task: &'a Task,
    budget: &'a Budget,
    /// The three that take turns. Each is `None` once it has nothing more to give.
    prover: Option<Prover<'a>>,
    probe: Option<Search<'a>>,
    sweep: Option<Sweep<'a>>,
    finite: bool,
    prover_work: u64,
    sweep_work: u64,
    probes_turn: bool,
    /// No instance with fewer components than this is wrong.
    right_below: usize,
    glanced: Option<Candidate>,
    /// A candidate that no invariant refutes. The probe searches its instance.
    suspect: Option<Candidate>,
    /// A counterexample that may yet turn out not to be the smallest.
    found: Option<Counterexample>,
    /// The first budget to run out. The others go on without whoever spent it.
    exhausted: Option<Exhausted>,
    markings: u64,
    rounds: usize,
}

type Turn = Result<Option<Proof>, Exhausted>;

impl<'a> Run<'a> {
    pub fn new(grammar: &'a Grammar, task: &'a Task, budget: &'a Budget, finite: bool) -> Self {
        Self {
            grammar,
            task,
            budget,
            prover: None,
            probe: None,
            sweep: Some(Sweep::new(grammar, &task.property, task.symmetry, budget)),
            finite,
            prover_work: 0,
            sweep_work: 0,
            probes_turn: false,
            right_below: 0,
            glanced: None,
            suspect: None,
            found: None,
            exhausted: None,
            markings: 0,
            rounds: 0,
        }
    }

    pub fn decide(mut self) -> Decision {
        let mut turn = self.start_engine();
        let verdict = loop {
            match turn {
                Ok(Some(proof)) => break Verdict::Proved(proof),
                Ok(None) => {}
                Err(exhausted) => self.exhausted = self.exhausted.take().or(Some(exhausted)),
            }
            let smallest = |found: &mut Counterexample| found.instance.size() <= self.right_below;
            if let Some(found) = self.found.take_if(smallest) {
                break self.violated(Counterexample { smallest: true, ..found });
            }
            let Some(next) = self.next_turn() else { break self.give_up() };
            turn = next(&mut self);
        };
        Decision { verdict, markings: self.markings, rounds: self.rounds }
    }

    fn next_turn(&mut self) -> Option<fn(&mut Self) -> Turn> {
        if self.exhausted.is_some() && self.budget.time_left().is_zero() {
            return None;
        }
        let alone = self.sweep.is_none();
        self.probes_turn = !self.probes_turn;
        if self.prover.is_some()
            && (alone || self.prover_work < HEAD_START + SHARE * self.sweep_work)
        {
            Some(Self::run_prover)
        } else if self.probe.is_some() && (alone || self.probes_turn) {
            Some(Self::run_probe)
        } else {
            (!alone).then_some(Self::run_sweep)
        }
    }

    fn start_engine(&mut self) -> Turn {
        let families = self.task.invariants.families();
        match self.task.engine {
            _ if families.is_empty() => {}
            Engine::Lazy => {
                self.prover =
                    Some(Prover::new(self.grammar, &self.task.property, families, self.budget)?);
            }
            Engine::Wsks => return self.run_wsks(families),
        }
        Ok(None)
    }

    fn run_prover(&mut self) -> Turn {
        let Some(prover) = &mut self.prover else { return Ok(None) };
        let event = prover.step();
        self.right_below = self.right_below.max(prover.right_below());
        (self.prover_work, self.rounds) = (prover.work(), prover.rounds());
        match event.inspect_err(|_| self.prover = None)? {
            Event::Paused | Event::Unrefuted(_) => {}
            Event::Proved => return Ok(self.prover.take().map(Prover::into_proof)),
            Event::Candidate(candidate) => self.glance(candidate)?,
            Event::Irrefutable(candidate) => {
                self.prover = None;
                self.suspect(candidate)?;
            }
        }
        Ok(None)
    }

    /// The WSκS engine cannot pause, so it goes first, and leaves a part of the time to the sweep.
    /// It starts with the paper's formula, and adds a family only when a model needs it.
    fn run_wsks(&mut self, allowed: &[Family]) -> Turn {
        let budget = self.budget.within(self.budget.time_left() / 5 * 4);
        let mut families: Vec<Family> = Family::PAPER.to_vec();
        while self.found.is_none() {
            self.rounds += 1;
            let Some(model) = wsks::decide(self.grammar, &self.task.property, &families, &budget)?
            else {
                return Ok(Some(Proof { families, invariants: Vec::new(), exhausted: None }));
            };
            self.glance(model.clone())?;
            let unused: Vec<Family> =
                allowed.iter().copied().filter(|f| !families.contains(f)).collect();
            if self.found.is_none() {
                match lazy::refuting_family(&model, &unused, &budget)? {
                    Some(family) => families.push(family),
                    None => return self.suspect(model).map(|()| None),
                }
            }
        }
        Ok(None)
    }

    /// A short search often finds a real bug sooner than every family can fail to refute it.
    fn glance(&mut self, candidate: Candidate) -> Result<(), Exhausted> {
        let same =
            |last: &Candidate| last.start == candidate.start && last.instance == candidate.instance;
        if self.glanced.as_ref().is_some_and(same) {
            return Ok(());
        }
        let fuel = GLANCE * (1 + candidate.instance.size() as u64);
        let mut search = self.search(&candidate)?;
        self.glanced = Some(candidate);
        self.advance(&mut search, fuel).map(|_| ())
    }

    fn suspect(&mut self, candidate: Candidate) -> Result<(), Exhausted> {
        let search = self.search(&candidate);
        self.suspect = Some(candidate);
        self.probe = Some(search?);
        Ok(())
    }

    fn search(&self, candidate: &Candidate) -> Result<Search<'a>, Exhausted> {
        Search::new(
            candidate.instance.clone(),
            Some(&candidate.start),
            &self.task.property,
            self.task.symmetry,
            self.budget,
        )
    }

    /// Says whether the search has more to do.
    fn advance(&mut self, search: &mut Search<'a>, fuel: u64) -> Result<bool, Exhausted> {
        let before = search.markings();
        let searched = search.advance(fuel);
        self.markings += search.markings() - before;
        match searched? {
            Searched::Paused => return Ok(true),
            Searched::Safe => {}
            Searched::Violation(found) => self.found = Some(found),
        }
        Ok(false)
    }

    fn run_probe(&mut self) -> Turn {
        if let Some(mut probe) = self.probe.take() {
            self.probe = self.advance(&mut probe, SLICE)?.then_some(probe);
        }
        Ok(None)
    }

    fn run_sweep(&mut self) -> Turn {
        let Some(sweep) = &mut self.sweep else { return Ok(None) };
        // A proof by exhaustion stands on the search alone.
        if !self.finite {
            sweep.skip_below(self.right_below);
        }
        // With nobody else waiting, long turns let the search use every core.
        let shared = self.prover.is_some() || self.probe.is_some() || self.found.is_some();
        let (before, fuel) = (sweep.markings(), if shared { SLICE } else { u64::MAX / 2 });
        let swept = sweep.advance(fuel);
        self.sweep_work += SLICE;
        self.markings += sweep.markings() - before;
        let right_below = sweep.complete_up_to().map_or(0, |size| size.saturating_add(1));
        self.right_below = self.right_below.max(right_below);
        match swept.inspect_err(|_| self.sweep = None)? {
            Swept::Paused => Ok(None),
            Swept::Violation(found) => {
                self.right_below = found.instance.size();
                self.found = Some(found);
                Ok(None)
            }
            Swept::Finished { instances } => {
                assert!(self.finite && self.found.is_none(), "the sweep ended without cause");
                Ok(Some(Proof {
                    families: Vec::new(),
                    invariants: Vec::new(),
                    exhausted: Some(instances),
                }))
            }
        }
    }

    fn violated(&mut self, found: Counterexample) -> Verdict {
        (self.prover, self.probe, self.sweep) = (None, None, None);
        let fuel = SHORTEN + self.prover_work + self.sweep_work;
        let (found, markings) = shorten(
            self.grammar,
            &self.task.property,
            self.task.symmetry,
            found,
            fuel,
            self.budget,
        );
        self.markings += markings;
        Verdict::Violated(found)
    }

    fn give_up(&mut self) -> Verdict {
        if let Some(found) = self.found.take() {
            return self.violated(Counterexample { smallest: false, ..found });
        }
        let exhausted = self.exhausted.take().expect("only a budget stops the sweep");
        let suspect = self
            .suspect
            .take()
            .map(|Candidate { instance, start, bad }| Suspect::new(instance, start, bad));
        let reason = if suspect.is_some() { Reason::InvariantsTooWeak } else { Reason::Budget };
        let complete_up_to = self.right_below.checked_sub(1);
        Verdict::Unknown(Unknown { reason: reason(exhausted), complete_up_to, suspect })
    }
}
