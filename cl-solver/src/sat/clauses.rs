//! The clauses, and unit propagation with two watched literals.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::{Cdcl, Conflict, Literal, Reason, Source};

/// A learned clause no longer than this is never forgotten, as it costs little and prunes much.
const ALWAYS_KEPT: usize = 3;

pub(super) struct Clause {
    /// The first two are watched. There are none once the clause is forgotten.
    pub literals: SmallVec<[Literal; 4]>,
    pub entry: usize,
    /// For a learned clause, the number of the last conflict that it took part in.
    pub last_used: Option<u64>,
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    clause: u32,
    /// Another literal of the clause. While it is true, the clause need not be looked at.
    blocker: Literal,
}

impl<Why> Cdcl<Why> {
    /// Adds a clause of distinct literals, at any time. If it would have propagated at an earlier
    /// level, this goes back there.
    pub fn add_clause(&mut self, clause: &[Literal], why: Why) {
        let entry = self.record(clause, Source::Given(why));
        let mut literals = SmallVec::from_slice(clause);
        let falsified_at = |literal: Literal| match self.value(literal) {
            Some(false) => self.level_of(literal),
            _ => usize::MAX,
        };
        literals.sort_by_key(|&literal| Reverse(falsified_at(literal)));
        let first = literals[0];
        let (last_level, unit_level) =
            (falsified_at(first), literals.get(1).map_or(0, |&second| falsified_at(second)));
        if last_level == 0 {
            self.refute(&Conflict { literals: literals.to_vec(), entry });
            return;
        }
        let index = self.attach(Clause { literals, entry, last_used: None });
        let is_met = self.value(first) == Some(true) && self.level_of(first) <= unit_level;
        if unit_level == usize::MAX || is_met {
            return;
        }
        if last_level == unit_level {
            self.backtrack(unit_level - 1);
        } else {
            self.backtrack(unit_level);
            self.assign(first, Reason::Clause(index));
        }
    }

    /// A conflict that the user found: a clause that holds, though its literals are all false.
    pub fn lemma(&mut self, literals: Vec<Literal>, why: Why) -> Conflict {
        let entry = self.record(&literals, Source::Given(why));
        Conflict { literals, entry }
    }

    pub(super) fn attach(&mut self, clause: Clause) -> usize {
        let index = self.clauses.len();
        if let [first, second, ..] = clause.literals[..] {
            self.watches[first.index()].push(Watch { clause: index as u32, blocker: second });
            self.watches[second.index()].push(Watch { clause: index as u32, blocker: first });
        }
        self.work += 6 + clause.literals.len() / 2;
        self.bytes += 64 + 4 * clause.literals.len();
        self.clauses.push(clause);
        index
    }

    /// Forgets the long learned clauses that none of the last `age` conflicts has used.
    pub fn forget_older_than(&mut self, age: u64) {
        self.work += self.clauses.len() / 2;
        for (index, clause) in self.clauses.iter_mut().enumerate() {
            let is_old = clause.last_used.is_some_and(|used| used + age < self.conflicts);
            if is_old
                && clause.literals.len() > ALWAYS_KEPT
                && self.variables[clause.literals[0].variable()].reason != Reason::Clause(index)
            {
                self.bytes -= 4 * std::mem::take(&mut clause.literals).len();
            }
        }
    }

    /// Draws all consequences of the trail, or returns a clause that fails.
    pub fn propagate(&mut self) -> Option<Conflict> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            if let Some(index) = self.visit_watches(!literal) {
                let Clause { literals, entry, last_used } = &mut self.clauses[index];
                *last_used = last_used.map(|_| self.conflicts);
                return Some(Conflict { literals: literals.to_vec(), entry: *entry });
            }
            self.propagated += 1;
        }
        None
    }

    /// Finds other watches for the clauses of a literal that became false. Returns one that fails.
    fn visit_watches(&mut self, falsified: Literal) -> Option<usize> {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let mut failed = None;
        self.work += 2 + watches.len() / 2;
        watches.retain_mut(|watch| {
            if failed.is_some() || self.value(watch.blocker) == Some(true) {
                return true;
            }
            let index = watch.clause as usize;
            let [first, second, rest @ ..] = &mut self.clauses[index].literals[..] else {
                return false;
            };
            if *first == falsified {
                std::mem::swap(first, second);
            }
            watch.blocker = *first;
            let value = self.values[first.index()];
            if value == Some(true) {
                return true;
            }
            self.work += 1 + rest.len() / 16;
            if let Some(open) = rest.iter_mut().find(|l| self.values[l.index()] != Some(false)) {
                std::mem::swap(second, open);
                self.watches[second.index()].push(*watch);
                return false;
            }
            match value {
                None => self.assign(watch.blocker, Reason::Clause(index)),
                Some(_) => failed = Some(index),
            }
            true
        });
        self.watches[falsified.index()] = watches;
        failed
    }
}
