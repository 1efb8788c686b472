//! Guesses a lemma that the whole sample keeps and one given marking breaks.
//!
//! The guesses are never listed. Each is an affine equation, a sum that no step increases, or a
//! cube of up to three comparisons from a fixed vocabulary, and it may name one or two components.
//! Simple ones are tried first, since they are likelier to be true and make shorter proofs.
//!
//! `vocabulary` and `columns` say what can be guessed. `table` finds cubes, and equations with the
//! help of `hull`. `monotone` finds the sums.

mod bits;
mod columns;
mod hull;
mod monotone;
mod table;
mod vocabulary;

use cl_core::system::ComponentTypeId;
use rustc_hash::FxHashMap;

use self::columns::Kind;
use self::table::{Subject, Table};
use self::vocabulary::Vocabulary;
use super::abstraction::Abstraction;
use super::lemma::Lemma;
use super::point::Point;
use super::sample::Sample;
use crate::arithmetic::{Formula, Formulas};
use crate::budget::{Exhausted, Meter};

pub(super) struct Guesser {
    vocabulary: Vocabulary,
    /// By the types of the components that its lemmas name.
    tables: FxHashMap<Vec<ComponentTypeId>, Table>,
}

#[derive(Clone, Copy)]
enum Shape {
    /// An equation, with so many premises.
    Equation(usize),
    /// A comparison, with so many premises.
    Comparison(usize, Kind),
    /// A bound on each component, which those that the marking does not list break on average.
    Average,
    Monotone,
}

/// What is tried in turn: how many components a lemma names, and its shape.
const TIERS: [(usize, Shape); 19] = [
    (0, Shape::Equation(0)),
    (0, Shape::Comparison(0, Kind::Likely)),
    (1, Shape::Comparison(0, Kind::Likely)),
    (1, Shape::Average),
    (2, Shape::Comparison(0, Kind::Likely)),
    (0, Shape::Comparison(1, Kind::Premise)),
    (0, Shape::Comparison(0, Kind::Unlikely)),
    (1, Shape::Equation(0)),
    (0, Shape::Monotone),
    (0, Shape::Comparison(1, Kind::Likely)),
    (0, Shape::Equation(1)),
    (1, Shape::Comparison(1, Kind::Likely)),
    (0, Shape::Comparison(1, Kind::Unlikely)),
    (1, Shape::Comparison(0, Kind::Unlikely)),
    (0, Shape::Comparison(2, Kind::Likely)),
    (1, Shape::Equation(1)),
    (2, Shape::Comparison(1, Kind::Likely)),
    (1, Shape::Comparison(1, Kind::Unlikely)),
    (0, Shape::Comparison(2, Kind::Unlikely)),
];

impl Guesser {
    pub fn new(abstraction: &Abstraction, f: &Formulas) -> Self {
        Self { vocabulary: Vocabulary::new(abstraction, f), tables: FxHashMap::default() }
    }

    /// Lets later guesses use the comparisons of a goal.
    pub fn add_goal(&mut self, goal: Formula, f: &Formulas) {
        if self.vocabulary.add_goal(goal, f) {
            self.tables.clear();
        }
    }

    pub fn separate(
        &mut self,
        abstraction: &Abstraction,
        sample: &Sample,
        point: &Point,
        f: &Formulas,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Exhausted> {
        let averages = point.averages(abstraction);
        for (named, shape) in TIERS {
            let about = if matches!(shape, Shape::Average) { &averages } else { point };
            for types in signatures(about, named) {
                for tuple in about.tuples(&types) {
                    let subject = Subject {
                        abstraction,
                        vocabulary: &self.vocabulary,
                        sample,
                        f,
                        point: about,
                        tuple: &tuple,
                    };
                    let table = self
                        .tables
                        .entry(types.clone())
                        .or_insert_with(|| Table::new(&subject, &types, meter));
                    let found = match shape {
                        Shape::Equation(premises) => table.equation(&subject, premises, meter)?,
                        Shape::Comparison(premises, kind) => {
                            table.cube(&subject, premises, kind, meter)?
                        }
                        Shape::Average => table
                            .cube(&subject, 0, Kind::Likely, meter)?
                            .filter(|lemma| lemma.is_broken_on_average(abstraction, point)),
                        Shape::Monotone => monotone::separate(&subject, meter)?,
                    };
                    if found.is_some() {
                        return Ok(found);
                    }
                }
            }
        }
        Ok(None)
    }
}

/// Each sorted list of so many types of which the point lists components.
fn signatures(point: &Point, named: usize) -> Vec<Vec<ComponentTypeId>> {
    let mut present: Vec<ComponentTypeId> = point.components.iter().map(|c| c.ty).collect();
    present.dedup();
    let mut signatures = vec![Vec::new()];
    for _ in 0..named {
        let longer = |types: &Vec<ComponentTypeId>| {
            let later = present.iter().filter(|&ty| types.last().is_none_or(|last| last <= ty));
            later.map(|&ty| [&types[..], &[ty]].concat()).collect::<Vec<_>>()
        };
        signatures = signatures.iter().flat_map(longer).collect();
    }
    signatures
}
