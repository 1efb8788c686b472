//! The argument for one choice of constants. A sample is its evidence, and the safety provers prove
//! its claims.

mod goal;
mod graph;
mod instance;
mod names;
mod sample;
#[cfg(test)]
mod tests;
mod view;

use std::rc::Rc;

use cl_core::grammar::Grammar;
use cl_core::limits::PATTERN_ATOMS;
use cl_core::lower::Goal;
use cl_core::system::starvation::Flagged;
use cl_core::system::{ComponentTypeId, LocalSet, Pattern, Property, System};

use self::graph::Legend;
use self::names::TableNames;
use self::sample::Sample;
use self::view::View;
use super::backend::{Claims, Outcome};
use super::certificate::{Certificate, Claim, Subject};
use super::graph::Graph;
use super::limit::Limit;
use super::prover::ByLimit;
use super::wiring;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::cross_check::limit::check_tables;
use crate::prover::{Answer, Prover, Safety};
use crate::report::Proof;

/// Whether a pattern can hold for ever.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub grammar: &'a Grammar,
    pub pattern: &'a Pattern,
    /// The system and the property that the user wrote, in whose words the argument is told.
    pub written: (&'a System, &'a Property),
    /// For starvation, the hidden flag with which the grammar and the pattern were made.
    pub flagged: Option<&'a Flagged>,
    pub symmetry: bool,
}

pub(crate) fn prover<'a>(
    question: Question<'a>,
    safety: &'a dyn Safety,
    budget: &'a Budget,
) -> Result<Box<dyn Prover + 'a>, Exhausted> {
    let (graph, claims) = TableClaims::new(question, safety, budget)?;
    let (pattern, names) = (question.pattern.clone(), Box::new(question.names()));
    Ok(Box::new(ByLimit::new(graph, pattern, Box::new(claims), names, budget)?))
}

impl<'a> Question<'a> {
    fn names(self) -> TableNames<'a> {
        let (system, property) = self.written;
        TableNames { system, property, flagged: self.flagged }
    }
}

struct TableClaims<'a> {
    question: Question<'a>,
    legend: Rc<Legend>,
    reachable: Vec<LocalSet>,
    sample: Sample<'a>,
    view: View,
    /// Each goal exactly as it was proved.
    proofs: Vec<(Goal, Proof)>,
    wirings: Vec<Wiring>,
    safety: &'a dyn Safety,
    budget: &'a Budget,
    meter: Meter,
}

/// One use of rule 7.
struct Wiring {
    limit: wiring::Limit,
    proof: Option<Proof>,
    /// The work that it was given, if it used all of that.
    ran_out_at: Option<u64>,
    is_used: bool,
}

impl<'a> TableClaims<'a> {
    fn new(
        question: Question<'a>,
        safety: &'a dyn Safety,
        budget: &'a Budget,
    ) -> Result<(Graph, Self), Exhausted> {
        let Question { grammar, pattern, symmetry, .. } = question;
        let mut meter = budget.meter(Phase::Limit, "claims");
        let (graph, legend) = graph::graph_of(grammar, &mut meter)?;
        let legend = Rc::new(legend);
        let claims = Self {
            question,
            reachable: graph.types.iter().map(|ty| ty.locals.clone()).collect(),
            sample: Sample::new(
                grammar,
                Rc::clone(&legend),
                pattern.variables.len(),
                symmetry,
                budget,
            ),
            legend,
            view: View::default(),
            proofs: Vec::new(),
            wirings: Vec::new(),
            safety,
            budget,
            meter,
        };
        Ok((graph, claims))
    }

    fn goal_of(&self, claim: &Claim) -> Goal {
        goal::goal_of(claim, self.question.pattern, self.question.grammar.system(), &self.reachable)
    }

    fn wiring_limit(&self, limit: &Limit, waits: &[LocalSet]) -> wiring::Limit {
        goal::wiring_limit(limit, waits, self.goal_of(&limit.claim()), &self.legend)
    }

    fn focus(&mut self, limit: &Limit) -> Result<(), Exhausted> {
        self.view.focus(limit, self.question.pattern, &self.sample.sampled, &mut self.meter)
    }
}

impl Claims for TableClaims<'_> {
    fn has_marking(&mut self, limit: &Limit) -> Result<bool, Exhausted> {
        self.focus(limit).map(|()| self.view.has_marking())
    }

    fn seen(
        &mut self,
        limit: &Limit,
        subject: &Subject,
        among: &LocalSet,
    ) -> Result<LocalSet, Exhausted> {
        self.focus(limit)?;
        self.view.seen(limit, subject, among, &self.sample.sampled, &mut self.meter)
    }

    fn is_lone(&self, ty: ComponentTypeId) -> bool {
        self.sample.is_lone(ty)
    }

    fn learn(&mut self, work: u64) -> Result<(), Exhausted> {
        self.view = View::default();
        self.sample.grow(work)
    }

    fn prove(&mut self, claim: &Claim, work: u64) -> Result<Outcome, Exhausted> {
        let goal = self.goal_of(claim);
        let Pattern { variables, components, interactions, .. } = &goal.pattern;
        if variables.len().max(components.len() + interactions.len()) > PATTERN_ATOMS {
            return Ok(Outcome::OutOfReach);
        }
        Ok(match self.safety.decide(&Property::Goal(goal.clone().into()), work)? {
            Answer::Unreachable(proof) => {
                self.proofs.push((goal, proof));
                Outcome::Proved
            }
            Answer::Reached(bug) => {
                self.view = View::default();
                self.sample.add(&bug)?;
                Outcome::Refuted
            }
            Answer::Open => Outcome::Open,
            Answer::Disagreed(disagreement) => Outcome::Disagreed(disagreement),
        })
    }

    fn refute_wiring(
        &mut self,
        limit: &Limit,
        waits: &[LocalSet],
        work: u64,
    ) -> Result<Outcome, Exhausted> {
        let limit = self.wiring_limit(limit, waits);
        // An attempt that ran out of less work than this is forgotten, and so is made again.
        self.wirings.retain(|known| known.ran_out_at.is_none_or(|given| given >= work));
        let known = self.wirings.iter().position(|known| known.limit == limit);
        if known.is_none() {
            let before = self.budget.work();
            let proof = match wiring::refute(&limit, self.safety, work)? {
                Answer::Unreachable(proof) => Some(proof),
                Answer::Reached(_) | Answer::Open => None,
                Answer::Disagreed(disagreement) => return Ok(Outcome::Disagreed(disagreement)),
            };
            let ran_out_at =
                (proof.is_none() && self.budget.work() - before >= work).then_some(work);
            self.wirings.push(Wiring { limit, proof, ran_out_at, is_used: false });
        }
        Ok(match &self.wirings[known.unwrap_or(self.wirings.len() - 1)] {
            Wiring { proof: Some(_), .. } => Outcome::Proved,
            Wiring { ran_out_at: Some(_), .. } => Outcome::Open,
            Wiring { .. } => Outcome::OutOfReach,
        })
    }

    fn use_wiring(&mut self, limit: &Limit, waits: &[LocalSet]) -> Vec<String> {
        let limit = self.wiring_limit(limit, waits);
        let Some(wiring) = self.wirings.iter_mut().find(|known| known.limit == limit) else {
            return Vec::new();
        };
        wiring.is_used = true;
        wiring.proof.iter().flat_map(|proof| proof.argument.clone()).collect()
    }

    fn check(
        &mut self,
        certificate: &Certificate,
        claims: &[Claim],
    ) -> Result<Result<Proof, String>, Exhausted> {
        let needed: Vec<Goal> = claims.iter().map(|claim| self.goal_of(claim)).collect();
        let (goals, mut proofs): (Vec<&Goal>, Vec<&Proof>) = self
            .proofs
            .iter()
            .filter(|(goal, _)| needed.contains(goal))
            .map(|(goal, proof)| (goal, proof))
            .unzip();
        let mut limits = Vec::new();
        for wiring in self.wirings.iter().filter(|wiring| wiring.is_used) {
            limits.extend(wiring.proof.as_ref().map(|_| &wiring.limit));
            proofs.extend(&wiring.proof);
        }
        let Question { grammar, pattern, flagged, .. } = self.question;
        if let Some(fault) =
            check_tables(grammar, pattern, certificate, &goals, &limits, self.budget)?
        {
            return Ok(Err(fault));
        }
        let mut whole = Proof::together(proofs);
        // Lemmas are inductive only together, so if one would show the flag, none is shown.
        if let Some(flag) = flagged.and_then(Flagged::name) {
            whole.invariants.clear();
            if whole.lemmas.iter().any(|lemma| lemma.contains(flag)) {
                whole.lemmas.clear();
            }
        }
        Ok(Ok(whole))
    }
}
