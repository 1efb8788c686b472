//! Which runs of one instance are fair, written to be read beside the language's definition. The
//! search for fair cycles has code of its own, and each loop that it finds is checked against this.

use std::collections::BTreeSet;

use super::semantics::Semantics;
use super::step::Step;
use crate::system::{LabelId, LocalId, LocalMove};

/// A move that one component takes singly in a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SingleMove {
    /// A position in the instance's interactions, or `None` for an internal step.
    pub interaction: Option<usize>,
    /// The step's first participant.
    pub owner: usize,
    /// Who takes the move.
    pub component: usize,
    /// Its port and values.
    pub label: LabelId,
    /// The local states that it leaves and enters.
    pub taken: LocalMove,
}

/// Something that a fair run may have to let a component do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Duty {
    /// A position in the instance's components.
    pub component: usize,
    /// The position of a move among the `fair` moves of its type, or `None` for any due step that
    /// it owns.
    pub fair: Option<usize>,
}

impl Semantics<'_> {
    /// Visits each move that a component takes singly in some enabled step, or in some due one. This
    /// takes polynomial time, though the steps may be exponentially many.
    pub fn for_each_offer(
        &self,
        marking: &[LocalId],
        only_due: bool,
        mut visit: impl FnMut(SingleMove),
    ) {
        let offers = |interaction: Option<usize>,
                      owner: usize,
                      component: usize,
                      label: LabelId| {
            let moves = self.moves(marking, component, label).iter();
            let all =
                moves.map(move |&taken| SingleMove { interaction, owner, component, label, taken });
            all.filter(|offer| !(only_due && self.is_optional(offer)))
        };
        for component in 0..marking.len() {
            offers(None, component, component, LabelId::INTERNAL).for_each(&mut visit);
        }
        for attempt in (0..self.instance().interactions().len()).flat_map(|at| self.attempts(at)) {
            let Some(mut choice) = self.choice(attempt, marking, &|_| true) else { continue };
            let labels = &attempt.ty.cases[attempt.case].labels;
            let offers =
                |part: usize, c| offers(Some(attempt.interaction), attempt.first, c, labels[part]);
            for (part, candidates) in &mut choice.parts {
                candidates.retain(|&c| offers(*part, c).next().is_some());
            }
            for (at, (part, candidates)) in choice.parts.clone().into_iter().enumerate() {
                let takers = candidates.into_iter().filter(|&c| choice.exists_with(at, c));
                takers.flat_map(|c| offers(part, c)).for_each(&mut visit);
            }
        }
    }

    /// The moves that the participants of a step take singly.
    pub fn single_moves(&self, step: &Step) -> Vec<SingleMove> {
        let instance = self.instance();
        let ty = step.interaction.map(|at| &instance.system()[instance.interactions()[at].ty]);
        let singles =
            step.shifts.iter().filter(|s| ty.is_none_or(|ty| ty.parts[s.part].role.is_single()));
        let moves = singles.map(|shift| SingleMove {
            interaction: step.interaction,
            owner: step.shifts[0].component,
            component: shift.component,
            label: ty.map_or(LabelId::INTERNAL, |ty| ty.cases[step.case].labels[shift.part]),
            taken: LocalMove { from: shift.from, to: shift.to },
        });
        moves.collect()
    }

    /// Whether it is a `may` move, which makes its step optional.
    pub fn is_optional(&self, single: &SingleMove) -> bool {
        self.instance().type_of(single.component).behaviour.is_optional(single.label, single.taken)
    }

    /// The duties that taking this move singly meets as a `fair` move.
    pub fn fair_duties(&self, single: &SingleMove) -> impl Iterator<Item = Duty> {
        let SingleMove { component, label, taken, .. } = *single;
        let all = self.instance().type_of(component).behaviour.fair_moves();
        let giving =
            (0..all.len()).filter(move |&at| all[at].moves.binary_search(&(label, taken)).is_ok());
        giving.map(move |at| Duty { component, fair: Some(at) })
    }

    /// The duties that the due steps of a marking could meet. A run may rest where there is none.
    pub fn duties(&self, marking: &[LocalId]) -> BTreeSet<Duty> {
        let mut duties = BTreeSet::new();
        self.for_each_offer(marking, true, |offer| {
            duties.insert(Duty { component: offer.owner, fair: None });
            duties.extend(self.fair_duties(&offer));
        });
        duties
    }

    /// The duties that a step meets.
    pub fn duties_met(&self, step: &Step) -> Vec<Duty> {
        let singles = self.single_moves(step);
        let is_due = !singles.iter().any(|single| self.is_optional(single));
        let scheduled = is_due.then_some(Duty { component: singles[0].owner, fair: None });
        singles.iter().flat_map(|single| self.fair_duties(single)).chain(scheduled).collect()
    }

    /// A duty that makes it unfair to repeat a loop from this marking for ever, or to rest there if
    /// the loop is empty.
    ///
    /// Weak fairness asks for the duties that every marking of the loop has. A `fair` move must be
    /// taken if any marking has its duty.
    pub fn unmet_duty(&self, first: &[LocalId], steps: &[Step]) -> Option<Duty> {
        let (mut marking, mut owed) = (first.to_vec(), self.duties(first));
        for step in steps {
            step.apply(&mut marking);
            let now = self.duties(&marking);
            owed.retain(|duty| duty.fair.is_some() || now.contains(duty));
            owed.extend(now.into_iter().filter(|duty| duty.fair.is_some()));
        }
        steps.iter().flat_map(|step| self.duties_met(step)).for_each(|met| _ = owed.remove(&met));
        owed.first().copied()
    }
}
