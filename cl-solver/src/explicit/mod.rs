//! The explicit search: breadth first through the markings of one instance ([`Search`]), and
//! through the instances of a family by size ([`Sweep`]).
//!
//! Both go on in slices of *fuel*, counted in the work units of a meter and never by the clock, so
//! a caller that interleaves them with other work gets the same answer on every run.
//!
//! This is explicit-state model checking with symmetry reduction. That an instance is safe rests on
//! storing each marking whole, never a hash of it, and on [`symmetry`] swapping only components
//! that nothing tells apart. That it is wrong rests on [`replay`] alone, which shares no code with
//! the search.
//!
//! | Read in this order | For |
//! |---|---|
//! | [`sweep`], [`instances`], [`search`] | The loops |
//! | [`layout`], [`store`], [`symmetry`], [`starts`] | Markings |
//! | [`compiled`], [`sources`], [`singles`], [`firing`], [`enabled`] | Steps in general |
//! | [`rules`], [`expansion`], [`recent`], [`frontier`] | Successors, as fast as possible |
//! | [`goal`], [`matcher`], [`frozen`] | Whether a marking is bad |
//! | [`forever`], [`cycles`] | Fair loops |
//! | [`walk`], [`replay`], [`shorten`](mod@shorten) | Counterexamples |
//!
//! The hot loops count a *cost* in word operations, and hand it to the meter in batches. One that
//! is given `cost` and `most` adds to the first, and pauses once that reaches the second.

mod assignment;
mod automorphisms;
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
