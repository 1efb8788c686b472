//! The loop: cover each obligation, with a new lemma where the old ones do not.
//!
//! The first obligations are the goals, and each new lemma adds its pre-images. No instance starts in
//! a lemma. So when no obligation is open, the lemmas are inductive together and exclude the goals.

use cl_core::grammar::Grammar;
use cl_core::instance::Instance;
use cl_core::lower::{Among, Goal};
use cl_core::system::Pattern;

use super::cases::Case;
use super::cover::Cover;
use super::cube::Cube;
use super::growth::Growth;
use super::guess::Guesser;
use super::minimise::Certificate;
use super::partial_proof::{Origin, PartialProof};
use super::theory::{Stop, Theory};
use crate::budget::{Budget, Exhausted, Meter, Phase, Resource};
use crate::candidate::Candidate;
use crate::tuning::lemmas::{
    ALTERNATIVES, FIRST_MARKINGS, FIRST_SAMPLE_WORK, FIRST_SIZES, FIRST_STEP_LIMIT,
    MOST_FIRST_SAMPLE_WORK, POINTED_SAMPLE_WORK, SHORTENING_FACTOR, SHORTENING_WORK, TURN,
};

/// How lemmas are guessed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// A guess says only what its obligation says.
    Plain,
    /// The obligation's components are first put in one order. The grammar must be ordered.
    Ordered,
    /// The same, and a guess says what the other components are not, in place of interaction atoms.
    Absent,
}

/// What to prove unreachable.
pub(crate) enum Aim {
    /// A union of goals. What they say of counts, of somebody and of frozen sets is left out.
    Goals(Vec<Goal>),
    /// The bad marking of a candidate.
    Marking(Candidate),
    /// A part of such a marking, and its instance.
    Part(Pattern, Instance),
}

pub(crate) enum Outcome {
    Paused,
    /// The aim is unreachable. For a marking, these are the lemmas that exclude it.
    Closed(Vec<Pattern>),
    /// Pre-images led from the aim to a reachable cube, or to one that is too large, and there is no
    /// guess to take back. The instance reaches the aim, unless a pre-image was approximate.
    Stuck(Option<Instance>),
}

/// Whether the sample is growing.
#[derive(Clone, Copy)]
enum Sampling {
    /// It is getting its first instances.
    First,
    /// It grows until it has had this much work in all.
    Until(u64),
    Idle,
}

pub(crate) struct Induction<'a> {
    theory: Theory<'a>,
    strategy: Strategy,
    proof: PartialProof,
    /// The aim, until it has been turned into obligations.
    aim: Option<Aim>,
    /// Whether the aim is a union of goals, and not a marking.
    has_goals: bool,
    /// For each goal, how it was split into patterns.
    cases: Vec<Vec<Case>>,
    /// The guesses that turned out to be reachable.
    refuted: Vec<Cube>,
    /// How many of those were for the present aim. Its parity chooses between two orders of guessing.
    retractions: usize,
    /// The latest cube that the lemmas did not cover.
    open: Option<Cube>,
    /// The work that one step may do. A step cannot pause, and some are exponential. So one that
    /// needs more is abandoned, and taken again with twice as much after the other provers' turns.
    step_limit: u64,
    /// The work of all its steps.
    work: u64,
    /// The part of that which went into the sample.
    sample_work: u64,
    sampling: Sampling,
    growth: Growth,
    budget: Budget,
    memory: Meter,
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
            proof: PartialProof::default(),
            aim: None,
            has_goals: false,
            cases: Vec::new(),
            refuted: Vec::new(),
            retractions: 0,
            open: None,
            step_limit: FIRST_STEP_LIMIT,
            work: 0,
            sample_work: 0,
            sampling: Sampling::First,
            growth: Growth::FIRST,
            budget: budget.clone(),
            memory: budget.meter(Phase::Lemmas, "lemmas"),
        })
    }

    /// Gives up the aim before, unless that is closed.
    pub fn aim_at(&mut self, aim: Aim) {
        self.proof.abandon();
        self.has_goals = matches!(aim, Aim::Goals(_));
        self.theory.splits_rests = self.strategy == Strategy::Absent;
        (self.aim, self.retractions) = (Some(aim), 0);
    }

    /// For each goal of the aim, how it was split into the patterns that the lemmas cover.
    pub fn cases(&self) -> &[Vec<Case>] {
        &self.cases
    }

    /// The latest cube that no lemma covered, as the language writes it.
    pub fn open_cube(&self) -> Option<String> {
        self.theory.texts(&self.open).pop()
    }

    /// Goes on for a turn.
    pub fn advance(&mut self) -> Result<Outcome, Exhausted> {
        let end = self.work + TURN;
        while self.work < end {
            let before = self.budget.work();
            self.limit_work(self.step_limit)?;
            let outcome = match self.step() {
                Err(Stop::Budget(end))
                    if end.resource == Resource::Work && !self.budget.is_spent() =>
                {
                    self.step_limit = self.step_limit.saturating_mul(2);
                    Outcome::Paused
                }
                Err(Stop::Budget(end)) => return Err(end),
                Err(Stop::TooLarge) if self.aim.is_some() => Outcome::Stuck(None),
                Err(Stop::TooLarge) => self.retract(None)?,
                Ok(outcome) => outcome,
            };
            self.work += self.budget.work() - before;
            if !matches!(outcome, Outcome::Paused) {
                return Ok(outcome);
            }
        }
        let Theory { sets, shapes, sample, transitions, .. } = &self.theory;
        let theory = sets.bytes + shapes.bytes + sample.bytes() + 2 * size_of_val(&**transitions);
        self.memory.hold(self.proof.active.len(), self.proof.bytes + theory)?;
        Ok(Outcome::Paused)
    }

    /// Lets the theory do this much more work.
    fn limit_work(&mut self, work: u64) -> Result<(), Exhausted> {
        self.theory.meter = self.budget.within_work(work).meter(Phase::Lemmas, "lemmas");
        self.theory.meter.hold(self.proof.active.len(), 0)
    }

    /// Does something to the sample, and counts the work as the sample's.
    fn sample<T>(&mut self, change: impl FnOnce(&mut Theory<'a>) -> T) -> T {
        let before = self.budget.work();
        let result = change(&mut self.theory);
        self.sample_work += self.budget.work() - before;
        result
    }

    /// The work of its steps, but for that on the sample.
    fn own_work(&self) -> u64 {
        self.work.saturating_sub(self.sample_work)
    }

    /// Makes the first obligations, unless it has them.
    fn take_aim(&mut self) -> Result<(), Stop> {
        let mut cubes: Vec<Cube> = Vec::new();
        match &self.aim {
            None => return Ok(()),
            Some(Aim::Goals(goals)) => {
                self.cases.clear();
                for goal in goals {
                    self.cases.push(self.theory.split(goal, &mut cubes)?);
                }
            }
            Some(Aim::Part(part, _)) => cubes = self.theory.cubes_of(part)?,
            Some(Aim::Marking(Candidate { instance, bad, .. })) => {
                let parts = || self.theory.transitions.iter().flat_map(|each| each.participants());
                let ordered = self.strategy != Strategy::Plain
                    || parts().any(|part| matches!(part.among, Among::Before | Among::After));
                cubes.push(self.theory.cube_of(instance, bad, ordered)?);
            }
        }
        if let Some(Aim::Marking(Candidate { instance, .. }) | Aim::Part(_, instance)) = &self.aim
            && self.theory.sample.complete().all(|size| size < instance.size())
        {
            let instance = instance.clone();
            self.sample(|t| t.sample.add(instance, POINTED_SAMPLE_WORK, &mut t.sets))?;
        }
        self.proof.oblige(cubes, None);
        self.aim = None;
        Ok(())
    }

    /// Works on one obligation. If it ends early it has changed only caches, so it can be taken again.
    fn step(&mut self) -> Result<Outcome, Stop> {
        if self.grow_sample()? {
            return Ok(Outcome::Paused);
        }
        self.take_aim()?;
        let Some(next) = self.proof.next() else {
            self.open = None;
            let covering = self.proof.settle(self.has_goals);
            if self.has_goals {
                return Ok(Outcome::Closed(Vec::new()));
            }
            let pattern = |lemma: usize| self.proof.lemmas[lemma].pattern(&self.theory.sets);
            return Ok(Outcome::Closed(covering.into_iter().map(pattern).collect()));
        };
        let cube = &self.proof.obligations[next].cube;
        match self.theory.cover(cube, &self.proof.lemmas, &self.proof.active)? {
            Cover::Covered(uses) => self.proof.discharge(uses),
            Cover::Leaves(part) => return self.exclude(next, part),
        }
        Ok(Outcome::Paused)
    }

    /// Adds a lemma that excludes something of this part of the obligation.
    fn exclude(&mut self, obligation: usize, mut part: Cube) -> Result<Outcome, Stop> {
        let (theory, proof) = (&mut self.theory, &mut self.proof);
        let parent = proof.obligations[obligation].lemma;
        // This is the lemma if no guess is found: the whole obligation, or else some of the part.
        let mut exact = proof.obligations[obligation].cube.clone();
        if !theory.has_boxes(&exact) {
            exact = theory.boxes_within(part.clone());
        }
        // Each restart begins with the aim itself. A cube from further on tells the user more.
        if parent.is_some() || self.open.is_none() {
            self.open = Some(exact.clone());
        }
        if let Some(instance) = theory.reaching(&exact)? {
            return Ok(self.retract(Some(instance))?);
        } else if theory.starts(&exact)? {
            let instance = theory.starting_in(&exact)?;
            return Ok(self.retract(instance)?);
        }

        let mut guesser = Guesser { theory, refuted: &self.refuted };
        if self.strategy != Strategy::Plain {
            part = guesser.in_one_order(part)?;
        }
        let most = if self.has_goals { 1 } else { ALTERNATIVES };
        let cores = guesser.cores(&part, most, self.retractions % 2 == 1)?;
        let guesses = match cores.is_empty() {
            true => guesser.extrapolate(&exact, most)?,
            false => cores.into_iter().map(|core| guesser.widen(core)).collect::<Result<_, _>>()?,
        };
        let mut guess = guesser.most_inductive(guesses, &proof.lemmas, &proof.active)?;
        if self.strategy == Strategy::Absent && !guess.as_ref().unwrap_or(&exact).atoms.is_empty() {
            guess = guesser.of_absence(&part)?.or(guess);
        }
        let is_guess = guess.as_ref().is_some_and(|guess| *guess != exact);
        let lemma = guess.or(exact.is_printable().then_some(exact)).ok_or(Stop::TooLarge)?;
        let preimages = theory.preimages(&lemma)?;
        self.growth.count_lemma();

        let mut subsumed: Vec<usize> = Vec::new();
        for &old in &proof.active {
            if theory.subsumes(&lemma, &proof.lemmas[old])? {
                subsumed.push(old);
            }
        }
        proof.add(lemma, Origin { parent, is_guess, replaced_by: None }, &subsumed, preimages);
        Ok(Outcome::Paused)
    }

    /// The next obligation cannot be met, as this instance shows. So the last guess on the way
    /// to it was wrong.
    fn retract(&mut self, instance: Option<Instance>) -> Result<Outcome, Exhausted> {
        let lemma = self.proof.next().and_then(|next| self.proof.obligations[next].lemma);
        let Some(guess) = self.proof.last_guess(lemma) else {
            return Ok(Outcome::Stuck(instance));
        };
        self.retractions += 1;
        self.refuted.push(self.proof.lemmas[guess].clone());
        self.proof.restart();
        if let Some(instance) = instance {
            let work = POINTED_SAMPLE_WORK.max(self.own_work() / 4);
            self.sample(|theory| theory.sample.add(instance, work, &mut theory.sets))?;
        }
        Ok(Outcome::Paused)
    }

    /// Gives the sample a turn if it is due one, and says whether it was.
    fn grow_sample(&mut self) -> Result<bool, Stop> {
        let sample = &self.theory.sample;
        let until = match self.sampling {
            Sampling::First if sample.complete().next().is_none() => MOST_FIRST_SAMPLE_WORK,
            Sampling::First
                if sample.markings() < FIRST_MARKINGS && sample.sizes <= FIRST_SIZES =>
            {
                FIRST_SAMPLE_WORK
            }
            Sampling::First | Sampling::Idle => 0,
            Sampling::Until(until) => until,
        };
        if self.sample_work < until && self.sample(|t| t.sample.grow(TURN, &mut t.sets))? {
            return Ok(true);
        }
        if let Sampling::Until(_) = std::mem::replace(&mut self.sampling, Sampling::Idle) {
            self.review()?;
        } else if let Some(share) = self.growth.take_if_due(self.own_work()) {
            self.sampling = Sampling::Until(self.sample_work + share);
            return Ok(true);
        }
        Ok(false)
    }

    /// Starts again if the grown sample reaches a lemma. It also does if some lemma is no guess, since
    /// the sample may now support one in its place.
    fn review(&mut self) -> Result<(), Stop> {
        for &lemma in self.proof.unproved() {
            if !self.proof.origins[lemma].is_guess
                || self.theory.reaching(&self.proof.lemmas[lemma])?.is_some()
            {
                self.proof.restart();
                break;
            }
        }
        Ok(())
    }

    /// Of the patterns that [`Outcome::Closed`] has given, only these still need a proof.
    pub fn keep_goals(&mut self, patterns: &[Pattern]) {
        self.proof.abandon();
        self.proof.keep_goals(|goal| patterns.contains(&goal.pattern(&self.theory.sets)));
    }

    /// The lemmas that the closed aims need, made short, as the language writes them.
    pub fn take_lemmas(&mut self) -> Vec<String> {
        self.take_lemmas_within(SHORTENING_WORK + SHORTENING_FACTOR * self.own_work())
    }

    /// The same, with only this much work on making them short.
    pub fn take_lemmas_within(&mut self, work: u64) -> Vec<String> {
        self.proof.abandon();
        let mut certificate = Certificate::new(std::mem::take(&mut self.proof));
        if self.limit_work(work).is_ok() {
            // However far this gets, the proof is whole.
            _ = certificate.minimise(&mut self.theory);
        }
        self.theory.texts(certificate.lemmas())
    }
}
