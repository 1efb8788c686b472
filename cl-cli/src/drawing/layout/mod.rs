//! Where the nodes go. Each connected piece is laid out by the first of these that fits it:
//!
//! | Shape | File |
//! |---|---|
//! | A chain, a ring, a star or a wheel | `round` |
//! | A tree, whose leaves may be linked | `tree` |
//! | Any graph | `stress` |
//!
//! The pieces are then set side by side, in rows.

mod graph;
mod round;
mod stress;
mod tree;

use super::Link;
use super::geometry::{Point, Rect};
use graph::Graph;

/// The room that a figure's nodes and links need, in pixels.
#[derive(Clone, Copy)]
pub struct Spacing {
    /// The size of a node.
    pub node: Point,
    /// From a node to its neighbour.
    pub edge: f64,
    /// From one leaf of a tree to the next, and from one level to the next.
    pub tree: Point,
    /// The nodes in one row of a chain.
    pub row: usize,
    /// Heights are multiplied by this. It is below 1 where a ring may become an ellipse.
    pub flatten: f64,
}

/// The centre of each node.
pub fn place(nodes: usize, links: &[Link], spacing: Spacing) -> Vec<Point> {
    let graph = Graph::of_links(nodes, links);
    let mut centres = vec![Point::default(); nodes];
    let (mut corner, mut row_height) = (Point::default(), 0.0_f64);
    for piece in graph.pieces() {
        let points = place_piece(&graph.restricted(&piece), spacing);
        let extent = Rect::around(points.iter().map(|&centre| Rect { centre, size: spacing.node }));
        let extent = extent.grown(spacing.edge / 5.0);
        if corner.x > 0.0 && corner.x + extent.size.x > spacing.edge * (spacing.row + 1) as f64 {
            corner = Point::new(0.0, corner.y + std::mem::take(&mut row_height));
        }
        for (&node, point) in piece.iter().zip(points) {
            centres[node] = point - extent.low() + corner;
        }
        corner.x += extent.size.x;
        row_height = row_height.max(extent.size.y);
    }
    centres
}

fn place_piece(graph: &Graph, spacing: Spacing) -> Vec<Point> {
    if let Some(points) = round::chain_or_ring(graph, spacing.row).or_else(|| round::star(graph)) {
        return spread(points, spacing);
    }
    if let Some(points) = tree::tree(graph) {
        let Point { x, y } = spacing.tree;
        return points.into_iter().map(|point| Point::new(point.x * x, point.y * y)).collect();
    }
    spread(stress::stress(graph), spacing)
}

/// Scales units to pixels. If two nodes would touch, the scale grows, up to three times.
fn spread(points: Vec<Point>, spacing: Spacing) -> Vec<Point> {
    let points: Vec<Point> =
        points.iter().map(|p| Point::new(p.x, p.y * spacing.flatten)).collect();
    let room = spacing.node + Point::new(14.0, 14.0);
    let mut scale = spacing.edge;
    for (i, &a) in points.iter().enumerate() {
        for apart in points[..i].iter().map(|&b| a - b) {
            scale = scale.max((room.x / apart.x.abs()).min(room.y / apart.y.abs()));
        }
    }
    points.into_iter().map(|point| point * scale.min(3.0 * spacing.edge)).collect()
}

#[cfg(test)]
mod tests;
