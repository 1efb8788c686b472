//! The limits of the monitor, of tours and of driving. None of them changes what a design allows.

/// The memory past which a tracker forgets the sets that it has met, since a long log can meet ever
/// new ones. Unit tests have a small one, so that they reach it.
pub const CACHE_BYTES: usize = if cfg!(test) { 1 << 12 } else { 16 << 20 };
/// The items of a list that a message shows, which fill about one line.
pub const SHOWN: usize = 6;
/// The events that an error keeps as allowed or as owed. The documentation gives this number.
pub const LISTED: usize = 256;
/// The components that a search for allowed events looks at, in some ten milliseconds. Choices of
/// participants can be exponentially many.
pub const ALTERNATIVES_WORK: usize = 1 << 20;
/// The components that a search for a marking at rest looks at, in under a second, besides a
/// few passes over the instance.
pub const REST_WORK: usize = 1 << 22;

/// The work of a search for an order of overlapping operations, besides that for each operation. A
/// unit stores at most four bytes, and all of them take under a second.
pub const ORDER_WORK: usize = 1 << 24;
/// The work that each operation adds. It is the whole budget for settling a history while the code
/// runs, so it keeps the mean cost of an `end` to some microseconds.
pub const ORDER_WORK_EACH: usize = 256;
/// The work of trying one operation, which takes as long as copying so many numbers.
pub const ATTEMPT_WORK: usize = 16;

/// The steps after which a tour or a driven run ends, since a short one is easier to follow when it
/// fails.
pub const RUN_LENGTH: usize = 32;
/// The edges that are searched for a new step before a tour ends, which keeps tours linear in time.
pub const LOOKAHEAD: usize = 256;
/// The steps and starts that tours may store, in some tens of mebibytes.
pub const TOUR_STEPS: usize = 1 << 20;
/// The same, with each counted once for every component.
pub const TOUR_CELLS: usize = 1 << 24;
/// The components' moves in the distinct steps of tours, of which a broadcast has many.
pub const TOUR_SHIFTS: usize = 1 << 21;

/// The pairs of a marking and an input that driving takes on. Each costs a call of real code.
pub const DRIVEN_INPUTS: usize = 100_000;
/// How often in a row code may answer otherwise before driving stops waiting for an answer that it
/// once gave. An answer that comes one time in four is then missed one time in ten thousand.
pub const MISSES: u32 = 32;
/// The calls of real code that may go into shortening a failure, since each may start threads.
pub const SHRINKING_CALLS: usize = 10_000;

/// The choices of ranged constants that are tried for an instance, as on the command line.
pub const CHOICES: usize = 1_000;
/// The local states and moves that the tables of those choices may have together, so that asking
/// for a size that no choice has fails within a second.
pub const CHOICE_CELLS: usize = 1 << 18;
/// The subtrees that a search for an instance with given counts may put together, in about a second.
pub const COUNTS_WORK: usize = 1 << 22;
