//! The numbers that steer how work is spent. None has a bearing on whether a verdict is right.
//!
//! Work is in the units of a meter, of which 100,000 are about a millisecond in a release build.
//! Each group names the benchmark that set it.

/// Who gets the next turn. Set by the benchmarks `mona` and `cubicle`.
pub(crate) mod schedule {
    /// The provers' work before the explicit search has its first turn.
    pub const SEARCH_DELAY: u64 = 50_000;
    /// The search does a quarter as much as the provers until it has done this, and then as much.
    pub const SEARCH_AS_EQUAL_FROM: u64 = 1_000_000;
    /// The unit in which provers are delayed behind the likeliest one.
    pub const HEAD_START: u64 = 400_000;
}

/// The search over choices of constants, and of what the arithmetic points at. Set by `corpus`.
pub(crate) mod choices {
    /// The work that a task which cannot pause gets at first. It gets four times as much each time that is too little.
    pub const FIRST_ATTEMPT: u64 = 200_000;
    /// The work for finding an instance with the numbers of components that a hint names.
    pub const FIND_HINTED: u64 = 20_000_000;
    /// How many hints may wait for their search.
    pub const HINTS_KEPT: usize = 16;
    /// The work after which the search of a hint gives way to the next one, if there is one.
    pub const HINT_AMONG_OTHERS: u64 = 50_000_000;
    /// With a bug in hand that may not be the smallest, the sweep goes on for this much work.
    pub const PATIENCE: u64 = 10_000_000;
    /// It goes on for this much if it is past half of the bug's size by then.
    pub const PATIENCE_WHEN_NEAR: u64 = 300_000_000;
    /// After so many choices whose tables pass a limit, no larger one is tried.
    pub const TOO_LARGE: usize = 64;
    /// The least choices that are cross-checked.
    pub const CROSS_CHECKED: usize = 3;
    /// They are sought among this many, of which the others have no instance.
    pub const CROSS_CHECK_LOOKS_AT: usize = 32;
    /// The most work for the tables of them all.
    pub const CROSS_CHECK_TABLES: u64 = 300_000;
}
