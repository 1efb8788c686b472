//! What a partial match remembers of the components that no component atom matches.
//!
//! One that fails the test of a rest is an *offender*. It ends the match if it is in the rest's
//! range, which is relative to the *anchor*, the query's first variable.
//!
//! For each `before` or `after`, a match has a flag that says that the subtree has an offender but
//! not the anchor. With a `via`, it also has a *colour* for each component of its interface:
//! anchor, offender or neither. The colour of a borrowed component is guessed.

use cl_core::lower::Among;
use cl_core::system::ComponentTypeId;
use smallvec::smallvec;

use super::automaton::State;
use super::letter::Letter;
use super::query::{Party, Query};
use crate::joins::Step;

/// The colour of a component that is neither the anchor nor an offender.
const PLAIN: u64 = 0;
const ANCHOR: u64 = 1;
const OFFENDER: u64 = 2;

pub(super) struct Rests {
    /// A type has at most one, or one `before` and one `after`.
    pub rests: Vec<Party>,
    /// The positions in `rests` that have a flag.
    ordered: Vec<usize>,
    /// The type of the anchor, if there are colours.
    anchor: Option<ComponentTypeId>,
}

impl Rests {
    pub fn new(query: &Query) -> Self {
        let rests = query.rests.clone();
        let sided = |&at: &usize| matches!(rests[at].among, Among::Before | Among::After);
        let ordered = (0..rests.len()).filter(sided).collect();
        let coloured = rests.iter().any(|rest| matches!(rest.among, Among::Neighbours(_)));
        Self { rests, ordered, anchor: coloured.then(|| query.variables[0].ty) }
    }

    /// The cells of a subtree with nothing in its interface.
    pub fn empty(&self) -> State {
        smallvec![0; self.ordered.len()]
    }

    fn single(&self, colour: u64) -> State {
        let mut cells = self.empty();
        cells.extend(self.anchor.map(|_| colour));
        cells
    }

    /// The cells that a borrowed component can have.
    pub fn borrowed(&self, ty: ComponentTypeId) -> impl Iterator<Item = State> {
        let offends =
            self.rests.iter().any(|r| r.ty == ty && matches!(r.among, Among::Neighbours(_)));
        let colours = [(PLAIN, true), (ANCHOR, self.anchor == Some(ty)), (OFFENDER, offends)];
        colours.into_iter().filter(|&(_, possible)| possible).map(|(colour, _)| self.single(colour))
    }

    /// The cells of a component that the component atom of this variable matches.
    pub fn matched(&self, variable: usize) -> State {
        self.single(if variable == 0 { ANCHOR } else { PLAIN })
    }

    /// The cells of any other component, unless it ends the match.
    pub fn unmatched(&self, letter: Letter) -> Option<State> {
        let mut cells = self.single(PLAIN);
        for (at, rest) in self.rests.iter().enumerate() {
            match rest.among {
                _ if rest.ty != letter.ty || rest.test.passes(letter) => {}
                Among::All | Among::Atom(_) => return None,
                Among::Neighbours(_) => cells[self.ordered.len()] = OFFENDER,
                Among::Before | Among::After => {
                    cells[self.ordered.partition_point(|&o| o < at)] = 1
                }
            }
        }
        Some(cells)
    }

    /// The cells of a join, given which sides place the anchor, unless it ends the match.
    pub fn join(&self, step: &Step, sides: [&[u64]; 2], anchored: [bool; 2]) -> Option<State> {
        let mut cells = self.empty();
        for (flag, &at) in self.ordered.iter().enumerate() {
            let side = usize::from(self.rests[at].among == Among::After);
            if sides[side][flag] == 1 && anchored[1 - side] {
                return None;
            } else if anchored == [false; 2] {
                cells[flag] = sides[0][flag] | sides[1][flag];
            }
        }
        if self.anchor.is_some() {
            let colours = self.colours(step, sides.map(|side| &side[self.ordered.len()..]))?;
            cells.extend(step.kept.iter().map(|&variable| colours[variable]));
        }
        Some(cells)
    }

    /// The colour of each variable of the step, if the sides agree and no offender is in scope.
    fn colours(&self, step: &Step, sides: [&[u64]; 2]) -> Option<State> {
        let mut colours: State = State::from_slice(sides[0]);
        for (slot, &colour) in step.sides[1].iter().zip(sides[1]) {
            match colours.get(slot.variable) {
                Some(&other) if other != colour => return None,
                Some(_) => {}
                None => colours.push(colour),
            }
        }
        let offence = step.interactions.iter().any(|atom| {
            let mut args = atom.args.iter().map(|var| var.index());
            let in_scope =
                |ty| self.rests.iter().any(|r| (r.ty, r.among) == (ty, Among::Neighbours(atom.ty)));
            args.clone().any(|v| colours[v] == ANCHOR)
                && args.any(|v| colours[v] == OFFENDER && in_scope(step.types[v]))
        });
        (!offence).then_some(colours)
    }
}
