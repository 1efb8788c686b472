//! The numbers that steer the solver. None of them can change an answer, only the work for it.

/// Pivots of one check, beyond one for each column, before Bland's rule takes over. That rule is
/// slow, and only needed where the quick one cycles.
pub(super) const PIVOTS_BEFORE_BLAND: usize = 100;

/// Once a disjunction is found that needs a decision, so many older ones may offer a more active
/// literal. Looking at all of them would make each decision cost as much as the whole formula.
pub(super) const RIVALS_OF_A_DECISION: usize = 64;

/// Splits on single variables before every other one is on a lattice term. Most questions need no
/// more, and a Hermite normal form costs as much as many pivots.
pub(super) const PLAIN_SPLITS: usize = 4;

/// A term with a larger factor is not split on, since each such split makes the next one's larger.
pub(super) const LARGEST_SPLIT_FACTOR: i128 = 1 << 20;

/// The conflicts for each unit of Luby's sequence of restarts.
pub(super) const RESTART_UNIT: u64 = 64;

/// A long learned clause is forgotten when so many conflicts have not used it.
pub(super) const CLAUSE_LIFE: u64 = 4_000;
