//! Goes through a finished argument once more, to list the claims to prove and to tell it in words.

use cl_core::system::LocalSet;

use super::certificate::{Argument, Claim, End, Rule, Subject};
use super::explanation::Explanation;
use super::limit::Limit;
use super::search::Search;
use crate::budget::Exhausted;

/// A claim that an argument rests on.
pub(super) struct Obligation {
    pub claim: Claim,
    /// `None` for the claim that the limit has no marking.
    pub subject: Option<Subject>,
    /// Whether it leaves out some steps that are known to be disabled.
    pub is_generalised: bool,
}

pub(super) struct Obligations<'o, 's, 'g> {
    pub search: &'o mut Search<'s, 'g>,
    /// Generalised claims that were left open.
    pub too_general: &'o [Claim],
    pub explanation: Explanation<'o>,
    pub found: Vec<Obligation>,
}

impl Obligations<'_, '_, '_> {
    /// Lists the claims of the argument, and explains it. It also fills in each [`End::Wiring`], which
    /// the search leaves empty.
    pub fn collect(&mut self, mut limit: Limit, argument: &mut Argument) -> Result<(), Exhausted> {
        for rule in &mut argument.rules {
            if limit.is_impossible() {
                break;
            }
            // That a type has just one component goes without saying.
            let is_about_lone = self.is_about_lone(&limit, rule);
            if !is_about_lone {
                self.explanation.stops(&limit);
            }
            match rule {
                Rule::Unreached(subject, locals) => {
                    let locals = limit.droppable(subject, locals);
                    if locals.is_empty() {
                        continue;
                    }
                    self.add(&limit, Some((subject, &locals)))?;
                    if !is_about_lone {
                        self.explanation.unreached(&limit, subject, &locals);
                    }
                }
                Rule::Ranking(weights) => self.explanation.ranking(&limit, weights),
                Rule::Pin(ty, because) => {
                    let case = limit.with_pinned(*ty, self.search.meter)?;
                    self.collect(case, because)?;
                    self.explanation.fall_silent();
                }
            }
            limit.apply(rule, self.search.meter)?;
            if !is_about_lone {
                self.explanation.then(&limit);
            }
        }
        self.explanation.stops(&limit);
        if limit.is_impossible() {
            self.explanation.impossible(&limit);
            return Ok(());
        }
        match &mut argument.end {
            End::Unreached => {
                self.add(&limit, None)?;
                self.explanation.empty();
            }
            End::Wiring(waits) => {
                *waits = self.search.waits(&limit)?;
                for (role, waits) in waits.iter().enumerate() {
                    let busy = &limit.roles[role].locals - waits;
                    if !busy.is_empty() {
                        self.add(&limit, Some((&Subject::Waiting(role), &busy)))?;
                    }
                }
                self.explanation.wiring(self.search.claims.use_wiring(&limit, waits));
            }
            End::Split(role, cases) => {
                for (locals, argument) in cases {
                    let case = limit.within(*role, locals, self.search.meter)?;
                    let outer = self.explanation.case(&limit, &case, *role);
                    self.collect(case, argument)?;
                    self.explanation.leave(outer);
                }
            }
        }
        Ok(())
    }

    fn is_about_lone(&self, limit: &Limit, rule: &Rule) -> bool {
        match *rule {
            Rule::Unreached(Subject::Member(role), _) if !limit.is_pinned(role) => {
                self.search.claims.is_lone(limit.roles[role].ty)
            }
            Rule::Pin(..) => true,
            Rule::Unreached(..) | Rule::Ranking(_) => false,
        }
    }

    /// A claim keeps only the disabled steps that it needs. It is then a plainer goal for the safety
    /// provers, and the reader hears only of the fairness that matters.
    fn add(&mut self, limit: &Limit, on: Option<(&Subject, &LocalSet)>) -> Result<(), Exhausted> {
        let mut general = limit.clone();
        for role in (0..limit.roles.len()).filter(|&role| !limit.roles[role].disabled.is_empty()) {
            for at in (0..limit.roles[role].disabled.len()).rev() {
                let entry = general.roles[role].disabled.remove(at);
                let holds = match on {
                    Some((subject, locals)) => self.search.lacks(&general, subject, locals)?,
                    None => self.search.is_empty(&general)?,
                };
                if !holds {
                    general.roles[role].disabled.insert(at, entry);
                }
            }
        }
        let claim_of = |limit: &Limit| match on {
            Some((subject, locals)) => limit.claim_on(subject, locals),
            None => limit.claim(),
        };
        let used = if self.too_general.contains(&claim_of(&general)) { limit } else { &general };
        self.explanation.fairness(used);
        let (claim, subject) = (claim_of(used), on.map(|(subject, _)| subject.clone()));
        self.found.push(Obligation { is_generalised: claim != claim_of(limit), claim, subject });
        Ok(())
    }
}
