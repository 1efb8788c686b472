//! The numbers that set the search's speed. None of them changes a verdict.
//!
//! A *cost* is counted in word operations, of which [`COST_PER_WORK`] make a unit of work.

/// A word operation takes about a nanosecond, and a unit of work ten.
pub(super) const COST_PER_WORK: usize = 10;
/// The search looks at its meter after this cost: often enough to pause promptly, and seldom enough
/// for the look to be free.
pub(super) const BATCH_COST: usize = 1 << 13;
/// The cost of storing a marking, apart from its words.
pub(super) const MARKING_COST: usize = 12;

/// Starts are searched from in groups of this many, so that countless ones do not keep the search
/// at depth 0. A trace is a shortest one from any start of its group.
pub(super) const STARTS_AT_ONCE: usize = 1 << 12;

/// Up to this many transitions of one interaction, it is quickest to try them all.
pub(super) const FEW_TRANSITIONS: usize = 8;
/// An index of transitions with more entries than this takes longer to make than it saves.
pub(super) const MOST_INDEX_ENTRIES: usize = 1 << 20;
/// A transition with more combinations of moves than this gets one rule, and not a mask for each.
pub(super) const MOST_MASKS: usize = 6;
/// Up to this many rules, it is quickest to look at them all in every marking.
pub(super) const FEW_RULES: usize = 64;

/// The words of a full chunk of the store. Small chunks waste little of the last one.
pub(super) const CHUNK_WORDS: usize = 1 << 16;
/// How many slots of the store's table are fetched together, so that their cache misses overlap.
pub(super) const PREFETCHED: usize = 64;
/// A store with this many markings no longer fits a core's cache, so recent ones get a table.
pub(super) const LARGE_STORE: usize = 1 << 16;
/// The words of the table of recent markings, which must fit a core's cache.
pub(super) const RECENT_WORDS: usize = 1 << 16;
/// Markings of more words than this would leave that table too few slots.
pub(super) const WIDEST_RECENT: usize = 8;

/// What a core is meant to spend in one round of expansion. It stops at twice as much, which bounds
/// the memory of its successors.
pub(super) const ROUND_COST: usize = 1 << 21;
/// A round on two cores takes up to this much work, so a shorter turn uses one core.
pub(super) const ROUND_WORK: u64 = 1 << 19;
/// With less cost than this in prospect for a second thread, starting it takes longer than it saves.
pub(super) const WORTH_A_THREAD: usize = 1 << 19;

/// Fair cycles are first sought among this many expanded markings, so that a short loop is found in
/// an instance that is too large to finish.
pub(super) const FIRST_CYCLE_SEARCH: usize = 1 << 6;
/// They are sought again when that number has grown by this factor, so the earlier searches together
/// cost about as much as the last at worst, and usually a fraction of it.
pub(super) const CYCLE_SEARCH_GROWTH: usize = 8;

/// The work of one step of the enumeration of instances.
pub(super) const ENUMERATION_STEP_WORK: usize = 2;

/// The work of one turn of the searches: a tenth of a millisecond, so that no prover waits long.
pub(crate) const TURN_WORK: u64 = 10_000;
/// The work, for each component, of the search that a candidate gets at once. It suffices for a bug
/// that takes a step or two of each component.
pub(crate) const BRIEF_SEARCH_WORK: u64 = 100;
/// The least work on finding a shorter trace in another instance of the same size. It covers the
/// few small instances that most bugs have beside them.
pub(crate) const SHORTENING_WORK: u64 = 20_000;
