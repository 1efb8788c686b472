//! Chains, rings, stars and wheels, with neighbours one unit apart.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::graph::Graph;
use crate::drawing::geometry::Point;

/// A circle for a cycle, and for a path a line that turns back after `row` nodes.
pub fn chain_or_ring(graph: &Graph, row: usize) -> Option<Vec<Point>> {
    let order = graph.walk()?;
    let mut points = vec![Point::default(); graph.len()];
    if graph.degree(order[0]) == 2 {
        circle(&order, 0.0, &mut points);
        return Some(points);
    }
    for (i, &node) in order.iter().enumerate() {
        let (line, column) = (i / row, i % row);
        let column = if line % 2 == 0 { column } else { row - 1 - column };
        points[node] = Point::new(column as f64, line as f64 * 0.8);
    }
    Some(points)
}

/// A hub that is next to all others, which are otherwise in paths or in a cycle.
pub fn star(graph: &Graph) -> Option<Vec<Point>> {
    let hub = (0..graph.len()).find(|&node| graph.degree(node) + 1 == graph.len())?;
    let spokes = &graph.neighbours[hub];
    let rim = graph.restricted(spokes);
    let mut order = Vec::new();
    for piece in rim.pieces() {
        order.extend(rim.restricted(&piece).walk()?.into_iter().map(|node| spokes[piece[node]]));
    }
    let mut points = vec![Point::default(); graph.len()];
    // Every spoke needs room for its links at the hub, so the rim is wider than a ring would be.
    circle(&order, 1.0 + order.len() as f64 / 16.0, &mut points);
    Some(points)
}

/// Puts the nodes clockwise from the top, around the origin.
fn circle(order: &[usize], least_radius: f64, points: &mut [Point]) {
    let n = order.len() as f64;
    let radius = (0.5 / (PI / n).sin()).max(least_radius);
    for (i, &node) in order.iter().enumerate() {
        points[node] = Point::towards(TAU * i as f64 / n - FRAC_PI_2) * radius;
    }
}
