//! The steps of a source, one at a time: for each choice of singles, each combination of moves.

use std::ops::Range;

use cl_core::instance::{LocalShift, Step};
use cl_core::lower::{Participant, Steps};
use cl_core::system::LocalMove;

use super::compiled::Compiled;
use super::singles::{Next, Singles, View};

/// One move of a step.
#[derive(Debug)]
struct Slot {
    /// The moves that it may be, as a range of [`Firing::options`]. `digit` says which of them it
    /// is now.
    options: Range<usize>,
    digit: usize,
    /// The slot of an earlier peer. This one's digit is no less, so each multiset comes once.
    peer: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Firing {
    pub singles: Singles,
    options: Vec<LocalShift>,
    slots: Vec<Slot>,
}

impl Firing {
    pub fn start(&mut self, net: &Compiled, source: usize, marking: &[u64]) {
        self.singles.start(net, source, marking);
        self.slots.clear();
    }

    pub fn bytes(&self) -> usize {
        self.options.capacity() * size_of::<LocalShift>()
            + self.slots.capacity() * size_of::<Slot>()
    }

    /// The moves of the step that was found: those of the singles, and then those of the crowds.
    fn shifts(&self) -> impl Iterator<Item = LocalShift> {
        self.slots.iter().map(|slot| self.options[slot.options.start + slot.digit])
    }

    /// The step that was found. Its shifts are not yet in the order of the written parts.
    pub fn step(&self, net: &Compiled) -> Step {
        let origin = self.singles.transition(net).origin;
        let interaction = origin.interaction().map(|_| self.singles.source);
        Step { interaction, case: origin.case(), shifts: self.shifts().collect() }
    }

    /// Turns the marking into the one after the step that was found.
    pub fn apply(&self, net: &Compiled, marking: &mut [u64]) {
        self.shifts().for_each(|shift| net.layout.fields[shift.component].set(marking, shift.to));
    }

    /// Visits each component that the step serves, with what fairness may have owed it: a due step
    /// that it owns, or a `fair` move. A `fair` move counts as taken in an optional step too.
    pub fn for_each_served(&self, net: &Compiled, mut visit: impl FnMut(usize, Steps)) {
        let mut is_due = true;
        for (single, shift) in self.singles.transition(net).singles.iter().zip(self.shifts()) {
            let taken = LocalMove { from: shift.from, to: shift.to };
            is_due &= !single.is_optional(taken);
            single.fair_moves(taken).for_each(|at| visit(shift.component, Steps::DueTaking(at)));
        }
        if is_due {
            visit(self.singles.chosen[0], Steps::OwnedAndDue);
        }
    }

    /// Goes on to the next step, unless `cost` reaches `most` first.
    pub fn next(&mut self, net: &Compiled, marking: &[u64], cost: &mut usize, most: usize) -> Next {
        if *cost >= most {
            return Next::Paused;
        }
        *cost += 4 * self.slots.len();
        if let Some(at) = self.slots.iter().rposition(|slot| slot.digit + 1 < slot.options.len()) {
            self.slots[at].digit += 1;
            for later in at + 1..self.slots.len() {
                self.slots[later].digit =
                    self.slots[later].peer.map_or(0, |peer| self.slots[peer].digit);
            }
            return Next::Found;
        }
        self.slots.clear();
        let next = self.singles.next(&View { net, marking, blocks: |_| true }, cost, most);
        if next == Next::Found {
            *cost += self.list_options(net, marking);
        }
        next
    }

    /// Makes a slot for each component that moves, and returns the cost.
    fn list_options(&mut self, net: &Compiled, marking: &[u64]) -> usize {
        let Self { singles, options, slots } = self;
        let (transition, mut looked) = (singles.transition(net), 0);
        let mut list = |component: usize, who: &Participant, options: &mut Vec<LocalShift>| {
            let (start, part) = (options.len(), who.part);
            let shift = |&LocalMove { from, to }| LocalShift { component, part, from, to };
            options.extend(net.moves(component, who, marking).iter().map(shift));
            looked += 1;
            Slot { options: start..options.len(), digit: 0, peer: None }
        };
        options.clear();
        for (&c, single) in singles.chosen.iter().zip(&transition.singles) {
            slots.push(list(c, single, options));
        }
        for crowd in &transition.crowds {
            for c in singles.members(net, crowd) {
                let mut slot = list(c, crowd, options);
                if slot.options.len() > 1
                    && let Some(peer) = singles.free_peer(net, c, marking)
                {
                    slot.peer =
                        slots.iter().rposition(|s| options[s.options.start].component == peer);
                }
                if !slot.options.is_empty() {
                    slots.push(slot);
                }
            }
        }
        16 * looked + 2 * options.len()
    }
}
