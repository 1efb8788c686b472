//! Rules 3 and 4: a step that fairness owes to a component, and that is never taken, is never enabled.

use cl_core::lower::Steps;
use cl_core::system::LocalSet;

use super::certificate::{Bounds, Role};
use super::graph::{Graph, Move, Test};
use super::limit::{Limit, Part, Slot};
use crate::budget::{Exhausted, Meter};

/// Sets which parts are served, and which steps are disabled for each role. `part_of` has, for each
/// role and local state, the position of its part.
pub(super) fn apply(
    limit: &mut Limit,
    part_of: &[Vec<u32>],
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let graph = limit.graph;
    // For each role and `fair` move, the local states in which a step that is left takes it.
    let mut taken: Vec<Vec<LocalSet>> = (limit.roles.iter())
        .map(|role| vec![LocalSet::default(); graph[role.ty].fair.len()])
        .collect();
    for step in &limit.steps {
        let singles = graph.transitions[step.transition].singles.iter().zip(&step.slots);
        let slots = singles.filter(|(single, _)| single.has_fairness).map(|(_, slot)| slot);
        let moves = |slot| moves_of(limit.graph, &limit.roles, slot);
        for slot in slots.clone() {
            for m in moves(slot) {
                m.fair.iter().for_each(|&fair| _ = taken[slot.role][fair].insert(m.from));
            }
        }
        if slots.clone().all(|slot| moves(slot).any(|m| !m.is_optional)) {
            let owner = &step.slots[0];
            for m in moves(owner).filter(|m| !m.is_optional) {
                limit.parts[owner.role][part_of[owner.role][m.from.index()] as usize].is_served =
                    true;
            }
        }
    }
    for (role, taken) in taken.iter().enumerate() {
        let mut disabled = vec![(Steps::OwnedAndDue, always_waiting(limit, role, meter)?)];
        for (fair, offered) in graph[limit.roles[role].ty].fair.iter().enumerate() {
            meter.tick(limit.parts[role].len())?;
            let without = limit.parts[role].iter().filter(|part| !part.meets(&taken[fair]));
            let without = without.filter(|part| part.meets(offered));
            disabled.push((Steps::DueTaking(fair), locals_of(without)));
        }
        disabled.retain(|(_, locals)| !locals.is_empty());
        limit.roles[role].disabled = disabled;
    }
    Ok(())
}

fn moves_of<'a>(
    graph: &'a Graph,
    roles: &[Bounds],
    slot: &'a Slot,
) -> impl Iterator<Item = &'a Move> + use<'a> {
    graph[roles[slot.role].ty].moves(&slot.moves)
}

pub(super) fn locals_of<'a>(parts: impl IntoIterator<Item = &'a Part>) -> LocalSet {
    parts.into_iter().flat_map(|part| part.locals.iter().copied()).collect()
}

/// The local states in which a component of the role never owns an enabled due step, leaving out
/// the parts that have no due move anyway.
///
/// A component that takes no due step has none enabled now and then. If no move that is left
/// changes whether it has one, it never has.
fn always_waiting(limit: &Limit, role: Role, meter: &mut Meter) -> Result<LocalSet, Exhausted> {
    let ty = limit.roles[role].ty;
    let keeps = |test: &Test, part: &Part| {
        limit.graph[test.ty].moves(&part.moves).all(|m| test.is_kept_by(m))
    };
    let roles_for = |test: &Test| {
        // A pinned component is not its own partner.
        let is_other = move |&other: &Role| other != role || !limit.is_pinned(role);
        let ty = test.ty;
        (0..limit.roles.len()).filter(is_other).filter(move |&other| limit.roles[other].ty == ty)
    };
    let mut steady: Vec<&Part> = limit.parts[role].iter().filter(|part| !part.is_served).collect();
    let mut owning = LocalSet::default();
    for transition in limit.graph.transitions.iter().filter(|each| each.tests[0].ty == ty) {
        let (own, partners) = (&transition.tests[0], &transition.tests[1..]);
        meter.tick(2 + steady.len() / 2)?;
        if !steady.iter().any(|part| part.meets(&own.possibly)) {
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
            let parts = roles_for(test).flat_map(|other| &limit.parts[other]);
            parts.inspect(|part| looked_at += 1 + part.moves.len()).all(|part| keeps(test, part))
        });
        meter.tick(looked_at / 2)?;
        steady.retain(|part| !part.meets(&own.possibly) || partners_keep && keeps(own, part));
    }
    Ok(locals_of(steady.into_iter().filter(|part| part.meets(&owning))))
}
