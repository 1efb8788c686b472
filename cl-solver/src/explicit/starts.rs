//! The starts of an instance, one at a time, since there may be exponentially many.
//!
//! They are counted through as on an odometer. Where symmetric components have the same choice of
//! starts, only one order of each multiset is listed.

use std::sync::Arc;

use cl_core::system::{LocalId, LocalSet};
use rustc_hash::FxHashMap;

use super::compiled::Compiled;
use super::layout::Field;

/// A component that may start in several local states, of which `digit` picks one.
#[derive(Debug)]
struct Choice {
    field: Field,
    locals: Arc<[LocalId]>,
    digit: usize,
    /// The next one that is symmetric to it and has the same choice. This one's digit is no less.
    next_symmetric: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Starts {
    next: Vec<u64>,
    choices: Vec<Choice>,
    done: bool,
    pub bytes: usize,
}

impl Starts {
    /// Every start of the instance, or only the one given.
    pub fn new(net: &Compiled, only: Option<&[LocalId]>) -> Self {
        let Compiled { instance, layout, symmetry, .. } = net;
        if let Some(start) = only {
            return Self {
                next: layout.pack(start.iter().copied()),
                choices: Vec::new(),
                done: false,
                bytes: 0,
            };
        }
        let sets = (0..instance.size()).map(|c| instance.local_starts(c));
        let mut lists: FxHashMap<&LocalSet, Arc<[LocalId]>> = FxHashMap::default();
        let mut last: FxHashMap<(usize, &LocalSet), usize> = FxHashMap::default();
        let mut choices: Vec<Choice> = Vec::new();
        for (c, set) in sets.clone().enumerate().filter(|(_, set)| set.len() > 1) {
            let orbit = symmetry.orbit(c).first();
            if let Some(earlier) = orbit.and_then(|&orbit| last.insert((orbit, set), choices.len()))
            {
                choices[earlier].next_symmetric = Some(choices.len());
            }
            let locals = Arc::clone(lists.entry(set).or_insert_with(|| set.iter().collect()));
            choices.push(Choice {
                field: layout.fields[c],
                locals,
                digit: 0,
                next_symmetric: None,
            });
        }
        let bytes = size_of_val(&choices[..])
            + lists.values().map(|list| size_of_val(&list[..])).sum::<usize>();
        Self { next: layout.pack(sets.filter_map(LocalSet::first)), choices, done: false, bytes }
    }

    /// The next start, which need not be sorted.
    pub fn peek(&self) -> Option<&[u64]> {
        (!self.done).then_some(&self.next)
    }

    pub fn advance(&mut self) {
        let Some(at) =
            self.choices.iter().position(|choice| choice.digit + 1 < choice.locals.len())
        else {
            self.done = true;
            return;
        };
        self.set(at, self.choices[at].digit + 1);
        for earlier in (0..at).rev() {
            self.set(
                earlier,
                self.choices[earlier].next_symmetric.map_or(0, |next| self.choices[next].digit),
            );
        }
    }

    fn set(&mut self, at: usize, digit: usize) {
        let choice = &mut self.choices[at];
        choice.digit = digit;
        choice.field.set(&mut self.next, choice.locals[digit]);
    }
}
