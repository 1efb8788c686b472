//! The explicit search: breadth first through the markings of one instance ([`Search`]), and
//! through the instances of a family by size ([`Sweep`]).
//!
//! Both go on in slices of *fuel*, counted in the work units of a meter and never by the clock, so
//! a caller that interleaves them with other work gets the same answer on every run.

mod assignment;
mod compiled;
mod condition;
mod cycles;
mod enabled;
mod expansion;
mod firing;
mod forever;
mod frontier;
mod frozen;
mod goal;
mod incidence;
mod instances;
mod layout;
mod like_atoms;
mod matcher;
mod plan;
mod recent;
mod replay;
mod rules;
mod search;
mod shorten;
mod singles;
mod sources;
mod starts;
mod store;
mod sweep;
mod symmetry;
#[cfg(test)]
pub(crate) mod tests;
mod walk;

pub(crate) use goal::Finder;
pub(crate) use instances::{Instances, Listed};
pub(crate) use replay::{Judge, as_starvation, replay_counterexample};
pub(crate) use search::{Search, Searched};
pub(crate) use shorten::shorten;
pub(crate) use sweep::{Sweep, Swept};
