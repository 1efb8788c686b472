//! The language behind `cl`, and everything that can be built from a spec
//! without deciding anything.
//!
//! Data flows one way: [`source`] → [`syntax`] → [`expand`] → [`check`] → [`system`] and its tables
//! → [`grammar`] → [`trees`] → [`instance`]. The provers read a system as [`lower`] rewrites it.
//! The invariant [`family`] definitions and the [`wsks`] formulas speak of all instances at once.
//!
//! Programs should depend on `cl`, which re-exports the stable part of this crate.

pub mod check;
pub mod diagnostic;
#[doc(hidden)]
pub mod dijkstra;
pub mod expand;
mod export;
pub mod family;
pub mod fault;
pub mod grammar;
#[doc(hidden)]
pub mod graph;
pub mod instance;
#[doc(hidden)]
pub mod interner;
pub mod limits;
pub mod lower;
pub mod source;
pub mod syntax;
pub mod system;
mod tables;
pub mod trees;
mod tuning;
#[doc(hidden)]
pub mod wording;
pub mod wsks;
