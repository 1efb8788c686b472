//! Random problems, and a judge that believes only a model or a certificate.

use cl_testkit::Rng;

use super::meter;
use crate::arithmetic::{Answer, Formula, Formulas, Linear, Solver, Var};
use crate::cross_check::certificate::{Validity, validity};

/// The work after which a random problem counts as undecided.
const WORK: u64 = 2_000_000;

pub(crate) struct Problem {
    pub formulas: Formulas,
    pub asserted: Vec<Formula>,
    /// Whether some of its numbers are so large that an overflow is to be expected.
    pub is_huge: bool,
}

impl Problem {
    /// A system of equations and inequalities, or clauses over them. Its variables may be unbounded.
    pub fn random(seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let mut formulas = Formulas::default();
        let variables = (0..rng.within(1..=8))
            .map(|_| if rng.chance(50) { formulas.natural() } else { formulas.integer() })
            .collect();
        let booleans = (0..rng.below(4)).map(|_| formulas.boolean()).collect();
        let huge_bits = if rng.chance(25) { rng.pick(&[16, 31, 40, 60]) } else { 0 };
        let (largest, depth) = (rng.pick(&[1, 2, 3, 7, 20]), rng.below(3));
        let count = rng.within(1..=8 + 8 * depth);
        let mut maker = Maker { rng, formulas, variables, booleans, largest, huge_bits };
        let asserted = (0..count).map(|_| maker.formula(depth)).collect();
        Self { formulas: maker.formulas, asserted, is_huge: huge_bits > 0 }
    }

    /// Whether it has a model, if a new solver can tell.
    pub fn decide(&mut self) -> Option<bool> {
        let mut solver = Solver::certifying();
        self.asserted.iter().for_each(|&formula| solver.assert(formula));
        judge(&mut solver, &mut self.formulas, &self.asserted, &[])
    }
}

/// A certifying solver's answer, once its evidence has been checked.
pub(super) fn judge(
    solver: &mut Solver,
    formulas: &mut Formulas,
    asserted: &[Formula],
    assumed: &[Formula],
) -> Option<bool> {
    match solver.check_within(formulas, assumed, WORK, &mut meter()).unwrap() {
        Answer::Sat(mut model) => {
            for &formula in asserted.iter().chain(assumed) {
                assert!(model.holds(formulas, formula)?, "the model fails a formula");
            }
            Some(true)
        }
        Answer::Unsat => {
            assert!(solver.core().iter().all(|formula| assumed.contains(formula)));
            let (refuted, proof) = ([asserted, solver.core()].concat(), solver.certificate());
            match validity(formulas, &refuted, &proof.unwrap(), &mut meter()).unwrap() {
                Validity::Valid => Some(false),
                Validity::Overflow => None,
                Validity::Invalid => panic!("the certificate is refused"),
            }
        }
        Answer::Paused | Answer::Overflow => None,
    }
}

struct Maker {
    rng: Rng,
    formulas: Formulas,
    variables: Vec<Var>,
    booleans: Vec<Formula>,
    /// The largest ordinary factor.
    largest: usize,
    /// The length of a huge number, or 0 if there is none.
    huge_bits: u32,
}

impl Maker {
    fn number(&mut self, largest: usize) -> i64 {
        if self.huge_bits > 0 && self.rng.chance(15) {
            return self.rng.bits() as i64 >> (63 - self.huge_bits);
        }
        self.rng.within(0..=2 * largest) as i64 - largest as i64
    }

    fn term(&mut self, depth: usize) -> Linear {
        let mut sum = Linear::from(self.number(4 * self.largest));
        for _ in 0..self.rng.within(1..=4) {
            sum += self.rng.pick(&self.variables) * self.number(self.largest);
        }
        if depth == 0 || !self.rng.chance(15) {
            return sum;
        }
        let (other, divisor) = (self.term(depth - 1), self.rng.within(1..=5) as i64);
        match self.rng.below(5) {
            0 => self.formulas.min(sum, other),
            1 => self.formulas.max(sum, other),
            2 => self.formulas.quotient(sum, divisor) + other,
            3 => self.formulas.remainder(sum, divisor) + other,
            _ => {
                let condition = self.formula(0);
                self.formulas.choose(condition, sum, other)
            }
        }
    }

    fn formula(&mut self, depth: usize) -> Formula {
        if depth > 0 && self.rng.chance(85) {
            let parts: Vec<Formula> = (0..3).map(|_| self.formula(depth - 1)).collect();
            return match self.rng.below(8) {
                0 => self.formulas.ite(parts[0], parts[1], !parts[1]),
                1 => self.formulas.ite(parts[0], parts[1], parts[2]),
                2 => self.formulas.and([parts[0], parts[1]]),
                3..6 => self.formulas.implies(parts[0], parts[1]),
                _ => self.formulas.or(parts),
            };
        }
        if !self.booleans.is_empty() && self.rng.chance(10) {
            return self.rng.pick(&self.booleans);
        }
        let term = self.term(1);
        match self.rng.below(8) {
            0 | 1 => self.formulas.eq(term, 0),
            2 => self.formulas.ne(term, 0),
            3 => {
                let width = self.rng.within(1..=self.largest) as i64;
                let bounds = [self.formulas.ge(&term, 0), self.formulas.le(term, width)];
                self.formulas.and(bounds)
            }
            _ => self.formulas.le(term, 0),
        }
    }
}
