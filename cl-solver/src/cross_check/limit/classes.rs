//! Reads a check with numbers, whose local states are classes, and the claims that were proved of it.

use cl_core::system::symbolic::Fairness;
use cl_core::system::{LabelId, LocalSet, Role as Taking, Scope};

use super::model::{Action, Edge, Model, Part};
use super::replay::{AtStep, Party, Proofs, Situation};
use super::state::State;
use crate::liveness::certificate::{Bounds, Claim};
use crate::liveness::classes::tables::{ClassMove, ClassPart, ClassTables};
use crate::numbers::abstraction::Share;

impl Model {
    pub fn of_classes(tables: &ClassTables) -> Self {
        let actions = (tables.actions.iter()).map(|action| Action {
            origin: action.origin,
            parts: action.parts.iter().map(part).collect(),
        });
        let actions: Vec<Action> = actions.collect();
        let mut fair_moves: Vec<Vec<usize>> = vec![Vec::new(); tables.classes.len()];
        for part in actions.iter().flat_map(|action| &action.parts) {
            fair_moves[part.ty.index()].extend(part.edges.iter().flat_map(|edge| &edge.fair));
        }
        for moves in &mut fair_moves {
            moves.sort_unstable();
            moves.dedup();
        }
        Self { locals: tables.classes.clone(), fair_moves, actions }
    }
}

fn part(part: &ClassPart) -> Part {
    let taking = match part.share {
        Share::Single => Taking::Any,
        Share::All => Taking::All,
        Share::AllReady => Taking::AllReady,
        Share::AnyReady => Taking::AnyReady,
    };
    let scope = (!part.is_wired).then_some(Scope::Everywhere);
    Part { ty: part.ty, taking, scope, edges: part.moves.iter().map(edge).collect() }
}

fn edge(m: &ClassMove) -> Edge {
    Edge {
        label: LabelId::ABSENT,
        from: m.from,
        to: m.to,
        is_may: m.fairness == Fairness::May,
        fair: Vec::from_iter((m.fairness == Fairness::Fair).then_some(m.written)),
        is_certain: m.is_certain,
        changes: m.changes.clone(),
    }
}

impl Proofs for &[&Claim] {
    fn exclude(&self, situation: &Situation) -> bool {
        self.iter().any(|claim| {
            let has_step = claim.link.as_ref().is_none_or(|link| {
                situation.step.as_ref().is_some_and(|AtStep { action, singles, side }| {
                    (action.origin, singles, *side) == (link.origin, &link.singles, link.side)
                })
            });
            claim.binding == *situation.binding
                && has_step
                && are_within(&situation.members, &claim.members)
                && are_within(&situation.rest, &claim.rest)
        })
    }

    fn refute(&self, _: &State, _: &Situation, _: &[LocalSet]) -> bool {
        false
    }
}

fn are_within(parties: &[Party], claimed: &[Bounds]) -> bool {
    parties.len() == claimed.len()
        && parties.iter().zip(claimed).all(|(party, bounds)| {
            party.ty == bounds.ty
                && party.locals.is_subset(&bounds.locals)
                && bounds.disabled.iter().all(|(steps, locals)| party.lacks(*steps, locals))
        })
}
