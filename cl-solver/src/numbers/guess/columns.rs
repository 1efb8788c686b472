//! The terms that a table has as columns, and the comparisons between them that may be guessed.

use cl_core::system::ComponentTypeId;

use super::vocabulary::Vocabulary;
use crate::arithmetic::{Linear, Var};
use crate::numbers::abstraction::Abstraction;
use crate::numbers::lemma::Sign;
use crate::tuning::numbers::{MOST_DIFFERENCES, OFFSETS};

/// The comparisons of the difference of two columns with each of some bounds.
pub(super) struct Family {
    pub plus: usize,
    pub minus: usize,
    pub sign: Sign,
    /// In increasing order.
    pub bounds: Vec<i64>,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A guard, or whether something is 0 or is behind something else.
    Premise,
    /// A bound on one term, or on the difference of two numbers.
    Likely,
    /// A bound on a difference with a count or a sum. Many of these hold and do not help.
    Unlikely,
}

#[derive(Default)]
pub(super) struct Columns {
    /// The first is the constant 0, so that a bound on one term is a bound on a difference too.
    pub terms: Vec<Linear>,
    pub families: Vec<Family>,
    /// The terms that equations relate.
    pub basic: Vec<Linear>,
}

const ZERO: usize = 0;

impl Columns {
    pub fn new(
        abstraction: &Abstraction,
        vocabulary: &Vocabulary,
        types: &[ComponentTypeId],
    ) -> Self {
        let mut columns = Self { terms: vec![Linear::default()], ..Self::default() };
        let own: Vec<Vec<Var>> = (types.iter().enumerate())
            .map(|(slot, &ty)| {
                abstraction[ty].numbers.iter().map(|number| number.in_slot(slot)).collect()
            })
            .collect();
        let named: Vec<usize> =
            own.concat().into_iter().map(|var| columns.column(var.into())).collect();
        let Quantities { scalars, totals } = columns.add_quantities(abstraction, vocabulary);
        columns.basic =
            vocabulary.quantities.iter().chain(&own.concat()).map(|&var| var.into()).collect();

        let first = own.first().map_or(&[][..], Vec::as_slice);
        for comparison in &vocabulary.comparisons {
            let mut others =
                comparison.variables.iter().filter(|var| !vocabulary.quantities.contains(var));
            let is_global = others.clone().next().is_none();
            if others.all(|var| first.contains(var)) {
                let column = columns.column(comparison.term.clone());
                columns.compare(column, &[1], Kind::Premise);
                if is_global == types.is_empty() && types.len() < 2 {
                    columns.compare(column, &OFFSETS, Kind::Likely);
                }
            }
        }
        let everything = [&scalars[..], &totals].concat();
        let (subjects, objects) = match types.len() {
            0 => (&everything[..], everything.clone()),
            1 => (&named[..], [&named[..], &everything].concat()),
            _ => (&named[..first.len()], named[first.len()..].to_vec()),
        };
        for &subject in subjects.iter().filter(|_| types.len() < 2) {
            columns.compare(subject, &vocabulary.bounds, Kind::Likely);
        }
        let pairs = subjects.iter().enumerate().flat_map(|(at, &a)| {
            objects[if types.len() < 2 { at + 1 } else { 0 }..].iter().map(move |&b| (a, b))
        });
        let pairs: Vec<(usize, usize)> = pairs.take(MOST_DIFFERENCES / 2).collect();
        for &(a, b) in &pairs {
            let has_total = totals.contains(&a) || totals.contains(&b);
            let kind = if has_total { Kind::Unlikely } else { Kind::Likely };
            for (plus, minus) in [(a, b), (b, a)] {
                columns.add(plus, minus, Sign::NotNegative, &OFFSETS, kind);
            }
        }
        for &(a, b) in pairs.iter().filter(|(a, b)| !totals.contains(a) && !totals.contains(b)) {
            columns.add(a, b, Sign::Zero, &[0], Kind::Likely);
            // Whether one number is behind another matters for counters that wrap, and for versions.
            if !types.is_empty() {
                columns.add(a, b, Sign::NotNegative, &[0, 1], Kind::Premise);
                columns.add(b, a, Sign::NotNegative, &[0, 1], Kind::Premise);
                columns.add(a, b, Sign::Zero, &[0], Kind::Premise);
            }
        }
        columns
    }

    /// Adds a column for each quantity and group, with the premises that are guessed of it.
    fn add_quantities(&mut self, abstraction: &Abstraction, vocabulary: &Vocabulary) -> Quantities {
        let (mut scalars, mut totals) = (Vec::new(), Vec::new());
        for (ty, groups) in abstraction.types.iter().zip(&vocabulary.groups) {
            let numbers: Vec<usize> = ty
                .numbers
                .iter()
                .filter(|_| ty.is_lone)
                .map(|n| self.column(n.var.into()))
                .collect();
            for (at, &number) in numbers.iter().enumerate() {
                self.compare(number, &[1], Kind::Premise);
                for &other in &numbers[at + 1..] {
                    self.add(number, other, Sign::NotNegative, &[0, 1], Kind::Premise);
                    self.add(other, number, Sign::NotNegative, &[0, 1], Kind::Premise);
                }
            }
            scalars.extend(numbers);
            for group in groups.iter().filter(|group| !ty.is_lone || group.len() < ty.classes.len())
            {
                let classes = || group.iter().map(|&class| &ty.classes[class]);
                let count = self.column(classes().map(|class| class.count).sum());
                self.compare(count, &[1], Kind::Premise);
                totals.push(count);
                for number in (0..ty.numbers.len()).filter(|_| !ty.is_lone) {
                    totals.push(self.column(classes().map(|class| class.sums[number]).sum()));
                }
            }
        }
        for constant in abstraction.constants.iter().filter(|term| term.as_constant().is_none()) {
            let column = self.column(constant.clone());
            if !scalars.contains(&column) {
                scalars.push(column);
            }
        }
        Quantities { scalars, totals }
    }

    fn column(&mut self, term: Linear) -> usize {
        self.terms.iter().position(|known| *known == term).unwrap_or_else(|| {
            self.terms.push(term);
            self.terms.len() - 1
        })
    }

    /// Adds `column >= bound` for each bound, and the negations.
    fn compare(&mut self, column: usize, bounds: &[i64], kind: Kind) {
        let negated: Vec<i64> = bounds.iter().rev().map(|bound| 1 - bound).collect();
        self.add(column, ZERO, Sign::NotNegative, bounds, kind);
        self.add(ZERO, column, Sign::NotNegative, &negated, kind);
    }

    fn add(&mut self, plus: usize, minus: usize, sign: Sign, bounds: &[i64], kind: Kind) {
        self.families.push(Family { plus, minus, sign, bounds: bounds.to_vec(), kind });
    }
}

/// Positions of columns.
struct Quantities {
    /// Constants, and the numbers of lone types.
    scalars: Vec<usize>,
    /// Counts and sums.
    totals: Vec<usize>,
}
