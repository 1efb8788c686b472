//! Reads the goals that the safety provers were given, to see that each says no more than is known.

use cl_core::lower::{Goal, Who};
use cl_core::system::{Condition, LocalMove, LocalSet, Pattern, Role as Taking, Scope, Var};

use super::replay::{AtStep, Proofs, Situation};
use super::state::State;
use crate::liveness::wiring;

pub(super) struct Goals<'g> {
    /// The check's pattern.
    pub pattern: &'g Pattern,
    pub unreachable: &'g [&'g Goal],
    pub miswired: &'g [&'g wiring::Limit],
}

impl Proofs for Goals<'_> {
    fn exclude(&self, situation: &Situation) -> bool {
        self.unreachable.iter().any(|goal| self.has_all_of(goal, situation))
    }

    fn refute(&self, state: &State, situation: &Situation, waits: &[LocalSet]) -> bool {
        self.miswired.iter().any(|limit| {
            let has_all = |(role, given): (usize, &wiring::Role)| {
                let mut moves = given.moves.clone();
                moves.sort_unstable();
                let mut left =
                    state.edges_of(role).map(|e| (e.label, LocalMove { from: e.from, to: e.to }));
                state.roles[role].1.is_subset(&given.locals)
                    && (&waits[role] & &state.roles[role].1).is_subset(&given.waits)
                    && left.all(|m| moves.binary_search(&m).is_ok())
            };
            (limit.rest.len(), limit.pinned.len())
                == (situation.rest.len(), situation.members.len())
                && limit.rest.iter().chain(&limit.pinned).enumerate().all(has_all)
                && self.has_all_of(&limit.goal, situation)
        })
    }
}

impl Goals<'_> {
    /// Whether the goal holds in each marking of the situation, with its component atoms on the
    /// members in order.
    fn has_all_of(&self, goal: &Goal, situation: &Situation) -> bool {
        let Goal { pattern, disabled, somebody: None, frozen: None } = goal else { return false };
        let Situation { members, rest, .. } = situation;
        let Some(member_of) = members_of_variables(pattern, situation) else { return false };
        let has_members =
            pattern.components.iter().zip(members).all(|(atom, member)| {
                atom.ty == member.ty && member.locals.is_subset(&atom.locals)
            });
        let has_rest =
            pattern.rest.iter().all(|all| rest[all.ty.index()].locals.is_subset(&all.locals));
        let are_disabled = disabled.iter().all(|each| {
            let party = match each.who {
                Who::Matched(var) => &members[member_of[var.index()]],
                Who::Unmatched => &rest[each.filter.ty.index()],
            };
            party.ty == each.filter.ty && party.lacks(each.steps, &each.filter.locals)
        });
        has_members
            && has_rest
            && are_disabled
            && (pattern.counting.is_none() || pattern.counting == self.pattern.counting)
            && self.has_atoms(pattern, &member_of, situation)
            && self.meets(&pattern.condition, &member_of, situation)
    }

    /// Whether the goal's interaction atoms are distinct ones that the situation is known to have.
    fn has_atoms(&self, pattern: &Pattern, member_of: &[usize], situation: &Situation) -> bool {
        let on_members =
            |args: &[Var]| Vec::from_iter(args.iter().map(|var| member_of[var.index()]));
        let mut known: Vec<_> =
            self.pattern.interactions.iter().map(|a| (a.ty, on_members(&a.args))).collect();
        if let Some(AtStep { action, singles, .. }) = &situation.step {
            let named =
                singles.iter().filter_map(|&(part, member)| match action.parts[part].taking {
                    Taking::Named(position) => Some((position, member)),
                    _ => None,
                });
            let mut named: Vec<(usize, usize)> = named.collect();
            named.sort_unstable();
            known.extend(
                action
                    .origin
                    .interaction()
                    .map(|ty| (ty, named.iter().map(|each| each.1).collect())),
            );
        }
        pattern.interactions.iter().all(|atom| {
            let (wanted, before) = ((atom.ty, on_members(&atom.args)), known.len());
            known.retain(|each| *each != wanted);
            known.len() < before
        })
    }

    fn meets(&self, condition: &Condition, member_of: &[usize], situation: &Situation) -> bool {
        let member = |var: &Var| member_of[var.index()];
        let is_before = |a: usize, b: usize| {
            let Some(AtStep { action, singles, .. }) = &situation.step else { return false };
            let owner = singles[0].1;
            singles.iter().any(|&(part, single)| match action.parts[part].scope {
                Some(Scope::Before) => (a, b) == (single, owner),
                Some(Scope::After) => (a, b) == (owner, single),
                _ => false,
            })
        };
        match condition {
            _ if *condition == self.pattern.condition => true,
            Condition::All(parts) => {
                parts.iter().all(|part| self.meets(part, member_of, situation))
            }
            Condition::Same(a, b) => member(a) == member(b),
            Condition::Before(a, b) => is_before(member(a), member(b)),
            Condition::In(..) | Condition::Distinct(..) | Condition::Any(_) => false,
        }
    }
}

/// The member that each variable stands for, if the check's own variables keep their meaning.
fn members_of_variables(pattern: &Pattern, situation: &Situation) -> Option<Vec<usize>> {
    if pattern.components.len() != situation.members.len()
        || pattern.variables.len() < situation.binding.len()
    {
        return None;
    }
    let member_of = |var: usize| {
        let by_atom = pattern.components.iter().position(|atom| atom.var.index() == var);
        match (situation.binding.get(var).copied(), by_atom) {
            (Some(by_cast), Some(by_atom)) if by_cast != by_atom => None,
            (by_cast, by_atom) => by_cast.or(by_atom),
        }
    };
    (0..pattern.variables.len()).map(member_of).collect()
}
