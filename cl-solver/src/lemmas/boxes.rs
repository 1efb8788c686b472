//! Boxes: sets of local states that ask something of each variable alone. A guess is made of boxes,
//! since they read as a plain conjunction.

use std::ops::Range;

use cl_core::system::{ComponentTypeId, LocalSet};

use super::sets::{Digit, Set, Sets};

/// A box. For each digit of the type, it has the local states that pass its test of that digit.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct LocalBox {
    ty: ComponentTypeId,
    sides: Vec<(Digit, Set)>,
}

impl LocalBox {
    /// The least box that has the set.
    pub fn around(set: Set, sets: &mut Sets) -> Self {
        let digits = Digit::all(&sets.system[set.ty]);
        Self { ty: set.ty, sides: digits.map(|digit| (digit, sets.cylinder(set, digit))).collect() }
    }

    /// A box within the set, to which no value can be added.
    pub fn within(set: Set, sets: &mut Sets) -> Self {
        let point = sets.of(set.ty, &LocalSet::from_iter(sets[set].first()));
        let mut inner = Self::around(point, sets);
        for digit in Digit::all(&sets.system[set.ty]) {
            for value in digit.values_in(&sets[set]) {
                let wider = inner.with(digit, value..value + 1, sets);
                let locals = wider.set(sets);
                if sets.is_subset(locals, set) {
                    inner = wider;
                }
            }
        }
        inner
    }

    /// With these values for the digit too.
    pub fn with(&self, digit: Digit, values: Range<u32>, sets: &mut Sets) -> Self {
        let mut wider = self.clone();
        for (_, side) in wider.sides.iter_mut().filter(|(own, _)| *own == digit) {
            let more = sets.slice(self.ty, digit, values.clone());
            *side = sets.or(*side, more);
        }
        wider
    }

    /// The local states that pass every test.
    pub fn set(&self, sets: &mut Sets) -> Set {
        let all = sets.all(self.ty);
        let narrow = self.sides.iter().filter(|&&(_, side)| side != all);
        let locals = narrow.fold(sets[all].clone(), |locals, &(_, side)| &locals & &sets[side]);
        sets.of(self.ty, &locals)
    }
}
