//! The search for a refuting set of one family: CDCL, with the family's relations as constraints.
//!
//! A place has one Boolean variable for each time that it may count. Every decision leaves a
//! variable out of the set, so the set that is found has no refuting subset.

use cl_core::family::Family;

use super::order::Order;
use super::problem::{COUNTS, Problem};
use super::relation::{Relation, Tally};
use super::table::{BOTH, FIRST, SECOND};
use crate::budget::{Exhausted, Meter};
use crate::lazy::weights::Weights;
use crate::sat::{Cdcl, Conflict, Literal};

pub(super) enum Answer {
    Paused,
    None,
    /// The weights on each component.
    Set(Vec<Weights>),
}

/// The reason for some implied literals: a constraint forced all its open variables of one role to
/// one value. It becomes a clause only if a conflict needs it.
#[derive(Clone, Copy)]
struct Forced {
    constraint: usize,
    role: usize,
    value: bool,
    /// The length of the trail before those literals.
    since: usize,
}

pub(super) struct Solver {
    cdcl: Cdcl<()>,
    constraints: Constraints,
    tallies: Vec<Tally>,
    /// The literals of the trail that are in the tallies.
    counted: Vec<Literal>,
    /// How many of those have had their constraints enforced.
    enforced: usize,
    reasons: Vec<Forced>,
    order: Order,
    pub meter: Meter,
}

struct Constraints {
    /// How many variables each place has. Its weight is the number of them that are true.
    copies: usize,
    of_counts: Relation,
    of_transitions: Relation,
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
        let mut cdcl = Cdcl::new(false);
        cdcl.add_variables(variables);
        // The copies of a place are interchangeable, so each may be true only if the next one is.
        for variable in (0..variables).filter(|variable| (variable + 1) % copies != 0) {
            cdcl.add_clause(&[!Literal::of(variable), Literal::of(variable + 1)], ());
        }
        let of_counts = Relation::new(family, Family::refutes);
        let of_transitions = Relation::new(family, Family::allows);
        Self {
            cdcl,
            constraints: Constraints { copies, of_counts, of_transitions },
            tallies: tallies.collect(),
            counted: Vec::with_capacity(variables),
            enforced: 0,
            reasons: Vec::new(),
            order: Order::new(variables),
            meter,
        }
    }

    /// Goes on for about `fuel` units of work.
    pub fn advance(&mut self, problem: &Problem, fuel: u64) -> Result<Answer, Exhausted> {
        let stop = self.meter.work().saturating_add(fuel);
        if self.cdcl.trail().is_empty() && !self.enforce(problem, COUNTS) {
            return Ok(Answer::None);
        }
        while self.meter.work() < stop {
            if let Some(conflict) = self.propagate(problem)? {
                if self.cdcl.last_level(&conflict) == 0 {
                    return Ok(Answer::None);
                }
                self.learn(problem, &conflict)?;
                continue;
            }
            let is_open = |variable| self.cdcl.value(Literal::of(variable)).is_none();
            let Some(next) = self.order.next(is_open) else {
                return Ok(Answer::Set(self.set(problem)));
            };
            self.cdcl.decide(!Literal::of(next));
        }
        Ok(Answer::Paused)
    }

    fn set(&self, problem: &Problem) -> Vec<Weights> {
        let mut set: Vec<Weights> = vec![Weights::default(); problem.components()];
        for literal in self.counted.iter().filter(|literal| !literal.is_negated()) {
            let place = problem.places[literal.variable() / self.constraints.copies];
            set[place.component].raise(place.local);
        }
        set
    }

    /// Adds the new literals of the trail to the tallies.
    fn count(&mut self, problem: &Problem) {
        for &literal in &self.cdcl.trail()[self.counted.len()..] {
            self.counted.push(literal);
            let place = literal.variable() / self.constraints.copies;
            for (constraint, role) in problem.occurrences.row(place) {
                self.tallies[constraint] =
                    self.tallies[constraint].with(role, !literal.is_negated());
            }
        }
    }

    /// Draws all consequences, or returns what cannot be satisfied.
    fn propagate(&mut self, problem: &Problem) -> Result<Option<Conflict>, Exhausted> {
        loop {
            let conflict = self.cdcl.propagate();
            self.meter.tick(std::mem::take(&mut self.cdcl.work))?;
            self.count(problem);
            let (None, Some(literal)) = (&conflict, self.counted.get(self.enforced)) else {
                return Ok(conflict);
            };
            self.enforced += 1;
            let place = literal.variable() / self.constraints.copies;
            for (constraint, _) in problem.occurrences.row(place) {
                self.meter.tick(5)?;
                if !self.enforce(problem, constraint) {
                    let (cdcl, meter) = (&self.cdcl, &mut self.meter);
                    let clause = self.constraints.explain(problem, cdcl, constraint, None, meter);
                    return Ok(Some(self.cdcl.lemma(clause, ())));
                }
            }
        }
    }

    /// Assigns what the constraint forces, and says whether it can still hold.
    fn enforce(&mut self, problem: &Problem, constraint: usize) -> bool {
        let (tally, relation) = (self.tallies[constraint], self.constraints.relation(constraint));
        if !relation.is_possible(&tally) {
            return false;
        }
        let forced = [FIRST, SECOND, BOTH].map(|role| {
            if tally.open[role] == 0 {
                return None;
            }
            let is_forced = |&value: &bool| !relation.is_possible(&tally.with(role, !value));
            let value = [false, true].into_iter().find(is_forced)?;
            self.reasons.push(Forced { constraint, role, value, since: self.counted.len() });
            Some((value, self.reasons.len() - 1))
        });
        if forced != [None; 3] {
            for (literal, role) in self.constraints.members(problem, constraint) {
                if let (Some((value, reason)), None) = (forced[role], self.cdcl.value(literal)) {
                    self.cdcl.imply(literal.negated_if(!value), reason);
                }
            }
            self.count(problem);
        }
        true
    }

    /// Learns a clause, and takes out of the tallies what its backjump undoes.
    fn learn(&mut self, problem: &Problem, conflict: &Conflict) -> Result<(), Exhausted> {
        let Self { cdcl, constraints, reasons, meter, .. } = self;
        let mut explained: [Option<usize>; 3] = [None; 3];
        cdcl.take_unchanged();
        let involved = cdcl.learn(conflict, 0, |cdcl, reason| {
            let forced = reasons[reason];
            // Literals that were forced together have one explanation, and it is needed only once.
            if explained[forced.role].replace(reason) == Some(reason) {
                return Vec::new();
            }
            constraints.explain(problem, cdcl, forced.constraint, Some(forced), meter)
        });
        self.order.promote(involved);
        let kept = self.cdcl.take_unchanged();
        self.enforced = self.enforced.min(kept);
        self.reasons.truncate(self.reasons.partition_point(|forced| forced.since < kept));
        for literal in self.counted.drain(kept..) {
            self.order.reopen(literal.variable());
            let place = literal.variable() / self.constraints.copies;
            for (constraint, role) in problem.occurrences.row(place) {
                self.tallies[constraint] =
                    self.tallies[constraint].without(role, !literal.is_negated(), 1);
            }
        }
        self.meter.hold(self.cdcl.conflicts() as usize, self.cdcl.bytes)
    }
}

impl Constraints {
    fn relation(&self, constraint: usize) -> &Relation {
        if constraint == COUNTS { &self.of_counts } else { &self.of_transitions }
    }

    /// The variables of a constraint, with their roles.
    fn members<'p>(
        &self,
        problem: &'p Problem,
        constraint: usize,
    ) -> impl Iterator<Item = (Literal, usize)> + use<'p> {
        let copies = self.copies;
        problem.members.row(constraint).flat_map(move |(place, role)| {
            (0..copies).map(move |i| (Literal::of(place * copies + i), role))
        })
    }

    /// The literals, all false, because of which the constraint forced what `forced` says. Without
    /// `forced`, those because of which it cannot hold.
    fn explain(
        &self,
        problem: &Problem,
        cdcl: &Cdcl<()>,
        constraint: usize,
        forced: Option<Forced>,
        meter: &mut Meter,
    ) -> Vec<Literal> {
        let before = forced.map_or(usize::MAX, |forced| forced.since);
        let mut tally = Tally::default();
        let mut known: Vec<(Literal, usize)> = Vec::new();
        for (literal, role) in self.members(problem, constraint) {
            tally.open[role] += 1;
            if let Some(value) = cdcl.value(literal).filter(|_| cdcl.position(literal) < before) {
                tally = tally.with(role, value);
                known.push((literal.negated_if(value), role));
            }
        }
        if let Some(Forced { role, value, .. }) = forced {
            tally = tally.with(role, !value);
        }
        meter.charge(2 * problem.members.row(constraint).count() + 3 * known.len());
        // Whatever the failure does not need is left out, the latest first.
        known.sort_unstable_by_key(|&(literal, _)| std::cmp::Reverse(cdcl.position(literal)));
        known.retain(|&(literal, role)| {
            let relaxed = tally.without(role, literal.is_negated(), 1);
            let needed = self.relation(constraint).is_possible(&relaxed);
            tally = if needed { tally } else { relaxed };
            needed
        });
        known.into_iter().map(|(literal, _)| literal).collect()
    }
}
