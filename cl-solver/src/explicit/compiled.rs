//! An instance with the tables that its search reads.

use std::sync::Arc;

use cl_core::instance::{Component, Instance, Interaction};
use cl_core::lower::Participant;
use cl_core::system::{LocalId, LocalMove};

use super::layout::Layout;
use super::rules::Rules;
use super::sources::Sources;
use super::symmetry::{Scratch, Symmetry};
use crate::budget::{Exhausted, Meter};

#[derive(Clone, Debug)]
pub(super) struct Compiled {
    pub instance: Arc<Instance>,
    pub layout: Layout,
    pub symmetry: Symmetry,
    pub sources: Arc<Sources>,
    pub rules: Arc<Rules>,
    /// Its memory, and that of the other tables of a search that do not grow.
    pub bytes: usize,
}

impl Compiled {
    /// `symmetry` says whether the property and the caller allow that reduction. The rules are
    /// quickest on markings that differ little from `start`, or without one from the first start.
    pub fn new(
        instance: Instance,
        start: Option<&[LocalId]>,
        symmetry: bool,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (system, size, interactions) =
            (instance.system(), instance.size(), instance.interactions());
        let ports: usize = interactions.iter().map(|i| i.components.len()).sum();
        let mut bytes = size * 2 * size_of::<Component>()
            + (0..size).map(|c| 80 + instance.local_starts(c).bytes()).sum::<usize>()
            + interactions.len() * 2 * size_of::<Interaction>()
            + ports * 16;
        meter.hold(0, bytes)?;
        meter.tick(100 + 3 * (size + ports))?;
        let sources = Sources::new(&instance, meter, bytes)?;
        bytes += sources.bytes;
        meter.hold(0, bytes + Rules::most_bytes(&sources))?;

        let layout = Layout::new(&instance);
        let symmetry = if symmetry && !interactions.iter().any(|i| system[i.ty].uses_order()) {
            Symmetry::new(&instance, &layout)
        } else {
            Symmetry::default()
        };
        let mut base = match start {
            Some(start) => layout.pack(start.iter().copied()),
            None => layout.pack((0..size).filter_map(|c| instance.local_starts(c).first())),
        };
        symmetry.sort(&mut base, &mut Scratch::default());
        let rules = Rules::new(&sources, &layout, base);
        bytes += rules.bytes();
        let (instance, sources, rules) = (instance.into(), sources.into(), rules.into());
        Ok(Self { instance, layout, symmetry, sources, rules, bytes })
    }

    /// The same instance, where this component is symmetric to no other.
    pub fn keeping_apart(self: &Arc<Self>, component: usize) -> Arc<Self> {
        if self.symmetry.orbit(component).is_empty() {
            return Arc::clone(self);
        }
        let symmetry = self.symmetry.without(component, &self.layout);
        Arc::new(Self { symmetry, ..Self::clone(self) })
    }

    #[inline]
    pub fn local(&self, component: usize, marking: &[u64]) -> LocalId {
        self.layout.fields[component].get(marking)
    }

    /// The moves that a component has in the marking, as this participant.
    #[inline]
    pub fn moves<'a>(
        &self,
        component: usize,
        participant: &'a Participant,
        marking: &[u64],
    ) -> &'a [LocalMove] {
        participant.table.moves_from(self.local(component, marking))
    }

    /// Whether a source only does what an earlier one does with symmetric components.
    #[inline]
    pub fn repeats(&self, source: usize, marking: &[u64]) -> bool {
        self.sources.atom(source).iter().any(|&c| self.symmetry.earlier_peer(c, marking).is_some())
    }
}
