//! Makes random specs, of three kinds: plain ones, designs with every form, and hard ones.

mod design;
mod hard;
mod lawful;
mod sample;
mod shapes;

pub use design::random_design;
pub use hard::hard_spec;
