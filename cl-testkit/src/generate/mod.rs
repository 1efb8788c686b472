//! Makes random specs: plain ones, designs with every form, hard ones, designs for liveness and
//! for numbers, and threshold protocols.
//!
//! Tests and benchmarks name specs by their seeds. So a change here must keep the order in which
//! random numbers are drawn, even where a draw is not used.

mod design;
mod hard;
mod lawful;
mod liveness;
mod numbers;
mod sample;
mod shapes;
pub mod threshold;

pub use design::random_design;
pub use hard::hard_spec;
pub use liveness::liveness_design;
pub use numbers::numbers_design;
