//! The starts of an instance, one at a time, since there may be exponentially many.

use cl_core::instance::{Instance, Marking};
use cl_core::system::StateSet;

use super::layout::{Field, Layout};

#[derive(Debug)]
pub(super) struct Starts {
    next: Vec<u64>,
    /// The components that have a choice.
    open: Vec<(Field, StateSet)>,
    done: bool,
}

impl Starts {
    /// Every start of the instance, or only the one given.
    pub fn new(instance: &Instance, layout: &Layout, only: Option<&Marking>) -> Self {
        if let Some(start) = only {
            return Self {
                next: layout.pack(start.iter().copied()),
                open: Vec::new(),
                done: false,
            };
        }
        let sets = instance.components().iter().map(|component| component.starts);
        let next = layout.pack(sets.clone().filter_map(|states| states.iter().next()));
        let open = layout.fields.iter().copied().zip(sets).filter(|(_, states)| states.len() > 1);
        Self { next, open: open.collect(), done: false }
    }

    pub fn peek(&self) -> Option<&[u64]> {
        (!self.done).then_some(&self.next)
    }

    pub fn advance(&mut self) {
        for &(field, states) in &self.open {
            let now = field.get(&self.next);
            let later = states.iter().find(|&state| state > now);
            field.set(&mut self.next, later.or(states.iter().next()).unwrap_or(now));
            if later.is_some() {
                return;
            }
        }
        self.done = true;
    }
}
