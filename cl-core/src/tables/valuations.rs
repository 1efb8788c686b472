//! All the ways to give some variables values.

/// A position among some values, and the least and the greatest that it takes.
pub(super) type Slot = (usize, i64, i64);

/// Visits every way to give each of these slots a value of its range, the last slot fastest.
pub(super) fn for_each_valuation<E>(
    ranges: &[Slot],
    slots: &mut [i64],
    mut visit: impl FnMut(&[i64]) -> Result<(), E>,
) -> Result<(), E> {
    ranges.iter().for_each(|&(slot, low, _)| slots[slot] = low);
    loop {
        visit(slots)?;
        let Some(at) = ranges.iter().rposition(|&(slot, _, high)| slots[slot] < high) else {
            return Ok(());
        };
        slots[ranges[at].0] += 1;
        ranges[at + 1..].iter().for_each(|&(slot, low, _)| slots[slot] = low);
    }
}

/// How many valuations there are, or `usize::MAX`.
pub(super) fn valuations(ranges: &[Slot]) -> usize {
    ranges.iter().fold(1, |count, &(_, low, high)| count.saturating_mul((high - low + 1) as usize))
}
