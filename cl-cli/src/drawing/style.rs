//! How much detail a figure has room for, and the sizes that follow.

use super::figure::{Figure, Node};
use super::geometry::{Point, Rect};
use super::layout::Spacing;

/// How large a figure may be, and still be drawn in full.
struct Room {
    /// With more nodes, each is a dot and not a card.
    nodes: usize,
    /// With more links, each is named only while it is lit.
    links: usize,
}

const INSTANCE_ROOM: Room = Room { nodes: 14, links: 40 };
/// An automaton is of little use without its labels, and its nodes have no captions.
const AUTOMATON_ROOM: Room = Room { nodes: 48, links: 120 };
/// Characters of a label, past which it is cut short. The tooltip has it whole.
pub const CHARACTERS: usize = 26;
/// The most lines of a card's text, and the most details below them.
const LINES: usize = 6;
const DETAILS: usize = 12;
pub const LINE_HEIGHT: f64 = 17.0;
/// The width at which a chain of cards turns back.
const ROW_WIDTH: f64 = 1_000.0;
const DOT_DIAMETER: f64 = 28.0;

#[derive(Clone, Copy)]
pub struct Style {
    /// Whether a node is a numbered dot with its text beside it, rather than a card.
    pub dots: bool,
    /// Whether a link shows its name only while it is lit.
    pub quiet: bool,
}

impl Style {
    pub fn of(figure: &Figure) -> Self {
        let Room { nodes, links } =
            if figure.has_captions() { INSTANCE_ROOM } else { AUTOMATON_ROOM };
        let dots = figure.nodes.len() > nodes;
        Self { dots, quiet: dots || figure.links.len() > links }
    }

    pub fn spacing(self, figure: &Figure) -> Spacing {
        let nodes = || figure.nodes.iter();
        let text = nodes().map(|node| width(node.widest, 7.8)).fold(0.0, f64::max);
        let per_node = figure.links.len() as f64 / figure.nodes.len().max(1) as f64;
        if self.dots {
            let edge = 50.0 * per_node.clamp(1.0, 1.8);
            let tree = Point::new(text.clamp(48.0, 70.0), 76.0);
            return Spacing {
                node: Point::new(DOT_DIAMETER, DOT_DIAMETER),
                edge,
                tree,
                row: 16,
                flatten: 1.0,
            };
        }
        let caption = nodes().map(|n| width(n.caption.chars().count(), 6.4)).fold(0.0, f64::max);
        let (height, flatten) = if figure.has_captions() { (46.0, 1.0) } else { (32.0, 0.58) };
        let more_lines = nodes().map(|node| lines(node).len().saturating_sub(1)).max().unwrap_or(0);
        let node = Point::new(
            text.max(caption).max(36.0) + 22.0,
            height + more_lines as f64 * LINE_HEIGHT,
        );
        let label =
            figure.links.iter().map(|link| self.label_size(&link.label).x).fold(0.0, f64::max);
        let edge = node.x + label + 36.0 + 12.0 * per_node.min(3.0);
        let row = ((ROW_WIDTH / edge) as usize).max(2);
        Spacing {
            node,
            edge,
            tree: Point::new(node.x + label * 0.7 + 30.0, node.y + 92.0),
            row,
            flatten,
        }
    }

    /// The room that a link keeps free for its label.
    pub fn label_size(self, label: &str) -> Point {
        match self.quiet {
            false => Point::new(width(label.chars().count(), 6.6) + 8.0, 16.0),
            true => Point::new(4.0, 4.0),
        }
    }

    /// Whether the point is in the node or in the small margin around it, where no line is drawn.
    pub fn covers(self, node: Rect, point: Point) -> bool {
        match self.dots {
            false => node.grown(3.0).overlaps(Rect::point(point)),
            true => (point - node.centre).length() < DOT_DIAMETER / 2.0 + 2.0,
        }
    }
}

/// The pixels of a label, in a font whose characters are `each` wide.
pub fn width(characters: usize, each: f64) -> f64 {
    characters.min(CHARACTERS) as f64 * each
}

/// The lines of a card, each with its class: the text, broken between words, and the details.
pub fn lines(node: &Node) -> Vec<(&'static str, String)> {
    let mut lines: Vec<String> = Vec::new();
    for word in node.text.split_whitespace() {
        let full = lines.len() == LINES;
        match lines.last_mut() {
            Some(line) if full || line.chars().count() + word.chars().count() < CHARACTERS => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    let text = lines.iter().map(|line| ("text", shortened(line)));
    let details = node.details.iter().take(DETAILS).map(|line| ("value", shortened(line)));
    let more = (node.details.len() > DETAILS).then(|| ("caption", "…".to_owned()));
    text.chain(details).chain(more).collect()
}

pub fn shortened(text: &str) -> String {
    match text.chars().nth(CHARACTERS) {
        Some(_) => text.chars().take(CHARACTERS - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}
