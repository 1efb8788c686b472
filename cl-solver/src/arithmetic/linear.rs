//! Linear terms over integer variables.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use smallvec::SmallVec;

use super::exact::gcd;

/// An integer variable of some [`Formulas`](super::Formulas).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub(super) u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A sum of multiples of variables, and a constant.
///
/// An overflow sticks to a term and to all that are made from it, so that callers can compute with
/// plain operators. A formula over such a term is never decided.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Linear {
    /// Sorted by variable, with no coefficient 0.
    terms: SmallVec<[(Var, i64); 3]>,
    constant: i64,
    has_overflowed: bool,
}

impl Linear {
    /// The sum of these multiples, which may come in any order and name a variable twice.
    pub fn of(multiples: impl IntoIterator<Item = (Var, i64)>) -> Self {
        let mut sum = Self::default();
        multiples.into_iter().for_each(|(var, factor)| sum.add_term(var, Some(factor)));
        sum
    }

    pub fn terms(&self) -> &[(Var, i64)] {
        &self.terms
    }

    /// The coefficient of a variable, if the term has that variable.
    pub fn factor_of(&self, var: Var) -> Option<i64> {
        let at = self.terms.binary_search_by_key(&var, |&(var, _)| var).ok()?;
        Some(self.terms[at].1)
    }

    pub fn constant(&self) -> i64 {
        self.constant
    }

    pub fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    /// Its value, if it has no variable.
    pub fn as_constant(&self) -> Option<i64> {
        (self.terms.is_empty() && !self.has_overflowed).then_some(self.constant)
    }

    /// The greatest common divisor of its coefficients, which is 0 if it has none.
    pub(super) fn common_divisor(&self) -> i128 {
        self.terms.iter().fold(0, |common, &(_, factor)| gcd(common, factor.into()))
    }

    /// The term, divided by the greatest common divisor of its coefficients and its constant.
    pub fn reduced(mut self) -> Self {
        if let Ok(divisor @ 2..) = i64::try_from(gcd(self.common_divisor(), self.constant.into())) {
            self.terms.iter_mut().for_each(|(_, factor)| *factor /= divisor);
            self.constant /= divisor;
        }
        self
    }

    /// Adds `factor` times another term.
    pub fn add_multiple(&mut self, factor: i64, other: &Self) {
        self.has_overflowed |= other.has_overflowed;
        let product = other.constant.checked_mul(factor);
        self.constant = self.checked(product.and_then(|p| p.checked_add(self.constant)));
        for &(var, coefficient) in &other.terms {
            self.add_term(var, coefficient.checked_mul(factor));
        }
    }

    fn add_term(&mut self, var: Var, factor: Option<i64>) {
        let factor = self.checked(factor);
        match self.terms.binary_search_by_key(&var, |&(var, _)| var) {
            Ok(at) => match self.checked(self.terms[at].1.checked_add(factor)) {
                0 => _ = self.terms.remove(at),
                sum => self.terms[at].1 = sum,
            },
            Err(at) if factor != 0 => self.terms.insert(at, (var, factor)),
            Err(_) => {}
        }
    }

    fn checked(&mut self, result: Option<i64>) -> i64 {
        self.has_overflowed |= result.is_none();
        result.unwrap_or(0)
    }
}

impl From<Var> for Linear {
    fn from(var: Var) -> Self {
        Self::of([(var, 1)])
    }
}

impl From<i64> for Linear {
    fn from(constant: i64) -> Self {
        Self { constant, ..Self::default() }
    }
}

impl From<&Linear> for Linear {
    fn from(linear: &Linear) -> Self {
        linear.clone()
    }
}

impl<T: Into<Linear>> AddAssign<T> for Linear {
    fn add_assign(&mut self, other: T) {
        self.add_multiple(1, &other.into());
    }
}

impl<T: Into<Linear>> Sum<T> for Linear {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

macro_rules! operators {
    ($($left:ty),*) => {$(
        impl<T: Into<Linear>> Add<T> for $left {
            type Output = Linear;

            fn add(self, other: T) -> Linear {
                let mut sum = Linear::from(self);
                sum.add_multiple(1, &other.into());
                sum
            }
        }

        impl<T: Into<Linear>> Sub<T> for $left {
            type Output = Linear;

            fn sub(self, other: T) -> Linear {
                let mut difference = Linear::from(self);
                difference.add_multiple(-1, &other.into());
                difference
            }
        }

        impl Mul<i64> for $left {
            type Output = Linear;

            fn mul(self, factor: i64) -> Linear {
                let mut product = Linear::default();
                product.add_multiple(factor, &Linear::from(self));
                product
            }
        }

        impl Neg for $left {
            type Output = Linear;

            fn neg(self) -> Linear {
                self * -1
            }
        }
    )*};
}

operators!(Linear, &Linear, Var);
