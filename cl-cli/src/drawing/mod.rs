//! Figures of nodes and links, laid out and drawn as SVG. Instances and automata are both figures.
//!
//! Layered layouts, which is what the layout crates give, draw a ring as a line with one long
//! edge back. So the shapes that architectures have are recognised here.
//!
//! `svg` draws a `figure` in three stages: `style` picks the sizes, `layout` places the nodes, and
//! `routes` places the links and the labels.

mod figure;
mod geometry;
mod layout;
mod routes;
mod style;
mod svg;

pub use figure::{Figure, Link, Node};
pub use style::{CHARACTERS, shortened};
pub use svg::MOST_NODES;
