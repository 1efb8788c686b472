//! The loop: cover each obligation, with a new lemma where the old ones do not.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::system::Pattern;

use super::cover::Cover;
use super::cube::Cube;
use super::fuel::Stop;
use super::growth::Growth;
use super::guess::Guesser;
use super::ledger::{Ledger, Origin};
use super::minimise::Certificate;
use super::theory::Theory;
use crate::budget::{Budget, Exhausted};
use crate::candidate::Candidate;

/// What the induction counts as 1 takes about as long as this much of the other provers' work.
const UNIT: u64 = 4;
/// The work of one turn, and the most that one step may do at first.
const SLICE: u64 = 10_000;
const FIRST_LIMIT: u64 = 200_000;

/// The first sample has this many markings or sizes, unless it has cost the first of these and has
/// a whole instance, or has cost the second.
const FIRST_MARKINGS: usize = 100;
const FIRST_SIZES: usize = 4;
const FIRST_SAMPLE: [u64; 2] = [20_000, 1_000_000];
/// The least work that goes into an instance that a goal or a wrong guess points to.
const POINTED: u64 = 100_000;
/// The guesses among which one is chosen.
const ALTERNATIVES: usize = 6;
/// Minimising may take this much, and so many times what the proof took.
const MINIMISING: (u64, u64) = (1_000_000, 3);

/// What a guess may speak of that its obligation does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Plain,
    /// Each guess starts from components in one order. The grammar must be ordered.
    Ordered,
    /// The same, and a guess has a rest in place of its interaction atoms if it can.
    Absent,
}

/// What to prove unreachable.
pub(crate) enum Goal<'a> {
    Pattern(&'a Pattern),
    /// The bad marking of a candidate.
    Marking(Candidate),
}

pub(crate) enum Outcome {
    Paused,
    /// The goal is unreachable, since these are. For a pattern there are none.
    Closed(Vec<Pattern>),
    /// With no guess on the way, it came to a start or to a cube that is too large. The instance
    /// reaches the goal, unless a pre-image was approximate.
    Stuck(Option<Instance>),
}

pub(crate) struct Induction<'a> {
    theory: Theory<'a>,
    strategy: Strategy,
    ledger: Ledger,
    /// The goal, until it is cubes.
    goal: Option<Goal<'a>>,
    is_pattern: bool,
    wrong: Vec<Cube>,
    /// How many of those were for the present goal. Each changes the way of guessing.
    retractions: usize,
    /// The latest cube that the lemmas did not cover.
    open: Option<Cube>,
    /// The work that one step may do.
    limit: u64,
    /// The sample's work up to which it is to grow now, once it has its first instances.
    sampling: Option<u64>,
    growth: Growth,
}

impl<'a> Induction<'a> {
    pub fn new(
        grammar: &'a Grammar,
        strategy: Strategy,
        symmetry: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        Ok(Self {
            theory: Theory::new(grammar, symmetry, budget)?,
            strategy,
            ledger: Ledger::default(),
            goal: None,
            is_pattern: false,
            wrong: Vec::new(),
            retractions: 0,
            open: None,
            limit: FIRST_LIMIT,
            sampling: None,
            growth: Growth::FIRST,
        })
    }

    /// Gives up the goal before, unless that is closed.
    pub fn aim_at(&mut self, goal: Goal<'a>) {
        self.ledger.abandon();
        self.is_pattern = matches!(goal, Goal::Pattern(_));
        self.theory.splits_rests = self.strategy == Strategy::Absent;
        self.theory.sets.closes_rests = self.is_pattern && self.strategy == Strategy::Plain;
        (self.goal, self.retractions) = (Some(goal), 0);
    }

    pub fn work(&self) -> u64 {
        UNIT * self.theory.fuel.meter.work() + self.theory.sample.work()
    }

    /// The latest cube that no lemma covered, as the language writes it.
    pub fn open_cube(&self) -> Option<String> {
        self.theory.texts(&self.open).pop()
    }

    /// Goes on for a turn.
    pub fn advance(&mut self) -> Result<Outcome, Exhausted> {
        let end = self.work() + SLICE;
        while self.work() < end {
            self.theory.fuel.limit = self.theory.fuel.meter.work().saturating_add(self.limit);
            match self.step() {
                Ok(Outcome::Paused) => {}
                Ok(outcome) => return Ok(outcome),
                Err(Stop::Limit) => self.limit = self.limit.saturating_mul(2),
                Err(Stop::Budget(exhausted)) => return Err(exhausted),
                Err(Stop::TooLarge) if self.goal.is_some() => return Ok(Outcome::Stuck(None)),
                Err(Stop::TooLarge) => return self.retract(None),
            }
        }
        let Theory { sets, shapes, sample, fuel, .. } = &mut self.theory;
        fuel.meter.hold(
            self.ledger.active.len(),
            self.ledger.bytes + sets.bytes + shapes.bytes + sample.bytes(),
        )?;
        Ok(Outcome::Paused)
    }

    /// If it stops short, it has changed only what is remembered to save work.
    fn step(&mut self) -> Result<Outcome, Stop> {
        if self.grow_sample()? {
            return Ok(Outcome::Paused);
        }
        if let Some(goal) = &self.goal {
            let cubes = match goal {
                Goal::Pattern(pattern) => self.theory.cubes_of(pattern)?,
                Goal::Marking(Candidate { instance, bad, .. }) => {
                    let Theory { sample, sets, grammar, present, .. } = &mut self.theory;
                    if sample.complete().all(|size| size < instance.size()) {
                        sample.add(instance.clone(), POINTED, sets)?;
                    }
                    let mut types = grammar.system().interaction_types().iter().zip(present);
                    let ordered = self.strategy != Strategy::Plain
                        || types.any(|(ty, present)| *present && ty.uses_order());
                    vec![self.theory.cube_of(instance, bad, ordered)?]
                }
            };
            self.ledger.oblige(cubes, None);
            self.goal = None;
        }
        let Some(next) = self.ledger.next() else {
            self.open = None;
            let covering =
                self.ledger.settle(self.is_pattern).into_iter().filter(|_| !self.is_pattern);
            return Ok(Outcome::Closed(
                covering.map(|lemma| self.theory.pattern_of(&self.ledger.lemmas[lemma])).collect(),
            ));
        };
        let cube = &self.ledger.obligations[next].cube;
        match self.theory.cover(cube, &self.ledger.lemmas, &self.ledger.active)? {
            Cover::Covered(uses) => self.ledger.discharge(uses),
            Cover::Leaves(part) => return self.exclude(next, part),
        }
        Ok(Outcome::Paused)
    }

    /// Adds a lemma that excludes something of this part of the obligation.
    fn exclude(&mut self, obligation: usize, mut part: Cube) -> Result<Outcome, Stop> {
        let (theory, ledger) = (&mut self.theory, &mut self.ledger);
        let (mut exact, parent) =
            (ledger.obligations[obligation].cube.clone(), ledger.obligations[obligation].lemma);
        exact = theory.with_readable_rest(exact);
        part = theory.with_readable_rest(part);
        if !theory.has_boxes(&exact) {
            exact = theory.boxes_within(part.clone());
        }
        // Each new attempt begins with the goal, which tells the user nothing.
        if parent.is_some() || self.open.is_none() {
            self.open = Some(exact.clone());
        }
        if let Some(instance) = theory.reaching(&exact)? {
            return Ok(self.retract(Some(instance))?);
        } else if theory.starts(&exact)? {
            let instance = theory.starting_in(&exact)?;
            return Ok(self.retract(instance)?);
        }

        let mut guesser = Guesser { theory, wrong: &self.wrong };
        if self.strategy != Strategy::Plain {
            part = guesser.in_one_order(part)?;
        }
        // A marking has many reasons to be unreachable, of which most lead far afield.
        let most = if self.is_pattern { 1 } else { ALTERNATIVES };
        let cores = guesser.cores(&part, most, self.retractions % 2 == 1)?;
        let guesses = match cores.is_empty() {
            true => guesser.extrapolate(&exact, most)?,
            false => cores.into_iter().map(|core| guesser.widen(core)).collect::<Result<_, _>>()?,
        };
        let mut guess = guesser.most_inductive(guesses, &ledger.lemmas, &ledger.active)?;
        if self.strategy == Strategy::Absent && !guess.as_ref().unwrap_or(&exact).atoms.is_empty() {
            guess = guesser.of_absence(&part)?.or(guess);
        }
        let is_guess = guess.as_ref().is_some_and(|guess| *guess != exact);
        let lemma = guess.or(exact.is_printable().then_some(exact)).ok_or(Stop::TooLarge)?;
        let preimages = theory.preimages(&lemma)?;
        self.growth.count_lemma();

        let mut subsumed: Vec<usize> = Vec::new();
        for &old in &ledger.active {
            subsumed.extend(theory.subsumes(&lemma, &ledger.lemmas[old])?.then_some(old));
        }
        ledger.add(lemma, Origin { parent, is_guess, replaced_by: None }, &subsumed, preimages);
        Ok(Outcome::Paused)
    }

    /// The next obligation cannot be met, as this instance shows. So the last guess on the way
    /// to it was wrong.
    fn retract(&mut self, instance: Option<Instance>) -> Result<Outcome, Exhausted> {
        let lemma = self.ledger.next().and_then(|next| self.ledger.obligations[next].lemma);
        let Some(guess) = self.ledger.last_guess(lemma) else {
            return Ok(Outcome::Stuck(instance));
        };
        self.retractions += 1;
        self.wrong.push(self.ledger.lemmas[guess].clone());
        self.ledger.restart();
        if let Some(instance) = instance {
            let fuel = POINTED.max(self.theory.fuel.meter.work());
            self.theory.sample.add(instance, fuel, &mut self.theory.sets)?;
        }
        Ok(Outcome::Paused)
    }

    /// Gives the sample a turn if it is due one, and says whether it was.
    fn grow_sample(&mut self) -> Result<bool, Stop> {
        let Theory { sample, sets, fuel, .. } = &mut self.theory;
        let has_whole = sample.complete().next().is_some();
        let is_due = match self.sampling {
            Some(until) => sample.work() < until,
            None if has_whole
                && (sample.markings() >= FIRST_MARKINGS || sample.sizes > FIRST_SIZES) =>
            {
                false
            }
            None => sample.work() < FIRST_SAMPLE[usize::from(!has_whole)],
        };
        if is_due && sample.grow(SLICE, sets)? {
            return Ok(true);
        }
        if self.sampling.replace(0).is_some_and(|until| until > 0) {
            self.review()?;
        } else if let Some(share) = self.growth.take_if_due(fuel.meter.work()) {
            self.sampling = Some(sample.work() + UNIT * share);
            return Ok(true);
        }
        Ok(false)
    }

    /// After the sample has grown, starts again if it has a lemma, or may allow a guess where there
    /// was none.
    fn review(&mut self) -> Result<(), Stop> {
        for &lemma in self.ledger.unproved() {
            if !self.ledger.origins[lemma].is_guess
                || self.theory.reaching(&self.ledger.lemmas[lemma])?.is_some()
            {
                self.ledger.restart();
                break;
            }
        }
        Ok(())
    }

    /// Of the patterns that [`Outcome::Closed`] has given, only these still need a proof.
    pub fn keep_goals(&mut self, patterns: &[Pattern]) {
        self.ledger.abandon();
        self.ledger.keep_goals(|goal| patterns.contains(&self.theory.pattern_of(goal)));
    }

    /// The lemmas that the closed goals need, as the language writes them.
    pub fn take_lemmas(&mut self) -> Vec<String> {
        self.ledger.abandon();
        let mut certificate = Certificate::new(std::mem::take(&mut self.ledger));
        let work = self.theory.fuel.meter.work();
        self.theory.fuel.limit = work + MINIMISING.0 + MINIMISING.1 * work;
        // However far this gets, the proof is whole.
        let _ = certificate.minimise(&mut self.theory);
        self.theory.texts(certificate.lemmas())
    }
}
