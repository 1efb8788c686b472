//! Flow: the transitions of the Petri net, as pairs of sets of places.

use super::places::Site;
use super::{ComponentVariable, Encoding, Tuple};
use crate::system::{ComponentTypeId, InteractionTypeId, PortId, StateId};
use crate::wsks::Formula;

impl Encoding<'_> {
    /// Flow(X, X′, R): some transition of the instance's net takes exactly X and gives exactly X′.
    pub fn flow(&self) -> Formula<'_> {
        let system = self.grammar.system();
        let joint = system.interaction_types().iter().enumerate().map(|(index, ty)| {
            let ports: Vec<_> = ty.ports.iter().map(|&(ty, port)| (ty, Some(port))).collect();
            self.step(Some(InteractionTypeId::new(index)), &ports)
        });
        let types = (0..system.component_types().len()).map(ComponentTypeId::new);
        let internal = types.map(|ty| self.step(None, &[(ty, None)]));
        self.logic.any(joint.chain(internal)).named("Flow")
    }

    /// Distinct components, which the interaction joins, each move on their port.
    fn step(
        &self,
        interaction: Option<InteractionTypeId>,
        ports: &[(ComponentTypeId, Option<PortId>)],
    ) -> Formula<'_> {
        let logic = &self.logic;
        let owned: Vec<_> = ports.iter().map(|&(ty, _)| self.component_variable(ty, "u")).collect();
        let movers: Vec<&ComponentVariable> = owned.iter().collect();
        let mut parts = vec![self.shape()];
        parts.extend(interaction.map(|ty| self.interacts(ty, &movers)));
        for (index, (&mover, &(ty, port))) in movers.iter().zip(ports).enumerate() {
            parts.extend(movers[..index].iter().map(|other| !self.same(mover, other)));
            parts.push(self.at(mover, |site| {
                logic.any(self.grammar.system()[ty].moves_on(port).map(|m| {
                    self.has_only(Tuple::Marking, site, m.from)
                        & self.has_only(Tuple::Next, site, m.to)
                }))
            }));
        }
        parts.push(self.everywhere(logic.all(self.slots.all().map(|slot| {
            let site = Site { node: self.z, slot };
            let touched =
                [Tuple::Marking, Tuple::Next].map(|t| self.has_any(t, site, self.states(slot)));
            logic
                .any(touched)
                .implies(logic.any(movers.iter().map(|mover| self.is_at(mover, site))))
        }))));
        movers.iter().fold(logic.all(parts), |step, mover| self.some(mover, step))
    }

    fn has_only(&self, tuple: Tuple, site: Site, state: StateId) -> Formula<'_> {
        self.has_exactly(tuple, site, [state].into_iter().collect())
    }
}
