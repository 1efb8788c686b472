//! What a local limit asks of the other components: partners for the steps that it takes for ever.

use std::collections::BTreeMap;

use cl_core::grammar::Grammar;
use cl_core::lower::{self, Participant, Transition};
use cl_core::system::ComponentTypeId;

use super::local_limits::LocalLimits;
use crate::budget::{Exhausted, Meter};
use crate::lazy::{Demand, Party, Query, Target};

/// Demands a step for each channel of a local limit, and a due step of its own if it is served. The
/// local limits of all participants must let them take part in that step.
pub(super) fn demand_partners(
    grammar: &Grammar,
    guesses: &LocalLimits,
    target: &mut Target,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let (system, present) = (grammar.system(), lower::interactions_in(grammar));
    let types = (0..system.component_types().len()).map(ComponentTypeId::new);
    let mut owned: Vec<Vec<Query>> = types.clone().map(|_| Vec::new()).collect();
    let mut on_channel: BTreeMap<(ComponentTypeId, usize), Vec<Query>> = BTreeMap::new();
    for ty in types.clone() {
        for guess in target.tags(ty).iter().map(|tag| guesses.of(ty, tag)) {
            on_channel.extend(guess.channels.iter().map(|&channel| ((ty, channel), Vec::new())));
        }
    }
    let mut bytes: usize = 0;
    for transition in lower::transitions(system, |ty| present[ty.index()]) {
        let steps = Steps { transition: &transition, guesses, target };
        let mut count = |query: &Query| {
            bytes += query.bytes();
            meter.tick(query.bytes() / 8).and_then(|()| meter.fits(bytes))
        };
        if let Some(query) = steps.query(0, true) {
            count(&query)?;
            owned[transition.owner().ty.index()].push(query);
        }
        for (at, Participant { ty, table, .. }) in transition.participants().enumerate() {
            if let Some(queries) = on_channel.get_mut(&(*ty, guesses.channel(*ty, table.label())))
                && let Some(query) = steps.query(at, false)
            {
                count(&query)?;
                queries.push(query);
            }
        }
        meter.tick(transition.participants().map(|each| 10 + target.tags(each.ty).len()).sum())?;
    }
    for ((ty, channel), queries) in on_channel {
        let who = guesses.test(target, ty, |guess| guess.channels.contains(&channel));
        target.demand(Demand { ty, who, queries })?;
    }
    for (ty, queries) in types.zip(owned) {
        let who = guesses.test(target, ty, |guess| guess.is_served);
        target.demand(Demand { ty, who, queries })?;
    }
    Ok(())
}

/// The steps of one transition that the local limits allow.
struct Steps<'a> {
    transition: &'a Transition,
    guesses: &'a LocalLimits<'a>,
    target: &'a Target,
}

impl Steps<'_> {
    /// The query for a step, or a due one, in which its subject takes a move as this participant.
    fn query(&self, participant: usize, only_due: bool) -> Option<Query> {
        let Transition { atom, singles, crowds, .. } = self.transition;
        let mut moving = Vec::from_iter(singles.iter().map(|each| self.moving(each, only_due)));
        // A subject from a crowd is one more single.
        let subject = participant.min(singles.len());
        if let Some(crowd) = participant.checked_sub(singles.len()) {
            moving.push(self.moving(&crowds[crowd], false));
        }
        let crowds = crowds.iter().map(|crowd @ &Participant { ty, among, .. }| {
            let staying = crowd.table.staying();
            let test = self.guesses.test(self.target, ty, |guess| {
                guess.takes(crowd.table.label(), false) || guess.locals.meets(&staying)
            });
            Party { ty, among, test }
        });
        Some(self.target.step(*atom, moving, crowds.collect())?.with_subject(subject))
    }

    fn moving(&self, participant: &Participant, only_due: bool) -> Party {
        let &Participant { ty, among, has_fairness, .. } = participant;
        let label = participant.table.label();
        let test = self
            .guesses
            .test(self.target, ty, |guess| guess.takes(label, only_due && has_fairness));
        Party { ty, among, test }
    }
}
