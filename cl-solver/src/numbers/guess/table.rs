//! The sample as a table with a row for each marking and tuple of components in it, and the search
//! for an equation or a cube that tells a marking from all rows.

use std::cmp::Reverse;

use cl_core::system::ComponentTypeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bits::Bits;
use super::columns::{Columns, Kind};
use super::hull::AffineHull;
use super::vocabulary::Vocabulary;
use crate::arithmetic::{Formulas, Linear};
use crate::budget::{Exhausted, Meter};
use crate::numbers::abstraction::Abstraction;
use crate::numbers::lemma::{Lemma, Named, Sign, Test};
use crate::numbers::point::{Point, View};
use crate::numbers::sample::Sample;
use crate::tuning::numbers::MOST_CUBES;

/// The marking and the components in it that a guess is to exclude.
pub(super) struct Subject<'a> {
    pub abstraction: &'a Abstraction<'a>,
    pub vocabulary: &'a Vocabulary,
    pub sample: &'a Sample,
    pub f: &'a Formulas,
    pub point: &'a Point,
    pub tuple: &'a [usize],
}

/// One comparison of a family, by the position of its bound.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Literal {
    family: usize,
    bound: usize,
}

pub(super) struct Table {
    types: Vec<ComponentTypeId>,
    columns: Columns,
    /// A point of the sample, and components of it.
    rows: Vec<(usize, Vec<usize>)>,
    /// How many points of the sample have their rows.
    points: usize,
    /// By column and row. They are filled in only for cubes.
    values: Vec<Vec<i64>>,
    /// By family and bound, the rows in which the literal holds.
    bits: Vec<Vec<Bits>>,
    /// By the classes of the tuple, and a premise.
    hulls: FxHashMap<(Vec<usize>, Option<Literal>), AffineHull>,
    memory: Meter,
}

impl Subject<'_> {
    fn view(&self) -> View<'_> {
        self.point.view(self.abstraction, self.tuple)
    }

    fn classes(&self) -> Vec<usize> {
        self.tuple.iter().map(|&at| self.point.components[at].class).collect()
    }

    fn named(&self) -> Vec<Named> {
        let components = self.tuple.iter().map(|&at| &self.point.components[at]);
        components
            .map(|component| Named { ty: component.ty, classes: vec![component.class] })
            .collect()
    }
}

impl Table {
    pub fn new(subject: &Subject, types: &[ComponentTypeId], meter: &mut Meter) -> Self {
        let columns = Columns::new(subject.abstraction, subject.vocabulary, types);
        meter.charge(10 * columns.families.len() + columns.terms.len().pow(2) / 4);
        Self {
            types: types.to_vec(),
            rows: Vec::new(),
            points: 0,
            values: vec![Vec::new(); columns.terms.len()],
            bits: vec![Vec::new(); columns.families.len()],
            hulls: FxHashMap::default(),
            columns,
            memory: meter.sibling("rows of the sample"),
        }
    }

    /// The shortest equation that the subject breaks, with no premise or one.
    pub fn equation(
        &mut self,
        subject: &Subject,
        premises: usize,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Exhausted> {
        self.add_rows(subject, meter)?;
        let (same_classes, view) =
            (self.rows_in_classes(subject, &subject.named()), subject.view());
        let contexts: Vec<Option<Literal>> = match premises {
            0 => vec![None],
            _ => self
                .literals(subject, &same_classes, Kind::Premise, meter)?
                .into_iter()
                .map(Some)
                .collect(),
        };
        let mut best: Option<(Option<Literal>, Linear)> = None;
        for premise in contexts {
            let rows = premise.map_or_else(
                || same_classes.clone(),
                |literal| same_classes.and(self.rows_of(literal)),
            );
            let hull = self.hulls.entry((subject.classes(), premise)).or_default();
            for row in (std::mem::replace(&mut hull.rows, self.rows.len())..self.rows.len())
                .filter(|&row| rows.contains(row))
            {
                let (point, tuple) = &self.rows[row];
                let view = subject.sample.points[*point].view(subject.abstraction, tuple);
                meter.tick(hull.add(&self.columns.basic, |term| view.value(subject.f, term)))?;
            }
            meter.tick(10 * self.columns.basic.len())?;
            let broken = hull.broken(|term| view.value(subject.f, term));
            if let Some(term) = broken.filter(|new| {
                best.as_ref().is_none_or(|(_, old)| new.terms().len() < old.terms().len())
            }) {
                best = Some((premise, term));
            }
        }
        Ok(best.map(|(premise, term)| {
            let tests = premise
                .map(|literal| self.test(literal))
                .into_iter()
                .chain([Test { term, sign: Sign::NotZero }]);
            Lemma { named: subject.named(), tests: tests.collect() }
        }))
    }

    /// A cube of so many premises and one comparison of this kind. All hold of the subject, and no row
    /// has them all.
    pub fn cube(
        &mut self,
        subject: &Subject,
        premises: usize,
        kind: Kind,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Exhausted> {
        self.add_rows(subject, meter)?;
        let same_classes = self.rows_in_classes(subject, &subject.named());
        if same_classes.is_empty() && !self.types.is_empty() {
            return Ok(Some(self.generalised(subject, Vec::new(), meter)));
        }
        let mut last = self.literals(subject, &same_classes, kind, meter)?;
        let first = if premises == 0 {
            Vec::new()
        } else {
            self.literals(subject, &same_classes, Kind::Premise, meter)?
        };
        let contexts: Vec<Vec<Literal>> = match premises {
            0 => vec![Vec::new()],
            1 => first.iter().map(|&only| vec![only]).collect(),
            _ => (0..first.len())
                .flat_map(|at| {
                    first[..at].iter().map(|&other| vec![other, first[at]]).collect::<Vec<_>>()
                })
                .collect(),
        };
        last.truncate(MOST_CUBES / contexts.len().max(1));
        // Two conditions that are both common are the least likely to miss each other by chance.
        let rows_in = |literal: Literal| {
            if premises == 0 { 1 } else { same_classes.and(self.rows_of(literal)).len() }
        };
        let mut last: Vec<(Literal, usize)> =
            last.into_iter().map(|literal| (literal, rows_in(literal))).collect();
        last.sort_by_key(|&(_, rows)| Reverse(rows));
        let (mut best, mut best_score) = (None, None);
        for mut cube in contexts {
            let rows = cube
                .iter()
                .fold(same_classes.clone(), |rows, &literal| rows.and(self.rows_of(literal)));
            let size = rows.len();
            let better = &last[..last.partition_point(|&(_, own)| Some(own * size) > best_score)];
            meter.tick(10 + better.len() * (1 + self.rows.len() / 512) / 2)?;
            if size == 0 && !cube.is_empty() {
                best = Some(cube);
                break;
            } else if let Some(&(literal, own)) =
                better.iter().find(|(literal, _)| !rows.meets(self.rows_of(*literal)))
            {
                cube.push(literal);
                (best, best_score) = (Some(cube), Some(own * size));
            }
        }
        Ok(best.map(|cube| self.generalised(subject, cube, meter)))
    }

    /// The lemma of a cube, with each bound as low and each set of classes as large as the rows allow.
    fn generalised(
        &mut self,
        subject: &Subject,
        mut cube: Vec<Literal>,
        meter: &mut Meter,
    ) -> Lemma {
        let mut named = subject.named();
        let mut is_unseen = |table: &mut Self, named: &[Named], cube: &[Literal]| {
            meter.charge(
                table.rows.len() + cube.iter().map(|&literal| table.decide(literal)).sum::<usize>(),
            );
            cube.iter()
                .fold(table.rows_in_classes(subject, named), |rows, &literal| {
                    rows.and(table.rows_of(literal))
                })
                .is_empty()
        };
        for at in (0..cube.len()).rev() {
            while cube[at].bound > 0 {
                cube[at].bound -= 1;
                if !is_unseen(self, &named, &cube) {
                    cube[at].bound += 1;
                    break;
                }
            }
        }
        for slot in 0..named.len() {
            let own = named[slot].classes[0];
            for group in subject.vocabulary.groups[named[slot].ty.index()]
                .iter()
                .filter(|group| group.contains(&own))
            {
                named[slot].classes.clone_from(group);
                if is_unseen(self, &named, &cube) {
                    break;
                }
            }
        }
        Lemma { named, tests: cube.into_iter().map(|literal| self.test(literal)).collect() }
    }

    /// The tightest literal that holds of the subject, of each family of a kind. A premise is left
    /// out if it holds in the same rows of `among` as an earlier one, or in all of them.
    fn literals(
        &mut self,
        subject: &Subject,
        among: &Bits,
        kind: Kind,
        meter: &mut Meter,
    ) -> Result<Vec<Literal>, Exhausted> {
        for (point, tuple) in &self.rows[self.values[0].len()..] {
            meter.tick(2 * self.values.len())?;
            let view = subject.sample.points[*point].view(subject.abstraction, tuple);
            self.values
                .iter_mut()
                .zip(&self.columns.terms)
                .for_each(|(values, term)| values.push(view.value(subject.f, term)));
        }
        let view = subject.view();
        let own: Vec<i64> =
            self.columns.terms.iter().map(|term| view.value(subject.f, term)).collect();
        let (mut literals, mut seen) = (Vec::new(), FxHashSet::from_iter([among.clone()]));
        for at in 0..self.columns.families.len() {
            let family = &self.columns.families[at];
            let value = own[family.plus].saturating_sub(own[family.minus]);
            let bound = family
                .bounds
                .iter()
                .rposition(|&bound| family.sign.admits(value.saturating_sub(bound)));
            if let Some(bound) = bound.filter(|_| family.kind == kind) {
                let literal = Literal { family: at, bound };
                meter.tick(2 + self.decide(literal))?;
                if kind != Kind::Premise || seen.insert(among.and(self.rows_of(literal))) {
                    literals.push(literal);
                }
            }
        }
        Ok(literals)
    }

    /// Brings the rows of a literal up to date, and gives the work.
    fn decide(&mut self, literal: Literal) -> usize {
        let family = &self.columns.families[literal.family];
        let (plus, minus, bound) =
            (&self.values[family.plus], &self.values[family.minus], family.bounds[literal.bound]);
        let bits = &mut self.bits[literal.family];
        bits.resize_with(family.bounds.len(), Bits::default);
        let holds = |row: usize| {
            family.sign.admits(plus[row].saturating_sub(minus[row]).saturating_sub(bound))
        };
        bits[literal.bound].extend_to(self.rows.len(), holds) / 4
    }

    fn rows_of(&self, literal: Literal) -> &Bits {
        &self.bits[literal.family][literal.bound]
    }

    fn test(&self, literal: Literal) -> Test {
        let (family, terms) = (&self.columns.families[literal.family], &self.columns.terms);
        Test {
            term: &terms[family.plus] - &terms[family.minus] - family.bounds[literal.bound],
            sign: family.sign,
        }
    }

    /// The rows whose components are in these classes.
    fn rows_in_classes(&self, subject: &Subject, named: &[Named]) -> Bits {
        Bits::of(self.rows.len(), |row| {
            let (point, tuple) = &self.rows[row];
            let components = &subject.sample.points[*point].components;
            named
                .iter()
                .zip(tuple)
                .all(|(named, &at)| named.classes.contains(&components[at].class))
        })
    }

    fn add_rows(&mut self, subject: &Subject, meter: &mut Meter) -> Result<(), Exhausted> {
        let (points, old) = (&subject.sample.points, self.rows.len());
        let known = std::mem::replace(&mut self.points, points.len());
        for (at, point) in points.iter().enumerate().skip(known) {
            self.rows.extend(point.tuples(&self.types).into_iter().map(|tuple| (at, tuple)));
        }
        meter.tick(20 * (self.rows.len() - old) + self.rows.len() / 2)?;
        let row_bytes = 64 + 8 * self.values.len() + self.bits.len() / 2;
        self.memory.hold(self.rows.len(), self.rows.len() * row_bytes)
    }
}
