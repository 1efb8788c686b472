//! Formulas as text. The two notations share the choice of definitions and connectives.

mod mona;
mod outline;
mod readable;

pub(super) use mona::mona;
pub(super) use readable::readable;
