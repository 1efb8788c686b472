//! Instances as other programs and people read them.

mod dot;
mod names;
mod pnml;
mod text;
