//! Any other connected graph, placed so that distances on the page are near those in the graph.
//!
//! This is stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman, 2018),
//! with a fixed seed.

use super::graph::Graph;
use crate::drawing::geometry::Point;

const PASSES: i32 = 40;
/// How far the last pass moves two neighbours toward their distance.
const LAST_RATE: f64 = 0.02;
/// Descents from different starts, of which the best is kept, in a graph of up to `SMALL` nodes.
const STARTS: u64 = 8;
const SMALL: usize = 64;

/// Two nodes and their distance.
type Pair = (usize, usize, f64);

pub fn stress(graph: &Graph) -> Vec<Point> {
    let mut pairs: Vec<Pair> = Vec::new();
    for a in 0..graph.len() {
        let distances = graph.distances(a).into_iter().enumerate().take(a);
        pairs.extend(distances.filter_map(|(b, distance)| Some((a, b, distance? as f64))));
    }
    let starts = if graph.len() <= SMALL { STARTS } else { 1 };
    let descents = (0..starts).map(|seed| {
        let points = descend(graph.len(), &mut pairs, seed);
        let strain = |&(a, b, d): &Pair| ((points[a] - points[b]).length() / d - 1.0).powi(2);
        (pairs.iter().map(strain).sum::<f64>(), points)
    });
    level(descents.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1)
}

fn descend(nodes: usize, pairs: &mut [Pair], seed: u64) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut points: Vec<Point> =
        (0..nodes).map(|_| Point::new(random.f64(), random.f64())).collect();
    let first_rate = pairs.iter().map(|pair| pair.2 * pair.2).fold(1.0, f64::max);
    let decay = (LAST_RATE / first_rate).powf(1.0 / f64::from(PASSES - 1));
    for pass in 0..PASSES {
        let rate = first_rate * decay.powi(pass);
        random.shuffle(pairs);
        for &(a, b, distance) in &*pairs {
            let apart = points[a] - points[b];
            let excess = 1.0 - distance / apart.length().max(1e-9);
            let pull = apart * (excess / 2.0 * (rate / (distance * distance)).min(1.0));
            (points[a], points[b]) = (points[a] - pull, points[b] + pull);
        }
    }
    points
}

/// Turns the points so that their longest axis lies flat.
fn level(points: Vec<Point>) -> Vec<Point> {
    let centre = Point::mean(points.iter().copied());
    let centred = || points.iter().map(|&point| point - centre);
    let moment = Point::mean(centred().map(|p| Point::new(p.x * p.x - p.y * p.y, 2.0 * p.x * p.y)));
    let axis = Point::towards(moment.angle() / 2.0);
    centred()
        .map(|p| Point::new(p.x * axis.x + p.y * axis.y, p.y * axis.x - p.x * axis.y))
        .collect()
}
