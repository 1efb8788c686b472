//! Houdini, directed by the goal: drops each guess that a start or a step breaks, until those that
//! the goal needs are inductive.
//!
//! A guess is made only when a question has an answer that the guess would exclude. If none would,
//! the answer keeps every guess that the sample allows. Its step then leads to a marking that no
//! inductive set of guesses excludes, which joins the sample. So the search ends as that of Houdini
//! over all guesses would, but asks only about the few that matter.

use cl_core::system::ComponentTypeId;
use rustc_hash::FxHashMap;

use super::abstraction::{Abstraction, Obstacle};
use super::claim::Claim;
use super::encoding::Encoding;
use super::guess::Guesser;
use super::lemma::Lemma;
use super::point::Point;
use super::query::{Query, Reply};
use super::sample::Sample;
use super::{Fact, Outcome};
use crate::arithmetic::{Formula, Formulas};
use crate::budget::{Exhausted, Meter};
use crate::tuning::numbers::{
    FAILURES_TO_GROW, FROM_A_FAILED_STEP, MOST_GUESSES, MOST_LEMMAS_TO_SHORTEN, STARTS, TURN_WORK,
};

pub(super) struct Houdini<'a> {
    pub abstraction: Abstraction<'a>,
    pub f: Formulas,
    pub meter: Meter,
    /// It is made when the first guess is needed, since some goals are impossible without any.
    learner: Option<Learner>,
    /// Every guess so far. One that was dropped is `None`.
    lemmas: Vec<Option<Lemma>>,
    /// How many questions have refuted a guess.
    failures: usize,
    goals: Vec<Formula>,
    /// By occasion, and the types of the components that a lemma names.
    queries: FxHashMap<(Occasion, Vec<ComponentTypeId>), Query>,
    /// The questions that are settled, each with the lemmas that its answer rests on.
    settled: FxHashMap<Question, Vec<usize>>,
}

/// Whether a goal can be met, or whether a lemma can be broken on some occasion.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    occasion: Occasion,
    lemma: Option<usize>,
}

/// The three obligations of an inductive proof: safety, initiation and consecution.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Occasion {
    /// By position among the claims.
    Goal(usize),
    Start,
    /// By position among the transitions.
    Step(usize),
}

/// How far the proof has got.
struct Needed {
    /// The lemmas that the goals rest on so far, directly or through each other.
    lemmas: Vec<usize>,
    /// The first question about the goals or those lemmas that is not settled.
    open: Option<Question>,
}

struct Learner {
    sample: Sample,
    guesser: Guesser,
}

impl<'a> Houdini<'a> {
    pub fn new(abstraction: Abstraction<'a>, f: Formulas, meter: Meter) -> Self {
        let (learner, lemmas, goals, queries, settled) = Default::default();
        Self { abstraction, f, meter, learner, lemmas, failures: 0, goals, queries, settled }
    }

    /// Replaces the goals, and keeps what is known of the lemmas.
    pub fn aim_at(&mut self, claims: &[Claim]) -> Result<(), Obstacle> {
        self.settled.retain(|question, _| question.lemma.is_some());
        self.goals.clear();
        for (at, claim) in claims.iter().enumerate() {
            let encoding =
                Encoding::of_claim(&self.abstraction, claim, &mut self.f, &mut self.meter)?;
            self.goals.push(encoding.facts);
            if let Some(Learner { guesser, .. }) = &mut self.learner {
                guesser.add_goal(encoding.facts, &self.f);
            }
            self.queries.insert((Occasion::Goal(at), Vec::new()), Query::new(encoding));
        }
        Ok(())
    }

    pub fn advance(&mut self) -> Result<Outcome, Exhausted> {
        let stop = self.meter.work() + TURN_WORK;
        while self.meter.work() < stop {
            self.meter.hold(self.lemmas.len(), self.f.bytes())?;
            let Some(question) = self.needed().open else {
                let lemmas = self.shortened()?;
                let facts = lemmas.iter().map(|lemma| Fact::new(lemma, &self.abstraction, &self.f));
                return Ok(Outcome::Excluded(facts.collect()));
            };
            match (self.ask(question, Formula::TRUE, |_| true)?, question.occasion) {
                (Reply::Impossible(needs), _) => drop(self.settled.insert(question, needs)),
                (Reply::Possible(..), Occasion::Goal(at)) => return Ok(Outcome::Open(Some(at))),
                (Reply::Possible(before, after), _) => {
                    self.admit(question.occasion, before, after)?;
                    // Only an overflow in the evaluation of a lemma lets it survive its counterexample.
                    question.lemma.into_iter().for_each(|lemma| self.drop_lemma(lemma));
                }
                (Reply::Undecided, _) => return Ok(Outcome::Open(None)),
            }
        }
        Ok(Outcome::Paused)
    }

    /// A marking that meets a goal and all guesses, with nearly as few components and as small
    /// constants as any.
    pub fn smallest(&mut self, goal: usize) -> Result<Option<Point>, Exhausted> {
        let size = self.abstraction.size();
        let question = Question { occasion: Occasion::Goal(goal), lemma: None };
        let (mut best, mut least, mut most) = (None, 0, i64::from(u32::MAX));
        while least <= most {
            let middle = if best.is_some() { least.midpoint(most) } else { most };
            let is_small = self.f.le(&size, middle);
            // These guesses are not proved, and one with a premise often rests on a single large marking.
            match self.ask(question, is_small, |lemma| lemma.tests.len() == 1)? {
                Reply::Possible(point, _) => {
                    most = point.view(&self.abstraction, &[]).value(&self.f, &size) - 1;
                    best = Some(point);
                }
                Reply::Impossible(_) => least = middle + 1,
                Reply::Undecided => break,
            }
        }
        Ok(best)
    }

    /// Follows the settled questions from the goals, until one is open.
    fn needed(&mut self) -> Needed {
        let (mut lemmas, mut done) = (Vec::new(), 0);
        let mut questions = self.questions(None);
        loop {
            self.meter.charge(2 * questions.len());
            for question in questions {
                let Some(needs) = self.settled.get(&question) else {
                    return Needed { lemmas, open: Some(question) };
                };
                for need in needs {
                    if !lemmas.contains(need) {
                        lemmas.push(*need);
                    }
                }
            }
            let Some(&next) = lemmas.get(done) else { return Needed { lemmas, open: None } };
            (questions, done) = (self.questions(Some(next)), done + 1);
        }
    }

    /// The questions about a lemma, or without one those about the goals.
    fn questions(&self, lemma: Option<usize>) -> Vec<Question> {
        let occasions: Vec<Occasion> = match lemma {
            None => (0..self.goals.len()).map(Occasion::Goal).collect(),
            Some(_) => [Occasion::Start]
                .into_iter()
                .chain((0..self.abstraction.transitions.len()).map(Occasion::Step))
                .collect(),
        };
        occasions.into_iter().map(|occasion| Question { occasion, lemma }).collect()
    }

    /// Asks the question, and for as long as the answer is a marking that some usable lemma excludes,
    /// asks again with that lemma assumed. `also` narrows a question about a goal.
    fn ask(
        &mut self,
        question: Question,
        also: Formula,
        is_usable: fn(&Lemma) -> bool,
    ) -> Result<Reply, Exhausted> {
        let mut assumed: Vec<usize> = Vec::new();
        loop {
            match self.ask_assuming(question, also, &assumed)? {
                Reply::Possible(before, after) if question.occasion != Occasion::Start => {
                    match self.excluding(&before, is_usable)? {
                        Some(lemma)
                            if assumed.contains(&lemma) || self.lemmas.len() > MOST_GUESSES =>
                        {
                            return Ok(Reply::Undecided);
                        }
                        Some(lemma) => assumed.push(lemma),
                        None => return Ok(Reply::Possible(before, after)),
                    }
                }
                reply => return Ok(reply),
            }
        }
    }

    /// Asks once. [`Reply::Impossible`] has those of the `assumed` lemmas that it rests on.
    fn ask_assuming(
        &mut self,
        question: Question,
        also: Formula,
        assumed: &[usize],
    ) -> Result<Reply, Exhausted> {
        let (abstraction, f) = (&self.abstraction, &mut self.f);
        let lemma = question.lemma.and_then(|at| self.lemmas[at].as_ref());
        let named = lemma.map_or_else(Vec::new, Lemma::types);
        let nodes = f.node_count();
        let query = self.queries.entry((question.occasion, named.clone())).or_insert_with(|| {
            Query::new(match question.occasion {
                Occasion::Step(at) => {
                    Encoding::of_step(abstraction, &abstraction.transitions[at], &named, f)
                }
                Occasion::Start | Occasion::Goal(_) => Encoding::of_start(abstraction, &named, f),
            })
        });
        let mut assumptions = vec![lemma.map_or(also, |lemma| query.breaks(abstraction, lemma, f))];
        if assumptions[0] != Formula::FALSE && question.occasion != Occasion::Start {
            let own = lemma.map_or(Formula::TRUE, |lemma| query.keeps(abstraction, lemma, f));
            assumptions.push(own);
            let lemmas = assumed.iter().filter_map(|&at| self.lemmas[at].as_ref());
            assumptions.extend(lemmas.map(|lemma| query.keeps(abstraction, lemma, f)));
        }
        self.meter.tick(100 * assumptions.len() + 40 * (f.node_count() - nodes))?;
        if assumptions[0] == Formula::FALSE {
            return Ok(Reply::Impossible(Vec::new()));
        }
        // The first two assumptions are the question itself, and the induction hypothesis.
        Ok(match query.ask(abstraction, &assumptions, f, &mut self.meter)? {
            Reply::Impossible(core) => Reply::Impossible(
                core.into_iter().filter_map(|at| Some(assumed[at.checked_sub(2)?])).collect(),
            ),
            reply => reply,
        })
    }

    /// A lemma that the marking breaks: an old one if there is one, and else a new guess.
    fn excluding(
        &mut self,
        point: &Point,
        is_usable: fn(&Lemma) -> bool,
    ) -> Result<Option<usize>, Exhausted> {
        self.meter
            .tick(self.lemmas.iter().flatten().count() * (10 + 10 * point.components.len()))?;
        let is_broken = |lemma: &Option<Lemma>| {
            lemma
                .as_ref()
                .is_some_and(|l| is_usable(l) && l.is_broken_at(&self.abstraction, point, &self.f))
        };
        if let Some(old) = self.lemmas.iter().position(is_broken) {
            return Ok(Some(old));
        }
        let Learner { sample, guesser } = match &mut self.learner {
            Some(learner) => learner,
            None => {
                let mut guesser = Guesser::new(&self.abstraction, &self.f);
                self.goals.iter().for_each(|&goal| guesser.add_goal(goal, &self.f));
                let mut sample = Sample::new(&self.abstraction);
                sample.grow(&self.abstraction, STARTS, &mut self.f, &mut self.meter)?;
                self.learner.insert(Learner { sample, guesser })
            }
        };
        let guess = guesser.separate(&self.abstraction, sample, point, &self.f, &mut self.meter)?;
        Ok(guess.filter(is_usable).map(|lemma| {
            self.lemmas.push(Some(lemma));
            self.lemmas.len() - 1
        }))
    }

    /// Adds a start, or the marking after a step, to the sample, and drops the lemmas that then fail.
    fn admit(
        &mut self,
        occasion: Occasion,
        before: Point,
        after: Option<Point>,
    ) -> Result<(), Exhausted> {
        let Some(Learner { sample, .. }) = &mut self.learner else { return Ok(()) };
        let old = sample.points.len();
        if let (Occasion::Step(transition), Some(after)) = (occasion, &after) {
            sample.note_change(&self.abstraction, transition, &before, after);
        }
        // Where guesses keep failing, the sample is too thin.
        self.failures += 1;
        if self.failures.is_power_of_two() && FAILURES_TO_GROW.contains(&self.failures) {
            sample.grow(
                &self.abstraction,
                STARTS * self.failures / FAILURES_TO_GROW.start(),
                &mut self.f,
                &mut self.meter,
            )?;
        }
        sample.add(
            &self.abstraction,
            after.unwrap_or(before),
            FROM_A_FAILED_STEP,
            &self.f,
            &mut self.meter,
        )?;
        let (new, mut broken) = (&sample.points[old..], Vec::new());
        for (at, lemma) in self.lemmas.iter().enumerate() {
            let Some(lemma) = lemma else { continue };
            self.meter.tick(20 * new.len())?;
            if new.iter().any(|point| lemma.is_broken_at(&self.abstraction, point, &self.f)) {
                broken.push(at);
            }
        }
        broken.into_iter().for_each(|lemma| self.drop_lemma(lemma));
        Ok(())
    }

    fn drop_lemma(&mut self, lemma: usize) {
        if self.lemmas[lemma].take().is_some() {
            self.meter.charge(self.settled.len());
            self.settled
                .retain(|question, needs| question.lemma != Some(lemma) && !needs.contains(&lemma));
        }
    }

    /// The lemmas of the finished proof, without each that the others can stand in for.
    fn shortened(&mut self) -> Result<Vec<Lemma>, Exhausted> {
        let mut kept = self.needed().lemmas;
        let candidates =
            if kept.len() <= MOST_LEMMAS_TO_SHORTEN { kept.clone() } else { Vec::new() };
        'candidates: for candidate in candidates {
            let others: Vec<usize> =
                kept.iter().copied().filter(|&lemma| lemma != candidate).collect();
            for owner in [None].into_iter().chain(others.iter().copied().map(Some)) {
                for question in self.questions(owner) {
                    if self.settled[&question].contains(&candidate) {
                        let Reply::Impossible(needs) =
                            self.ask_assuming(question, Formula::TRUE, &others)?
                        else {
                            continue 'candidates;
                        };
                        self.settled.insert(question, needs);
                    }
                }
            }
            kept = self.needed().lemmas;
        }
        Ok(self.needed().lemmas.into_iter().filter_map(|at| self.lemmas[at].clone()).collect())
    }
}
