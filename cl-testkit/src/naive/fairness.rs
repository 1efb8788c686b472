//! What a fair run owes, and which steps give it.
//!
//! Two written moves may allow the same change. A run that repeats a loop can take them by turns,
//! so a step counts as each of them at once, and is optional only if all of them are `may`.

use std::collections::BTreeSet;

use super::behaviour::{Behaviour, Shift, Step};
use super::machine::Edge;
use crate::spec::Fairness;

/// Something that a run must not keep putting off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Duty {
    /// The component takes a due step as its owner (weak fairness).
    Turn(usize),
    /// The component takes the `fair` move at this position singly (strong fairness).
    Move(usize, usize),
}

pub(super) type Duties = BTreeSet<Duty>;

/// A duty that a run neglects if it visits these markings for ever, each with what is owed in it,
/// and does only the duties in `done`.
pub(super) fn neglected(owed: &[&Duties], done: &Duties) -> Option<Duty> {
    let mut undone = owed.iter().flat_map(|duties| duties.difference(done)).copied();
    undone.find(|duty| match duty {
        Duty::Turn(_) => owed.iter().all(|duties| duties.contains(duty)),
        Duty::Move(..) => true,
    })
}

impl Behaviour<'_> {
    /// The duties that the step fulfils. An optional step is nobody's turn.
    pub(super) fn done_by(&self, step: &Step) -> Duties {
        let (mut duties, mut is_due) = (Duties::new(), true);
        for shift in &step.shifts {
            let Some(lines) = self.lines_taken_singly(step, shift) else { continue };
            let moves = &self.model.spec.components[self.instance.type_of(shift.component)].moves;
            is_due &= lines.iter().any(|&line| moves[line].fairness != Fairness::May);
            let fair = lines.iter().filter(|&&line| moves[line].fairness == Fairness::Fair);
            duties.extend(fair.map(|&line| Duty::Move(shift.component, line)));
        }
        if is_due {
            duties.insert(Duty::Turn(step.shifts[0].component));
        }
        duties
    }

    /// The duties of the due steps among these. A run may rest where there is none.
    pub(super) fn owed(&self, enabled: &[Step]) -> Duties {
        let is_due = |duties: &Duties| duties.iter().any(|duty| matches!(duty, Duty::Turn(_)));
        enabled.iter().map(|step| self.done_by(step)).filter(is_due).flatten().collect()
    }

    /// The written moves that allow this shift, if its component takes part singly.
    fn lines_taken_singly(&self, step: &Step, shift: &Shift) -> Option<&[usize]> {
        let mut edge = Edge { port: None, values: Vec::new(), to: shift.to };
        if let Some(at) = step.interaction {
            let part = &self.model.spec.interactions[self.instance.interactions[at].0][shift.part];
            if !part.is_single() {
                return None;
            }
            edge.port = Some(part.port);
            edge.values = part.values.iter().map(|&name| step.values[name]).collect();
        }
        let machine = self.machine(shift.component);
        let at = machine.edges[shift.from].binary_search(&edge).expect("the step is enabled");
        Some(&machine.lines[shift.from][at])
    }
}
