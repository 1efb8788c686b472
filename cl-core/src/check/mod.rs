//! From a syntax tree to a checked system. Each phase gathers all its errors.

mod component;
mod condition;
mod constants;
mod contents;
mod cost;
mod derivable;
mod expression;
mod filter;
mod handles;
mod interaction;
mod loading;
mod moves;
mod names;
mod parse;
mod pattern;
mod pipeline;
mod profile;
mod repeats;
mod resolve;
mod signature;
mod slips;
mod spec;
mod term;
mod tight;
mod unused;
mod vacuous;

pub use handles::warn_if_vacuous;
pub use loading::Loading;
pub use pipeline::check;
pub use unused::Uses;
