//! The starts of an instance, one at a time, since there may be exponentially many. Those of
//! symmetric components that may start alike are multisets.

use std::sync::Arc;

use cl_core::system::{LocalId, LocalSet};
use rustc_hash::FxHashMap;

use super::compiled::Compiled;
use super::layout::Field;

/// A component that has a choice.
#[derive(Debug)]
struct Open {
    field: Field,
    locals: Arc<[LocalId]>,
    digit: usize,
    /// The next one that is symmetric to it and has the same choice. This one's digit is no less.
    next_alike: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Starts {
    next: Vec<u64>,
    open: Vec<Open>,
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
                open: Vec::new(),
                done: false,
                bytes: 0,
            };
        }
        let sets = (0..instance.size()).map(|c| instance.local_starts(c));
        let mut lists: FxHashMap<&LocalSet, Arc<[LocalId]>> = FxHashMap::default();
        let mut last: FxHashMap<(usize, &LocalSet), usize> = FxHashMap::default();
        let mut open: Vec<Open> = Vec::new();
        for (c, set) in sets.clone().enumerate().filter(|(_, set)| set.len() > 1) {
            let orbit = symmetry.orbit(c).first();
            if let Some(earlier) = orbit.and_then(|&orbit| last.insert((orbit, set), open.len())) {
                open[earlier].next_alike = Some(open.len());
            }
            let locals = Arc::clone(lists.entry(set).or_insert_with(|| set.iter().collect()));
            open.push(Open { field: layout.fields[c], locals, digit: 0, next_alike: None });
        }
        let bytes = size_of_val(&open[..])
            + lists.values().map(|list| size_of_val(&list[..])).sum::<usize>();
        Self { next: layout.pack(sets.filter_map(LocalSet::first)), open, done: false, bytes }
    }

    /// The next start, which need not be sorted.
    pub fn peek(&self) -> Option<&[u64]> {
        (!self.done).then_some(&self.next)
    }

    pub fn advance(&mut self) {
        let Some(at) = self.open.iter().position(|open| open.digit + 1 < open.locals.len()) else {
            self.done = true;
            return;
        };
        self.set(at, self.open[at].digit + 1);
        for earlier in (0..at).rev() {
            self.set(
                earlier,
                self.open[earlier].next_alike.map_or(0, |next| self.open[next].digit),
            );
        }
    }

    fn set(&mut self, at: usize, digit: usize) {
        let open = &mut self.open[at];
        open.digit = digit;
        open.field.set(&mut self.next, open.locals[digit]);
    }
}
