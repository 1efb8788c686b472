//! Rules 3 and 4: a step that fairness owes to a component, and that is never taken, is never enabled.

use cl_core::lower::Steps;
use cl_core::system::LocalSet;

use super::certificate::Role;
use super::graph::Test;
use super::limit::{Limit, Scc, locals_of};
use crate::budget::{Exhausted, Meter};

/// Sets which SCCs are served, and which steps are disabled for each role.
pub(super) fn apply(limit: &mut Limit, meter: &mut Meter) -> Result<(), Exhausted> {
    let graph = limit.graph;
    // For each role and `fair` move, the local states in which a step that is left takes it.
    let mut taken: Vec<Vec<LocalSet>> = (limit.roles.iter())
        .map(|role| vec![LocalSet::default(); graph[role.ty].fair.len()])
        .collect();
    // For each role, the local states in which it owns a due step that is left.
    let mut served = vec![LocalSet::default(); limit.roles.len()];
    for step in &limit.steps {
        let singles = graph.transitions[step.transition].singles.iter().zip(&step.slots);
        let slots = singles.filter(|(single, _)| single.has_fairness).map(|(_, slot)| slot);
        let due = |slot| limit.moves_of(slot).filter(|m| !m.is_optional);
        for slot in slots.clone() {
            for m in limit.moves_of(slot) {
                m.fair.iter().for_each(|&fair| _ = taken[slot.role][fair].insert(m.from));
            }
        }
        if slots.clone().all(|slot| due(slot).next().is_some()) {
            let owner = &step.slots[0];
            served[owner.role].extend(due(owner).map(|m| m.from));
        }
    }
    for (sccs, served) in limit.sccs.iter_mut().zip(&served) {
        sccs.iter_mut().for_each(|scc| scc.is_served = scc.meets(served));
    }
    for (role, taken) in taken.iter().enumerate() {
        let mut disabled = vec![(Steps::OwnedAndDue, always_waiting(limit, role, meter)?)];
        for (fair, offered) in graph[limit.roles[role].ty].fair.iter().enumerate() {
            meter.tick(limit.sccs[role].len())?;
            let without = limit.sccs[role].iter().filter(|scc| !scc.meets(&taken[fair]));
            let without = without.filter(|scc| scc.meets(offered));
            disabled.push((Steps::DueTaking(fair), locals_of(without)));
        }
        disabled.retain(|(_, locals)| !locals.is_empty());
        limit.roles[role].disabled = disabled;
    }
    Ok(())
}

/// The local states in which a component of the role never owns an enabled due step, leaving out
/// the SCCs that have no due move anyway.
///
/// By weak fairness, a component that takes no due step of its own is again and again without an
/// enabled one. If no move that is left can change whether it has one, then it never has one.
fn always_waiting(limit: &Limit, role: Role, meter: &mut Meter) -> Result<LocalSet, Exhausted> {
    let ty = limit.roles[role].ty;
    let keeps =
        |test: &Test, scc: &Scc| limit.graph[test.ty].moves(&scc.moves).all(|m| test.is_kept_by(m));
    let roles_for = |test: &Test| {
        // A pinned component is not its own partner.
        let is_other = move |&other: &Role| other != role || !limit.is_pinned(role);
        let ty = test.ty;
        (0..limit.roles.len()).filter(is_other).filter(move |&other| limit.roles[other].ty == ty)
    };
    let mut steady: Vec<&Scc> = limit.sccs[role].iter().filter(|scc| !scc.is_served).collect();
    let mut owning = LocalSet::default();
    for transition in limit.graph.transitions.iter().filter(|each| each.tests[0].ty == ty) {
        let (own, partners) = (&transition.tests[0], &transition.tests[1..]);
        meter.tick(2 + steady.len() / 2)?;
        if !steady.iter().any(|scc| scc.meets(&own.possibly)) {
            continue;
        }
        owning = &owning | &own.possibly;
        let has_partner = |test: &Test| {
            !test.is_single || roles_for(test).any(|r| limit.roles[r].locals.meets(&test.possibly))
        };
        if !partners.iter().all(has_partner) {
            continue;
        }
        let mut looked_at = 0;
        let partners_keep = partners.iter().all(|test| {
            let sccs = roles_for(test).flat_map(|other| &limit.sccs[other]);
            sccs.inspect(|scc| looked_at += 1 + scc.moves.len()).all(|scc| keeps(test, scc))
        });
        meter.tick(looked_at / 2)?;
        steady.retain(|scc| !scc.meets(&own.possibly) || partners_keep && keeps(own, scc));
    }
    Ok(locals_of(steady.into_iter().filter(|scc| scc.meets(&owning))))
}
