//! Where to split a rational solution that is not whole.
//!
//! Splitting on single variables never ends on `x = 2y, x = 2z + 1`. So some splits are on a term
//! that the bounds themselves pin to a fraction, here `y - z`. Bringing the bounded terms into
//! Hermite normal form finds one ("cuts from proofs"). For equations this is a complete test of
//! whether they have a whole solution. Any split is sound, so nothing here is trusted.

use super::exact::{Fraction, Overflow, add, mul};
use super::simplex::{Side, Simplex};
use super::tableau::Terms;

/// A term over the unknowns, and its value, which is not whole.
pub(super) struct Split {
    pub terms: Terms,
    pub value: Fraction,
}

/// An unknown with a fraction as its value. `turn` picks among those in rotation, so that none is
/// passed over for ever.
pub(super) fn on_unknown(
    simplex: &Simplex,
    unknowns: impl Iterator<Item = usize>,
    turn: usize,
) -> Result<Option<Split>, Overflow> {
    let mut splits = Vec::new();
    for unknown in unknowns {
        let value = simplex.tableau.value(unknown)?;
        if !value.is_whole() {
            splits.push(Split { terms: vec![(unknown, 1)], value });
        }
    }
    Ok(turn.checked_rem(splits.len()).map(|at| splits.swap_remove(at)))
}

/// A term that lies in the span of the most narrowly bounded columns.
pub(super) fn on_lattice(simplex: &Simplex, work: &mut usize) -> Result<Option<Split>, Overflow> {
    let mut basis = Basis::new(simplex.column_count());
    for column in by_narrowness(simplex)? {
        let itself = [(column, 1)];
        let definition = simplex.tableau.definition(column);
        let terms = if definition.is_empty() { &itself } else { definition };
        let Some(terms) = basis.absorb(terms, work)? else { continue };
        let value = simplex.tableau.sum(&terms)?;
        if !value.is_whole() {
            return Ok(Some(Split { terms, value }));
        }
    }
    Ok(None)
}

/// The columns with two bounds, narrowest first, and then those that sit on their one bound.
fn by_narrowness(simplex: &Simplex) -> Result<Vec<usize>, Overflow> {
    let mut columns: Vec<(i128, usize)> = Vec::new();
    for column in 0..simplex.column_count() {
        match (simplex.bound(column, Side::Lower), simplex.bound(column, Side::Upper)) {
            (Some(lower), Some(upper)) => columns.push((upper.value - lower.value, column)),
            (Some(only), None) | (None, Some(only))
                if simplex.tableau.value(column)? == Fraction::whole(only.value) =>
            {
                columns.push((i128::MAX, column));
            }
            _ => {}
        }
    }
    columns.sort_unstable();
    Ok(columns.into_iter().map(|(_, column)| column).collect())
}

/// New coordinates that are whole exactly when the unknowns are. Each takes an unknown's number.
struct Basis {
    /// In order: a coordinate, and the multiples of others that were added to it.
    changes: Vec<(usize, Terms)>,
    /// By coordinate: whether the terms absorbed so far determine it.
    is_determined: Vec<bool>,
}

impl Basis {
    fn new(columns: usize) -> Self {
        Self { changes: Vec::new(), is_determined: vec![false; columns] }
    }

    /// Changes coordinates by Euclid's algorithm until this term has only one that is not yet
    /// determined, and returns that one as a term over the unknowns.
    fn absorb(
        &mut self,
        terms: &[(usize, i128)],
        work: &mut usize,
    ) -> Result<Option<Terms>, Overflow> {
        *work += 20 + 2 * self.changes.len();
        let mut open = terms.to_vec();
        for (coordinate, added) in &self.changes {
            add_multiple(&mut open, *coordinate, -1, added)?;
        }
        open.retain(|&(coordinate, _)| !self.is_determined[coordinate]);
        while let Some(&(pivot, least)) = open.iter().min_by_key(|&&(_, factor)| factor.abs()) {
            if open.len() == 1 {
                self.is_determined[pivot] = true;
                let mut form = vec![(pivot, 1)];
                for (coordinate, added) in self.changes.iter().rev() {
                    add_multiple(&mut form, *coordinate, 1, added)?;
                }
                return Ok(Some(form));
            }
            let others = open.iter().filter(|&&(coordinate, _)| coordinate != pivot);
            let added: Terms = others.map(|&(other, factor)| (other, factor / least)).collect();
            add_multiple(&mut open, pivot, -1, &added)?;
            *work += 10 + 3 * added.len();
            self.changes.push((pivot, added));
        }
        Ok(None)
    }
}

/// Adds `added` to `terms`, times `sign` and the factor that `coordinate` has in them.
fn add_multiple(
    terms: &mut Terms,
    coordinate: usize,
    sign: i128,
    added: &[(usize, i128)],
) -> Result<(), Overflow> {
    let Ok(at) = terms.binary_search_by_key(&coordinate, |&(c, _)| c) else { return Ok(()) };
    let scale = sign * terms[at].1;
    for &(other, factor) in added {
        let product = mul(scale, factor)?;
        match terms.binary_search_by_key(&other, |&(c, _)| c) {
            Ok(at) => terms[at].1 = add(terms[at].1, product)?,
            Err(at) => terms.insert(at, (other, product)),
        }
    }
    terms.retain(|&(_, factor)| factor != 0);
    Ok(())
}
