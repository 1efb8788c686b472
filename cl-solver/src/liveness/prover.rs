//! The loop that finds an argument on the evidence, proves its claims, and learns from those that fail.

use cl_core::system::Pattern;

use super::backend::{Claims, Outcome};
use super::bindings::bindings;
use super::certificate::{Binding, Certificate, Claim, Subject};
use super::explanation::Explanation;
use super::graph::Graph;
use super::limit::Limit;
use super::lone::LoneTypes;
use super::obligations::{Obligation, Obligations};
use super::search::{Plan, Search};
use super::words::{self, Names};
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::prover::{Event, Prover};
use crate::report::{Disagreement, Proof};
use crate::tuning::liveness as tuning;

/// The plans in the order in which they are tried. Rule 7 is first tried on a limit that no claim has
/// shrunk, since such an argument leaves the least to prove.
const PLANS: [Plan; 4] = [
    Plan { shrinks: true, splits: true, wires: false },
    Plan { shrinks: false, splits: false, wires: true },
    Plan { shrinks: true, splits: false, wires: true },
    Plan { shrinks: true, splits: true, wires: true },
];

/// Proves that a pattern does not hold for ever.
pub(super) struct ByLimit<'a> {
    graph: Graph,
    /// Only its atoms are read here. Its condition is part of every claim.
    pattern: Pattern,
    /// `None` if there are too many.
    bindings: Option<Vec<Binding>>,
    claims: Box<dyn Claims + 'a>,
    names: Box<dyn Names + 'a>,
    /// The work that a search, or the proof of a claim, may take.
    effort: u64,
    /// The subjects of claims that were left open at this effort.
    avoided: Vec<Subject>,
    /// The generalised claims that were left open at this effort.
    too_general: Vec<Claim>,
    proved: Vec<Claim>,
    /// The claims that are false, or that no work would prove.
    hopeless: Vec<Claim>,
    stage: Stage,
    /// The note for an unknown verdict.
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

/// How far the search for an argument has got. Each plan is a turn of its own, so that the search
/// for bugs is not kept waiting.
#[derive(Default)]
struct Seeking {
    /// The arguments for the first bindings.
    certificate: Certificate,
    /// How many plans have failed on the next binding.
    failed: usize,
    was_cut_short: bool,
}

enum Stage {
    Seeking(Seeking),
    Proving(Draft),
}

impl Default for Stage {
    fn default() -> Self {
        Self::Seeking(Seeking::default())
    }
}

impl<'a> ByLimit<'a> {
    pub fn new(
        graph: Graph,
        pattern: Pattern,
        claims: Box<dyn Claims + 'a>,
        names: Box<dyn Names + 'a>,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let (avoided, too_general, proved, hopeless, stage) = Default::default();
        let (effort, mut meter) = (claims.first_effort(), budget.meter(Phase::Limit, "moves"));
        meter.hold(graph.types.iter().map(|ty| ty.moves.len()).sum(), graph.bytes())?;
        let bindings = bindings(&pattern);
        let open_question = bindings.is_none().then(|| words::TOO_MANY_BINDINGS.to_owned());
        let mut prover = Self {
            graph,
            pattern,
            bindings,
            claims,
            names,
            effort,
            avoided,
            too_general,
            proved,
            hopeless,
            stage,
            open_question,
            budget,
            meter,
        };
        prover.claims.learn(effort).map(|()| prover)
    }

    /// Tries one plan on one binding, or if each has its argument, lists the claims.
    fn seek(&mut self, mut seeking: Seeking) -> Result<Event, Exhausted> {
        let Some(bindings) = &self.bindings else { return Ok(Event::Stuck(None)) };
        let mut search = Search::new(
            &mut *self.claims,
            &self.avoided,
            self.effort,
            self.budget,
            &mut self.meter,
        );
        let Some(binding) = bindings.get(seeking.certificate.len()) else {
            let (mut certificate, explanation) =
                (seeking.certificate, Explanation::new(&*self.names));
            let mut all = Obligations {
                search: &mut search,
                too_general: &self.too_general,
                explanation,
                found: Vec::new(),
            };
            for (binding, argument) in &mut certificate {
                let limit = Limit::new(&self.graph, &self.pattern, binding, all.search.meter)?;
                let outer = all.explanation.suppose(&limit, bindings.len());
                all.collect(limit, argument)?;
                all.explanation.leave(outer);
            }
            self.stage = Stage::Proving(Draft {
                certificate,
                obligations: all.found,
                lines: all.explanation.finish(),
            });
            return Ok(Event::Paused);
        };
        let limit = Limit::new(&self.graph, &self.pattern, binding, search.meter)?;
        let lone = LoneTypes::of(&limit, search.claims);
        let pinned = lone.pinned(&limit, search.meter)?;
        let argument = search.refute(&pinned, PLANS[seeking.failed])?;
        if let Some(disagreement) = search.disagreement {
            return Ok(Event::Disagreed(disagreement));
        } else if let Some(argument) = argument {
            seeking.certificate.push((binding.clone(), lone.around(&limit, argument)));
            (seeking.failed, seeking.was_cut_short) = (0, false);
        } else {
            if let Some(left) =
                search.stuck_on.filter(|_| seeking.failed == 0 && self.avoided.is_empty())
            {
                self.open_question = Some(words::what_is_left(&left, &*self.names));
            }
            seeking.failed += 1;
            seeking.was_cut_short |= search.was_cut_short;
        }
        if seeking.failed < PLANS.len() {
            self.stage = Stage::Seeking(seeking);
            Ok(Event::Paused)
        } else if seeking.was_cut_short || !self.avoided.is_empty() {
            self.try_harder()
        } else {
            // More evidence can only take rules away.
            Ok(Event::Stuck(None))
        }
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
                self.stage = Stage::Proving(draft);
            }
            Outcome::Refuted => self.hopeless.push(next.claim.clone()),
            Outcome::Disagreed(disagreement) => return Ok(Event::Disagreed(disagreement)),
            Outcome::Open | Outcome::OutOfReach => {
                if let Outcome::OutOfReach = outcome {
                    self.hopeless.push(next.claim.clone());
                }
                match &next.subject {
                    _ if next.is_generalised => self.too_general.push(next.claim.clone()),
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
        // A turn takes twice the effort, which must fit too.
        let Some(effort) = self.effort.checked_mul(2 * tuning::GROWTH) else {
            return Ok(Event::Stuck(None));
        };
        self.effort = effort / 2;
        self.avoided.clear();
        self.too_general.clear();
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
    /// An argument with every claim proved, and the back end that can have it checked.
    pub fn into_unchecked(mut self) -> (Certificate, Vec<Claim>, Box<dyn Claims + 'a>) {
        while let Stage::Seeking(_) = self.stage {
            assert!(matches!(self.step(), Ok(Event::Paused)), "there is no argument");
        }
        let Stage::Proving(draft) = self.stage else { unreachable!() };
        let claims: Vec<Claim> = draft.obligations.into_iter().map(|each| each.claim).collect();
        for claim in &claims {
            assert!(matches!(self.claims.prove(claim, u64::MAX), Ok(Outcome::Proved)));
        }
        (draft.certificate, claims, self.claims)
    }
}

impl Prover for ByLimit<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        match std::mem::take(&mut self.stage) {
            Stage::Seeking(seeking) => self.seek(seeking),
            Stage::Proving(draft) => self.prove_next(draft),
        }
    }

    fn open_question(&self) -> Option<String> {
        self.open_question.clone()
    }
}
