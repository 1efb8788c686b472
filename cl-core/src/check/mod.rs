//! From a syntax tree to a checked system: name resolution and type checking.
//!
//! Start at `pipeline`, which lists the phases. Each gathers all its errors, and may assume that
//! the ones before it found none.
//!
//! | Phase | Files |
//! |---|---|
//! | Take out `repeat` and `_`, and work out the constants | `repeats`, `constants`, `pattern` |
//! | Declare the names | `signature`, `names` |
//! | Resolve and type the items | `component`, `interaction`, `resolve`, `expression`, `lookup` |
//! | Check that rules are tight | `tight`, `profile` |
//! | Make the tables of each check's least choice | `variants`, `least` |
//! | Check that each sentence derives something | `derivable` |
//! | Warn | `warnings` |
//!
//! Throughout, `items` is the syntax tree, `written` is a piece of it, and `spec` is the typed
//! spec.

mod component;
mod constants;
mod derivable;
mod expression;
mod interaction;
mod items;
mod least;
mod loading;
mod lookup;
mod names;
mod parse;
mod pattern;
mod pipeline;
mod profile;
mod repeats;
mod resolve;
mod signature;
mod sites;
mod standalone;
mod tight;
mod variants;
mod warnings;

pub use loading::Loading;
pub use pipeline::check;
pub use warnings::{Uses, warn_if_vacuous};
