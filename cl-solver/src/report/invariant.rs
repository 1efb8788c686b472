//! One set of places of a proof.

use std::collections::BTreeMap;

use cl_core::family::Family;
use cl_core::instance::{Instance, LocalMarking, LocalPlace, Marking, Place};
use cl_core::system::{LocalId, LocalSet, StateId};

/// A weighted set of places of one small instance, which the proof generalises to all sizes.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub(crate) family: Family,
    pub(crate) instance: Instance,
    pub(crate) start: Marking,
    pub(crate) places: Vec<(Place, usize)>,
    pub(crate) local_start: LocalMarking,
    pub(crate) local_places: Vec<(LocalPlace, usize)>,
    /// For each type, a set with every local state that can occur.
    pub(crate) possible: Vec<LocalSet>,
    pub(crate) everywhere: bool,
}

impl Invariant {
    /// The places must be in order.
    pub(crate) fn new(
        family: Family,
        instance: Instance,
        local_start: LocalMarking,
        local_places: Vec<(LocalPlace, usize)>,
        possible: Vec<LocalSet>,
        everywhere: bool,
    ) -> Self {
        let mut places: BTreeMap<Place, usize> = BTreeMap::new();
        for &(LocalPlace { component, local }, weight) in &local_places {
            let state = instance.type_of(component).state_of(local);
            let greatest = places.entry(Place { component, state }).or_default();
            *greatest = weight.max(*greatest);
        }
        let (start, places) = (instance.states(&local_start), places.into_iter().collect());
        Self { family, instance, start, places, local_start, local_places, possible, everywhere }
    }

    /// The token counts that the set keeps to.
    pub fn family(&self) -> Family {
        self.family
    }

    /// Whether it counts all components of a type alike, and so counted holds in every instance,
    /// from every start. Otherwise it speaks of particular components of its own instance.
    pub fn holds_everywhere(&self) -> bool {
        self.everywhere
    }

    /// The instance on which it was learned.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// A start of that instance from which it holds.
    pub fn start(&self) -> &[StateId] {
        &self.start
    }

    /// Each place with the number of times that it counts, in order.
    ///
    /// For a component with variables, that is the most that it counts in this state.
    pub fn places(&self) -> &[(Place, usize)] {
        &self.places
    }

    /// The [`start`](Self::start), with the variables.
    #[doc(hidden)]
    pub fn local_start(&self) -> &[LocalId] {
        &self.local_start
    }

    /// Each local state of each component with the number of times that it counts, in order.
    #[doc(hidden)]
    pub fn local_places(&self) -> &[(LocalPlace, usize)] {
        &self.local_places
    }
}
