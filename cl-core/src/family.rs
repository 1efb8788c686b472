//! Invariant families. The lazy engine and the WSκS engine both read these definitions.

use std::fmt;

/// A set S of token counts.
///
/// A weighted set of places belongs to the family when every transition keeps its count in S
/// ([`allows`](Self::allows)). It then refutes each marking whose count is outside S, provided
/// that the start's count is inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Family {
    /// At least one token.
    Trap,
    /// Exactly one token.
    Mutex,
    /// No token.
    Siphon,
    /// At most this many tokens.
    AtMost(u8),
    /// Exactly this many tokens.
    Exactly(u8),
    /// At least two tokens.
    AtLeastTwo,
    /// An odd number of tokens.
    Odd,
    /// An even number of tokens.
    Even,
}

impl Family {
    /// The paper's families.
    pub const PAPER: &[Self] = &[Self::Trap, Self::Mutex];

    /// Every family that the engines use.
    pub const ALL: &[Self] = &[
        Self::Trap,
        Self::Mutex,
        Self::Siphon,
        Self::AtMost(1),
        Self::Exactly(2),
        Self::AtMost(2),
        Self::Exactly(3),
        Self::AtMost(3),
        Self::AtLeastTwo,
        Self::Odd,
        Self::Even,
    ];

    /// Whether the count is in S.
    pub fn holds(self, count: usize) -> bool {
        match self {
            Self::Trap => count >= 1,
            Self::Mutex => count == 1,
            Self::Siphon => count == 0,
            Self::AtMost(k) => count <= k.into(),
            Self::Exactly(k) => count == k.into(),
            Self::AtLeastTwo => count >= 2,
            Self::Odd => count % 2 == 1,
            Self::Even => count.is_multiple_of(2),
        }
    }

    /// Whether a transition that takes `a` tokens from the set and gives `b` keeps the count in S.
    ///
    /// The answer is the same for counts that the family cannot tell apart.
    pub fn allows(self, a: usize, b: usize) -> bool {
        match self {
            Self::Trap => a == 0 || b >= 1,
            Self::Mutex => a >= 2 || a == b,
            Self::Siphon => a >= 1 || b == 0,
            Self::AtMost(k) => a > k.into() || b <= a,
            Self::Exactly(k) => a > k.into() || a == b,
            Self::AtLeastTwo => b >= a.min(2),
            Self::Odd | Self::Even => a % 2 == b % 2,
        }
    }

    /// Whether a set of the family with these counts shows that the marking is unreachable.
    pub fn refutes(self, start: usize, marking: usize) -> bool {
        self.holds(start) && !self.holds(marking)
    }

    /// How many times one place may count.
    #[doc(hidden)]
    pub fn max_weight(self) -> usize {
        match self {
            Self::AtMost(3..) | Self::Exactly(3..) => 3,
            Self::AtMost(2) | Self::Exactly(2) | Self::AtLeastTwo => 2,
            _ => 1,
        }
    }

    /// How many counts the family tells apart.
    #[doc(hidden)]
    pub fn classes(self) -> usize {
        match self {
            Self::Trap | Self::Siphon | Self::Odd | Self::Even => 2,
            Self::Mutex | Self::AtLeastTwo => 3,
            Self::AtMost(k) | Self::Exactly(k) => usize::from(k) + 2,
        }
    }

    /// The least count that the family cannot tell from this one, whatever is added to both.
    #[doc(hidden)]
    pub fn class(self, count: usize) -> usize {
        match self {
            Self::Odd | Self::Even => count % 2,
            _ => count.min(self.classes() - 1),
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Trap => f.write_str("trap"),
            Self::Mutex => f.write_str("mutex"),
            Self::Siphon => f.write_str("siphon"),
            Self::AtMost(k) => write!(f, "at most {k}"),
            Self::Exactly(k) => write!(f, "exactly {k}"),
            Self::AtLeastTwo => f.write_str("at least 2"),
            Self::Odd | Self::Even => f.write_str("parity"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Family;

    fn cases() -> impl Iterator<Item = (Family, usize, usize)> {
        Family::ALL.iter().flat_map(|&f| (0..9).flat_map(move |a| (0..9).map(move |b| (f, a, b))))
    }

    #[test]
    fn each_condition_says_that_the_count_stays_in_s() {
        for (family, a, b) in cases() {
            let stays = (a..20).all(|n| !family.holds(n) || family.holds(n - a + b));
            assert_eq!(family.allows(a, b), stays, "{family:?} {a} {b}");
        }
    }

    #[test]
    fn classes_lose_nothing() {
        for (family, a, b) in cases() {
            let (x, y) = (family.class(a), family.class(b));
            assert!(x < family.classes());
            assert_eq!(family.holds(a), family.holds(x));
            assert_eq!(family.allows(a, b), family.allows(x, y));
            assert_eq!(family.class(a + b), family.class(x + y));
        }
    }
}
