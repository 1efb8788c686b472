//! Drops from an argument whatever it can do without, since each claim that stays must be proved.

use cl_core::system::LocalSet;

use super::certificate::{Argument, End, Rule, Subject};
use super::limit::{Limit, Scc};
use super::ranking;
use super::search::Search;
use crate::budget::{Exhausted, Meter};

impl Limit<'_> {
    /// Applies a rule, taking its claim or its argument on trust.
    pub fn apply(&mut self, rule: &Rule, meter: &mut Meter) -> Result<(), Exhausted> {
        match rule {
            Rule::Unreached(subject, locals) => self.drop(subject, locals, meter),
            Rule::Ranking(weights) => ranking::apply(self, weights, meter),
            Rule::Pin(ty, _) => self.drop_rest(*ty, meter),
        }
    }
}

impl Search<'_, '_> {
    /// `None` if the work runs out first.
    pub fn shorten(
        &mut self,
        start: &Limit,
        argument: Argument,
    ) -> Result<Option<Argument>, Exhausted> {
        let Argument { mut rules, end } = argument;
        // The limit before each rule.
        let mut before = vec![start.clone()];
        for rule in rules.iter().take(rules.len().saturating_sub(1)) {
            let mut next = before[before.len() - 1].clone();
            self.meter.fits(8 * start.size() * (before.len() + 1))?;
            next.apply(rule, self.meter)?;
            before.push(next);
        }
        // The rules from `kept` on are known to be needed. Most others are not, so this tries to drop
        // several at once: twice as many after each success, and one after a failure.
        let (mut kept, mut run) = (rules.len(), 1);
        while kept > 0 {
            let from = kept.saturating_sub(run);
            if self.is_late() {
                return Ok(None);
            } else if self.holds(before[from].clone(), &rules[kept..], &end)? {
                rules.drain(from..kept);
                (kept, run) = (from, 2 * run);
            } else if kept - from > 1 {
                run = 1;
            } else {
                kept = from;
            }
        }
        Ok(Some(Argument { rules, end }))
    }

    /// Whether the evidence agrees with each claim, and nothing is left in the end.
    pub fn holds(
        &mut self,
        mut limit: Limit,
        rules: &[Rule],
        end: &End,
    ) -> Result<bool, Exhausted> {
        for rule in rules {
            if limit.is_impossible() {
                return Ok(true);
            }
            let is_sound = match rule {
                Rule::Unreached(subject, locals) => {
                    self.lacks(&limit, subject, &limit.droppable(subject, locals))?
                }
                Rule::Ranking(_) => true,
                Rule::Pin(ty, Argument { rules, end }) => {
                    let case = limit.with_pinned(*ty, self.meter)?;
                    self.holds(case, rules, end)?
                }
            };
            if !is_sound {
                return Ok(false);
            }
            limit.apply(rule, self.meter)?;
        }
        match end {
            _ if limit.is_impossible() => Ok(true),
            End::Unreached => self.is_empty(&limit),
            End::Wiring(_) => self.is_miswired(&limit),
            End::Split(role, cases) => {
                let is_covered = |scc: &Scc| cases.iter().any(|case| scc.is_within(&case.0));
                if !limit.sccs[*role].iter().all(is_covered) {
                    return Ok(false);
                }
                for (locals, Argument { rules, end }) in cases {
                    let case = limit.within(*role, locals, self.meter)?;
                    if !self.holds(case, rules, end)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }

    /// Whether the evidence has no marking within the limit with the subject in these local states.
    pub fn lacks(
        &mut self,
        limit: &Limit,
        subject: &Subject,
        locals: &LocalSet,
    ) -> Result<bool, Exhausted> {
        Ok(locals.is_empty() || self.claims.seen(limit, subject, locals)?.is_empty())
    }
}
