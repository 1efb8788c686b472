//! The user's names for what the tables number. A hidden flag is left out.

use cl_core::system::starvation::Flagged;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet, Property, System};

use crate::liveness::graph::Graph;
use crate::liveness::words::Names;

pub(super) struct TableNames<'a> {
    /// The system and the property as they are written.
    pub system: &'a System,
    pub property: &'a Property,
    pub flagged: Option<&'a Flagged>,
}

impl TableNames<'_> {
    fn written(&self, ty: ComponentTypeId, local: LocalId) -> LocalId {
        self.flagged.map_or(local, |flagged| flagged.written(ty, local))
    }
}

impl Names for TableNames<'_> {
    fn supposition(&self) -> String {
        let all: Vec<LocalSet> =
            self.system.component_types().iter().map(|ty| ty.behaviour.all()).collect();
        match self.property {
            Property::Starvation { of, until } => {
                let [of, until] = [&of.locals, until]
                    .map(|locals| self.system.filter_text(of.ty, locals, &all[of.ty.index()]));
                format!("some `{of}` never becomes `{until}`")
            }
            Property::Forever(pattern) => {
                format!("`{}` holds for ever", self.system.pattern_text(pattern, &all).trim())
            }
            _ => unreachable!("only liveness has an argument about limits"),
        }
    }

    fn type_name(&self, ty: ComponentTypeId) -> &str {
        &self.system[ty].name
    }

    fn filter(&self, ty: ComponentTypeId, locals: &LocalSet, within: &LocalSet) -> String {
        let [locals, within] = [locals, within]
            .map(|set| set.iter().map(|local| self.written(ty, local)).collect::<LocalSet>());
        self.system.filter_text(ty, &locals, &within)
    }

    fn state(&self, ty: ComponentTypeId, local: LocalId) -> Option<&str> {
        let name =
            &self.system[ty].states[self.system[ty].state_of(self.written(ty, local)).index()];
        (name != "_").then_some(name)
    }

    fn interaction(&self, graph: &Graph, transition: usize) -> Option<&str> {
        Some(&self.system[graph.transitions[transition].origin.interaction()?].name)
    }

    fn fair_move(&self, ty: ComponentTypeId, fair: usize) -> String {
        let written = self.system[ty].behaviour.fair_moves()[fair].written;
        self.system.symbolic()[ty].moves[written].head.clone()
    }

    fn variable(&self, ty: ComponentTypeId, field: usize) -> &str {
        &self.system[ty].fields[field].name
    }
}
