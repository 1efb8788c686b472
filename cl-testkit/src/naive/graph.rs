//! Liveness on the graph of an instance's reachable markings.
//!
//! A property gives *regions*: sets of markings, such that a run violates it just if it stays in
//! one of them for ever. A fair run can do so by resting, or within a strongly connected component,
//! which is refined as for a Streett condition.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::behaviour::{Behaviour, Marking};
use super::fairness::{Duties, Duty, neglected};
use super::pattern::{Matcher, Placement};
use super::survey::Outcome;
use crate::spec::{Filter, Property};

/// Some markings, by their positions in the graph.
type Region = BTreeSet<usize>;

#[derive(Debug)]
pub(super) struct Graph {
    markings: Vec<Marking>,
    /// For each marking, where its steps lead, with the duties that those to each marking do.
    successors: Vec<BTreeMap<usize, Duties>>,
    predecessors: Vec<Vec<usize>>,
    owed: Vec<Duties>,
}

impl Graph {
    /// The graph of these markings, which no step leaves.
    pub fn new(behaviour: &Behaviour<'_>, markings: Vec<Marking>) -> Self {
        let numbers: HashMap<&Marking, usize> = markings.iter().zip(0..).collect();
        let mut successors = vec![BTreeMap::<usize, Duties>::new(); markings.len()];
        let (mut predecessors, mut owed) = (vec![Vec::new(); markings.len()], Vec::new());
        for (from, marking) in markings.iter().enumerate() {
            let steps = behaviour.steps(marking);
            for step in &steps {
                let to = numbers[&step.after(marking)];
                successors[from].entry(to).or_default().extend(behaviour.done_by(step));
            }
            successors[from].keys().for_each(|&to| predecessors[to].push(from));
            owed.push(behaviour.owed(&steps));
        }
        Self { markings, successors, predecessors, owed }
    }

    pub fn outcome(&self, behaviour: &Behaviour<'_>, property: &Property) -> Outcome {
        let regions = match property {
            Property::Forever(pattern, condition) => {
                self.matching(&Matcher::new(behaviour, pattern, condition))
            }
            Property::Starvation { of, until } => {
                let components = behaviour.instance.of_type(of.ty).into_iter();
                components.map(|c| self.waiting(behaviour, c, of, until)).collect()
            }
            _ => unreachable!("safety needs no graph"),
        };
        let regions = regions.iter().filter(|region| !region.is_empty());
        Outcome::greatest(regions.map(|region| self.outcome_in(region)))
    }

    fn outcome_in(&self, region: &Region) -> Outcome {
        if region.iter().any(|&at| self.owed[at].is_empty()) {
            return Outcome::Violated;
        }
        match &self.cycles(region)[..] {
            [] => Outcome::Holds,
            cycles if cycles.iter().any(|cycle| self.has_fair_run(cycle)) => Outcome::Violated,
            _ => Outcome::HoldsByFairness,
        }
    }

    /// For each placement of the pattern, the markings in which it is a match.
    fn matching(&self, matcher: &Matcher<'_>) -> BTreeSet<Region> {
        let mut regions: BTreeMap<Placement, Region> = BTreeMap::new();
        for (at, marking) in self.markings.iter().enumerate() {
            for placement in matcher.placements(marking) {
                regions.entry(placement).or_default().insert(at);
            }
        }
        regions.into_values().collect()
    }

    /// The markings that follow one in which the component meets `of`, before it meets `until`.
    fn waiting(&self, behaviour: &Behaviour<'_>, c: usize, of: &Filter, until: &Filter) -> Region {
        let meets = |filter, at: usize| behaviour.model.satisfies(filter, self.markings[at][c]);
        let mut open: Vec<usize> = (0..self.markings.len()).filter(|&at| meets(of, at)).collect();
        let mut region = Region::new();
        while let Some(at) = open.pop() {
            if !meets(until, at) && region.insert(at) {
                open.extend(self.successors[at].keys());
            }
        }
        region
    }

    /// Whether a fair run can keep moving within a strongly connected set of markings.
    fn has_fair_run(&self, cycle: &Region) -> bool {
        let steps = cycle.iter().flat_map(|&at| &self.successors[at]);
        let done = steps.filter(|(to, _)| cycle.contains(to)).flat_map(|(_, duties)| duties);
        let owed: Vec<&Duties> = cycle.iter().map(|&at| &self.owed[at]).collect();
        match neglected(&owed, &done.copied().collect()) {
            None => true,
            Some(Duty::Turn(_)) => false,
            Some(duty) => {
                let rest = cycle.iter().copied().filter(|&at| !self.owed[at].contains(&duty));
                self.cycles(&rest.collect()).iter().any(|cycle| self.has_fair_run(cycle))
            }
        }
    }

    /// The strongly connected components of a region that have a step, by Kosaraju's algorithm.
    fn cycles(&self, region: &Region) -> Vec<Region> {
        enum Visit {
            Enter(usize),
            Leave(usize),
        }
        let (mut unseen, mut finished) = (region.clone(), Vec::new());
        let mut visits: Vec<Visit> = region.iter().copied().map(Visit::Enter).collect();
        while let Some(visit) = visits.pop() {
            match visit {
                Visit::Enter(at) if unseen.remove(&at) => {
                    visits.push(Visit::Leave(at));
                    visits.extend(self.successors[at].keys().copied().map(Visit::Enter));
                }
                Visit::Enter(_) => {}
                Visit::Leave(at) => finished.push(at),
            }
        }
        let (mut unplaced, mut cycles) = (region.clone(), Vec::new());
        for root in finished.into_iter().rev() {
            let (mut component, mut open) = (Region::new(), vec![root]);
            while let Some(at) = open.pop() {
                if unplaced.remove(&at) {
                    component.insert(at);
                    open.extend(&self.predecessors[at]);
                }
            }
            if self.successors[root].keys().any(|to| component.contains(to)) {
                cycles.push(component);
            }
        }
        cycles
    }
}
