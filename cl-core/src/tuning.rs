//! The numbers that steer how the front end spends its work. The stated limits are in
//! [`limits`](crate::limits).

/// What is spent on a spec before any check runs.
pub(crate) mod reading {
    /// The steps for normal forms that any budget allows. They cover a spec of ordinary size, whose
    /// mistakes must show however short the time is.
    pub const FREE_STEPS: usize = 1 << 22;
    /// The memory that any budget allows for them.
    pub const FREE_BYTES: usize = 4 << 20;
    /// The steps for tables that any budget allows.
    pub const FREE_TABLE_STEPS: usize = 1 << 24;
    /// The memory that any budget allows for them.
    pub const FREE_TABLE_BYTES: usize = 6 << 20;
    /// The classes that may be visited in the search for the atom that is to blame for a wrong
    /// type. A better error is not worth more than a moment.
    pub const BLAME_STEPS: usize = 4_000_000;
    /// The search for the least choice that derives an instance gives up after this many, since a
    /// range may have no end.
    pub const MOST_CHOICES: usize = 20_000;
    /// It also ends after this many steps for normal forms, since later choices have larger ones.
    pub const MOST_STEPS: usize = 50_000_000;
    /// The tries in a row that may lead to no choice. Ranges such as `T = 0.., F = T + 1..=T` have
    /// none, and nothing but giving up ends their search.
    pub const MOST_FRUITLESS: usize = 100_000;
}

/// What each piece of a table costs, in steps of a few nanoseconds, against the stated limits.
pub(crate) mod cost {
    /// Working out one part of the expression of a constant.
    pub const CONSTANT_PART: usize = 24;
    /// One atom of a rule.
    pub const ATOM: usize = 200;
    /// One case of a condition, besides its sets.
    pub const CONDITION_CASE: usize = 64;
    /// One combination of values of an interaction, for each of its participants.
    pub const INTERACTION_CASE: usize = 64;
    /// A label takes about the memory of this many moves.
    pub const MOVES_A_LABEL: usize = 16;
    /// The memory of a move while its table is sorted.
    pub const MOVE_BYTES: usize = 24;
    /// The steps between two calls of a watcher, which may read the clock.
    pub const STEPS_UNWATCHED: usize = 1 << 16;
    /// The memory of an expanded rule or predicate, without its indices.
    pub const ENTRY_BYTES: usize = 160;
}

/// How much is remembered to save work later. No budget counts it, so it stays small.
pub(crate) mod caches {
    /// The pairs of a label and a local state up to which moves are found by an index.
    pub const MOST_OFFSETS: usize = 1 << 16;
    /// The memory past which the rules that earlier sentences needed are forgotten.
    pub const KEPT_BYTES: usize = 8 << 20;
    /// The memory past which no more instances are remembered to tell repeated ones.
    pub const REMEMBERED_BYTES: usize = 4 << 20;
    /// Answers to "does this predicate derive an instance of this size?" are cached. Past this
    /// many, the cache is cleared before the next size.
    pub const ANSWERS_KEPT: usize = 1 << 16;
}

/// Where a pass stops looking for something better.
pub(crate) mod effort {
    /// The atoms that one inlined call may expand to. It also bounds the depth of that recursion.
    pub const ABBREVIATION: usize = 64;
    /// The atoms past which a rule takes in no more calls, since cutting it apart again costs more.
    pub const FULL: usize = 256;
    /// The steps after which a printed condition lists the values that are left one by one.
    pub const COVERING: usize = 20_000_000;
    /// The memory that one listed instance may take.
    pub const LISTING_BYTES: usize = 1 << 30;
    /// The steps that it may take to find one: a few seconds.
    pub const LISTING_STEPS: usize = 1 << 27;
}
