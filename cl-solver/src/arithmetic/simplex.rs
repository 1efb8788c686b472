//! The general simplex of SMT solvers: bounds come and go, and each check repairs the last solution.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::exact::{Overflow, Stop};
use super::tableau::{Row, Tableau, Terms};
use crate::budget::Meter;
use crate::sat::Literal;
use crate::tuning::arithmetic::PIVOTS_BEFORE_BLAND;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// How a value compares with a bound on this side that it breaks.
    fn beyond(self) -> Ordering {
        if self == Self::Lower { Ordering::Less } else { Ordering::Greater }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub value: i128,
    pub reason: Literal,
}

/// The reasons of bounds that contradict each other, with their Farkas multipliers.
pub(super) type Conflict = Vec<(Literal, i128)>;

/// An entry of the undo log: what a column had on one side before it got a stricter bound.
#[derive(Clone, Copy)]
struct Replaced {
    column: usize,
    side: Side,
    old: Option<Bound>,
}

#[derive(Default)]
struct Bounds {
    lower: Option<Bound>,
    upper: Option<Bound>,
    /// Whether the column is among [`Simplex::suspects`].
    is_suspect: bool,
    /// For an unknown, the slacks that are defined from it.
    slacks: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Simplex {
    pub tableau: Tableau,
    bounds: Vec<Bounds>,
    /// Every column that breaks a bound is among these.
    suspects: BinaryHeap<Reverse<usize>>,
    history: Vec<Replaced>,
}

impl Simplex {
    /// Adds a slack, or an unknown if there are no terms.
    pub fn add_column(&mut self, definition: Terms) -> usize {
        let column = self.bounds.len();
        definition.iter().for_each(|&(unknown, _)| self.bounds[unknown].slacks.push(column));
        self.bounds.push(Bounds::default());
        self.tableau.add_column(definition)
    }

    pub fn column_count(&self) -> usize {
        self.bounds.len()
    }

    pub fn bound(&self, column: usize, side: Side) -> Option<Bound> {
        if side == Side::Lower { self.bounds[column].lower } else { self.bounds[column].upper }
    }

    fn bound_mut(&mut self, column: usize, side: Side) -> &mut Option<Bound> {
        let bounds = &mut self.bounds[column];
        if side == Side::Lower { &mut bounds.lower } else { &mut bounds.upper }
    }

    /// Adds a bound, unless it contradicts the column's other one.
    pub fn restrict(&mut self, column: usize, side: Side, bound: Bound) -> Result<(), Conflict> {
        let is_stricter = |old: Bound| old.value.cmp(&bound.value) == side.beyond();
        if let Some(other) = self.bound(column, side.opposite()).filter(|&b| is_stricter(b)) {
            return Err(vec![(bound.reason, 1), (other.reason, 1)]);
        }
        if self.bound(column, side).is_none_or(is_stricter) {
            let old = self.bound_mut(column, side).replace(bound);
            self.history.push(Replaced { column, side, old });
            self.suspect(column);
        }
        Ok(())
    }

    /// Takes back the latest bounds, for as long as their reasons are gone.
    pub fn retract(&mut self, is_gone: impl Fn(Literal) -> bool) {
        while let Some(&Replaced { column, side, old }) = self.history.last()
            && self.bound(column, side).is_some_and(|bound| is_gone(bound.reason))
        {
            *self.bound_mut(column, side) = old;
            self.history.pop();
        }
    }

    /// Starts again from a tableau without pivots. An overflow leaves one that must not be used.
    pub fn reset(&mut self) {
        self.tableau.reset();
        (0..self.bounds.len()).for_each(|column| self.suspect(column));
    }

    /// Finds rational values within all bounds, or returns why there are none.
    pub fn check(&mut self, meter: &mut Meter) -> Result<Option<Conflict>, Stop> {
        let mut pivots = 0;
        loop {
            self.suspect_changed();
            meter.tick(std::mem::take(&mut self.tableau.work))?;
            let Some(&Reverse(column)) = self.suspects.peek() else { return Ok(None) };
            self.tableau.work += 3 + self.tableau.definition(column).len() / 4;
            match self.broken_bound(column)? {
                None => {}
                Some((_, bound)) if !self.tableau.is_basic(column) => {
                    self.tableau.shift(column, bound.value)?;
                }
                Some((side, bound)) => {
                    let row = self.tableau.row(column)?;
                    let uses_bland = pivots > PIVOTS_BEFORE_BLAND + self.bounds.len();
                    let Some(entering) = self.entering(&row, side, uses_bland)? else {
                        return Ok(Some(self.conflict(&row, side, bound)));
                    };
                    self.tableau.pivot(column, bound.value, row, entering)?;
                    pivots += 1;
                    self.suspects.pop();
                    self.bounds[column].is_suspect = false;
                    self.suspect(entering);
                    continue;
                }
            }
            self.suspects.pop();
            self.bounds[column].is_suspect = false;
        }
    }

    fn suspect(&mut self, column: usize) {
        let bounds = &mut self.bounds[column];
        if !bounds.is_suspect && (bounds.lower.is_some() || bounds.upper.is_some()) {
            bounds.is_suspect = true;
            self.suspects.push(Reverse(column));
        }
    }

    fn suspect_changed(&mut self) {
        while let Some(unknown) = self.tableau.changed.pop() {
            self.suspect(unknown);
            self.tableau.work += 1 + self.bounds[unknown].slacks.len() / 4;
            for at in 0..self.bounds[unknown].slacks.len() {
                self.suspect(self.bounds[unknown].slacks[at]);
            }
        }
    }

    fn broken_bound(&self, column: usize) -> Result<Option<(Side, Bound)>, Overflow> {
        let value = self.tableau.value(column)?;
        Ok([Side::Lower, Side::Upper].into_iter().find_map(|side| {
            let bound = self.bound(column, side)?;
            (value.compare(bound.value) == side.beyond()).then_some((side, bound))
        }))
    }

    /// The bound that stops a term of a row from repairing a bound that is broken on `side`.
    fn obstacle(&self, (column, factor): (usize, i128), side: Side) -> Option<Bound> {
        self.bound(column, if factor > 0 { side.opposite() } else { side })
    }

    /// A column of the row that has room to move. Bland's rule takes the first, and never cycles.
    /// Without it, this takes one that keeps the tableau whole and sparse.
    fn entering(&self, row: &Row, side: Side, uses_bland: bool) -> Result<Option<usize>, Overflow> {
        let mut best = None;
        for &(column, factor) in &row.terms {
            let value = self.tableau.value(column)?.numerator;
            let obstacle = self.obstacle((column, factor), side);
            let towards = if factor > 0 { side.opposite() } else { side };
            if obstacle.is_some_and(|b| b.value.cmp(&value) != towards.beyond()) {
                continue;
            }
            if uses_bland {
                return Ok(Some(column));
            }
            let cost = (factor.abs() != 1, obstacle.is_some(), self.tableau.user_count(column));
            if best.is_none_or(|(least, _)| cost < least) {
                best = Some((cost, column));
            }
        }
        Ok(best.map(|(_, column)| column))
    }

    fn conflict(&self, row: &Row, side: Side, broken: Bound) -> Conflict {
        let obstacles = row.terms.iter().map(|&term| {
            let obstacle = self.obstacle(term, side).expect("no column of the row can move");
            (obstacle.reason, term.1.abs())
        });
        obstacles.chain([(broken.reason, row.denominator)]).collect()
    }
}
