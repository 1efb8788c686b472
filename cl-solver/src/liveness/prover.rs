//! The loop that finds an argument on the evidence, proves its claims, and learns from those that fail.

use cl_core::system::Pattern;

use super::casts::casts;
use super::certificate::{Argument, Certificate, Claim, Subject};
use super::claim::{Claims, Names, Outcome};
use super::graph::Graph;
use super::limit::Limit;
use super::lone::Lone;
use super::obligations::{Obligation, Obligations};
use super::search::{Plan, Search};
use super::tuning;
use super::words::{self, Story};
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::prover::{Event, Prover};
use crate::report::{Disagreement, Proof};

/// The plans in the order in which they are tried. Rule 7 first gets a limit that rests on no claim.
const PLANS: [Plan; 6] = [
    Plan { shrinks: true, splits: true, pins: 0, wires: false },
    Plan { shrinks: false, splits: false, pins: 0, wires: true },
    Plan { shrinks: true, splits: true, pins: 1, wires: false },
    Plan { shrinks: true, splits: false, pins: 0, wires: true },
    Plan { shrinks: true, splits: true, pins: 0, wires: true },
    Plan { shrinks: true, splits: true, pins: tuning::MORE_PINS, wires: false },
];

/// Proves that a pattern does not hold for ever.
pub(super) struct ByLimit<'a> {
    graph: Graph,
    /// Only its atoms are read here. Its condition is part of every claim.
    pattern: Pattern,
    claims: Box<dyn Claims + 'a>,
    names: Box<dyn Names + 'a>,
    effort: u64,
    /// What claims that were left open at this effort have taught.
    avoided: Vec<Subject>,
    too_wide: Vec<Claim>,
    proved: Vec<Claim>,
    /// The claims that are false, or that no work would prove.
    hopeless: Vec<Claim>,
    draft: Option<Draft>,
    open_question: Option<String>,
    budget: &'a Budget,
    meter: Meter,
}

/// An argument whose claims are being proved.
struct Draft {
    certificate: Certificate,
    obligations: Vec<Obligation>,
    lines: Vec<String>,
}

enum Found {
    Draft(Draft),
    Nothing { was_cut_short: bool },
    Disagreement(Disagreement),
}

impl<'a> ByLimit<'a> {
    pub fn new(
        graph: Graph,
        pattern: Pattern,
        claims: Box<dyn Claims + 'a>,
        names: Box<dyn Names + 'a>,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let (avoided, too_wide, proved, hopeless, draft, open_question) = Default::default();
        let (effort, mut meter) = (tuning::FIRST_EFFORT, budget.meter(Phase::Limit, "moves"));
        meter.hold(graph.types.iter().map(|ty| ty.moves.len()).sum(), graph.bytes())?;
        let mut prover = Self {
            graph,
            pattern,
            claims,
            names,
            effort,
            avoided,
            too_wide,
            proved,
            hopeless,
            draft,
            open_question,
            budget,
            meter,
        };
        prover.claims.learn(effort).map(|()| prover)
    }

    fn seek(&mut self) -> Result<Found, Exhausted> {
        let Some(casts) = casts(&self.pattern) else {
            self.open_question = Some(words::TOO_MANY_CASTS.to_owned());
            return Ok(Found::Nothing { was_cut_short: false });
        };
        let mut search = Search {
            claims: &mut *self.claims,
            avoided: &self.avoided,
            budget: self.budget,
            meter: &mut self.meter,
            effort: self.effort,
            deadline: 0,
            was_cut_short: false,
            disagreement: None,
            stuck_on: None,
        };
        let mut cases: Vec<(Limit, Argument)> = Vec::new();
        for cast in &casts {
            let limit = Limit::new(&self.graph, &self.pattern, cast, search.meter)?;
            (search.stuck_on, search.was_cut_short) = (None, false);
            let lone = Lone::of(&limit, search.claims);
            let (pinned, mut argument) = (lone.pinned(&limit, search.meter)?, None);
            for plan in PLANS {
                search.deadline = self.budget.work().saturating_add(2 * self.effort);
                argument = search.refute(&pinned, plan)?;
                if let Some(disagreement) = search.disagreement {
                    return Ok(Found::Disagreement(disagreement));
                } else if argument.is_some() {
                    break;
                } else if let Some(left) =
                    search.stuck_on.as_ref().filter(|_| self.avoided.is_empty())
                {
                    self.open_question = Some(words::what_is_left(left, &*self.names));
                }
            }
            let Some(argument) = argument else {
                return Ok(Found::Nothing { was_cut_short: search.was_cut_short });
            };
            let argument = lone.around(&limit, argument);
            cases.push((limit, argument));
        }
        let story = Story::new(&*self.names);
        let mut all =
            Obligations { search: &mut search, too_wide: &self.too_wide, story, found: Vec::new() };
        let mut certificate = Certificate::new();
        for (limit, mut argument) in cases {
            let (cast, outer) = (limit.cast.clone(), all.story.suppose(&limit, casts.len()));
            all.collect(limit, &mut argument)?;
            all.story.leave(outer);
            certificate.push((cast, argument));
        }
        Ok(Found::Draft(Draft { certificate, obligations: all.found, lines: all.story.finish() }))
    }

    /// Tries one claim of the draft. The draft is kept only if that is proved.
    fn prove_next(&mut self, draft: Draft) -> Result<Event, Exhausted> {
        let Some(next) = draft.obligations.iter().find(|o| !self.proved.contains(&o.claim)) else {
            return self.conclude(draft);
        };
        self.open_question = Some(words::unproved(&next.claim, &self.graph, &*self.names));
        // The sample is capped, so it may have missed the marking that refuted the claim before.
        let outcome = match self.hopeless.contains(&next.claim) {
            true => Outcome::OutOfReach,
            false => self.claims.prove(&next.claim, self.effort)?,
        };
        match outcome {
            Outcome::Proved => {
                self.proved.push(next.claim.clone());
                self.draft = Some(draft);
            }
            Outcome::Refuted => self.hopeless.push(next.claim.clone()),
            Outcome::Disagreed(disagreement) => return Ok(Event::Disagreed(disagreement)),
            Outcome::Open | Outcome::OutOfReach => {
                self.hopeless
                    .extend(matches!(outcome, Outcome::OutOfReach).then(|| next.claim.clone()));
                match &next.subject {
                    _ if next.is_widened => self.too_wide.push(next.claim.clone()),
                    Some(subject) if self.avoided.len() < tuning::DETOURS => {
                        self.avoided.push(subject.clone())
                    }
                    _ => return self.try_harder(),
                }
            }
        }
        Ok(Event::Paused)
    }

    fn try_harder(&mut self) -> Result<Event, Exhausted> {
        let Some(effort) = self.effort.checked_mul(2 * tuning::GROWTH) else {
            return Ok(Event::Stuck(None));
        };
        self.effort = effort / 2;
        self.avoided.clear();
        self.too_wide.clear();
        self.claims.learn(self.effort).map(|()| Event::Paused)
    }

    fn conclude(&mut self, draft: Draft) -> Result<Event, Exhausted> {
        let claims: Vec<Claim> = draft.obligations.into_iter().map(|each| each.claim).collect();
        Ok(match self.claims.check(&draft.certificate, &claims)? {
            Ok(mut proof) => {
                proof.methods.insert(0, "fairness");
                proof.argument.splice(0..0, draft.lines);
                Event::Proved(Proof { prover: "limit", ..proof })
            }
            Err(fault) => Event::Disagreed(Disagreement {
                sides: [
                    "the argument about limits proved the check".into(),
                    format!("its checker found that {fault}"),
                ],
            }),
        })
    }
}

#[cfg(test)]
impl<'a> ByLimit<'a> {
    /// An argument with every claim proved, and who would have it checked.
    pub fn into_unchecked(mut self) -> (Certificate, Vec<Claim>, Box<dyn Claims + 'a>) {
        let Ok(Found::Draft(draft)) = self.seek() else { panic!("there is no argument") };
        let claims: Vec<Claim> = draft.obligations.into_iter().map(|each| each.claim).collect();
        for claim in &claims {
            assert!(matches!(self.claims.prove(claim, u64::MAX), Ok(Outcome::Proved)));
        }
        (draft.certificate, claims, self.claims)
    }
}

impl Prover for ByLimit<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        if let Some(draft) = self.draft.take() {
            return self.prove_next(draft);
        }
        match self.seek()? {
            Found::Draft(draft) => self.draft = Some(draft),
            Found::Disagreement(disagreement) => return Ok(Event::Disagreed(disagreement)),
            Found::Nothing { was_cut_short } if was_cut_short || !self.avoided.is_empty() => {
                return self.try_harder();
            }
            // More evidence can only take rules away.
            Found::Nothing { .. } => return Ok(Event::Stuck(None)),
        }
        Ok(Event::Paused)
    }

    fn open_question(&self) -> Option<String> {
        self.open_question.clone()
    }
}
