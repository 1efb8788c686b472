//! No proof where the interpreter finds a bug, each such bug found, and each trace a real one.
//!
//! A check that must end gets all the time it wants. Any other may be unknown and is cut short, so
//! a loaded machine makes these tests weaker, and never makes them fail.

use std::collections::BTreeMap;
use std::time::Duration;

use cl_core::family::Family;
use cl_solver::{Counterexample, Invariants, Query, Report, Verdict};
use cl_testkit::naive::{self, Behaviour, Step};
use cl_testkit::seeds;
use cl_testkit::spec::{Property, Spec};

use crate::case::{Case, plain, query};

const PATIENT: Duration = Duration::from_secs(120);
const HASTY: Duration = Duration::from_millis(20);

/// What the interpreter knows of a check.
struct Truth<'a> {
    spec: &'a Spec,
    property: &'a Property,
    family: &'a naive::Family,
    /// The least size of a violation, if that is small.
    least: Option<usize>,
}

impl<'a> Truth<'a> {
    fn new(spec: &'a Spec, check: usize, family: &'a naive::Family) -> Self {
        let property = &spec.checks[check];
        let is_wrong = |instance| {
            let behaviour = Behaviour { spec, instance };
            behaviour.distance(property, behaviour.starts()).is_some()
        };
        let least = family.by_size.iter().position(|instances| instances.iter().any(is_wrong));
        Self { spec, property, family, least }
    }

    fn judge(&self, verdict: &Verdict) -> Result<(), String> {
        let Verdict::Violated(bug) = verdict else {
            return self.least.map_or(Ok(()), |size| Err(format!("there is a bug of size {size}")));
        };
        let size = bug.instance().size();
        let instances = self.family.by_size.get(size);
        if self.least != instances.map(|_| size) || (self.least.is_some() && !bug.is_smallest()) {
            return Err(format!("the least size of a small bug is {:?}", self.least));
        } else if instances.is_some_and(|all| !all.contains(&plain(bug.instance()).canonical())) {
            return Err("the sentence does not derive this instance".into());
        }
        self.replay(bug, instances.is_some())
    }

    fn replay(&self, bug: &Counterexample, small: bool) -> Result<(), String> {
        let behaviour = Behaviour { spec: self.spec, instance: &plain(bug.instance()) };
        let start: Vec<usize> = bug.start().iter().map(|state| state.index()).collect();
        let mut components = behaviour.instance.components.iter().zip(&start);
        if !components.all(|(component, state)| component.1.contains(state)) {
            return Err("the start is not allowed".into());
        }
        let mut marking = start.clone();
        for step in bug.steps() {
            let shifts = step.shifts.iter().map(|s| (s.component, s.from.index(), s.to.index()));
            let step: Step = (step.interaction, shifts.collect());
            if !behaviour.steps(&marking).contains(&step) {
                return Err(format!("{step:?} is not enabled in {marking:?}"));
            }
            marking = Behaviour::after(&marking, &step);
        }
        if !behaviour.is_bad(self.property, &marking) {
            return Err(format!("{marking:?} is not bad"));
        } else if small && behaviour.distance(self.property, vec![start]) != Some(bug.steps().len())
        {
            return Err("there is a shorter trace from this start".into());
        }
        Ok(())
    }
}

/// Verifies every check of the seeds' specs with these options, and judges each verdict.
fn reports(
    seeds: impl Iterator<Item = u64>,
    options: fn(Query) -> Query,
) -> impl Iterator<Item = Report> {
    Case::accepted(seeds).flat_map(move |(case, system)| {
        let family = case.family();
        (0..case.spec.checks.len()).map(move |check| {
            let truth = Truth::new(&case.spec, check, &family);
            let timeout = if truth.least.is_some() { PATIENT } else { HASTY };
            let query = options(query(&system, check).cross_check(0).timeout(timeout));
            let report = query.try_verify().unwrap_or_else(|e| panic!("check{check}: {e}\n{case}"));
            if let Err(fault) = truth.judge(report.verdict()) {
                panic!("{fault}, but\n{report}\n{case}");
            }
            report
        })
    })
}

/// Runs all cases, prints what came of them, and expects both proofs and bugs of a long run.
fn agree(cases: u64, options: fn(Query) -> Query) -> BTreeMap<String, usize> {
    let mut tally = BTreeMap::new();
    for report in reports(seeds(cases), options) {
        let mut names = vec!["checks".to_owned(), report.verdict().as_str().to_owned()];
        match report.verdict() {
            Verdict::Proved(proof) => {
                names.extend(proof.families().iter().map(|family| format!("{family:?}")));
                names.extend((!proof.families().is_empty()).then(|| "by invariants".into()));
            }
            Verdict::Violated(bug) if bug.steps().len() > 1 => {
                names.push("two steps or more".into())
            }
            _ => {}
        }
        names.extend((report.cross_check().z3_instances() > 0).then(|| "seen by z3".into()));
        names.into_iter().for_each(|name| *tally.entry(name).or_default() += 1);
    }
    println!("{tally:?}");
    let both = tally.contains_key("proved") && tally.contains_key("violated");
    assert!(both || seeds(cases).count() < 20, "{tally:?}");
    tally
}

#[test]
fn with_all_invariants() {
    agree(600, |query| query);
}

#[test]
fn with_the_papers_invariants() {
    agree(100, |query| query.invariants(Invariants::Paper));
}

#[test]
fn with_the_search_alone() {
    agree(100, |query| query.invariants(Invariants::None));
}

#[test]
fn with_the_cross_check() {
    let tally = agree(50, |query| query.cross_check(3));
    assert_eq!(tally.contains_key("seen by z3"), cl_solver::Z3_BUILT_IN);
}

#[test]
fn every_family_is_used_in_some_proof() {
    // One more whole component makes an even set odd, and odd sets are tried first.
    let mut unused = Family::ALL.to_vec();
    unused.retain(|&family| family != Family::Even);
    for report in reports(0..10_000, |query| query) {
        if let Verdict::Proved(proof) = report.verdict() {
            unused.retain(|family| !proof.families().contains(family));
        }
        if unused.is_empty() {
            return;
        }
    }
    panic!("no proof used {unused:?}");
}
