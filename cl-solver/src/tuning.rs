//! The numbers that steer how work is spent. None has a bearing on whether a verdict is right.
//!
//! Work is in the units of a meter, of which 100,000 are about a millisecond in a release build.
//! A group that a benchmark has set names it.

/// Who gets the next turn. Set by the benchmarks `mona` and `cubicle`.
pub(crate) mod schedule {
    /// The provers' work before the explicit search has its first turn.
    pub const SEARCH_DELAY: u64 = 50_000;
    /// The search does a quarter as much as the provers until it has done this, and then as much.
    pub const SEARCH_AS_EQUAL_FROM: u64 = 1_000_000;
    /// Without ranged constants other provers can decide the check, so the prover for numbers stops
    /// after this much. What it proves there, it proves in a tenth of it.
    pub const NUMBERS_WITHOUT_RANGES: u64 = 20_000_000;
    /// The unit in which provers are delayed behind the likeliest one.
    pub const HEAD_START: u64 = 400_000;
}

/// The search over choices of constants, and of what the arithmetic points at. Set by `corpus`.
pub(crate) mod choices {
    /// The work that a task which cannot pause gets at first.
    pub const FIRST_ATTEMPT: u64 = 200_000;
    /// When that is too little, it begins again with this many times as much. All the failed attempts
    /// together then cost a third of what the last one was allowed.
    pub const RETRY_GROWTH: u64 = 4;
    /// The search of a hint may do this many times the work of the sweep's present search.
    pub const HINT_SHARE: u64 = 4;
    /// The sweep soon reaches a bug below this size by itself, so the arithmetic gives no hint at one.
    pub const LEAST_HINTED_SIZE: i64 = 12;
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

/// The speed of the explicit search. Set by `spin`.
///
/// A *cost* is counted in word operations, of which [`COST_PER_WORK`] make a unit of work.
pub(crate) mod explicit {
    /// A word operation takes about a nanosecond, and a unit of work ten.
    pub const COST_PER_WORK: usize = 10;
    /// The search looks at its meter after this cost: often enough to pause promptly, and seldom enough
    /// for the look to be free.
    pub const BATCH_COST: usize = 1 << 13;
    /// The cost of storing a marking, apart from its words.
    pub const MARKING_COST: usize = 12;

    /// Starts are searched from in groups of this many, so that countless ones do not keep the search
    /// at depth 0. A trace is a shortest one from any start of its group.
    pub const STARTS_AT_ONCE: usize = 1 << 12;

    /// Up to this many transitions of one interaction, it is quickest to try them all.
    pub const FEW_TRANSITIONS: usize = 8;
    /// An index of transitions with more entries than this takes longer to make than it saves.
    pub const MOST_INDEX_ENTRIES: usize = 1 << 20;
    /// A transition with more combinations of moves than this gets one rule, and not a mask for each.
    pub const MOST_MASKS: usize = 6;
    /// Up to this many rules, it is quickest to look at them all in every marking.
    pub const FEW_RULES: usize = 64;

    /// The words of a full chunk of the store. Small chunks waste little of the last one.
    pub const CHUNK_WORDS: usize = 1 << 16;
    /// How many slots of the store's table are fetched together, so that their cache misses overlap.
    pub const PREFETCHED: usize = 64;
    /// A store with this many markings no longer fits a core's cache, so recent ones get a table.
    pub const LARGE_STORE: usize = 1 << 16;
    /// The words of the table of recent markings, which must fit a core's cache.
    pub const RECENT_WORDS: usize = 1 << 16;
    /// Markings of more words than this would leave that table too few slots.
    pub const WIDEST_RECENT: usize = 8;

    /// What a core is meant to spend in one round of expansion. It stops at twice as much, which bounds
    /// the memory of its successors.
    pub const ROUND_COST: usize = 1 << 21;
    /// A round on two cores takes up to this much work, so a shorter turn uses one core.
    pub const ROUND_WORK: u64 = 1 << 19;
    /// With less cost than this in prospect for a second thread, starting it takes longer than it saves.
    pub const WORTH_A_THREAD: usize = 1 << 19;

    /// Fair cycles are first sought among this many expanded markings, so that a short loop is found in
    /// an instance that is too large to finish.
    pub const FIRST_CYCLE_SEARCH: usize = 1 << 6;
    /// They are sought again when that number has grown by this factor, so the earlier searches together
    /// cost about as much as the last at worst, and usually a fraction of it.
    pub const CYCLE_SEARCH_GROWTH: usize = 8;

    /// The work of one step of the enumeration of instances.
    pub const ENUMERATION_STEP_WORK: usize = 2;

    /// The work of one turn of the searches: a tenth of a millisecond, so that no prover waits long.
    pub const TURN_WORK: u64 = 10_000;
    /// The work, for each component, of the search that a candidate gets at once. It suffices for a bug
    /// that takes a step or two of each component.
    pub const BRIEF_SEARCH_WORK: u64 = 100;
    /// The least work on finding a shorter trace in another instance of the same size. It covers the
    /// few small instances that most bugs have beside them.
    pub const SHORTENING_WORK: u64 = 20_000;
}

/// How the lazy engine spends its work. Set by `mona` and `corpus`.
pub(crate) mod lazy {
    /// The work of one turn, so that the other provers and the search never wait long.
    pub const TURN: u64 = 20_000;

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
}

/// How the prover by lemmas spends its work.
pub(crate) mod lemmas {
    /// The work of one operation on a stored set, or on one component of a cube.
    pub const OPERATION: usize = 4;

    /// The work after which a turn ends, which is short enough for the other provers to go first on
    /// an easy check.
    pub const TURN: u64 = 10_000;
    /// The most that one step may do at first. No step on the corpus's protocols needs more.
    pub const FIRST_STEP_LIMIT: u64 = 800_000;

    /// The first sample is large enough with this many markings, or with more than this many sizes.
    /// Less lets through many wrong guesses, and more costs an easy check most of its time.
    pub const FIRST_MARKINGS: usize = 100;
    pub const FIRST_SIZES: usize = 4;
    /// The first sample also ends after this work, if some instance is searched to its end by then.
    pub const FIRST_SAMPLE_WORK: u64 = 20_000;
    /// It ends after this work in any case, since the smallest instance may be too large to finish.
    pub const MOST_FIRST_SAMPLE_WORK: u64 = 1_000_000;
    /// The least work on an instance that a marking or a wrong guess points to, which is likely to matter.
    pub const POINTED_SAMPLE_WORK: u64 = 100_000;
    /// The instances of one size that the sample takes unasked. Further ones rarely show anything new.
    pub const SAMPLED_OF_A_SIZE: usize = 6;
    /// Laying a cube into a larger instance would cost more than it tells.
    pub const LARGEST_SAMPLED: usize = 64;

    /// The sample first grows after this much work and this many lemmas, which most proofs stay below.
    pub const FIRST_GROWTH_WORK: u64 = 1_000_000;
    pub const FIRST_GROWTH_LEMMAS: usize = 40;
    /// With this many times the work, it grows however few lemmas there are.
    pub const OVERDUE: u64 = 16;

    /// The components that are tried for one cube in one instance, before the answer is "in doubt".
    pub const MOST_TRIALS: usize = 20_000;
    /// In an instance of more components, counting them first saves more trials than it costs.
    pub const COUNTED_ABOVE: usize = 6;
    /// A derivation with more joins gives an instance that is too large to search.
    pub const MOST_JOINS: u32 = 20_000;

    /// The guesses for a marking among which the most inductive is chosen. A marking has many reasons
    /// to be unreachable, and most of them lead to long proofs.
    pub const ALTERNATIVES: usize = 6;
    /// Every choice of up to this many components is tried as a guess. More would be too many choices.
    pub const FEW_COMPONENTS: usize = 3;
    /// A larger cube is not put in one order, since that asks a question for each pair of components.
    pub const LARGEST_ORDERED: usize = 16;

    /// The splits that one goal's disabled steps may cause. Each case is an obligation of its own, and
    /// the lazy engine is better at a goal that needs more.
    pub const MOST_SPLITS: usize = 200;

    /// Shortening a proof may take this work, which nobody notices, and this many times what the proof took.
    pub const SHORTENING_WORK: u64 = 4_000_000;
    pub const SHORTENING_FACTOR: u64 = 3;
}

/// The wiring rule of liveness.
pub(crate) mod wiring {
    /// A role gets coarser local limits if it has more than this many that move. A component with k independent
    /// cycles has 2^k, and the lazy engine tries each pair of them on neighbours.
    pub const MOST_LOCAL_LIMITS: usize = 200;
}

/// The argument about limits.
pub(crate) mod liveness {
    /// The work that the first search for an argument gets, and that each claim then gets. Most claims
    /// take a tenth of it. It grows by [`GROWTH`] whenever it did not suffice.
    pub const FIRST_EFFORT: u64 = 2_000_000;

    /// A claim that ran out of work starts afresh, so small steps would waste most of the work.
    pub const GROWTH: u64 = 4;

    /// How many arguments are sought that avoid the claims left open, before the effort grows.
    pub const DETOURS: usize = 3;

    /// The ways in which a pattern's variables may coincide. Each needs an argument of its own.
    pub const BINDINGS: usize = 4096;

    /// The first sample has the instances of this many sizes, and one more for each pinned component.
    /// Three is enough to show one that holds a lock, one that waits, and a bystander.
    pub const FIRST_SIZES: usize = 3;

    /// The instances of one size that the sample takes unasked.
    pub const OF_A_SIZE: usize = 4;

    /// The sample gains a marking for so much effort, since each is looked at many times over.
    pub const WORK_PER_MARKING: u64 = 1_000;

    /// The ways of pinning components in one instance that the sample tries.
    pub const PLACEMENTS: usize = 512;

    /// The choices of participants for one transition of one instance that the sample tries.
    pub const LINKS: usize = 4096;

    /// The lines of an argument that a report shows.
    pub const LINES: usize = 30;

    /// The work of one slice of a search for the sample, which gives a few hundred markings.
    pub const SLICE: u64 = 20_000;

    /// The lone types that are pinned. Each adds a component to every claim, which may have 64.
    pub const LONE_TYPES: usize = 16;

    /// The names in one list of a report, past which the others are only counted.
    pub const LISTED: usize = 6;

    /// About what a claim on classes takes, with the facts that prove it.
    pub const BYTES_AN_ANSWER: usize = 2_000;

    /// The argument on classes also runs beside the one on tables, which long turns would hold up. Its
    /// answers are kept, so a short turn wastes little.
    pub const FIRST_EFFORT_ON_CLASSES: u64 = 200_000;
}

/// The effort of counting firings.
pub(crate) mod firings {
    /// Each move is an unknown at every moment, and a simplex with more of them takes minutes.
    pub const MOST_MOVES: usize = 2_000;

    /// The solver's work in one turn, which is about half a millisecond.
    pub const TURN: u64 = 50_000;

    /// A schedule with more bursts than this is given up. Bursts are short only where moves take turns.
    pub const LONGEST_SCHEDULE: usize = 20_000;

    /// The components and steps of a trace that is worth replaying. Each step costs time in the size.
    pub const LONGEST_TRACE: i64 = 50_000;

    /// The work for making a bug smaller, beyond what it took to find. A smaller choice of constants
    /// saves far more than this in tables, and the sweep need not show that the bug is a smallest one.
    pub const SHRINKING: u64 = 50_000_000;

    /// The same for making it shorter. Showing that no run is shorter yet can cost a hundred times as
    /// much as finding the bug, and gains the reader nothing.
    pub const SHORTENING: u64 = 500_000;
}

/// The effort of the prover for numbers.
pub(crate) mod numbers {
    /// A number with at most so many values, whatever the constants, is part of the class. Such a
    /// variable is usually a phase or a level, whose values no linear fact relates.
    pub const FEW_VALUES: i64 = 4;
    /// Variables that would give a type more classes than this are treated as numbers.
    pub const MOST_CLASSES: usize = 256;
    /// Each condition that classes decide may double them.
    pub const MOST_TESTS: usize = 3;
    /// Values that would give an interaction more transitions than this stay symbolic.
    pub const MOST_CASES: usize = 64;
    /// With more moves between the classes of one type, or more transitions, the prover gives up.
    pub const MOST_MOVES: usize = 4_096;
    /// Each rule is an unknown of the start, and a simplex with more of them takes seconds.
    pub const MOST_RULES: usize = 400;
    /// One question to the solver gets about 20 ms. Branching on unbounded integers need not end.
    pub const QUESTION_WORK: u64 = 2_000_000;

    /// A type with sums gets two representatives for each class if it has at most so many classes.
    /// Lemmas about two components are applied to each pair of them.
    pub const FEW_CLASSES: usize = 6;
    /// A step with more participants of one class than this is not known to be disabled.
    pub const MOST_REPRESENTATIVES: usize = 3;
    /// The values that are tried, to show that a step exists.
    pub const MOST_TEST_POINTS: usize = 64;

    /// The sample runs from so many starts, whose counts and constants reach up to `LARGEST_START`.
    /// That is above each of `SMALL_BOUNDS`, so that few of those hold by accident.
    pub const STARTS: usize = 8;
    pub const LARGEST_START: usize = 7;
    /// A number that an interaction carries is drawn from so many, starting at 0. A step that needs a
    /// larger one enters the sample when it breaks a guess.
    pub const CARRIED_VALUES: usize = 4;
    /// At each power of two of refuted guesses within this, the sample is about doubled.
    pub const FAILURES_TO_GROW: std::ops::RangeInclusive<usize> = 4..=16;
    /// The components of one origin that move in the sample, if they have numbers.
    pub const MOST_NAMED_IN_SAMPLE: usize = 6;

    #[derive(Clone, Copy)]
    pub struct Walks {
        pub count: usize,
        pub length: usize,
    }

    /// A step of a walk costs a hundredth of a question, and enough of them save dozens of those.
    pub const FROM_A_START: Walks = Walks { count: 4, length: 24 };
    pub const FROM_A_FAILED_STEP: Walks = Walks { count: 2, length: 8 };

    /// A walk from a start takes so many steps for each component, so that most reach their last state.
    pub const STEPS_FOR_EACH: usize = 4;
    pub const LONGEST_WALK: usize = 80;
    /// A walk that repeats itself keeps its order of transitions for about so many steps, which takes
    /// it to extremes such as a drained pool or a unanimous vote.
    pub const STEPS_IN_ONE_ORDER: usize = 8;

    /// Every quantity is compared with these, and with the plain constants of the spec.
    pub const SMALL_BOUNDS: [i64; 3] = [1, 2, 3];
    /// A difference, or a comparison of a guard, is tried with each of these offsets.
    pub const OFFSETS: [i64; 4] = [-1, 0, 1, 2];
    /// The differences that are guessed of one kind of tuple. Each has a bit for each row of the sample.
    pub const MOST_DIFFERENCES: usize = 3_000;
    /// A comparison with more `if`, `min` and `/` than this is not guessed. A lemma is printed with each
    /// of them written out wherever it is used, which can take exponential space.
    pub const MOST_DEFINITIONS: usize = 8;
    /// The conjunctions that are tried in one search for a guess.
    pub const MOST_CUBES: usize = 400_000;
    /// The largest weight in a sum that no step increases.
    pub const LARGEST_WEIGHT: i64 = 4;

    /// After so many guesses the prover gives up. The corpus needs fewer than a hundred for a check.
    pub const MOST_GUESSES: usize = 1_500;
    /// The work after which a turn ends.
    pub const TURN_WORK: u64 = 50_000;
    /// Longer proofs are not shortened, since that asks a question for each pair of lemma and user.
    pub const MOST_LEMMAS_TO_SHORTEN: usize = 40;
}

/// The solver for arithmetic.
pub(crate) mod arithmetic {
    /// Pivots of one check, beyond one for each column, before Bland's rule takes over. That rule is
    /// slow, and only needed where the quick one cycles.
    pub const PIVOTS_BEFORE_BLAND: usize = 100;

    /// Once a disjunction is found that needs a decision, so many older ones may offer a more active
    /// literal. Looking at all of them would make each decision cost as much as the whole formula.
    pub const RIVALS_OF_A_DECISION: usize = 64;

    /// Splits on single variables before every other one is on a lattice term. Most questions need no
    /// more, and a Hermite normal form costs as much as many pivots.
    pub const PLAIN_SPLITS: usize = 4;

    /// A term with a larger factor is not split on, since each such split makes the next one's larger.
    pub const LARGEST_SPLIT_FACTOR: i128 = 1 << 20;

    /// The conflicts for each unit of Luby's sequence of restarts.
    pub const RESTART_UNIT: u64 = 64;

    /// A long learned clause is forgotten when so many conflicts have not used it.
    pub const CLAUSE_LIFE: u64 = 4_000;
}

/// The limits of the monitor, of tours and of driving. None of them changes what a design allows.
pub(crate) mod monitor {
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
}

/// The caps on the cross-check by explicit search.
pub(crate) mod cross_check {
    use std::time::Duration;

    /// The work for each of the first three sizes: a few milliseconds, or some 20,000 markings.
    pub const FUEL: u64 = 250_000;
    /// The instances of each of those sizes. Rules with much choice derive thousands that are alike.
    pub const INSTANCES: usize = 32;
    /// Each further size gets twice as much as the one before, this many times, which comes to seconds.
    pub const DOUBLINGS: usize = 9;
    /// The most of a time limit that is set aside, so that a verdict at the last moment is checked too.
    pub const SHARE: Duration = Duration::from_millis(250);
    /// The time that the cross-check of a proof gets even if the engines have overrun the time limit.
    pub const GRACE: Duration = Duration::from_millis(50);
}

/// How much z3 is asked. It runs after every verdict, so it must cost little beside a proof.
#[cfg(feature = "z3")]
pub(crate) mod z3 {
    /// The instances of one size that z3 is asked about. Each costs as much as the search of dozens.
    pub const INSTANCES: usize = 4;
    /// The effort for one instance, in z3's own units, which do not depend on the clock.
    pub const EFFORT: usize = 500_000;
    /// The longest loop that z3 looks for: enough for two components to go round four states each.
    pub const LOOP: usize = 8;
    /// The terms of a formula past which z3 is not asked, since building it takes about a second.
    pub const TERMS: usize = 200_000;
    /// The memory that z3 needs for each term, with room to spare.
    pub const TERM_BYTES: usize = 3_000;
    /// The memory that it needs before the first term.
    pub const CONTEXT_BYTES: usize = 24 << 20;
    /// The stack of the thread that z3 runs on. It walks its terms by recursion.
    pub const STACK_BYTES: usize = 16 << 20;
}
