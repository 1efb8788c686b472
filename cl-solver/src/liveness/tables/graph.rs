//! The graph of a spec whose data is tabulated, in which nothing is abstracted away.

use cl_core::grammar::Grammar;
use cl_core::lower::{self, Among, Guard, Participant};
use cl_core::system::{Behaviour, LabelId, LocalMove, LocalSet};

use crate::budget::{Exhausted, Meter};
use crate::liveness::graph::{Crowd, Graph, Move, MoveId, Single, Test, Transition, Type};

/// What the positions in a graph stand for.
pub(super) struct Legend {
    pub transitions: Vec<lower::Transition>,
    /// By type, in increasing order of label.
    pub moves: Vec<Vec<(LabelId, LocalMove)>>,
}

pub(super) fn graph_of(grammar: &Grammar, meter: &mut Meter) -> Result<(Graph, Legend), Exhausted> {
    let (system, mut graph) = (grammar.system(), Graph::default());
    let mut legend = Legend { transitions: Vec::new(), moves: Vec::new() };
    for (ty, locals) in system.component_types().iter().zip(grammar.reachable()) {
        let behaviour = &*ty.behaviour;
        meter.tick(behaviour.all_moves().len() * (4 + behaviour.fair_moves().len()))?;
        meter.fits(behaviour.all_moves().len() * size_of::<Move>())?;
        let labels = (0..behaviour.labels().len()).map(LabelId::new);
        let moves =
            labels.flat_map(|label| behaviour.moves(label).iter().map(move |&m| (label, m)));
        let moves: Vec<_> = moves.filter(|(_, m)| locals.contains(m.from)).collect();
        graph.types.push(type_of(behaviour, locals, &moves));
        legend.moves.push(moves);
    }
    let (present, mut bytes) = (lower::interactions_in(grammar), 0);
    for lowered in lower::transitions(system, |ty| present[ty.index()]) {
        let cost: usize = lowered.participants().map(|each| 30 + each.table.cost()).sum();
        bytes += 24 * cost;
        meter.tick(3 * cost)?;
        meter.fits(bytes)?;
        let guard = Guard::enabled(system, lowered.origin, true);
        graph.transitions.push(legend.transition(&graph, &lowered, &guard));
        legend.transitions.push(lowered);
    }
    Ok((graph, legend))
}

fn type_of(behaviour: &Behaviour, locals: LocalSet, moves: &[(LabelId, LocalMove)]) -> Type {
    let written = behaviour.fair_moves();
    let mut ty = Type { locals, moves: Vec::new(), fair: vec![LocalSet::default(); written.len()] };
    for taken @ &(label, m) in moves {
        let fair = (0..written.len()).filter(|&at| written[at].moves.binary_search(taken).is_ok());
        let (is_optional, changes) = (behaviour.is_optional(label, m), Vec::new());
        let m = Move { from: m.from, to: m.to, is_optional, fair: fair.collect(), changes };
        m.fair.iter().for_each(|&at| _ = ty.fair[at].insert(m.from));
        ty.moves.push(m);
    }
    ty
}

impl Legend {
    fn transition(&self, graph: &Graph, lowered: &lower::Transition, guard: &Guard) -> Transition {
        let singles = lowered.singles.iter().map(|single| Single {
            ty: single.ty,
            part: single.part,
            has_fairness: single.has_fairness,
            moves: self.moves_of(single),
        });
        let tests = guard.tests().enumerate().map(|(at, test)| Test {
            ty: test.ty,
            is_single: at < guard.singles.len(),
            possibly: test.locals.clone(),
            surely: test.locals.clone(),
        });
        let (singles, tests) = (singles.collect(), tests.collect());
        let mut transition =
            Transition { origin: lowered.origin, singles, crowds: Vec::new(), tests };
        for crowd in &lowered.crowds {
            // Whoever is outside a scope is passed over.
            let passed = match crowd.among {
                Among::All => crowd.table.staying(),
                _ => graph[crowd.ty].locals.clone(),
            };
            transition.add_crowd(Crowd { ty: crowd.ty, moves: self.moves_of(crowd), passed });
        }
        transition
    }

    fn moves_of(&self, participant: &Participant) -> Vec<MoveId> {
        let (all, label) = (&self.moves[participant.ty.index()], participant.table.label());
        let (start, end) =
            (all.partition_point(|m| m.0 < label), all.partition_point(|m| m.0 <= label));
        (start as MoveId..end as MoveId).collect()
    }
}
