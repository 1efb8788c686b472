//! The argument for every choice of constants at once. Its local states are the classes of the
//! prover for numbers, and that prover answers each question itself, so there is no sample.

mod claim;
mod graph;
mod names;
pub(crate) mod tables;

use std::rc::Rc;

use cl_core::system::symbolic::{self, Check, Filter, Spec};
use cl_core::system::{ComponentTypeId, Expr, LocalSet, Operator, Pattern};
use rustc_hash::FxHashMap;

use self::tables::{ClassTables, classes_that_may};
use super::backend::{Claims, Outcome};
use super::certificate::{Certificate, Claim, Subject};
use super::limit::Limit;
use super::prover::ByLimit;
use crate::arithmetic::Formulas;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::cross_check::limit::check_classes;
use crate::numbers;
use crate::numbers::abstraction::Abstraction;
use crate::prover::{Answer, Prover};
use crate::report::{Disagreement, Proof};
use crate::tuning::liveness as tuning;

const FACTS: &str = "What is reachable follows from these facts, which every step keeps:";

/// Asks the prover for numbers for a checked proof that no marking is of this kind. `None` if about
/// this much work does not settle it.
pub(crate) type Excludes<'a> =
    Box<dyn FnMut(&numbers::claim::Claim, u64) -> Result<Option<Answer>, Exhausted> + 'a>;

/// `None` if the check is out of the reach of the prover for numbers, or rests on the wiring.
pub(crate) fn prover<'a>(
    spec: &'a Spec,
    check: &'a Check,
    excludes: Excludes<'a>,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let mut meter = budget.meter(Phase::Limit, "claims");
    let Some(classes) = Classes::new(spec, check, &mut meter)? else { return Ok(None) };
    let (graph, classes) = (graph::graph_of(&classes.tables, &mut meter)?, Rc::new(classes));
    let claims = ClassClaims {
        classes: Rc::clone(&classes),
        excludes,
        answers: FxHashMap::default(),
        disagreement: None,
        effort: tuning::FIRST_EFFORT_ON_CLASSES,
        budget,
        meter,
    };
    let outline = classes.outline.clone();
    Ok(Some(Box::new(ByLimit::new(graph, outline, Box::new(claims), Box::new(classes), budget)?)))
}

/// A check of liveness, in terms of classes.
struct Classes<'a> {
    abstraction: Abstraction<'a>,
    tables: ClassTables,
    /// What must not hold for ever. Each of its variables has a component atom.
    pattern: symbolic::Pattern,
    /// Its component atoms and its rest, each with the classes that may meet it.
    outline: Pattern,
}

impl<'a> Classes<'a> {
    fn new(spec: &'a Spec, check: &'a Check, meter: &mut Meter) -> Result<Option<Self>, Exhausted> {
        let f = &mut Formulas::default();
        let Some(abstraction) = Abstraction::new(spec, check, f, meter)? else { return Ok(None) };
        let tables = ClassTables::new(&abstraction, f, meter)?;
        let (pattern, outline) = Default::default();
        let mut this = Self { abstraction, tables, pattern, outline };
        match &check.property {
            symbolic::Property::Forever(pattern)
                if pattern.variables.len() == pattern.components.len() =>
            {
                this.pattern = pattern.clone();
            }
            symbolic::Property::Starvation { of, until } => {
                let starving = this.starving(of, until, f);
                numbers::claim::add_atom(&mut this.pattern, "x".to_owned(), starving);
            }
            _ => return Ok(None),
        }
        for atom in &this.pattern.components {
            this.outline.add_component(
                atom.filter.ty,
                classes_that_may(true, &atom.filter, &this.abstraction, f),
            );
        }
        for all in &this.pattern.rest {
            let locals = classes_that_may(true, all, &this.abstraction, f);
            this.outline.rest.push(cl_core::system::Filter { ty: all.ty, locals });
        }
        // After an overflow a formula means nothing, and a move or a class may have been dropped
        // for it.
        Ok(Some(this).filter(|_| !f.has_overflowed()))
    }

    /// A component that starves is never in `until` again, and so stays in the classes that it can
    /// get to without that.
    fn starving(&self, of: &Filter, until: &Filter, f: &mut Formulas) -> Filter {
        let served = &self.tables.classes[of.ty.index()]
            - &classes_that_may(false, until, &self.abstraction, f);
        let waiting = classes_that_may(true, of, &self.abstraction, f);
        let mut filter = self.filter_of(of.ty, &self.tables.reachable(of.ty, &waiting, &served));
        let condition = until.condition.iter().map(|written| written.expr.clone());
        let is_served = numbers::claim::joined(
            Operator::And,
            [Expr::InState(until.states)].into_iter().chain(condition),
        );
        claim::require(&mut filter, is_served.map(|is_served| Expr::Not(is_served.into())));
        filter
    }

    fn filter_of(&self, ty: ComponentTypeId, classes: &LocalSet) -> Filter {
        self.abstraction.filter_of(ty, &Vec::from_iter(classes.iter().map(|class| class.index())))
    }
}

struct ClassClaims<'a> {
    classes: Rc<Classes<'a>>,
    excludes: Excludes<'a>,
    /// The claims that are settled, each with its proof if it has one.
    answers: FxHashMap<Claim, Option<Proof>>,
    /// One that came up while evidence was sought, and is reported with the next outcome.
    disagreement: Option<Disagreement>,
    effort: u64,
    budget: &'a Budget,
    meter: Meter,
}

impl ClassClaims<'_> {
    /// Whether the claim has a proof, or `None` if the work did not suffice to tell.
    fn holds(&mut self, claim: Claim) -> Result<Option<bool>, Exhausted> {
        self.meter.tick(100)?;
        if let Some(answer) = self.answers.get(&claim) {
            return Ok(Some(answer.is_some()));
        }
        self.meter.hold(self.answers.len(), tuning::BYTES_AN_ANSWER * self.answers.len())?;
        // The question gets the work of a whole turn, so if it is left open, the search ends that turn.
        let answer = match (self.excludes)(&self.classes.translate(&claim), 2 * self.effort)? {
            None => return Ok(None),
            Some(Answer::Unreachable(proof)) => Some(proof),
            Some(Answer::Reached(_) | Answer::Open) => None,
            Some(Answer::Disagreed(disagreement)) => {
                self.disagreement = Some(disagreement);
                None
            }
        };
        Ok(Some(self.answers.entry(claim).or_insert(answer).is_some()))
    }
}

impl Claims for ClassClaims<'_> {
    fn has_marking(&mut self, limit: &Limit) -> Result<bool, Exhausted> {
        Ok(self.holds(limit.claim())? != Some(true))
    }

    fn seen(
        &mut self,
        limit: &Limit,
        subject: &Subject,
        among: &LocalSet,
    ) -> Result<LocalSet, Exhausted> {
        let mut seen = LocalSet::default();
        for class in among.iter() {
            match self.holds(limit.claim_on(subject, &LocalSet::of(class)))? {
                Some(true) => {}
                Some(false) => _ = seen.insert(class),
                None => return Ok(among.clone()),
            }
        }
        Ok(seen)
    }

    fn is_lone(&self, ty: ComponentTypeId) -> bool {
        self.classes.abstraction[ty].is_lone
    }

    fn first_effort(&self) -> u64 {
        tuning::FIRST_EFFORT_ON_CLASSES
    }

    fn learn(&mut self, work: u64) -> Result<(), Exhausted> {
        self.effort = work;
        Ok(())
    }

    fn prove(&mut self, claim: &Claim, _: u64) -> Result<Outcome, Exhausted> {
        let outcome = match self.holds(claim.clone())? {
            Some(true) => Outcome::Proved,
            Some(false) => Outcome::OutOfReach,
            None => Outcome::Open,
        };
        Ok(self.disagreement.take().map_or(outcome, Outcome::Disagreed))
    }

    fn refute_wiring(&mut self, _: &Limit, _: &[LocalSet], _: u64) -> Result<Outcome, Exhausted> {
        Ok(self.disagreement.take().map_or(Outcome::OutOfReach, Outcome::Disagreed))
    }

    fn use_wiring(&mut self, _: &Limit, _: &[LocalSet]) -> Vec<String> {
        Vec::new()
    }

    fn check(
        &mut self,
        certificate: &Certificate,
        claims: &[Claim],
    ) -> Result<Result<Proof, String>, Exhausted> {
        let proved =
            claims.iter().filter_map(|claim| Some((claim, self.answers.get(claim)?.as_ref()?)));
        let (proved, proofs): (Vec<&Claim>, Vec<&Proof>) = proved.unzip();
        let Classes { tables, outline, .. } = &*self.classes;
        let fault = check_classes(tables, outline, certificate, &proved, self.budget)?;
        // The first line of a proof by numbers is a heading, and each other one is a fact.
        let mut facts: Vec<&String> =
            proofs.iter().flat_map(|proof| proof.argument.iter().skip(1)).collect();
        facts.sort_unstable();
        facts.dedup();
        let heading = (!facts.is_empty()).then(|| FACTS.to_owned());
        let argument = heading.into_iter().chain(facts.into_iter().cloned()).collect();
        Ok(fault.map_or_else(|| Ok(Proof { argument, ..Proof::together(proofs) }), Err))
    }
}
