//! What there is to draw.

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
    /// The main line, or nothing.
    pub text: String,
    /// The lines below it. A dot has room for the first only, and only in place of a main line.
    pub details: Vec<String>,
    /// The most characters that the page will ever put in one of those lines.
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
    /// Its interaction type. The layout may set one kind aside, to find a tree in the other links.
    pub kind: usize,
    /// Its classes in the style sheet.
    pub class: &'static str,
}

impl Figure {
    pub(super) fn has_captions(&self) -> bool {
        self.nodes.iter().any(|node| !node.caption.is_empty())
    }
}

impl Link {
    pub(super) fn is_loop(&self) -> bool {
        self.ends.iter().all(|&end| end == self.ends[0])
    }
}
