//! Markings and steps over local states.

use crate::system::LocalId;

/// The local state of each component of an instance.
pub type LocalMarking = Vec<LocalId>;

/// A component in a local state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalPlace {
    /// A position in the instance's components.
    pub component: usize,
    /// Its local state.
    pub local: LocalId,
}

/// The move that one component takes in a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalShift {
    /// A position in the instance's components.
    pub component: usize,
    /// A position in the parts of the interaction's type, or 0 in an internal step.
    pub part: usize,
    /// The local state that it leaves.
    pub from: LocalId,
    /// The local state that it enters, which may be the same.
    pub to: LocalId,
}

/// One firing of an interaction, or one internal move.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// A position in the instance's interactions, or `None` for an internal step.
    pub interaction: Option<usize>,
    /// A position in the cases of the interaction's type, or 0 in an internal step.
    pub case: usize,
    /// Those who take a move, by part and then by component.
    pub shifts: Vec<LocalShift>,
}

impl Step {
    /// Turns the marking before the step into the one after it.
    pub fn apply(&self, marking: &mut [LocalId]) {
        self.shifts.iter().for_each(|shift| marking[shift.component] = shift.to);
    }
}

/// Where a pattern lies in an instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The component of each variable.
    pub components: Vec<usize>,
    /// The interaction of each interaction atom.
    pub interactions: Vec<usize>,
}
