//! The numbers that steer how the lazy engine spends its work. None has a bearing on soundness.
//!
//! They were set on the suite of the method's authors and on the corpus (the benchmark `corpus`).

/// The work of one turn, so that the other provers and the search never wait long.
pub const TURN: u64 = 20_000;

/// The work by which each strategy is ahead of the next. Most checks need only the first.
pub const HEAD_START: u64 = 300_000;
/// A larger grammar needs more before a second strategy is worth setting up.
pub const HEAD_START_A_NODE: u64 = 2_000;

/// The work that the families get on a candidate that is slow to refute, before a lemma is sought too.
pub const PATIENCE: u64 = 1_000_000;

/// The work that a family gets for each variable of a candidate, before the next has its turn.
pub const FAMILY_TURN: u64 = 400;

/// An interaction has exponentially many transitions in its participants. Past this many, most are
/// given to the solver only when a set has failed on them.
pub const LISTED_TRANSITIONS: usize = 64;

/// Inside a body, views need not have been seen: whatever the operands' views make is a view, and
/// it is used once it leads to a known view of the head. A wide body can make exponentially many,
/// so each join stops making them at this number.
pub const DERIVED_VIEWS: usize = 400;

/// The work that dropping needless lemmas from a report may take, however little the proof took.
pub const LEAST_TIDYING: u64 = 1_000_000;

/// A conjunct of a pattern's condition with more clauses than this is taken to hold, since each
/// partial match has a bit for each clause.
pub const MOST_CLAUSES: usize = 4096;

/// A pattern with this many interaction atoms is tried in parts too. Below it, the whole takes a few
/// milliseconds.
pub const LARGE_PATTERN: usize = 5;
/// How many interaction atoms, or like component atoms, the parts have in turn.
pub const PART_SIZES: [usize; 4] = [1, 2, 4, 8];

/// The work after which a piece of a proof is given up. One that needs more is no shortcut.
pub const PIECE: u64 = 10_000_000;
/// The work for which a proof in pieces keeps the turn after each piece that it has proved. A layer of
/// ten ordered locks takes up to 600,000.
pub const STREAK: u64 = 1_000_000;
