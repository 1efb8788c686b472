//! No marking that keeps the lemmas is of the kind that a claim describes.
//!
//! What the claim says of all components or all steps is used only for the singles, and for steps
//! among them that need no wiring. That says less, so it is sound.

use cl_core::system::symbolic::Pattern;

use super::enabled::Query;
use super::marking::{Marking, Single};
use super::{Checker, Refusal};
use crate::arithmetic::Formula;
use crate::numbers::claim::{Claim, Disabled, Steps, Who};

impl Checker<'_> {
    pub(super) fn check_claim(
        &mut self,
        number: usize,
        claim: &Claim,
        lemmas: &[Pattern],
    ) -> Result<(), Refusal> {
        let (mut marking, mut matched) = (self.any_marking()?, Vec::new());
        for atom in &claim.pattern.components {
            let only_state =
                atom.filter.states.iter().next().filter(|_| atom.filter.states.len() == 1);
            matched.push(self.single_out(&mut marking, atom.filter.ty, only_state, &matched)?);
        }
        let last_of_bulks = self.add_representatives(number, claim.is_frozen, &mut marking)?;
        let mut facts = vec![self.matches_at(&claim.pattern, &marking, &matched)?];
        facts.push(self.keeps(lemmas, &marking)?);
        for filter in &claim.pattern.rest {
            let unmatched =
                marking.singles.iter().enumerate().filter(|(at, _)| !matched.contains(at));
            let mut others: Vec<Single> = unmatched.map(|(_, single)| single.clone()).collect();
            for bulk in marking.bulks.iter().filter(|bulk| bulk.ty == filter.ty) {
                others.push(Single {
                    is_present: self.f.ge(&bulk.size, 1),
                    local: self.any_local_in(bulk.ty, bulk.cell)?.0,
                });
            }
            for single in others.iter().filter(|single| single.local.ty == filter.ty) {
                let passes = self.passes(&single.local, filter)?;
                facts.push(self.f.implies(single.is_present, passes));
            }
        }
        let actions = if claim.is_frozen || !claim.disabled.is_empty() {
            self.actions()?
        } else {
            Vec::new()
        };
        for Disabled { who, steps } in &claim.disabled {
            let mut candidates = Vec::new();
            for (at, single) in marking.singles.iter().enumerate() {
                candidates.push(match who {
                    Who::Matched(atom) => (matched[*atom] == at).into(),
                    Who::Unmatched(filter)
                        if filter.ty == single.local.ty && !matched.contains(&at) =>
                    {
                        self.passes(&single.local, filter)?
                    }
                    Who::Unmatched(_) => Formula::FALSE,
                });
            }
            for action in &actions {
                let parts =
                    if matches!(steps, Steps::DueTaking(_)) { action.parts.len() } else { 1 };
                for part in (0..parts).filter(|&part| action.parts[part].role.is_single()) {
                    let query =
                        Query { part, candidates: &candidates, frozen: None, steps: *steps };
                    facts.push(!self.has_step(action, &query, &marking)?);
                }
            }
        }
        if claim.is_frozen {
            let mut frozen: Vec<Formula> =
                marking.singles.iter().map(|_| self.f.boolean()).collect();
            facts.push(frozen[matched[0]]);
            // Representatives are taken from the frozen components of their cell while there are any.
            // So a bulk can have a frozen component only if its last representative is frozen.
            frozen.extend(
                last_of_bulks
                    .iter()
                    .map(|last| last.map_or(Formula::TRUE, |at| frozen[at]))
                    .collect::<Vec<_>>(),
            );
            for action in &actions {
                for part in 0..action.parts.len() {
                    let query = Query {
                        part,
                        candidates: &frozen,
                        frozen: Some(&frozen),
                        steps: Steps::Owned,
                    };
                    facts.push(!self.has_step(action, &query, &marking)?);
                }
            }
        }
        facts.append(&mut marking.facts);
        self.show_impossible(&facts, || "the lemmas exclude each bad marking".to_owned())
    }

    /// Adds a few singles for each bulk, which are present before the bulk has anybody. For each bulk
    /// it gives the position of the last of those.
    fn add_representatives(
        &mut self,
        claim: usize,
        has_frozen: bool,
        marking: &mut Marking,
    ) -> Result<Vec<Option<usize>>, Refusal> {
        let mut lasts = Vec::new();
        for bulk in &marking.bulks {
            let wanted =
                self.layouts[bulk.ty.index()].representatives.get(claim).copied().unwrap_or(0);
            let mut earlier = Formula::TRUE;
            let values = &self.layouts[bulk.ty.index()].cells[bulk.cell].values;
            let mut numbers =
                (0..values.len()).filter(|&field| values[field].is_none() && !has_frozen);
            for _ in 0..wanted {
                let ((local, is_there), is_present) =
                    (self.any_local_in(bulk.ty, bulk.cell)?, self.f.boolean());
                let follows = self.f.and([earlier, is_there]);
                marking.facts.push(self.f.implies(is_present, follows));
                // Unless frozen components go first, the nth is one with the most of the nth number.
                // So if it has none of that, neither has the bulk.
                if let Some(field) = numbers.next() {
                    let either =
                        [self.f.ge(&local.fields[field], 1), self.f.le(&bulk.sums[field], 0)];
                    marking.facts.push(self.f.or(either));
                }
                marking.singles.push(Single { is_present, local });
                earlier = is_present;
            }
            let is_used = self.f.ge(&bulk.size, 1);
            marking.facts.push(self.f.implies(is_used, earlier));
            lasts.push((wanted > 0).then(|| marking.singles.len() - 1));
        }
        Ok(lasts)
    }
}
