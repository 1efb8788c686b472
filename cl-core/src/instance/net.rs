//! The Petri net of an instance.

use super::architecture::Instance;
use super::firings::{Bundle, Firing, LocalNet};
use super::step::{LocalPlace, LocalShift, Step};
use crate::system::StateId;

/// The Petri net of an instance: a place for each state of each component, and a transition for
/// each internal move and for each way in which the participants of an interaction can move.
#[derive(Clone, Copy, Debug)]
pub struct Net<'a> {
    instance: &'a Instance,
}

/// The place q\[u\]: a component in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// The component, as a position in [`Instance::components`].
    pub component: usize,
    /// Its state.
    pub state: StateId,
}

/// What one component does in a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shift {
    /// The component, as a position in [`Instance::components`].
    pub component: usize,
    /// The state that it leaves.
    pub from: StateId,
    /// The state that it enters, which may be the same.
    pub to: StateId,
}

/// A transition of a net, and so a step of a trace.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    /// A position in [`Instance::interactions`], or `None` for an internal step.
    pub interaction: Option<usize>,
    /// What each participant does, in the interaction's order.
    pub shifts: Vec<Shift>,
}

impl Transition {
    /// The places that it takes a token from.
    pub fn pre(&self) -> impl Iterator<Item = Place> + '_ {
        self.shifts.iter().map(|s| Place { component: s.component, state: s.from })
    }

    /// The places that it gives a token to.
    pub fn post(&self) -> impl Iterator<Item = Place> + '_ {
        self.shifts.iter().map(|s| Place { component: s.component, state: s.to })
    }
}

impl Instance {
    /// The Petri net that gives the instance its behaviour.
    pub fn net(&self) -> Net<'_> {
        Net { instance: self }
    }

    /// A step, with declared states for its local ones.
    #[doc(hidden)]
    pub fn transition(&self, step: &Step) -> Transition {
        let shifts = step.shifts.iter().map(|&LocalShift { component, from, to, .. }| {
            let ty = self.type_of(component);
            Shift { component, from: ty.state_of(from), to: ty.state_of(to) }
        });
        Transition { interaction: step.interaction, shifts: shifts.collect() }
    }
}

impl<'a> Net<'a> {
    /// The places, by component and then by state.
    pub fn places(self) -> impl Iterator<Item = Place> + 'a {
        (0..self.instance.size()).flat_map(move |component| {
            let states = 0..self.instance.type_of(component).states.len();
            states.map(move |state| Place { component, state: StateId::new(state) })
        })
    }

    /// The transitions: those of each interaction, then the internal ones of each component.
    ///
    /// They are made on demand, since an interaction has exponentially many in its participants.
    ///
    /// A component that a `ready` part passes over for having no move is in the transition, and
    /// keeps its state. Variables are not seen: moves that differ only in them each give a
    /// transition, so the net may then do more than the instance can.
    pub fn transitions(self) -> impl Iterator<Item = Transition> + 'a {
        let firings = LocalNet::new(self.instance).into_bundles().flat_map(Bundle::firings);
        firings.map(move |Firing { mut step, passed_over }| {
            step.shifts.extend(passed_over.into_iter().map(|LocalPlace { component, local }| {
                LocalShift { component, part: 0, from: local, to: local }
            }));
            self.instance.transition(&step)
        })
    }
}
