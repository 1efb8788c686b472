//! A CDCL solver (conflict-driven clause learning) that seeks a refuting set of one family. Its
//! constraints are not clauses but the family's relation between two sums, which it explains on demand.
//!
//! A place has one Boolean variable for each time that it may count. Every decision leaves a
//! variable out of the set, so the set that is found has no refuting subset.

use cl_core::family::Family;

use super::order::Order;
use super::problem::{COUNTS, Problem};
use super::relation::{Relation, Tally};
use crate::budget::{Exhausted, Meter};
use crate::lazy::weights::Weights;

pub(super) enum Answer {
    Paused,
    None,
    /// The weights on each component.
    Set(Vec<Weights>),
}

/// A variable and a value, as `2 * variable + value`.
type Literal = usize;

#[derive(Clone, Copy)]
enum Cause {
    Decision,
    /// A constraint that cannot hold.
    Constraint(usize),
    Forced(Forced),
    Clause(usize),
}

/// A constraint gave all its open variables of one role the same value, so they share a reason.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Forced {
    constraint: u32,
    role: u8,
    value: bool,
    /// The length of the trail before it did.
    since: u32,
}

#[derive(Clone, Copy)]
struct Assignment {
    value: bool,
    level: usize,
    position: usize,
    cause: Cause,
}

pub(super) struct Solver {
    /// Variables for each place.
    copies: usize,
    /// For [`COUNTS`], and for a transition.
    relations: [Relation; 2],
    tallies: Vec<Tally>,
    assignments: Vec<Option<Assignment>>,
    trail: Vec<Literal>,
    /// The literals of the trail whose consequences have been drawn.
    propagated: usize,
    /// Where each decision stands in the trail.
    decisions: Vec<usize>,
    order: Order,
    /// A clause is watched by its first two literals.
    clauses: Vec<Vec<Literal>>,
    watchers: Vec<Vec<usize>>,
    bytes: usize,
    pub meter: Meter,
}

impl Solver {
    pub fn new(problem: &Problem, family: Family, meter: Meter) -> Self {
        let copies = family.max_weight();
        let variables = problem.places.len() * copies;
        let tallies = (0..problem.members.rows()).map(|constraint| {
            let mut tally = Tally::default();
            problem.members.row(constraint).for_each(|(_, role)| tally.open[role] += copies as u32);
            tally
        });
        let mut solver = Self {
            copies,
            relations: [
                Relation::new(family, Family::refutes),
                Relation::new(family, Family::allows),
            ],
            tallies: tallies.collect(),
            assignments: vec![None; variables],
            trail: Vec::with_capacity(variables),
            propagated: 0,
            decisions: Vec::new(),
            order: Order::new(variables),
            clauses: Vec::new(),
            watchers: vec![Vec::new(); 2 * variables],
            bytes: 0,
            meter,
        };
        // The copies of a place are interchangeable, so the last is the first to count.
        for variable in (0..variables).filter(|variable| (variable + 1) % copies != 0) {
            solver.add_clause(vec![2 * variable, 2 * (variable + 1) + 1]);
        }
        solver
    }

    /// Goes on for about `fuel` units of work.
    pub fn advance(&mut self, problem: &Problem, fuel: u64) -> Result<Answer, Exhausted> {
        let stop = self.meter.work().saturating_add(fuel);
        if self.trail.is_empty() && !self.enforce(problem, COUNTS) {
            return Ok(Answer::None);
        }
        while self.meter.work() < stop {
            if let Some(conflict) = self.propagate(problem)? {
                if self.decisions.is_empty() {
                    return Ok(Answer::None);
                }
                self.learn(problem, conflict)?;
                continue;
            }
            let Some(next) = self.order.next(|variable| self.assignments[variable].is_none())
            else {
                return Ok(Answer::Set(self.set(problem)));
            };
            self.decisions.push(self.trail.len());
            self.assign(problem, 2 * next, Cause::Decision);
        }
        Ok(Answer::Paused)
    }

    fn set(&self, problem: &Problem) -> Vec<Weights> {
        let mut set: Vec<Weights> = vec![Weights::default(); problem.components()];
        for literal in self.trail.iter().filter(|&literal| literal % 2 == 1) {
            let place = problem.places[literal / 2 / self.copies];
            set[place.component].raise(place.local);
        }
        set
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        self.assignments[literal / 2].map(|assignment| assignment.value == (literal % 2 == 1))
    }

    fn assignment(&self, literal: Literal) -> Assignment {
        self.assignments[literal / 2].expect("a conflict involves only assigned variables")
    }

    fn relation(&self, constraint: usize) -> &Relation {
        &self.relations[usize::from(constraint != COUNTS)]
    }

    /// The variables of a constraint, with their roles.
    fn members<'p>(
        &self,
        problem: &'p Problem,
        constraint: usize,
    ) -> impl Iterator<Item = (usize, usize)> + use<'p> {
        let copies = self.copies;
        let places = problem.members.row(constraint);
        places.flat_map(move |(place, role)| (0..copies).map(move |i| (place * copies + i, role)))
    }

    fn assign(&mut self, problem: &Problem, literal: Literal, cause: Cause) {
        let (value, level, position) = (literal % 2 == 1, self.decisions.len(), self.trail.len());
        self.assignments[literal / 2] = Some(Assignment { value, level, position, cause });
        self.trail.push(literal);
        for (constraint, role) in problem.occurrences.row(literal / 2 / self.copies) {
            self.tallies[constraint] = self.tallies[constraint].with(role, value);
        }
    }

    fn backtrack(&mut self, problem: &Problem, level: usize) {
        self.propagated = self.decisions[level];
        self.decisions.truncate(level);
        for literal in self.trail.drain(self.propagated..) {
            self.assignments[literal / 2] = None;
            self.order.reopen(literal / 2);
            for (constraint, role) in problem.occurrences.row(literal / 2 / self.copies) {
                self.tallies[constraint] =
                    self.tallies[constraint].without(role, literal % 2 == 1, 1);
            }
        }
    }

    /// Draws all consequences, or returns what cannot be satisfied.
    fn propagate(&mut self, problem: &Problem) -> Result<Option<Cause>, Exhausted> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.meter.tick(2 + self.watchers[literal ^ 1].len())?;
            for (constraint, _) in problem.occurrences.row(literal / 2 / self.copies) {
                self.meter.tick(5)?;
                if !self.enforce(problem, constraint) {
                    return Ok(Some(Cause::Constraint(constraint)));
                }
            }
            if let Some(clause) = self.visit_watchers(problem, literal ^ 1) {
                return Ok(Some(Cause::Clause(clause)));
            }
        }
        Ok(None)
    }

    /// Assigns what the constraint forces, and says whether it can still hold.
    fn enforce(&mut self, problem: &Problem, constraint: usize) -> bool {
        let (tally, relation) = (self.tallies[constraint], self.relation(constraint));
        if !relation.is_possible(&tally) {
            return false;
        }
        let forced = [0, 1, 2].map(|role| {
            let impossible = |&value: &bool| !relation.is_possible(&tally.with(role, !value));
            (tally.open[role] > 0).then(|| [false, true].into_iter().find(impossible)).flatten()
        });
        if forced != [None; 3] {
            let since = self.trail.len() as u32;
            for (variable, role) in self.members(problem, constraint) {
                if let (Some(value), None) = (forced[role], self.assignments[variable]) {
                    let (constraint, role) = (constraint as u32, role as u8);
                    let cause = Cause::Forced(Forced { constraint, role, value, since });
                    self.assign(problem, 2 * variable + usize::from(value), cause);
                }
            }
        }
        true
    }

    /// Finds other watches for the clauses of a literal that became false. Returns one that failed.
    fn visit_watchers(&mut self, problem: &Problem, literal: Literal) -> Option<usize> {
        for at in (0..self.watchers[literal].len()).rev() {
            let index = self.watchers[literal][at];
            if self.clauses[index][0] == literal {
                self.clauses[index].swap(0, 1);
            }
            let (clause, other) = (&self.clauses[index], self.clauses[index][0]);
            if self.value(other) == Some(true) {
                continue;
            }
            if let Some(next) = (2..clause.len()).find(|&i| self.value(clause[i]) != Some(false)) {
                self.watchers[clause[next]].push(index);
                self.watchers[literal].swap_remove(at);
                self.clauses[index].swap(1, next);
            } else if self.value(other).is_none() {
                self.assign(problem, other, Cause::Clause(index));
            } else {
                return Some(index);
            }
        }
        None
    }

    fn add_clause(&mut self, clause: Vec<Literal>) -> usize {
        if let [first, second, ..] = clause[..] {
            self.watchers[first].push(self.clauses.len());
            self.watchers[second].push(self.clauses.len());
        }
        self.bytes += 96 + 8 * clause.len();
        self.clauses.push(clause);
        self.clauses.len() - 1
    }

    /// Resolves a conflict back to its first unique implication point, and jumps back.
    fn learn(&mut self, problem: &Problem, conflict: Cause) -> Result<(), Exhausted> {
        let level = self.decisions.len();
        let mut seen: Vec<bool> = vec![false; self.trail.len()];
        let mut clause: Vec<Literal> = vec![0];
        let mut involved: Vec<usize> = Vec::new();
        let (mut reasons, mut open, mut at) =
            (self.explain(problem, conflict, None), 0, seen.len());
        let mut explained: [Option<Forced>; 3] = [None; 3];
        self.meter.charge(seen.len() / 8);
        loop {
            self.meter.tick(10)?;
            for literal in reasons {
                let assignment = self.assignment(literal);
                if assignment.level > 0 && !std::mem::replace(&mut seen[assignment.position], true)
                {
                    involved.push(literal / 2);
                    if assignment.level == level { open += 1 } else { clause.push(literal ^ 1) }
                }
            }
            at = (0..at).rfind(|&i| seen[i]).expect("a conflict involves the last level");
            open -= 1;
            let literal = self.trail[at];
            if open == 0 {
                clause[0] = literal ^ 1;
                break;
            }
            reasons = match self.assignment(literal).cause {
                Cause::Forced(f) if explained[usize::from(f.role)].replace(f) == Some(f) => vec![],
                cause => self.explain(problem, cause, Some(literal)),
            };
        }
        self.order.promote(involved);
        clause[1..].sort_unstable_by_key(|&l| std::cmp::Reverse(self.assignment(l).position));
        self.backtrack(problem, clause.get(1).map_or(0, |&l| self.assignment(l).level));
        let (asserted, index) = (clause[0], self.add_clause(clause));
        self.assign(problem, asserted, Cause::Clause(index));
        self.meter.hold(self.clauses.len(), self.bytes)
    }

    /// True literals that make `cause` force `implied`, or fail if there is none.
    fn explain(
        &mut self,
        problem: &Problem,
        cause: Cause,
        implied: Option<Literal>,
    ) -> Vec<Literal> {
        let (constraint, forced) = match cause {
            Cause::Constraint(constraint) => (constraint, None),
            Cause::Forced(forced) => (forced.constraint as usize, Some(forced)),
            Cause::Clause(index) => {
                let others =
                    self.clauses[index].iter().filter(|&&literal| Some(literal) != implied);
                return others.map(|literal| literal ^ 1).collect();
            }
            Cause::Decision => {
                unreachable!("a decision is the last literal of its level to be resolved")
            }
        };
        let before = forced.map_or(usize::MAX, |forced| forced.since as usize);
        let mut tally = Tally::default();
        let mut known: Vec<(usize, Literal, usize)> = Vec::new();
        for (variable, role) in self.members(problem, constraint) {
            tally.open[role] += 1;
            if let Some(a) = self.assignments[variable].filter(|a| a.position < before) {
                tally = tally.with(role, a.value);
                known.push((a.position, 2 * variable + usize::from(a.value), role));
            }
        }
        if let Some(Forced { role, value, .. }) = forced {
            tally = tally.with(role.into(), !value);
        }
        self.meter.charge(2 * problem.members.row(constraint).count() + 3 * known.len());
        // Whatever the failure does not need is left out, the latest first.
        known.sort_unstable_by_key(|&(position, ..)| std::cmp::Reverse(position));
        known.retain(|&(_, literal, role)| {
            let relaxed = tally.without(role, literal % 2 == 1, 1);
            let needed = self.relation(constraint).is_possible(&relaxed);
            tally = if needed { tally } else { relaxed };
            needed
        });
        known.into_iter().map(|(_, literal, _)| literal).collect()
    }
}
