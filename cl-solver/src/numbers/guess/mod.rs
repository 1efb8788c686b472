//! Guesses a lemma that the whole sample keeps and one given marking breaks.
//!
//! The guesses are never listed. Each is an affine equation, a sum that no step increases, or a
//! cube of up to three comparisons from a fixed vocabulary, and it may name one or two components.
//! Simple ones are tried first, since they are likelier to be true and make shorter proofs.

mod bits;
mod columns;
mod hull;
mod monotone;
mod table;
mod vocabulary;

use cl_core::system::ComponentTypeId;
use rustc_hash::FxHashMap;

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
    Comparison(usize),
    Monotone,
}

/// What is tried in turn: how many components a lemma names, and its shape.
const TIERS: [(usize, Shape); 12] = [
    (0, Shape::Equation(0)),
    (0, Shape::Comparison(0)),
    (1, Shape::Comparison(0)),
    (2, Shape::Comparison(0)),
    (0, Shape::Comparison(1)),
    (1, Shape::Equation(0)),
    (0, Shape::Monotone),
    (0, Shape::Equation(1)),
    (1, Shape::Comparison(1)),
    (0, Shape::Comparison(2)),
    (1, Shape::Equation(1)),
    (2, Shape::Comparison(1)),
];

impl Guesser {
    pub fn new(abstraction: &Abstraction, f: &Formulas) -> Self {
        Self { vocabulary: Vocabulary::new(abstraction, f), tables: FxHashMap::default() }
    }

    /// Lets later guesses use the comparisons of a goal.
    pub fn learn_words(&mut self, goal: Formula, f: &Formulas) {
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
        let mut present: Vec<ComponentTypeId> = point.components.iter().map(|c| c.ty).collect();
        present.dedup();
        for (named, shape) in TIERS {
            let signatures: Vec<Vec<ComponentTypeId>> = match named {
                0 => vec![Vec::new()],
                1 => present.iter().map(|&ty| vec![ty]).collect(),
                _ => (0..present.len())
                    .flat_map(|a| {
                        present[a..].iter().map(|&b| vec![present[a], b]).collect::<Vec<_>>()
                    })
                    .collect(),
            };
            for types in signatures {
                for tuple in point.tuples(&types) {
                    let subject = Subject {
                        abstraction,
                        vocabulary: &self.vocabulary,
                        sample,
                        f,
                        point,
                        tuple: &tuple,
                    };
                    let table = self
                        .tables
                        .entry(types.clone())
                        .or_insert_with(|| Table::new(&subject, &types, meter));
                    let found = match shape {
                        Shape::Equation(premises) => table.equation(&subject, premises, meter)?,
                        Shape::Comparison(premises) => table.cube(&subject, premises, meter)?,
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
