//! Which comparisons are guessed of tuples of some types.

use cl_core::system::ComponentTypeId;

use super::vocabulary::Vocabulary;
use crate::arithmetic::{Linear, Var};
use crate::numbers::abstraction::Abstraction;
use crate::numbers::lemma::Sign;
use crate::numbers::tuning::{MOST_DIFFERENCES, OFFSETS};

/// The comparisons of the difference of two columns with each of some bounds.
pub(super) struct Family {
    pub plus: usize,
    pub minus: usize,
    pub sign: Sign,
    /// In increasing order.
    pub bounds: Vec<i64>,
    pub is_premise: bool,
}

#[derive(Default)]
pub(super) struct Columns {
    /// The first is 0.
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
                columns.compare(column, &[1], true);
                if is_global == types.is_empty() && types.len() < 2 {
                    columns.compare(column, &OFFSETS, false);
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
            columns.compare(subject, &vocabulary.bounds, false);
        }
        let pairs = subjects.iter().enumerate().flat_map(|(at, &a)| {
            objects[if types.len() < 2 { at + 1 } else { 0 }..].iter().map(move |&b| (a, b))
        });
        let pairs: Vec<(usize, usize)> = pairs.take(MOST_DIFFERENCES / 2).collect();
        for &(a, b) in &pairs {
            for (plus, minus) in [(a, b), (b, a)] {
                columns.add(plus, minus, Sign::NotNegative, &OFFSETS, false);
            }
        }
        for &(a, b) in pairs.iter().filter(|(a, b)| !totals.contains(a) && !totals.contains(b)) {
            columns.add(a, b, Sign::Zero, &[0], false);
            // Whether one number is behind another matters for counters that wrap, and for versions.
            if !types.is_empty() {
                columns.add(a, b, Sign::NotNegative, &[0, 1], true);
                columns.add(b, a, Sign::NotNegative, &[0, 1], true);
                columns.add(a, b, Sign::Zero, &[0], true);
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
                self.compare(number, &[1], true);
                for &other in &numbers[at + 1..] {
                    self.add(number, other, Sign::NotNegative, &[0, 1], true);
                    self.add(other, number, Sign::NotNegative, &[0, 1], true);
                }
            }
            scalars.extend(numbers);
            for group in groups.iter().filter(|group| !ty.is_lone || group.len() < ty.classes.len())
            {
                let classes = || group.iter().map(|&class| &ty.classes[class]);
                let count = self.column(classes().map(|class| class.count).sum());
                self.compare(count, &[1], true);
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
    fn compare(&mut self, column: usize, bounds: &[i64], is_premise: bool) {
        let negated: Vec<i64> = bounds.iter().rev().map(|bound| 1 - bound).collect();
        self.add(column, ZERO, Sign::NotNegative, bounds, is_premise);
        self.add(ZERO, column, Sign::NotNegative, &negated, is_premise);
    }

    fn add(&mut self, plus: usize, minus: usize, sign: Sign, bounds: &[i64], is_premise: bool) {
        self.families.push(Family { plus, minus, sign, bounds: bounds.to_vec(), is_premise });
    }
}

/// Positions of columns.
struct Quantities {
    /// Constants, and the numbers of lone types.
    scalars: Vec<usize>,
    /// Counts and sums.
    totals: Vec<usize>,
}
