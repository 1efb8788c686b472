//! What follows from a conflict: a learned clause, or the assumptions that are to blame.

use super::clauses::Clause;
use super::{Cdcl, Conflict, Literal, Source};

/// By this factor each conflict counts for more than the one before it.
const ACTIVITY_GROWTH: f64 = 1.05;
/// Activities are scaled down before they leave the range of a float.
const MOST_ACTIVITY: f64 = 1e100;

/// Assumptions that cannot all hold.
#[derive(Default)]
pub(crate) struct Core {
    pub assumptions: Vec<Literal>,
    /// The entry of the log that has their negations.
    pub entry: usize,
}

impl<Why> Cdcl<Why> {
    /// Learns from a conflict and jumps back, though not into the first `assumed` levels, which are
    /// costly to set up again. If the conflict lies within those, returns the decisions behind it.
    pub fn resolve(&mut self, conflict: &Conflict, assumed: usize) -> Option<Core> {
        self.conflicts += 1;
        let level = conflict.literals.iter().map(|&l| self.level_of(l)).max().unwrap_or(0);
        if level <= assumed {
            let core = self.refute(conflict);
            self.backtrack(level.saturating_sub(1));
            return Some(core);
        }
        let (mut learned, entry) = self.first_uip(conflict, level);
        let second = (1..learned.len()).max_by_key(|&at| self.level_of(learned[at]));
        self.backtrack(second.map_or(0, |at| self.level_of(learned[at])).max(assumed));
        second.into_iter().for_each(|at| learned.swap(1, at));
        let (asserted, last_used) = (learned[0], Some(self.conflicts));
        let index = self.attach(Clause { literals: learned.into(), entry, last_used });
        self.assign(asserted, Some(index));
        None
    }

    /// The decisions that made an assumption false, and that assumption.
    pub fn blame(&mut self, assumption: Literal) -> Core {
        let mut seen = Vec::new();
        self.see(assumption, &mut seen);
        let mut assumptions = self.decisions_behind(&mut seen);
        assumptions.push(assumption);
        self.conclude(assumptions, seen, None)
    }

    /// The decisions that led to a conflict.
    pub(super) fn refute(&mut self, conflict: &Conflict) -> Core {
        let mut seen = Vec::new();
        conflict.literals.iter().for_each(|&literal| drop(self.see(literal, &mut seen)));
        let assumptions = self.decisions_behind(&mut seen);
        let core = self.conclude(assumptions, seen, Some(conflict.entry));
        if core.assumptions.is_empty() {
            self.refutation = Some(core.entry);
        }
        core
    }

    fn conclude(
        &mut self,
        assumptions: Vec<Literal>,
        seen: Vec<usize>,
        end: Option<usize>,
    ) -> Core {
        let clause: Vec<Literal> = assumptions.iter().map(|&literal| !literal).collect();
        let kept = assumptions.len() - usize::from(end.is_none());
        clause[..kept].iter().for_each(|l| self.variables[l.variable()].is_seen = false);
        Core { assumptions, entry: self.derive(&clause, seen, end) }
    }

    fn decisions_behind(&mut self, seen: &mut Vec<usize>) -> Vec<Literal> {
        let mut decisions = Vec::new();
        let mut next = 0;
        while let Some(&variable) = seen.get(next) {
            next += 1;
            let variable = &self.variables[variable];
            match variable.reason {
                _ if variable.level == 0 => {}
                None => decisions.push(self.trail[variable.position]),
                Some(clause) => {
                    for at in 0..self.clauses[clause].literals.len() {
                        self.see(self.clauses[clause].literals[at], seen);
                    }
                }
            }
        }
        decisions
    }

    /// Marks the variable of a literal, and says whether that is new.
    fn see(&mut self, literal: Literal, seen: &mut Vec<usize>) -> bool {
        self.work += 1;
        let is_new = !std::mem::replace(&mut self.variables[literal.variable()].is_seen, true);
        if is_new {
            seen.push(literal.variable());
        }
        is_new
    }

    /// Resolves a conflict back to the first unique implication point of its level, which comes
    /// first in the clause.
    fn first_uip(&mut self, conflict: &Conflict, level: usize) -> (Vec<Literal>, usize) {
        let (mut seen, mut learned) = (Vec::new(), Vec::new());
        let (mut reason, mut open, mut at) = (conflict.literals.clone(), 0, self.trail.len());
        loop {
            for literal in reason.drain(..) {
                match (self.see(literal, &mut seen), self.level_of(literal)) {
                    (false, _) | (_, 0) => {}
                    (_, its) if its == level => open += 1,
                    _ => learned.push(literal),
                }
            }
            let is_seen = |literal: &Literal| self.variables[literal.variable()].is_seen;
            at = self.trail[..at].iter().rposition(is_seen).expect("a literal is open");
            open -= 1;
            if open == 0 {
                break;
            }
            let clause = self.variables[self.trail[at].variable()].reason;
            let clause = &mut self.clauses[clause.expect("a decision is resolved last")];
            clause.last_used = clause.last_used.map(|_| self.conflicts);
            reason.extend(&clause.literals);
        }
        self.bump(&seen);
        learned.retain(|&literal| !self.is_redundant(literal, &mut seen));
        learned.insert(0, !self.trail[at]);
        learned.iter().for_each(|literal| self.variables[literal.variable()].is_seen = false);
        let entry = self.derive(&learned, seen, Some(conflict.entry));
        (learned, entry)
    }

    /// Whether the other literals of a learned clause imply this one's falsity in one step.
    fn is_redundant(&mut self, literal: Literal, seen: &mut Vec<usize>) -> bool {
        let Some(clause) = self.variables[literal.variable()].reason else { return false };
        let is_redundant = self.clauses[clause].literals.iter().all(|other| {
            let variable = &self.variables[other.variable()];
            variable.is_seen || variable.level == 0
        });
        if is_redundant {
            for at in 0..self.clauses[clause].literals.len() {
                self.see(self.clauses[clause].literals[at], seen);
            }
        }
        is_redundant
    }

    /// Clears the marks, and logs a clause as following from the reasons of the variables that still
    /// had one, and then from the entry `end`.
    fn derive(&mut self, clause: &[Literal], mut seen: Vec<usize>, end: Option<usize>) -> usize {
        seen.retain(|&variable| std::mem::take(&mut self.variables[variable].is_seen));
        self.work += 20;
        if self.log.is_none() {
            return 0;
        }
        seen.sort_unstable_by_key(|&variable| self.variables[variable].position);
        let reasons = seen.into_iter().filter_map(|variable| match &self.variables[variable] {
            variable if variable.level == 0 => Some(variable.entry),
            variable => variable.reason.map(|clause| self.clauses[clause].entry),
        });
        let from = reasons.chain(end).collect();
        self.record(clause, Source::Resolved(from))
    }

    fn bump(&mut self, variables: &[usize]) {
        variables.iter().for_each(|&variable| self.variables[variable].activity += self.bump);
        self.bump *= ACTIVITY_GROWTH;
        if self.bump > MOST_ACTIVITY {
            self.variables.iter_mut().for_each(|variable| variable.activity /= MOST_ACTIVITY);
            self.bump /= MOST_ACTIVITY;
        }
    }
}
