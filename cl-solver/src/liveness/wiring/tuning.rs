//! The numbers that steer the wiring rule. None has a bearing on soundness.

/// A role gets coarser habits if it has more than this many that move. A component with k independent
/// cycles has 2^k, and the lazy engine tries each pair of them on neighbours.
pub const MOST_MOVING_HABITS: usize = 200;
