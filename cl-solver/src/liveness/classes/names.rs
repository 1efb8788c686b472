//! The user's names for classes and for the moves between them.

use cl_core::system::symbolic::Property;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet};

use super::Classes;
use crate::liveness::graph::Graph;
use crate::liveness::words::Names;

impl Names for std::rc::Rc<Classes<'_>> {
    fn supposition(&self) -> String {
        let spec = self.abstraction.spec;
        match &self.abstraction.check.property {
            Property::Starvation { of, until } => {
                format!(
                    "some `{}` never becomes `{}`",
                    spec.filter_text(of),
                    spec.filter_text(until)
                )
            }
            _ => format!("`{}` holds for ever", spec.pattern_text(&self.pattern).trim()),
        }
    }

    fn type_name(&self, ty: ComponentTypeId) -> &str {
        &self.abstraction.spec[ty].name
    }

    fn filter(&self, ty: ComponentTypeId, locals: &LocalSet, within: &LocalSet) -> String {
        if within.is_subset(locals) {
            return self.type_name(ty).to_owned();
        }
        self.abstraction.spec.filter_text(&self.filter_of(ty, locals))
    }

    fn state(&self, ty: ComponentTypeId, local: LocalId) -> Option<&str> {
        let state = self.abstraction[ty].classes[local.index()].key.state;
        let name = &self.abstraction.spec[ty].states[state.index()];
        (name != "_").then_some(name)
    }

    fn interaction(&self, graph: &Graph, transition: usize) -> Option<&str> {
        Some(&self.abstraction.spec[graph.transitions[transition].origin.interaction()?].name)
    }

    fn fair_move(&self, ty: ComponentTypeId, fair: usize) -> String {
        self.abstraction.spec[ty].moves[fair].head.clone()
    }

    fn variable(&self, ty: ComponentTypeId, field: usize) -> &str {
        &self.abstraction.spec[ty].fields[field].name
    }
}
