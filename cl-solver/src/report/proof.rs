//! The evidence for a property that holds.

use std::collections::BTreeMap;

use cl_core::family::Family;
use cl_core::instance::{Instance, LocalMarking, LocalPlace, Marking, Place};
use cl_core::system::{LocalId, StateId};

/// Why a property holds.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) families: Vec<Family>,
    pub(crate) invariants: Vec<Invariant>,
    pub(crate) exhausted: Option<u64>,
}

impl Proof {
    /// The invariant families that it uses, without repeats.
    ///
    /// With none, and nothing [`exhausted`](Self::exhausted), no instance has a bad marking at all.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// The sets that the lazy engine learned. The WSκS engine names none.
    pub fn invariants(&self) -> &[Invariant] {
        &self.invariants
    }

    /// For a finite family that was searched to the end, how many instances that took.
    pub fn exhausted(&self) -> Option<u64> {
        self.exhausted
    }
}

/// A weighted set of places of one small instance, which the proof generalises to all sizes.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub(crate) family: Family,
    pub(crate) instance: Instance,
    pub(crate) start: Marking,
    pub(crate) places: Vec<(Place, usize)>,
    pub(crate) local_start: LocalMarking,
    pub(crate) local_places: Vec<(LocalPlace, usize)>,
}

impl Invariant {
    /// The places must be in order.
    pub(crate) fn new(
        family: Family,
        instance: Instance,
        local_start: LocalMarking,
        local_places: Vec<(LocalPlace, usize)>,
    ) -> Self {
        let mut places: BTreeMap<Place, usize> = BTreeMap::new();
        for &(LocalPlace { component, local }, weight) in &local_places {
            let state = instance.type_of(component).state_of(local);
            let greatest = places.entry(Place { component, state }).or_default();
            *greatest = weight.max(*greatest);
        }
        let (start, places) = (instance.states(&local_start), places.into_iter().collect());
        Self { family, instance, start, places, local_start, local_places }
    }

    /// The token counts that the set keeps to.
    pub fn family(&self) -> Family {
        self.family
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
