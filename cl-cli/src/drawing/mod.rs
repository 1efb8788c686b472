//! Figures of nodes and links, laid out and drawn as SVG. Instances and automata are both figures.
//!
//! Layered layouts, which is what the layout crates give, draw a ring as a line with one long
//! edge back. So the shapes that architectures have are recognised here.

mod geometry;
mod layout;
mod routes;
mod style;
mod svg;

pub use style::shortened;
pub use svg::MOST_NODES;

pub struct Figure {
    /// What the figure shows, for someone who cannot see it.
    pub description: String,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

pub struct Node {
    /// The small first line of a card, or nothing.
    pub caption: String,
    /// Its tooltip.
    pub title: String,
    /// The main line.
    pub text: String,
    /// The most characters that the page will ever put in that line.
    pub widest: usize,
    /// Its colour, as a number that the style sheet knows.
    pub tone: usize,
    /// Its class in the style sheet, or nothing.
    pub class: &'static str,
}

pub struct Link {
    pub label: String,
    /// Its tooltip.
    pub title: String,
    /// The nodes that it joins, of which there is at least one. Two make an arrow.
    pub ends: Vec<usize>,
    /// Links of one kind play one part in the shape.
    pub kind: usize,
}

impl Figure {
    fn has_captions(&self) -> bool {
        self.nodes.iter().any(|node| !node.caption.is_empty())
    }
}

impl Link {
    fn is_loop(&self) -> bool {
        self.ends.iter().all(|&end| end == self.ends[0])
    }
}
