//! The steps of an interaction that is not compiled to rules, one at a time.

use std::ops::Range;

use cl_core::instance::LocalShift;
use cl_core::system::{LocalMove, Role};

use super::compiled::Compiled;
use super::singles::{Next, Singles, View};

/// One move of a step.
#[derive(Debug)]
struct Slot {
    /// What it may be, and what it is now, in [`Firing::options`].
    options: Range<usize>,
    digit: usize,
    /// The slot of a like component. This one's digit is no less, so each multiset comes once.
    twin: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Firing {
    pub singles: Singles,
    options: Vec<LocalShift>,
    slots: Vec<Slot>,
}

impl Firing {
    pub fn start(&mut self, net: &Compiled, interaction: usize, marking: &[u64]) {
        self.singles.start(net, interaction, marking);
        self.slots.clear();
    }

    pub fn bytes(&self) -> usize {
        self.options.capacity() * size_of::<LocalShift>()
            + self.slots.capacity() * size_of::<Slot>()
    }

    /// The moves of the step that was found, by part and then by component.
    pub fn shifts(&self) -> impl Iterator<Item = LocalShift> {
        self.slots.iter().map(|slot| self.options[slot.options.start + slot.digit])
    }

    /// Turns the marking into the one after the step that was found.
    pub fn apply(&self, net: &Compiled, marking: &mut [u64]) {
        self.shifts().for_each(|shift| net.layout.fields[shift.component].set(marking, shift.to));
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
                    self.slots[later].twin.map_or(0, |twin| self.slots[twin].digit);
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

    /// Returns the cost.
    fn list_options(&mut self, net: &Compiled, marking: &[u64]) -> usize {
        let Self { singles, options, slots } = self;
        let (ty, mut looked) = (singles.ty(net), 0);
        options.clear();
        for (part, &label) in ty.cases[singles.case].labels.iter().enumerate() {
            let mut list = |component: usize, options: &mut Vec<LocalShift>| {
                let (start, moves) = (options.len(), net.moves(component, label, marking).iter());
                options.extend(moves.map(|&LocalMove { from, to }| LocalShift {
                    component,
                    part,
                    from,
                    to,
                }));
                looked += 1;
                Slot { options: start..options.len(), digit: 0, twin: None }
            };
            match ty.parts[part].role {
                Role::Named(_) | Role::Any => {
                    slots.push(list(singles.chosen[part] as usize, options))
                }
                Role::AnyReady => {
                    let start = options.len();
                    for c in singles.others(net, part) {
                        if singles.free_twin(net, c, marking).is_none() {
                            list(c, options);
                        }
                    }
                    let slot = Slot { options: start..options.len(), digit: 0, twin: None };
                    slots.extend((start < options.len()).then_some(slot));
                }
                Role::All | Role::AllReady => {
                    for c in singles.others(net, part) {
                        let mut slot = list(c, options);
                        if slot.options.len() > 1
                            && let Some(twin) = singles.free_twin(net, c, marking)
                        {
                            slot.twin = slots
                                .iter()
                                .rposition(|s| options[s.options.start].component == twin);
                        }
                        slots.extend((!slot.options.is_empty()).then_some(slot));
                    }
                }
            }
        }
        16 * looked + 2 * options.len()
    }
}
