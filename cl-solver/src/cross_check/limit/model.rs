//! The spec as the checker reads it: each interaction with its parts as they are written.

use cl_core::grammar::Grammar;
use cl_core::lower::Origin;
use cl_core::system::{
    ComponentTypeId, InteractionTypeId, LabelId, LocalId, LocalSet, Role as Taking, Scope, System,
};

use crate::budget::{Exhausted, Meter};
use crate::liveness::certificate::Change;

pub(super) struct Model {
    /// By type, a set with every local state that can occur.
    pub locals: Vec<LocalSet>,
    /// By type, the numbers by which edges name the moves that are written with `fair`.
    pub fair_moves: Vec<Vec<usize>>,
    /// Everything that can happen in some instance.
    pub actions: Vec<Action>,
}

/// An interaction with one combination of its values, or the internal steps of a type.
pub(super) struct Action {
    pub origin: Origin,
    pub parts: Vec<Part>,
}

pub(super) struct Part {
    pub ty: ComponentTypeId,
    pub taking: Taking,
    /// `None` if it is not known who is in reach.
    pub scope: Option<Scope>,
    pub edges: Vec<Edge>,
}

/// A move between local states.
pub(super) struct Edge {
    pub label: LabelId,
    pub from: LocalId,
    pub to: LocalId,
    pub is_may: bool,
    pub fair: Vec<usize>,
    /// Whether the component has the move whatever the numbers are that its local state leaves out.
    pub is_certain: bool,
    pub changes: Vec<Change>,
}

impl Part {
    /// The local states that some of its moves leave.
    pub fn sources(&self, which: impl Fn(&Edge) -> bool) -> LocalSet {
        self.edges.iter().filter(|edge| which(edge)).map(|edge| edge.from).collect()
    }

    /// Whether a step in which this part has the move can be due.
    pub fn is_due(&self, edge: &Edge) -> bool {
        !(self.taking.is_single() && edge.is_may)
    }
}

impl Model {
    pub fn of_tables(grammar: &Grammar, meter: &mut Meter) -> Result<Self, Exhausted> {
        let (system, locals) = (grammar.system(), grammar.reachable());
        let (mut actions, mut bytes) = (Vec::new(), 0);
        let mut part = |ty: ComponentTypeId, taking, scope, label| {
            let moves = system[ty].behaviour.moves(label).len();
            bytes += size_of::<Part>() + moves * size_of::<Edge>();
            meter.hold(0, bytes)?;
            meter.tick(10 + 5 * moves)?;
            Ok(Part {
                ty,
                taking,
                scope: Some(scope),
                edges: edges(system, ty, label, &locals[ty.index()]),
            })
        };
        for ty in (0..locals.len()).map(ComponentTypeId::new) {
            let only = part(ty, Taking::Any, Scope::Everywhere, LabelId::INTERNAL)?;
            actions.push(Action { origin: Origin::Internal(ty), parts: vec![only] });
        }
        let mut is_wired = vec![false; system.interaction_types().len()];
        for atom in grammar.bodies().iter().flat_map(|body| &body.interactions) {
            is_wired[atom.ty.index()] = true;
        }
        for (at, interaction) in system.interaction_types().iter().enumerate() {
            let cases =
                interaction.cases.iter().filter(|_| is_wired[at] || interaction.ports.is_empty());
            for (case, values) in cases.enumerate() {
                let parts = interaction.parts.iter().zip(&values.labels);
                let parts = parts.map(|(each, &label)| part(each.ty, each.role, each.scope, label));
                let origin = Origin::Interaction { ty: InteractionTypeId::new(at), case };
                actions.push(Action { origin, parts: parts.collect::<Result<_, Exhausted>>()? });
            }
        }
        let fair_moves = system
            .component_types()
            .iter()
            .map(|ty| Vec::from_iter(0..ty.behaviour.fair_moves().len()));
        Ok(Self { locals, fair_moves: fair_moves.collect(), actions })
    }
}

fn edges(system: &System, ty: ComponentTypeId, label: LabelId, locals: &LocalSet) -> Vec<Edge> {
    let behaviour = &system[ty].behaviour;
    let moves = behaviour.moves(label).iter().filter(|m| locals.contains(m.from));
    let edges = moves.map(|&m| {
        let written = behaviour.fair_moves().iter().enumerate();
        let fair = written.filter(|(_, fair)| fair.moves.binary_search(&(label, m)).is_ok());
        Edge {
            label,
            from: m.from,
            to: m.to,
            is_may: behaviour.is_optional(label, m),
            fair: fair.map(|(at, _)| at).collect(),
            is_certain: true,
            changes: Vec::new(),
        }
    });
    edges.collect()
}
