//! Integers and fractions whose every operation is exact, or says that it overflowed.

use std::cmp::Ordering;

use crate::budget::Exhausted;

/// A number did not fit in 128 bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overflow;

/// Why a computation ended without an answer.
#[derive(Debug)]
pub(super) enum Stop {
    Overflow,
    Exhausted(Exhausted),
}

impl From<Overflow> for Stop {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

/// No result is `i128::MIN`, so every result can be negated.
#[inline]
fn fitting(result: Option<i128>) -> Result<i128, Overflow> {
    match result {
        None | Some(i128::MIN) => Err(Overflow),
        Some(number) => Ok(number),
    }
}

#[inline]
pub(super) fn add(a: i128, b: i128) -> Result<i128, Overflow> {
    fitting(a.checked_add(b))
}

#[inline]
pub(super) fn mul(a: i128, b: i128) -> Result<i128, Overflow> {
    // Nearly all numbers fit in 64 bits, where this is one instruction and cannot overflow.
    let (short_a, short_b) = (i128::from(a as i64), i128::from(b as i64));
    if short_a == a && short_b == b { Ok(short_a * short_b) } else { fitting(a.checked_mul(b)) }
}

/// The quotient by a positive number, rounded towards 0. With 64 bits it is several times as fast.
#[inline]
pub(super) fn divide(a: i128, b: i128) -> i128 {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => (a / b).into(),
        _ => a / b,
    }
}

pub(super) fn gcd(a: i128, b: i128) -> i128 {
    let (mut a, mut b) = (a.abs(), b.abs());
    while b > 1 {
        let remainder = match (u64::try_from(a), u64::try_from(b)) {
            (Ok(a), Ok(b)) => (a % b).into(),
            _ => a % b,
        };
        (a, b) = (b, remainder);
    }
    if b == 1 { 1 } else { a }
}

/// The least common multiple of positive numbers.
pub(super) fn lcm(a: i128, b: i128) -> Result<i128, Overflow> {
    if a == b || b == 1 { Ok(a) } else { mul(divide(a, gcd(a, b)), b) }
}

/// A fraction with a positive denominator, which is 1 if the fraction is whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fraction {
    pub numerator: i128,
    pub denominator: i128,
}

impl Fraction {
    #[inline]
    pub fn whole(numerator: i128) -> Self {
        Self { numerator, denominator: 1 }
    }

    #[inline]
    pub fn new(numerator: i128, denominator: i128) -> Self {
        match if denominator == 1 { 1 } else { gcd(numerator, denominator) } {
            1 => Self { numerator, denominator },
            common => Self {
                numerator: divide(numerator, common),
                denominator: divide(denominator, common),
            },
        }
    }

    #[inline]
    pub fn is_whole(self) -> bool {
        self.denominator == 1
    }

    pub fn floor(self) -> i128 {
        divide(self.numerator, self.denominator)
            - i128::from(self.numerator < 0 && !self.is_whole())
    }

    /// This plus `factor` times `other`.
    #[inline]
    pub fn plus(self, factor: i128, other: Self) -> Result<Self, Overflow> {
        let product = mul(factor, other.numerator)?;
        if other.is_whole() {
            let numerator = add(self.numerator, mul(product, self.denominator)?)?;
            return Ok(Self { numerator, ..self });
        }
        let denominator = lcm(self.denominator, other.denominator)?;
        let left = mul(self.numerator, divide(denominator, self.denominator))?;
        Ok(Self::new(
            add(left, mul(product, divide(denominator, other.denominator))?)?,
            denominator,
        ))
    }

    #[inline]
    pub fn compare(self, whole: i128) -> Ordering {
        if self.is_whole() {
            self.numerator.cmp(&whole)
        } else if self.floor() < whole {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    }
}
