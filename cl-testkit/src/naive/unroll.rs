//! Writes out each `repeat`.

use super::evaluate::Names;
use crate::spec::{Atom, Call, Formula, Repeat};

/// How many formulas may be tried before it is given up.
const WORK: usize = 1_000;

/// The formulas without `repeat` that this one stands for, unless they are too many.
///
/// A `repeat` gets at most `copies` copies, unless its least number is greater. A formula with more
/// than `components` component atoms is left out.
pub fn unroll(
    names: Names<'_>,
    formula: &Formula,
    copies: usize,
    components: usize,
) -> Option<Vec<Formula>> {
    let (mut open, mut done) = (vec![formula.clone()], Vec::new());
    for _ in 0..WORK {
        let Some(formula) = open.pop() else { return Some(done) };
        let first = formula.atoms.iter().enumerate().find_map(|(at, atom)| match atom {
            Atom::Repeat(repeat) => Some((at, repeat)),
            _ => None,
        });
        let Some((at, repeat)) = first else {
            done.push(formula);
            continue;
        };
        let least = names.value(&repeat.least)?;
        let most = repeat.most.as_ref().map_or(Some(i64::MAX), |most| names.value(most))?;
        // A negative count derives nothing.
        let (Ok(least), Ok(most)) = (usize::try_from(least), usize::try_from(most)) else {
            continue;
        };
        for count in least..=most.min(copies.max(least)) {
            let mut longer = formula.clone();
            let atoms: Vec<Atom> = (0..count).flat_map(|_| copy(&mut longer, repeat)).collect();
            longer.atoms.splice(at..=at, atoms);
            let placed = longer.atoms.iter().filter(|atom| matches!(atom, Atom::Component(..)));
            if placed.count() <= components {
                open.push(longer);
            }
        }
    }
    None
}

/// One copy, with new variables of the formula in the place of its own.
fn copy(formula: &mut Formula, repeat: &Repeat) -> Vec<Atom> {
    let mut renamed: Vec<usize> = (0..formula.variables.len()).collect();
    for &var in &repeat.own {
        renamed[var] = formula.variable(formula.variables[var]);
    }
    let mut rename = |atom: &mut Atom| match atom {
        Atom::Component(var, _) => *var = renamed[*var],
        Atom::Interaction(_, args) | Atom::Call(Call { args, .. }) => {
            args.iter_mut().for_each(|var| *var = renamed[*var]);
        }
        Atom::Repeat(_) | Atom::All(_) => {}
    };
    let mut atoms = repeat.atoms.clone();
    atoms.iter_mut().for_each(|atom| atom.visit(&mut rename));
    atoms
}
