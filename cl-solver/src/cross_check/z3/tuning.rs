//! How much z3 is asked. It runs after every verdict, so it must cost little beside a proof.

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
