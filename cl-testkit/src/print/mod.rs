//! The text of a spec.

mod component;
mod expr;
mod formula;
mod items;
mod words;

pub(crate) use expr::notation;
