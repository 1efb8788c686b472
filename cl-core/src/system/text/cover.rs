//! A short condition on variables that tells one set of their valuations from another.
//!
//! This is two-level logic minimisation, done greedily like the expand step of Espresso. A *cube*
//! has a set of values for each variable. Each cube starts at a valuation that is not covered yet,
//! and grows for as long as it has none of the other set.

use std::collections::BTreeSet;

use crate::system::symbolic::text::{enum_value_text, identifier};
use crate::system::{ComponentType, Field, Kind, LocalId, System};
use crate::tuning::effort::COVERING;

/// A valuation: for each variable, the rank of its value within its range.
type Row = [usize];

/// For each variable and each rank of its values, whether that is allowed.
type Cube = Vec<Vec<bool>>;

fn contains(cube: &Cube, row: &Row) -> bool {
    cube.iter().zip(row).all(|(allowed, &rank)| allowed[rank])
}

#[derive(Clone, Copy)]
pub(super) struct Cover<'a> {
    pub system: &'a System,
    pub ty: &'a ComponentType,
    /// What stands before the name of each variable: `x.`, or nothing.
    pub owner: &'a str,
}

impl Cover<'_> {
    /// A condition that each valuation of `on` meets and none of `off`, or nothing if `off` is
    /// empty. The two must be disjoint.
    pub fn condition(self, on: &BTreeSet<LocalId>, off: &BTreeSet<LocalId>) -> String {
        if off.is_empty() {
            return String::new();
        }
        let (width, mut uncovered, off) = (self.ty.fields.len(), self.rows(on), self.rows(off));
        let (mut cubes, mut work) = (Vec::new(), 0);
        while !uncovered.is_empty() {
            work += 2 * width * (off.len() + uncovered.len());
            if work > COVERING && !cubes.is_empty() {
                cubes.extend(uncovered.chunks(width).map(|row| self.row_text(row)));
                break;
            }
            let cube = self.expand(&uncovered, &off);
            let (covered, left): (Vec<&Row>, Vec<&Row>) =
                uncovered.chunks(width).partition(|row| contains(&cube, row));
            cubes.push(self.cube_text(&cube, &covered));
            uncovered = left.concat();
        }
        cubes.join(" || ")
    }

    /// The rows of these valuations, one after the other.
    fn rows(self, valuations: &BTreeSet<LocalId>) -> Vec<usize> {
        let ty = self.ty;
        let row = |&local| {
            ty.values_of(local).zip(&ty.fields).map(|(value, f)| usize::from(value - f.domain.low))
        };
        valuations.iter().flat_map(row).collect()
    }

    /// A large cube that has the first of the `uncovered` rows, and none of `off`.
    fn expand(self, uncovered: &[usize], off: &[usize]) -> Cube {
        let width = self.ty.fields.len();
        let hull = |rows: &[usize]| {
            let mut cube: Cube =
                self.ty.fields.iter().map(|f| vec![false; f.domain.count()]).collect();
            for row in rows.chunks(width) {
                cube.iter_mut().zip(row).for_each(|(allowed, &rank)| allowed[rank] = true);
            }
            cube
        };
        let mut cube = hull(uncovered);
        if off.chunks(width).any(|row| contains(&cube, row)) {
            cube = hull(&uncovered[..width]);
        }
        // The first round only drops variables altogether, since that shortens the text most.
        for all_or_nothing in [true, false] {
            for at in 0..width {
                let mut widest = vec![true; cube[at].len()];
                let before = std::mem::replace(&mut cube[at], widest.clone());
                for row in off.chunks(width).filter(|row| contains(&cube, row)) {
                    widest[row[at]] = false;
                }
                cube[at] = if all_or_nothing && widest.contains(&false) { before } else { widest };
            }
        }
        cube
    }

    fn row_text(self, row: &Row) -> String {
        let test = |(at, &rank): (usize, &usize)| self.test_text(at, &[], &BTreeSet::from([rank]));
        Vec::from_iter(row.iter().enumerate().map(test)).join(" && ")
    }

    /// A condition that passes the `covered` rows, and nothing outside the cube.
    fn cube_text(self, cube: &Cube, covered: &[&Row]) -> String {
        let test =
            |at: usize| self.test_text(at, &cube[at], &covered.iter().map(|row| row[at]).collect());
        let tests =
            Vec::from_iter((0..cube.len()).filter(|&at| cube[at].contains(&false)).map(test));
        let needs_brackets = |test: &String| tests.len() > 1 && test.contains("||");
        let bracket = |test| if needs_brackets(test) { format!("({test})") } else { test.clone() };
        Vec::from_iter(tests.iter().map(bracket)).join(" && ")
    }

    /// A test of one variable that passes the `needed` ranks of its values, and only `allowed`
    /// ones.
    fn test_text(self, at: usize, allowed: &[bool], needed: &BTreeSet<usize>) -> String {
        let Field { name, domain, .. } = &self.ty.fields[at];
        let name = format!("{}{}", self.owner, identifier(name));
        let value = |rank: usize| self.value_text(domain.kind, i64::from(domain.low) + rank as i64);
        let barred = (0..allowed.len()).filter(|&rank| !allowed[rank]);
        let negative =
            Vec::from_iter(barred.map(|rank| format!("{name} != {}", value(rank)))).join(" && ");
        let mut positive: Vec<String> = Vec::new();
        let mut next = needed.first().copied();
        while let Some(first) = next {
            let mut last = first;
            positive.push(match domain.kind {
                Kind::Bool => return if first == 1 { name } else { format!("!{name}") },
                Kind::Enum(_) => format!("{name} == {}", value(first)),
                Kind::Number => {
                    let end = (first..allowed.len())
                        .find(|&rank| !allowed[rank])
                        .unwrap_or(allowed.len());
                    last = needed.range(..end).next_back().copied().unwrap_or(first);
                    if first == last {
                        format!("{name} == {}", value(first))
                    } else if end == allowed.len() {
                        format!("{name} >= {}", value(first))
                    } else if !allowed[..first].contains(&false) {
                        format!("{name} <= {}", value(last))
                    } else {
                        format!("{name} >= {} && {name} <= {}", value(first), value(last))
                    }
                }
            });
            next = needed.range(last + 1..).next().copied();
        }
        let positive = positive.join(" || ");
        if negative.len() < positive.len() && needed.len() > 1 { negative } else { positive }
    }

    fn value_text(self, kind: Kind, value: i64) -> String {
        let Kind::Enum(id) = kind else { return self.system.value(kind, value).to_string() };
        let constants = self.system.constants().iter().map(|constant| &constant.name);
        let fields = self.ty.fields.iter().map(|field| &field.name);
        enum_value_text(self.system.enums(), id, value, constants.chain(fields))
    }
}
