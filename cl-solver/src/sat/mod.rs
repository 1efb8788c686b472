//! The core of conflict-driven clause learning (CDCL), as in MiniSat. What to decide next, and what a
//! literal means, is up to its user, who also drives the loop: propagate, then learn or decide.
//!
//! This file has the trail, `clauses` has unit propagation, and `analysis` has what is learned from a
//! conflict. If asked to, it logs each clause with the clauses that it follows from, as a proof by
//! resolution that can be checked apart.

mod analysis;
mod clauses;

use std::ops::Not;

pub(crate) use self::analysis::Core;
use self::clauses::{Clause, Watch};

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

impl Literal {
    pub fn of(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    pub fn variable(self) -> usize {
        (self.0 / 2) as usize
    }

    /// A number for tables that have an entry for each literal.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// A clause in the log of a proof. `Why` is the user's reason for a clause that it gave.
pub(crate) struct Entry<Why> {
    pub clause: Vec<Literal>,
    pub source: Source<Why>,
}

pub(crate) enum Source<Why> {
    Given(Why),
    /// It follows from these earlier entries by unit propagation, in this order.
    Resolved(Vec<usize>),
}

/// A clause whose literals are all false.
pub(crate) struct Conflict {
    literals: Vec<Literal>,
    entry: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Reason {
    #[default]
    Decision,
    Clause(usize),
    /// The user implied it, and knows the reason by this number.
    User(usize),
}

#[derive(Clone, Default)]
struct Variable {
    level: usize,
    position: usize,
    reason: Reason,
    /// At level 0, the entry of the log that has it alone.
    entry: usize,
    /// The value that it had last.
    phase: bool,
    activity: f64,
    is_seen: bool,
}

pub(crate) struct Cdcl<Why> {
    /// By literal.
    values: Vec<Option<bool>>,
    watches: Vec<Vec<Watch>>,
    variables: Vec<Variable>,
    clauses: Vec<Clause>,
    trail: Vec<Literal>,
    /// Where each level begins in the trail.
    levels: Vec<usize>,
    /// How many literals of the trail have had their consequences drawn.
    propagated: usize,
    /// The least length that the trail has had since the user last asked.
    unchanged: usize,
    /// Set once the clauses alone have no model.
    refutation: Option<usize>,
    log: Option<Vec<Entry<Why>>>,
    /// What a conflict adds to the activity of its variables. It grows, so that old ones fade.
    bump: f64,
    conflicts: u64,
    /// The work done, for the user to take.
    pub work: usize,
    /// Roughly the memory that the clauses and the log take.
    pub bytes: usize,
}

impl<Why> Cdcl<Why> {
    pub fn new(keeps_log: bool) -> Self {
        Self {
            values: Vec::new(),
            watches: Vec::new(),
            variables: Vec::new(),
            clauses: Vec::new(),
            trail: Vec::new(),
            levels: Vec::new(),
            propagated: 0,
            unchanged: 0,
            refutation: None,
            log: keeps_log.then(Vec::new),
            bump: 1.0,
            conflicts: 0,
            work: 0,
            bytes: 0,
        }
    }

    /// Adds so many variables, and returns the first.
    pub fn add_variables(&mut self, count: usize) -> Literal {
        let first = self.variables.len();
        self.values.resize(2 * (first + count), None);
        self.watches.resize_with(2 * (first + count), Vec::new);
        self.variables.resize_with(first + count, Variable::default);
        self.trail.reserve(count);
        self.bytes += 128 * count;
        Literal::of(first)
    }

    #[inline]
    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.index()]
    }

    /// Its value, or else the one that it had last.
    pub fn phase(&self, literal: Literal) -> bool {
        self.variables[literal.variable()].phase != literal.is_negated()
    }

    /// How much it has had to do with recent conflicts (VSIDS).
    pub fn activity(&self, literal: Literal) -> f64 {
        self.variables[literal.variable()].activity
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    pub fn trail(&self) -> &[Literal] {
        &self.trail
    }

    /// Where an assigned literal stands in the trail, or where it last stood.
    pub fn position(&self, literal: Literal) -> usize {
        self.variables[literal.variable()].position
    }

    pub fn conflicts(&self) -> u64 {
        self.conflicts
    }

    pub fn log(&self) -> Option<&[Entry<Why>]> {
        self.log.as_deref()
    }

    /// The entry of the empty clause, if the clauses alone have no model.
    pub fn refutation(&self) -> Option<usize> {
        self.refutation
    }

    /// How much of the trail is as it was at the last call.
    pub fn take_unchanged(&mut self) -> usize {
        std::mem::replace(&mut self.unchanged, self.trail.len())
    }

    /// Opens a level, and makes a literal true that is not false.
    pub fn decide(&mut self, literal: Literal) {
        self.levels.push(self.trail.len());
        if self.value(literal).is_none() {
            self.assign(literal, Reason::Decision);
        }
    }

    /// Makes an open literal true, for a reason that [`learn`](Self::learn) asks for by this number
    /// if it needs it. Such a search has no log and no assumptions.
    pub fn imply(&mut self, literal: Literal, reason: usize) {
        self.assign(literal, Reason::User(reason));
    }

    /// Undoes every level above this one.
    pub fn backtrack(&mut self, level: usize) {
        let Some(&length) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        self.work += (self.trail.len() - length) / 2;
        for literal in self.trail.drain(length..) {
            self.values[literal.index()] = None;
            self.values[(!literal).index()] = None;
        }
        self.propagated = self.propagated.min(length);
        self.unchanged = self.unchanged.min(length);
    }

    fn level_of(&self, literal: Literal) -> usize {
        self.variables[literal.variable()].level
    }

    fn assign(&mut self, literal: Literal, reason: Reason) {
        let entry = match reason {
            Reason::Clause(clause) if self.levels.is_empty() && self.log.is_some() => {
                let Clause { literals, entry, .. } = &self.clauses[clause];
                let others = literals.iter().filter(|&&other| other != literal);
                let units = others.map(|other| self.variables[other.variable()].entry);
                let from = units.chain([*entry]).collect();
                self.record(&[literal], Source::Resolved(from))
            }
            _ => 0,
        };
        self.values[literal.index()] = Some(true);
        self.values[(!literal).index()] = Some(false);
        let (level, position, phase) = (self.levels.len(), self.trail.len(), !literal.is_negated());
        let variable = &mut self.variables[literal.variable()];
        *variable = Variable { level, position, reason, entry, phase, ..*variable };
        self.trail.push(literal);
    }

    /// Writes a clause in the log, if one is kept, and returns its number there.
    fn record(&mut self, clause: &[Literal], source: Source<Why>) -> usize {
        let Some(log) = &mut self.log else { return 0 };
        let antecedents = if let Source::Resolved(from) = &source { from.len() } else { 0 };
        self.bytes += 96 + 20 * clause.len() + 8 * antecedents;
        self.work += 5;
        log.push(Entry { clause: clause.to_vec(), source });
        log.len() - 1
    }
}
