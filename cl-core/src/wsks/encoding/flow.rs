//! Flow: the transitions of the Petri net, as pairs of sets of places.

use super::slots::Tuple;
use super::variables::Encoding;
use crate::lower::Transition;
use crate::system::{ComponentTypeId, InteractionTypeId};
use crate::wsks::Formula;

impl Encoding<'_> {
    /// Flow(X, X′, R): some transition of the instance's net takes exactly X and gives exactly X′.
    ///
    /// A component that a `ready` part passes over for having no move is in both.
    pub fn flow(&self) -> Formula<'_> {
        let system = self.grammar.system();
        let joint = (0..system.interaction_types().len())
            .flat_map(|ty| self.transition_groups(InteractionTypeId::new(ty)));
        let internal = (0..system.component_types().len())
            .map(|ty| vec![Transition::internal(system, ComponentTypeId::new(ty))]);
        let goes = |site, from, to| {
            self.has_only(Tuple::Marking, site, from) & self.has_only(Tuple::Next, site, to)
        };
        let untouched =
            |site| self.has_none(Tuple::Marking, site) & self.has_none(Tuple::Next, site);
        let transitions =
            joint.chain(internal).map(|group| self.transition(&group, goes, untouched));
        self.logic.any(transitions).named("Flow")
    }
}
