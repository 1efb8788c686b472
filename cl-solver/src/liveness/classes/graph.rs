//! The graph of a check with numbers, whose local states are classes.

use cl_core::system::LocalSet;
use cl_core::system::symbolic::Fairness;

use super::tables::{ClassMove, ClassPart, ClassTables};
use crate::budget::{Exhausted, Meter};
use crate::liveness::graph::{Crowd, Graph, Move, MoveId, Single, Test, Transition, Type};
use crate::numbers::abstraction::Share;

pub(super) fn graph_of(tables: &ClassTables, meter: &mut Meter) -> Result<Graph, Exhausted> {
    let types = tables.classes.iter().zip(&tables.written).map(|(classes, &written)| Type {
        locals: classes.clone(),
        moves: Vec::new(),
        fair: vec![LocalSet::default(); written],
    });
    let mut graph = Graph { types: types.collect(), transitions: Vec::new() };
    for action in &tables.actions {
        let parts = &action.parts;
        let ids: Vec<Vec<MoveId>> =
            parts.iter().map(|part| add(&mut graph.types[part.ty.index()], part)).collect();
        let may_pick: Vec<usize> =
            (0..parts.len()).filter(|&at| parts[at].share == Share::AnyReady).collect();
        // Each `any ready` part picks somebody or nobody, which is one bit of `picks`. An interaction
        // has at most 64 parts, of which the first is single, so the shift fits.
        for picks in 0..1u64 << may_pick.len() {
            meter.tick(ids.iter().map(|moves| 30 + moves.len()).sum())?;
            meter.fits(graph.transitions.len() * parts.len() * size_of::<Test>())?;
            let tests = parts.iter().filter_map(test_of).collect();
            let (origin, singles, crowds) = (action.origin, Vec::new(), Vec::new());
            let mut transition = Transition { origin, singles, crowds, tests };
            for (at, (part, moves)) in parts.iter().zip(&ids).enumerate() {
                let is_picked = may_pick
                    .iter()
                    .position(|&own| own == at)
                    .is_some_and(|bit| picks >> bit & 1 == 1);
                let (ty, has_fairness) = (part.ty, part.share == Share::Single);
                if has_fairness || is_picked {
                    transition.singles.push(Single {
                        ty,
                        part: at,
                        has_fairness,
                        moves: moves.clone(),
                    });
                    continue;
                }
                let passed = match part.share {
                    _ if part.is_wired => graph[ty].locals.clone(),
                    Share::All => LocalSet::default(),
                    _ => &graph[ty].locals - &sources(part, |m| m.is_certain),
                };
                let moves = if part.share == Share::AnyReady { Vec::new() } else { moves.clone() };
                transition.add_crowd(Crowd { ty, moves, passed });
            }
            graph.transitions.push(transition);
        }
    }
    Ok(graph)
}

fn add(ty: &mut Type, part: &ClassPart) -> Vec<MoveId> {
    let first = ty.moves.len() as MoveId;
    for m in &part.moves {
        let fair = (m.fairness == Fairness::Fair).then_some(m.written);
        if let Some(fair) = fair {
            ty.fair[fair].insert(m.from);
        }
        ty.moves.push(Move {
            from: m.from,
            to: m.to,
            is_optional: m.fairness == Fairness::May,
            fair: fair.into_iter().collect(),
            changes: m.changes.clone(),
        });
    }
    (first..ty.moves.len() as MoveId).collect()
}

/// `None` for a part that blocks nothing.
fn test_of(part: &ClassPart) -> Option<Test> {
    let is_single = part.share == Share::Single;
    let is_due = |m: &ClassMove| !is_single || m.fairness != Fairness::May;
    (is_single || part.share == Share::All).then(|| Test {
        ty: part.ty,
        is_single,
        possibly: sources(part, is_due),
        surely: sources(part, |m| is_due(m) && m.is_certain),
    })
}

fn sources(part: &ClassPart, which: impl Fn(&ClassMove) -> bool) -> LocalSet {
    part.moves.iter().filter(|m| which(m)).map(|m| m.from).collect()
}
