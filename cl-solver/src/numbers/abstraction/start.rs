//! The quantities at the start, from how many components each atom of the rules places.

use cl_core::system::symbolic::Filter;

use super::parikh::ParikhImage;
use super::{Abstraction, Obstacle, Origin, Terms};
use crate::arithmetic::{Formula, Formulas, Linear};

/// Fills in `start` and `origins`, and adds what is always true of lone types.
pub(super) fn describe(
    abstraction: &mut Abstraction,
    parikh: &ParikhImage,
    f: &mut Formulas,
) -> Result<(), Obstacle> {
    let (mut start, mut always) = (vec![parikh.constraints], vec![abstraction.always]);
    let mut sums: Vec<Vec<Linear>> = Vec::new();
    for (filter, total) in &parikh.atoms {
        let declared = declared_numbers(abstraction, filter, f)?;
        let classes = classes_of(abstraction, filter, &declared, f)?;
        let ty = &abstraction.types[filter.ty.index()];
        let mut placed = Linear::default();
        for &(class, condition) in &classes {
            let count = if classes.len() == 1 { total.clone() } else { f.natural().into() };
            let (witness, is_used) = (ty.new_numbers(f), f.ge(&count, 1));
            let is_met = f.substitute(condition, &mut ty.with_numbers(&witness));
            start.push(f.implies(is_used, is_met));
            let numbers = declared.iter().zip(&witness).filter(|_| ty.has_sums());
            sums.push(
                numbers
                    .map(|(declared, one)| sum(declared.as_ref(), one, &count, &mut start, f))
                    .collect(),
            );
            placed += &count;
            abstraction.origins.push(Origin { ty: filter.ty, class, count, condition, witness });
        }
        start.push(f.eq(placed, total));
    }
    for (id, ty) in abstraction.type_ids().zip(&abstraction.types) {
        for (at, class) in ty.classes.iter().enumerate() {
            let origins =
                abstraction.origins.iter().zip(&sums).filter(|(o, _)| (o.ty, o.class) == (id, at));
            start.push(f.eq(class.count, origins.clone().map(|(o, _)| &o.count).sum::<Linear>()));
            for (number, &sum) in class.sums.iter().enumerate() {
                start.push(
                    f.eq(sum, origins.clone().map(|(_, sums)| &sums[number]).sum::<Linear>()),
                );
            }
        }
        if ty.is_lone {
            always.extend([ty.in_range, f.eq(ty.counts().sum::<Linear>(), 1)]);
        }
    }
    (abstraction.start, abstraction.always) = (f.and(start), f.and(always));
    Ok(())
}

/// The start of a variable, unless it has none or the atom's filter names it.
fn declared(
    abstraction: &Abstraction,
    filter: &Filter,
    field: usize,
    f: &mut Formulas,
) -> Result<Option<Linear>, Obstacle> {
    let start =
        abstraction.spec[filter.ty].fields[field].start.as_ref().filter(|_| !filter.names(field));
    start
        .map(|start| Terms::of_constants(&abstraction.constants).number(f, &start.expr))
        .transpose()
}

fn declared_numbers(
    abstraction: &Abstraction,
    filter: &Filter,
    f: &mut Formulas,
) -> Result<Vec<Option<Linear>>, Obstacle> {
    abstraction[filter.ty]
        .numbers
        .iter()
        .map(|number| declared(abstraction, filter, number.field, f))
        .collect()
}

/// The classes in which an atom may start a component, each with what then holds of its numbers.
fn classes_of(
    abstraction: &Abstraction,
    filter: &Filter,
    numbers: &[Option<Linear>],
    f: &mut Formulas,
) -> Result<Vec<(usize, Formula)>, Obstacle> {
    let (ty, mut classes) = (&abstraction[filter.ty], Vec::new());
    let mut as_declared = vec![ty.in_range];
    for (number, start) in ty.numbers.iter().zip(numbers) {
        as_declared.extend(start.as_ref().map(|start| f.eq(number.var, start)));
    }
    for (at, class) in ty.classes.iter().enumerate() {
        let mut parts = vec![abstraction.passes(f, filter, at)?, class.condition];
        for (field, value) in class.key.values.iter().enumerate() {
            if let (Some(value), Some(start)) = (value, declared(abstraction, filter, field, f)?) {
                parts.push(f.eq(start, *value));
            }
        }
        let condition = f.and(parts.into_iter().chain(as_declared.iter().copied()));
        if condition != Formula::FALSE {
            classes.push((at, condition));
        }
    }
    Ok(classes)
}

/// The sum of a number over so many components. It is exact if all are declared to start at one plain
/// number. Otherwise `one` is the value of one of them, and the others may add anything.
fn sum(
    declared: Option<&Linear>,
    one: &Linear,
    count: &Linear,
    start: &mut Vec<Formula>,
    f: &mut Formulas,
) -> Linear {
    if let Some(each) = declared.and_then(Linear::as_constant) {
        return count * each;
    }
    let (others, has_others, is_used) = (f.natural(), f.ge(count, 2), f.ge(count, 1));
    let is_zero = f.le(others, 0);
    start.push(f.or([has_others, is_zero]));
    f.choose(is_used, one, 0) + others
}
