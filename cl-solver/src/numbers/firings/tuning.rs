//! The numbers that bound the effort of counting firings. None of them bears on soundness.

/// Each move is an unknown at every moment, and a simplex with more of them takes minutes.
pub(super) const MOST_MOVES: usize = 2_000;

/// The solver's work in one turn, which is about half a millisecond.
pub(super) const TURN: u64 = 50_000;

/// A schedule with more bursts than this is given up. Bursts are short only where moves take turns.
pub(super) const LONGEST_SCHEDULE: usize = 20_000;

/// The components and steps of a trace that is worth replaying. Each step costs time in the size.
pub(super) const LONGEST_TRACE: i64 = 50_000;

/// The work for making a bug smaller, beyond what it took to find. A smaller choice of constants
/// saves far more than this in tables, and the sweep need not show that the bug is a smallest one.
pub(super) const SHRINKING: u64 = 50_000_000;

/// The same for making it shorter. Showing that no run is shorter yet can cost a hundred times as
/// much as finding the bug, and gains the reader nothing.
pub(super) const SHORTENING: u64 = 500_000;
