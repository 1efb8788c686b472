//! A query's condition, judged as its variables are placed.
//!
//! It is kept as a conjunction of formulas in disjunctive normal form. So a *clause* here is a
//! conjunction of literals, and a formula holds if one of its clauses does. A partial match has a
//! bit for each clause, which is set once a literal of it has failed.

use std::ops::Range;

use cl_core::interner::Interner;
use cl_core::system::{Condition, LocalId, LocalSet, Var};

use crate::budget::{Exhausted, Meter};
use crate::lazy::bits;
use crate::tuning::lazy::MOST_CLAUSES;

pub(super) struct Clauses {
    disjunctions: Vec<Disjunction>,
    /// Each literal, with the clauses that have it.
    literals: Vec<(Condition, Vec<usize>)>,
    /// For each variable, those that must stand after it, directly or not.
    later: Vec<Vec<usize>>,
    /// The words that the bits of all clauses take.
    pub words: usize,
    /// False if a conjunct had too many clauses, and is taken to hold.
    pub exact: bool,
}

struct Disjunction {
    clauses: Range<usize>,
    variables: Vec<Var>,
}

impl Clauses {
    pub fn new(
        condition: &Condition,
        variables: usize,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut literals: Interner<&Condition> = Interner::default();
        let mut uses: Vec<Vec<usize>> = Vec::new();
        let mut later: Vec<Vec<usize>> = vec![Vec::new(); variables];
        let (mut disjunctions, mut count, mut exact) = (Vec::new(), 0, true);
        let mut conjuncts: Vec<&Condition> = vec![condition];
        while let Some(conjunct) = conjuncts.pop() {
            match conjunct {
                Condition::All(parts) => conjuncts.extend(parts),
                Condition::Before(a, b) => later[a.index()].push(b.index()),
                _ if conjunct.clauses().nth(MOST_CLAUSES).is_some() => exact = false,
                _ => {
                    let first = count;
                    for clause in conjunct.clauses() {
                        meter.tick(10 + 10 * clause.len())?;
                        for literal in clause {
                            let number = literals.intern(literal);
                            uses.resize_with(literals.len(), Vec::new);
                            uses[number].push(count);
                        }
                        count += 1;
                    }
                    let variables = conjunct.variables();
                    disjunctions.push(Disjunction { clauses: first..count, variables });
                }
            }
        }
        let literals = uses.into_iter().enumerate().map(|(at, uses)| (literals[at].clone(), uses));
        let (literals, later) = (literals.collect(), transitive_closure(&later));
        Ok(Self { disjunctions, literals, later, words: count.div_ceil(64), exact })
    }

    /// The work of one judgement.
    pub fn work(&self) -> usize {
        let order: usize = self.later.iter().map(Vec::len).sum();
        order / 4 + self.literals.len() + 16 * self.words
    }

    /// The sets that it tests, with their variables.
    pub fn sets(&self) -> impl Iterator<Item = (Var, &LocalSet)> {
        self.literals.iter().filter_map(|(literal, _)| match literal {
            Condition::In(var, locals) => Some((*var, locals)),
            _ => None,
        })
    }

    /// Judges one component that stands for the variables `here`. Says whether all can still hold.
    pub fn at_leaf(
        &self,
        here: impl Fn(usize) -> bool,
        local: LocalId,
        failed: &mut [u64],
    ) -> bool {
        self.fail(failed, |literal| match *literal {
            Condition::In(var, ref locals) => here(var.index()) && !locals.contains(local),
            Condition::Same(a, b) => here(a.index()) != here(b.index()),
            Condition::Before(a, b) | Condition::Distinct(a, b) => {
                here(a.index()) && here(b.index())
            }
            Condition::All(_) | Condition::Any(_) => false,
        });
        !self.order().any(|(a, b)| here(a) && here(b)) && self.settle(here, failed)
    }

    /// Judges a join, given the variables that each side places. Says whether all can still hold.
    pub fn at_join(&self, placed: [impl Fn(usize) -> bool; 2], failed: &mut [u64]) -> bool {
        let [left, right] = &placed;
        self.fail(failed, |literal| {
            matches!(*literal, Condition::Before(a, b) if right(a.index()) && left(b.index()))
        });
        let here = |variable: usize| left(variable) || right(variable);
        // A subtree's components stand side by side, so it has all that is between two of them.
        let gap =
            |(a, b): (usize, usize)| here(a) && !here(b) && self.later[b].iter().any(|&c| here(c));
        !self.order().any(|(a, b)| right(a) && left(b) || gap((a, b))) && self.settle(here, failed)
    }

    fn order(&self) -> impl Iterator<Item = (usize, usize)> {
        self.later.iter().enumerate().flat_map(|(a, later)| later.iter().map(move |&b| (a, b)))
    }

    fn fail(&self, failed: &mut [u64], fails: impl Fn(&Condition) -> bool) {
        for (_, clauses) in self.literals.iter().filter(|(literal, _)| fails(literal)) {
            clauses.iter().for_each(|&clause| bits::insert(failed, clause));
        }
    }

    /// Says whether each disjunction has a clause left, and forgets those that are decided.
    fn settle(&self, placed: impl Fn(usize) -> bool, failed: &mut [u64]) -> bool {
        self.disjunctions.iter().all(|Disjunction { clauses, variables }| {
            let possible = clauses.clone().any(|clause| !bits::contains(failed, clause));
            if variables.iter().all(|var| placed(var.index())) {
                clauses.clone().for_each(|clause| failed[clause / 64] &= !(1 << (clause % 64)));
            }
            possible
        })
    }
}

fn transitive_closure(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let reached = |start: &Vec<usize>| {
        let mut seen: Vec<bool> = vec![false; successors.len()];
        let mut pending = start.clone();
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut seen[next], true) {
                pending.extend(&successors[next]);
            }
        }
        (0..seen.len()).filter(|&variable| seen[variable]).collect()
    };
    successors.iter().map(reached).collect()
}
