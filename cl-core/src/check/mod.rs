//! From a syntax tree to a checked system. Each phase gathers all its errors.

mod component;
mod constants;
mod contents;
mod derivable;
mod expression;
mod handles;
mod idle;
mod interaction;
mod least;
mod loading;
mod lookup;
pub(crate) mod names;
mod parse;
mod pattern;
mod pipeline;
mod profile;
mod repeats;
mod resolve;
mod sentences;
mod signature;
mod sites;
mod spec;
mod switches;
mod tight;
mod unused;
mod vacuous;
mod variants;
mod warnings;

pub use handles::warn_if_vacuous;
pub use loading::Loading;
pub use pipeline::check;
pub use unused::Uses;
