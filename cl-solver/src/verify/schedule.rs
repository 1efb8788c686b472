//! The scheduler: it gives turns to the provers and the explicit search until one has a verdict.
//!
//! Turns go by counted work and never by the clock, so every run takes the same course.

use crate::budget::{Budget, Exhausted};
use crate::prover::{Event, Prover};
use crate::report::{Counterexample, Disagreement, Proof, Question, Reason, Unknown, Verdict};
use crate::tuning::schedule::{SEARCH_AS_EQUAL_FROM, SEARCH_DELAY};

/// Sets a prover up, or gives `None` if it does not apply to the check.
pub(super) type Start<'a> =
    Box<dyn FnOnce() -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> + 'a>;

/// The side that looks for bugs, and is told what the provers find.
pub(super) trait BugSearch {
    /// Takes a turn, which may be a long one if it is `alone`. A proof is by exhaustion.
    fn step(&mut self, alone: bool) -> Result<Option<Proof>, Exhausted>;

    /// Whether a turn could find anything out.
    fn has_work(&self) -> bool;

    /// Follows up what a prover has pointed at, and notes that no smaller size than this is wrong.
    fn hear(&mut self, event: Event, right_below: usize) -> Result<(), Exhausted>;

    /// Whether it has found a bug, which may not be the smallest.
    fn has_bug(&self) -> bool;

    /// Whether it has a verdict that further turns are not expected to improve.
    fn is_settled(&self) -> bool;

    /// The bug that it found, with as short a trace as about `work` more finds.
    fn counterexample(&mut self, work: u64) -> Option<Counterexample>;

    /// What it knows, when it has no bug. `provers_gave_up` is true if more time would not help them.
    fn unknown(&mut self, exhausted: Option<Exhausted>, provers_gave_up: bool) -> Unknown;

    /// How many markings it has stored.
    fn markings(&self) -> u64;
}

/// A verdict, and what it took.
pub(super) struct Decision {
    pub verdict: Verdict,
    /// The work on shortening a trace, which the verdict did not need.
    pub shortening_work: u64,
    pub markings: u64,
    pub rounds: usize,
}

impl Decision {
    pub fn unknown(reason: Reason) -> Self {
        Self {
            verdict: Verdict::Unknown(Unknown::new(reason)),
            shortening_work: 0,
            markings: 0,
            rounds: 0,
        }
    }
}

/// A prover with its place in the queue. The next turn is that of the least `delay + work`.
pub(super) struct Entry<'a> {
    state: State<'a>,
    delay: u64,
    work: u64,
    rounds: usize,
    /// How a report is to show the text of [`Prover::open_question`].
    question: fn(String) -> Question,
}

enum State<'a> {
    /// Most checks are decided before a late prover's first turn, and never pay for setting it up.
    Waiting(Start<'a>),
    Running(Box<dyn Prover + 'a>),
    /// It has given up, or has run out of a budget, and its memory is free.
    Over {
        open_question: Option<String>,
        gave_up: bool,
    },
}

pub(super) fn decide(
    mut provers: Vec<Entry>,
    search: &mut dyn BugSearch,
    budget: &Budget,
) -> Result<Decision, Disagreement> {
    let (mut provers_work, mut search_work): (u64, u64) = (0, 0);
    // When one side runs out of memory, the others go on without it.
    let mut exhausted: Option<Exhausted> = None;
    let proof = loop {
        if search.is_settled() || exhausted.is_some() && budget.is_spent() {
            break None;
        }
        let before = budget.work();
        // At first the provers do four units for each of the search's, and later one.
        let head_start = SEARCH_DELAY + 3 * search_work.min(SEARCH_AS_EQUAL_FROM);
        let provers_are_due = provers_work < head_start + search_work || !search.has_work();
        let next = provers.iter_mut().filter(|each| !each.is_over()).min_by_key(|each| each.due());
        let turn = match next {
            Some(prover) if provers_are_due => {
                let turn = prover.take_turn(search);
                // A turn that counts nothing must not keep the others from theirs.
                let work = (budget.work() - before).max(1);
                prover.work += work;
                provers_work += work;
                turn
            }
            next if search.has_work() => {
                let turn = search.step(next.is_none()).map(|proof| proof.map(Ok));
                search_work += (budget.work() - before).max(1);
                turn
            }
            _ => break None,
        };
        match turn {
            Ok(Some(proof)) => break Some(proof?),
            Ok(None) => {}
            Err(spent) => exhausted = exhausted.or(Some(spent)),
        }
    };
    let rounds = provers.iter().map(|each| each.rounds).sum();
    let decided_at = budget.work();
    let verdict = match proof {
        Some(_) if search.has_bug() => {
            let sides = ["a prover proved the check", "the explicit search replayed a violation"];
            return Err(Disagreement { sides: sides.map(str::to_owned) });
        }
        Some(proof) => Verdict::Proved(proof),
        None => without_proof(provers, search, provers_work, exhausted),
    };
    Ok(Decision {
        verdict,
        shortening_work: budget.work() - decided_at,
        markings: search.markings(),
        rounds,
    })
}

fn without_proof(
    mut provers: Vec<Entry>,
    search: &mut dyn BugSearch,
    work: u64,
    exhausted: Option<Exhausted>,
) -> Verdict {
    if search.is_settled() {
        // Their memory is of more use for shortening the trace.
        provers.clear();
    }
    if let Some(found) = search.counterexample(work) {
        return Verdict::Violated(found);
    }
    let gave_up =
        provers.iter().all(|each| matches!(each.state, State::Over { gave_up: true, .. }));
    let questions = provers.into_iter().filter_map(|each| match each.state {
        State::Waiting(_) => None,
        State::Running(prover) => prover.open_question().map(each.question),
        State::Over { open_question, .. } => open_question.map(each.question),
    });
    Verdict::Unknown(search.unknown(exhausted, gave_up).with_open_questions(questions))
}

impl<'a> Entry<'a> {
    /// A prover whose first turn comes when those before it have each done `delay` work.
    pub fn new(delay: u64, question: fn(String) -> Question, start: Start<'a>) -> Self {
        Self { state: State::Waiting(start), delay, work: 0, rounds: 0, question }
    }

    fn due(&self) -> u64 {
        self.delay + self.work
    }

    fn is_over(&self) -> bool {
        matches!(self.state, State::Over { .. })
    }

    fn take_turn(
        &mut self,
        search: &mut dyn BugSearch,
    ) -> Result<Option<Result<Proof, Disagreement>>, Exhausted> {
        let cut_short = State::Over { open_question: None, gave_up: false };
        let mut prover = match std::mem::replace(&mut self.state, cut_short) {
            State::Running(prover) => prover,
            State::Waiting(start) => {
                let does_not_apply = State::Over { open_question: None, gave_up: true };
                self.state = start()?.map_or(does_not_apply, State::Running);
                return Ok(None);
            }
            State::Over { .. } => unreachable!("a prover that is over gets no turn"),
        };
        let event = prover.step();
        self.rounds = self.rounds.max(prover.rounds());
        let right_below = prover.right_below();
        self.state = match event {
            Ok(Event::Proved(proof)) => return Ok(Some(Ok(proof))),
            Ok(Event::Disagreed(disagreement)) => return Ok(Some(Err(disagreement))),
            Ok(Event::Stuck(_)) | Err(_) => {
                State::Over { open_question: prover.open_question(), gave_up: event.is_ok() }
            }
            Ok(_) => State::Running(prover),
        };
        search.hear(event?, right_below).map(|()| None)
    }
}
