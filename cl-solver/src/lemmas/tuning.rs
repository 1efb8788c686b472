//! The numbers that decide how the prover spends its work. None bears on soundness.

/// The work of one operation on a stored set, or on one component of a cube.
pub(super) const OPERATION: usize = 4;

/// The work after which a turn ends, which is short enough for the other provers to go first on
/// an easy check.
pub(super) const TURN: u64 = 10_000;
/// The most that one step may do at first. No step on the corpus's protocols needs more.
pub(super) const FIRST_STEP_LIMIT: u64 = 800_000;

/// The first sample is large enough with this many markings, or with more than this many sizes.
/// Less lets through many wrong guesses, and more costs an easy check most of its time.
pub(super) const FIRST_MARKINGS: usize = 100;
pub(super) const FIRST_SIZES: usize = 4;
/// The first sample also ends after this work, if some instance is searched to its end by then.
pub(super) const FIRST_SAMPLE_WORK: u64 = 20_000;
/// It ends after this work in any case, since the smallest instance may be too large to finish.
pub(super) const MOST_FIRST_SAMPLE_WORK: u64 = 1_000_000;
/// The least work on an instance that a marking or a wrong guess points to, which is likely to matter.
pub(super) const POINTED_SAMPLE_WORK: u64 = 100_000;
/// The instances of one size that the sample takes unasked. Further ones rarely show anything new.
pub(super) const SAMPLED_OF_A_SIZE: usize = 6;
/// Laying a cube into a larger instance would cost more than it tells.
pub(super) const LARGEST_SAMPLED: usize = 64;

/// The sample first grows after this much work and this many lemmas, which most proofs stay below.
pub(super) const FIRST_GROWTH_WORK: u64 = 1_000_000;
pub(super) const FIRST_GROWTH_LEMMAS: usize = 40;
/// With this many times the work, it grows however few lemmas there are.
pub(super) const OVERDUE: u64 = 16;

/// The components that are tried for one cube in one instance, before the answer is "in doubt".
pub(super) const MOST_TRIALS: usize = 20_000;
/// In an instance of more components, counting them first saves more trials than it costs.
pub(super) const COUNTED_ABOVE: usize = 6;
/// A derivation with more joins gives an instance that is too large to search.
pub(super) const MOST_JOINS: u32 = 20_000;

/// The guesses for a marking among which the most inductive is chosen. A marking has many reasons
/// to be unreachable, and most of them lead to long proofs.
pub(super) const ALTERNATIVES: usize = 6;
/// Every choice of up to this many components is tried as a guess. More would be too many choices.
pub(super) const FEW_COMPONENTS: usize = 3;
/// A larger cube is not put in one order, since that asks a question for each pair of components.
pub(super) const LARGEST_ORDERED: usize = 16;

/// The splits that one goal's disabled steps may cause. Each case is an obligation of its own, and
/// the lazy engine is better at a goal that needs more.
pub(super) const MOST_SPLITS: usize = 200;

/// Shortening a proof may take this work, which nobody notices, and this many times what the proof took.
pub(super) const SHORTENING_WORK: u64 = 4_000_000;
pub(super) const SHORTENING_FACTOR: u64 = 3;
