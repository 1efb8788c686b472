//! What follows from a conflict: a learned clause, or the assumptions that are to blame.

use super::clauses::Clause;
use super::{Cdcl, Conflict, Literal, Reason, Source, Variable};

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
        let level = self.last_level(conflict);
        if level <= assumed {
            let core = self.refute(conflict);
            self.backtrack(level.saturating_sub(1));
            return Some(core);
        }
        self.learn(conflict, assumed, |_, _| unreachable!("only clauses have implied anything"));
        None
    }

    /// Learns from a conflict above the level `floor`, and jumps back no further than that. For a
    /// literal that the user implied, `explain` gives the false literals of a clause that does so.
    /// Returns the variables that were involved.
    pub fn learn(
        &mut self,
        conflict: &Conflict,
        floor: usize,
        explain: impl FnMut(&Self, usize) -> Vec<Literal>,
    ) -> Vec<usize> {
        self.conflicts += 1;
        let mut involved = Vec::new();
        let mut learned = self.first_uip(conflict, &mut involved, explain);
        self.bump(&involved);
        let mut seen = involved.clone();
        let asserted = learned.pop().expect("the implication point comes last");
        learned.retain(|&literal| !self.is_redundant(literal, &mut seen));
        learned.insert(0, asserted);
        learned.iter().for_each(|literal| self.variables[literal.variable()].is_seen = false);
        let entry = self.derive(&learned, seen, Some(conflict.entry));
        let second = (1..learned.len()).max_by_key(|&at| self.level_of(learned[at]));
        self.backtrack(second.map_or(0, |at| self.level_of(learned[at])).max(floor));
        second.into_iter().for_each(|at| learned.swap(1, at));
        let last_used = Some(self.conflicts);
        let index = self.attach(Clause { literals: learned.into(), entry, last_used });
        self.assign(asserted, Reason::Clause(index));
        involved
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
        conflict.literals.iter().for_each(|&literal| _ = self.see(literal, &mut seen));
        let assumptions = self.decisions_behind(&mut seen);
        let core = self.conclude(assumptions, seen, Some(conflict.entry));
        if core.assumptions.is_empty() {
            self.refutation = Some(core.entry);
        }
        core
    }

    /// Logs the negations of the assumptions as a clause. `end` is the entry of the conflict behind
    /// that. Without one, the last assumption was found false, and its reason ends the derivation.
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

    /// The highest level among the literals of a conflict.
    pub fn last_level(&self, conflict: &Conflict) -> usize {
        conflict.literals.iter().map(|&literal| self.level_of(literal)).max().unwrap_or(0)
    }

    /// Follows the reasons of the marked variables back to decisions, and marks all on the way.
    fn decisions_behind(&mut self, seen: &mut Vec<usize>) -> Vec<Literal> {
        let mut decisions = Vec::new();
        let mut next = 0;
        while let Some(&variable) = seen.get(next) {
            next += 1;
            let variable = &self.variables[variable];
            match variable.reason {
                _ if variable.level == 0 => {}
                Reason::Decision | Reason::User(_) => decisions.push(self.trail[variable.position]),
                Reason::Clause(clause) => {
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
    /// last in the clause.
    fn first_uip(
        &mut self,
        conflict: &Conflict,
        seen: &mut Vec<usize>,
        mut explain: impl FnMut(&Self, usize) -> Vec<Literal>,
    ) -> Vec<Literal> {
        let (level, mut learned) = (self.last_level(conflict), Vec::new());
        let (mut reason, mut open, mut at) = (conflict.literals.clone(), 0, self.trail.len());
        loop {
            for literal in reason.drain(..) {
                match (self.see(literal, seen), self.level_of(literal)) {
                    (false, _) | (_, 0) => {}
                    (_, its) if its == level => open += 1,
                    _ => learned.push(literal),
                }
            }
            let is_seen = |literal: &Literal| self.variables[literal.variable()].is_seen;
            at = self.trail[..at].iter().rposition(is_seen).expect("a literal is open");
            open -= 1;
            let literal = self.trail[at];
            if open == 0 {
                learned.push(!literal);
                return learned;
            }
            match self.variables[literal.variable()].reason {
                Reason::Decision => unreachable!("a decision is the last of its level to be open"),
                Reason::User(number) => reason = explain(self, number),
                Reason::Clause(index) => {
                    let clause = &mut self.clauses[index];
                    clause.last_used = clause.last_used.map(|_| self.conflicts);
                    reason.extend(&clause.literals);
                }
            }
        }
    }

    /// Whether the other literals of a learned clause imply this one's falsity in one step.
    fn is_redundant(&mut self, literal: Literal, seen: &mut Vec<usize>) -> bool {
        let Reason::Clause(clause) = self.variables[literal.variable()].reason else {
            return false;
        };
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
            &Variable { reason: Reason::Clause(clause), .. } => Some(self.clauses[clause].entry),
            _ => None,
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
