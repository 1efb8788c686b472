//! The numbers that bound the effort of the prover for numbers. None of them bears on soundness.

/// A number with at most so many values, whatever the constants, is part of the class. Such a
/// variable is usually a phase or a level, whose values no linear fact relates.
pub(super) const FEW_VALUES: i64 = 4;
/// Variables that would give a type more classes than this are treated as numbers.
pub(super) const MOST_CLASSES: usize = 256;
/// Each condition that classes decide may double them.
pub(super) const MOST_TESTS: usize = 3;
/// Values that would give an interaction more transitions than this stay symbolic.
pub(super) const MOST_CASES: usize = 64;
/// With more moves between the classes of one type, or more transitions, the prover gives up.
pub(super) const MOST_MOVES: usize = 4_096;
/// Each rule is an unknown of the start, and a simplex with more of them takes seconds.
pub(super) const MOST_RULES: usize = 400;
/// One question to the solver gets about 20 ms. Branching on unbounded integers need not end.
pub(super) const QUESTION_WORK: u64 = 2_000_000;

/// A type with sums gets two representatives for each class if it has at most so many classes.
/// Lemmas about two components are applied to each pair of them.
pub(super) const FEW_CLASSES: usize = 6;
/// A step with more participants of one class than this is not known to be disabled.
pub(super) const MOST_REPRESENTATIVES: usize = 3;
/// The values that are tried, to show that a step exists.
pub(super) const MOST_TEST_POINTS: usize = 64;

/// The sample runs from so many starts, whose counts and constants reach up to `LARGEST_START`.
/// That is above each of `SMALL_BOUNDS`, so that few of those hold by accident.
pub(super) const STARTS: usize = 8;
pub(super) const LARGEST_START: usize = 7;
/// At each power of two of refuted guesses within this, the sample is about doubled.
pub(super) const FAILURES_TO_GROW: std::ops::RangeInclusive<usize> = 4..=16;
/// The components of one origin that move in the sample, if they have numbers.
pub(super) const MOST_NAMED_IN_SAMPLE: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Walks {
    pub count: usize,
    pub length: usize,
}

/// A step of a walk costs a hundredth of a question, and enough of them save dozens of those.
pub(super) const FROM_A_START: Walks = Walks { count: 4, length: 24 };
pub(super) const FROM_A_FAILED_STEP: Walks = Walks { count: 2, length: 8 };

/// A walk from a start takes so many steps for each component, so that most reach their last state.
pub(super) const STEPS_FOR_EACH: usize = 4;
pub(super) const LONGEST_WALK: usize = 80;
/// A walk that repeats itself keeps its order of transitions for about so many steps, which takes
/// it to extremes such as a drained pool or a unanimous vote.
pub(super) const STEPS_IN_ONE_ORDER: usize = 8;

/// Every quantity is compared with these, and with the plain constants of the spec.
pub(super) const SMALL_BOUNDS: [i64; 3] = [1, 2, 3];
/// A difference, or a comparison of a guard, is tried with each of these offsets.
pub(super) const OFFSETS: [i64; 4] = [-1, 0, 1, 2];
/// The differences that are guessed of one kind of tuple. Each has a bit for each row of the sample.
pub(super) const MOST_DIFFERENCES: usize = 3_000;
/// The conjunctions that are tried in one search for a guess.
pub(super) const MOST_CUBES: usize = 400_000;
/// The largest weight in a sum that no step increases.
pub(super) const LARGEST_WEIGHT: i64 = 4;

/// After so many guesses the prover gives up. The corpus needs fewer than a hundred for a check.
pub(super) const MOST_GUESSES: usize = 1_500;
/// The work after which a turn ends.
pub(super) const TURN_WORK: u64 = 50_000;
/// Longer proofs are not shortened, since that asks a question for each pair of lemma and user.
pub(super) const MOST_LEMMAS_TO_SHORTEN: usize = 40;
