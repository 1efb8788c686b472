//! All the ways to give some variables values.

use crate::system::Domain;

/// The values `low..=high` that the slot at position `at` of a valuation takes.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub at: usize,
    pub low: i64,
    pub high: i64,
}

impl Slot {
    pub fn of(at: usize, domain: Domain) -> Self {
        Self { at, low: domain.low.into(), high: domain.high.into() }
    }

    pub fn count(self) -> usize {
        (self.high - self.low + 1) as usize
    }
}

/// Visits every way to give each of these slots a value of its range, the last slot fastest. No
/// range may be empty.
pub(super) fn for_each_valuation<E>(
    ranges: &[Slot],
    slots: &mut [i64],
    mut visit: impl FnMut(&[i64]) -> Result<(), E>,
) -> Result<(), E> {
    ranges.iter().for_each(|slot| slots[slot.at] = slot.low);
    loop {
        visit(slots)?;
        let Some(last) = ranges.iter().rposition(|slot| slots[slot.at] < slot.high) else {
            return Ok(());
        };
        slots[ranges[last].at] += 1;
        ranges[last + 1..].iter().for_each(|slot| slots[slot.at] = slot.low);
    }
}

/// How many valuations there are, or `usize::MAX`.
pub(super) fn valuations(ranges: &[Slot]) -> usize {
    ranges.iter().fold(1, |count, slot| count.saturating_mul(slot.count()))
}
