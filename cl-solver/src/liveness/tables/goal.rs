//! Claims and limits, as the safety provers and the wiring rule take them.

use cl_core::lower::{Among, Disabled, Goal, Who};
use cl_core::system::{Condition, Filter, InteractionAtom, LocalSet, Pattern, System, Var};

use super::graph::Legend;
use crate::liveness::bindings::atoms;
use crate::liveness::certificate::{Bounds, Claim};
use crate::liveness::limit::Limit;
use crate::liveness::wiring;

/// The markings that the claim says are never reached. The goal has a component atom for each
/// member, in order. `reachable` has, by type, the local states that need no mention.
pub(super) fn goal_of(
    claim: &Claim,
    written: &Pattern,
    system: &System,
    reachable: &[LocalSet],
) -> Goal {
    let mut pattern = written.clone();
    for (at, member) in claim.members.iter().enumerate() {
        if let Some(atom) = pattern.components.get_mut(at) {
            atom.locals = member.locals.clone();
            continue;
        }
        pattern.add_component(member.ty, member.locals.clone());
        if let Some(var) = claim.binding.iter().position(|&pinned| pinned == at) {
            pattern.variables.pop();
            pattern.components[at].var = Var::new(var);
        }
    }
    let vars: Vec<Var> = pattern.components.iter().map(|atom| atom.var).collect();
    let filter = |ty, locals: &LocalSet| Filter { ty, locals: locals.clone() };
    let narrowed = claim.rest.iter().filter(|rest| rest.locals != reachable[rest.ty.index()]);
    pattern.rest = narrowed.map(|rest| filter(rest.ty, &rest.locals)).collect();

    let same = claim.binding.iter().enumerate().map(|(var, &pinned)| (Var::new(var), vars[pinned]));
    let mut conditions: Vec<_> =
        same.filter(|(a, b)| a != b).map(|(a, b)| Condition::Same(a, b)).collect();
    if let Some(link) = &claim.link {
        let (transition, mut named) = (link.origin.fullest(system), Vec::new());
        let owner = vars[link.singles[0].1];
        for single in &transition.singles {
            let Some(&(_, member)) = link.singles.iter().find(|each| each.0 == single.part) else {
                continue;
            };
            match single.among {
                Among::Atom(_) => named.push(member),
                Among::Before => conditions.push(Condition::Before(vars[member], owner)),
                Among::After => conditions.push(Condition::Before(owner, vars[member])),
                Among::All | Among::Neighbours(_) => {}
            }
        }
        // Distinct atoms of a pattern match distinct ones, so an atom must not be there twice.
        if let Some(ty) = transition
            .atom
            .filter(|&ty| !atoms(written, &claim.binding).contains(&(ty, named.clone())))
        {
            pattern
                .interactions
                .push(InteractionAtom { ty, args: named.iter().map(|&at| vars[at]).collect() });
        }
    }
    if !conditions.is_empty() {
        conditions.extend((!written.condition.is_trivial()).then(|| written.condition.clone()));
        pattern.condition = Condition::All(conditions);
    }

    let subjects = vars.iter().map(|&var| Who::Matched(var)).zip(&claim.members);
    let subjects = subjects.chain(claim.rest.iter().map(|rest| (Who::Unmatched, rest)));
    let disabled = subjects.flat_map(|(who, Bounds { ty, disabled, .. })| {
        disabled.iter().map(move |(steps, locals)| Disabled {
            who,
            filter: filter(*ty, locals),
            steps: *steps,
        })
    });
    Goal { disabled: disabled.collect(), ..Goal::from(pattern) }
}

pub(super) fn wiring_limit(
    limit: &Limit,
    waits: &[LocalSet],
    goal: Goal,
    legend: &Legend,
) -> wiring::Limit {
    let role = |role: usize| {
        let Bounds { ty, locals, .. } = &limit.roles[role];
        let moves = limit.sccs[role].iter().flat_map(|scc| &scc.moves);
        let mut moves: Vec<_> = moves.map(|&m| legend.moves[ty.index()][m as usize]).collect();
        moves.sort_unstable();
        wiring::Role { locals: locals.clone(), moves, waits: waits[role].clone() }
    };
    let (pinned, rest) = (limit.pinned().map(role), (0..limit.pinned().start).map(role));
    wiring::Limit { goal, pinned: pinned.collect(), rest: rest.collect() }
}
