//! Looks for an argument that the evidence does not contradict.
//!
//! Every rule only shrinks the limit, and none spoils another. So the search applies whatever
//! applies, and never has to take anything back.

use cl_core::system::LocalSet;

use super::backend::{Claims, Outcome};
use super::certificate::{Argument, End, Role, Rule, Subject};
use super::limit::{Limit, locals_of};
use super::ranking;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::report::Disagreement;

/// Which of the costly rules a search may use.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// Rules 1 and 6.
    pub shrinks: bool,
    /// Rule 5.
    pub splits: bool,
    /// Rule 7.
    pub wires: bool,
}

pub(super) struct Search<'s, 'g> {
    pub claims: &'s mut dyn Claims,
    /// The subjects on which no claim is to be made, because one was left open.
    avoided: &'s [Subject],
    budget: &'s Budget,
    pub meter: &'s mut Meter,
    /// Half the work of a turn.
    effort: u64,
    /// The work of the budget at which the search gives up.
    deadline: u64,
    /// Whether more work might have found an argument.
    pub was_cut_short: bool,
    pub disagreement: Option<Disagreement>,
    /// The first limit on which no rule had any effect.
    pub stuck_on: Option<Limit<'g>>,
}

impl<'s, 'g> Search<'s, 'g> {
    pub fn new(
        claims: &'s mut dyn Claims,
        avoided: &'s [Subject],
        effort: u64,
        budget: &'s Budget,
        meter: &'s mut Meter,
    ) -> Self {
        // Half is for finding an argument, and half for shortening it.
        let deadline = budget.work().saturating_add(2 * effort);
        let (was_cut_short, disagreement, stuck_on) = Default::default();
        Self {
            claims,
            avoided,
            budget,
            meter,
            effort,
            deadline,
            was_cut_short,
            disagreement,
            stuck_on,
        }
    }

    pub fn is_late(&mut self) -> bool {
        let is_late = self.budget.work() > self.deadline;
        self.was_cut_short |= is_late;
        is_late
    }

    /// An argument with no rule that it can do without.
    pub fn refute(&mut self, start: &Limit<'g>, plan: Plan) -> Result<Option<Argument>, Exhausted> {
        let (mut limit, mut rules) = (start.clone(), Vec::new());
        let end = loop {
            if self.is_empty(&limit)? {
                break End::Unreached;
            } else if self.is_late() {
                return Ok(None);
            } else if plan.shrinks && self.shrink(&mut limit, &mut rules)? {
                continue;
            }
            if let Some(role) = role_to_split(&limit).filter(|_| plan.splits) {
                let Some(mut cases) = self.split(&limit, role, plan)? else { return Ok(None) };
                if let [(_, only)] = &mut cases[..] {
                    rules.append(&mut only.rules);
                    break only.end.clone();
                }
                break End::Split(role, cases);
            }
            if plan.wires && self.is_miswired(&limit)? {
                break End::Wiring(Vec::new());
            }
            if !self.is_late() {
                self.stuck_on.get_or_insert(limit);
            }
            return Ok(None);
        };
        self.shorten(start, Argument { rules, end })
    }

    pub fn is_empty(&mut self, limit: &Limit) -> Result<bool, Exhausted> {
        Ok(limit.is_impossible() || !self.claims.has_marking(limit)?)
    }

    /// Applies the simplest kind of rule that drops something, wherever it does. Gives `false` only if
    /// every kind was tried in vain.
    fn shrink(&mut self, limit: &mut Limit, rules: &mut Vec<Rule>) -> Result<bool, Exhausted> {
        // A ranking needs no claim, so unlike a claim it cannot be an accident of a small sample.
        let is_first = rules.is_empty();
        if is_first && self.rank(limit, rules)? {
            return Ok(true);
        }
        let (known, subjects) = (rules.len(), limit.subjects());
        for alike in subjects.chunk_by(|a, b| size_of_claim(a) == size_of_claim(b)) {
            for subject in alike.iter().filter(|subject| !self.avoided.contains(subject)) {
                self.meter.tick(20 + limit.steps.len())?;
                let candidates = limit.candidates(subject);
                if candidates.is_empty() {
                    continue;
                }
                let unseen = &candidates - &self.claims.seen(limit, subject, &candidates)?;
                let unseen = limit.droppable(subject, &unseen);
                if !unseen.is_empty() {
                    limit.drop(subject, &unseen, self.meter)?;
                    rules.push(Rule::Unreached(subject.clone(), unseen));
                    if self.is_empty(limit)? {
                        return Ok(true);
                    }
                }
                if self.is_late() {
                    return Ok(true);
                }
            }
            if rules.len() > known {
                return Ok(true);
            }
        }
        Ok(!is_first && self.rank(limit, rules)?)
    }

    fn rank(&mut self, limit: &mut Limit, rules: &mut Vec<Rule>) -> Result<bool, Exhausted> {
        // One large linear program must not keep the other rules from their turn.
        let mut meter = self.budget.within_work(self.effort / 2).meter(Phase::Limit, "moves");
        let Ok(weights) = ranking::find(limit, &mut meter) else {
            self.was_cut_short = true;
            return self.budget.check().map(|()| false);
        };
        let (Some(weights), before) = (weights, limit.size()) else { return Ok(false) };
        ranking::apply(limit, &weights, self.meter)?;
        let has_shrunk = limit.size() < before;
        if has_shrunk {
            rules.push(Rule::Ranking(weights));
        }
        Ok(has_shrunk)
    }

    /// Rule 5. SCCs share a case if one argument refutes them together. Those without moves start
    /// as one case, unless there are no others.
    fn split(
        &mut self,
        limit: &Limit<'g>,
        role: Role,
        plan: Plan,
    ) -> Result<Option<Vec<(LocalSet, Argument)>>, Exhausted> {
        let (moving, still): (Vec<_>, Vec<_>) =
            limit.sccs[role].iter().partition(|scc| !scc.moves.is_empty());
        let bytes = limit.sccs[role].len() * limit.roles[role].locals.bytes();
        self.meter.fits(bytes)?;
        self.meter.tick(bytes / 64)?;
        let mut cells: Vec<LocalSet> = moving.iter().map(|&scc| locals_of([scc])).collect();
        if cells.is_empty() {
            cells.extend(still.iter().map(|&scc| locals_of([scc])));
        } else if !still.is_empty() {
            cells.push(locals_of(still));
        }
        cells.sort_by_key(LocalSet::first);
        let mut cases: Vec<(LocalSet, Argument)> = Vec::new();
        'cells: for cell in cells {
            for (locals, argument) in &mut cases {
                let both = &*locals | &cell;
                let wider = limit.within(role, &both, self.meter)?;
                if self.holds(wider, &argument.rules, &argument.end)? {
                    *locals = both;
                    continue 'cells;
                }
            }
            let case = limit.within(role, &cell, self.meter)?;
            let Some(argument) = self.refute(&case, plan)? else { return Ok(None) };
            cases.push((cell, argument));
        }
        Ok(Some(cases))
    }

    /// For each role, the local states in which a component may own no enabled due step.
    pub fn waits(&mut self, limit: &Limit) -> Result<Vec<LocalSet>, Exhausted> {
        let mut waits = Vec::new();
        for (role, bounds) in limit.roles.iter().enumerate() {
            let (subject, mut busy) = (Subject::Waiting(role), LocalSet::default());
            if !self.avoided.contains(&subject) {
                busy = self.claims.seen(limit, &Subject::Member(role), &bounds.locals)?;
                busy = &busy - &self.claims.seen(limit, &subject, &busy)?;
            }
            waits.push(&bounds.locals - &busy);
        }
        Ok(waits)
    }

    /// Rule 7, which no sample can stand in for.
    pub fn is_miswired(&mut self, limit: &Limit) -> Result<bool, Exhausted> {
        let waits = self.waits(limit)?;
        // It starts afresh if it runs out, so it gets the work of a whole turn.
        match self.claims.refute_wiring(limit, &waits, 2 * self.effort)? {
            Outcome::Proved => return Ok(true),
            Outcome::Refuted | Outcome::OutOfReach => {}
            Outcome::Open => self.was_cut_short = true,
            Outcome::Disagreed(disagreement) => self.disagreement = Some(disagreement),
        }
        Ok(false)
    }
}

/// Claims of one size are tried together, and larger ones only if those drop nothing.
fn size_of_claim(subject: &Subject) -> usize {
    match subject {
        Subject::Member(_) => 0,
        Subject::Waiting(_) => 1,
        Subject::In(_, _, side) => 2 + *side as usize,
    }
}

/// A pinned role with several SCCs. One that may still move is preferred, since a split then stops
/// some steps in each case.
fn role_to_split(limit: &Limit) -> Option<Role> {
    let undecided = limit.pinned().filter(|&role| limit.sccs[role].len() > 1);
    undecided.min_by_key(|&role| limit.sccs[role].iter().all(|scc| scc.moves.is_empty()))
}
