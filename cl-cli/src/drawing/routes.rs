//! Where the links go: around the nodes, and apart from each other.
//!
//! Links are routed greedily, one after another. Each has a *knot*: the point that carries its label
//! and that its lines pass through. Of some candidates for the knot, the cheapest is taken.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, TAU};

use super::figure::Link;
use super::geometry::{Curve, Point, Rect};
use super::style::Style;

/// What an obstacle costs a route, in pixels of detour.
const THROUGH_A_NODE: f64 = 300.0;
const OVER_A_LABEL: f64 = 90.0;

/// The lines of one link, and the place of its label.
pub struct Route {
    pub curves: Vec<Curve>,
    pub label: Rect,
}

pub struct Router<'a> {
    nodes: &'a [Rect],
    style: Style,
    labels: Vec<Rect>,
    /// For each node, the angles at which something already leaves it.
    taken: Vec<Vec<f64>>,
}

impl<'a> Router<'a> {
    pub fn new(nodes: &'a [Rect], style: Style) -> Self {
        Self { nodes, style, labels: Vec::new(), taken: vec![Vec::new(); nodes.len()] }
    }

    /// The route of each link. Arrows go first, and loops take the room that is left.
    pub fn route(&mut self, links: &[Link]) -> Vec<Route> {
        let pair = |link: &Link| {
            link.ends
                .iter()
                .copied()
                .fold((usize::MAX, 0), |(low, high), end| (low.min(end), high.max(end)))
        };
        // Arrows between the same two nodes run side by side, each in a lane of its own.
        let mut lanes: HashMap<(usize, usize), Vec<usize>> = HashMap::new();
        for (i, link) in links.iter().enumerate().filter(|(_, link)| link.ends.len() == 2) {
            lanes.entry(pair(link)).or_default().push(i);
        }
        let mut order: Vec<usize> = (0..links.len()).collect();
        order.sort_by_key(|&i| (links[i].is_loop(), links[i].ends.len() > 2));
        let mut routes: Vec<(usize, Route)> = Vec::new();
        for i in order {
            let (link, size) = (&links[i], self.style.label_size(&links[i].label));
            let route = match link.ends[..] {
                _ if link.is_loop() => self.self_loop(link.ends[0], size),
                [from, to] => {
                    let all = &lanes[&pair(link)];
                    let lane =
                        all.partition_point(|&j| j < i) as f64 - (all.len() - 1) as f64 / 2.0;
                    self.arrow(from, to, if from < to { -lane } else { lane }, size)
                }
                _ => self.junction(&link.ends, size),
            };
            self.labels.push(route.label);
            routes.push((i, route));
        }
        routes.sort_by_key(|route| route.0);
        routes.into_iter().map(|route| route.1).collect()
    }

    /// Takes room for a text next to a node, on its freest side or one of the next best.
    pub fn beside(&mut self, node: usize, size: Point) -> Rect {
        let dot = self.nodes[node];
        let places: [Rect; 3] = std::array::from_fn(|_| {
            let side = self.free_direction(node);
            let distance = dot.size.x / 2.0 + 4.0 + Rect { size, ..dot }.reach(side);
            Rect { centre: dot.centre + side * distance, size }
        });
        let others = || self.nodes.iter().enumerate().filter(|other| other.0 != node).map(|o| o.1);
        let clear = |place: &Rect| !others().chain(&self.labels).any(|r| r.overlaps(*place));
        let place = places.into_iter().find(clear).unwrap_or(places[0]);
        self.labels.push(place);
        place
    }

    /// Takes the direction from a node in which there is most room.
    fn free_direction(&mut self, node: usize) -> Point {
        let taken = &mut self.taken[node];
        taken.sort_by(f64::total_cmp);
        let next = taken.iter().copied().skip(1).chain(taken.first().map(|first| first + TAU));
        let gaps = taken.iter().zip(next).map(|(from, to)| (to - from, (from + to) / 2.0));
        // Of two gaps that are as wide, the upper one wins.
        let merit = |&(width, middle): &(f64, f64)| width - middle.sin() / 100.0;
        let widest = gaps.max_by(|a, b| merit(a).total_cmp(&merit(b)));
        let direction = Point::towards(widest.map_or(-FRAC_PI_2, |gap| gap.1));
        taken.push(direction.angle());
        direction
    }

    /// An arc between two nodes. `lane` says by how many labels it lies beside the straight line.
    fn arrow(&mut self, from: usize, to: usize, lane: f64, size: Point) -> Route {
        let (a, b) = (self.nodes[from].centre, self.nodes[to].centre);
        let (middle, side) = (a.lerp(b, 0.5), (b - a).unit().normal());
        let lane = middle + side * lane * Rect { centre: middle, size }.grown(4.0).clearance(side);
        let step = ((b - a).length() / 24.0).max(6.0);
        let bends = (0..12).flat_map(|k| [k, -k]).map(|k| lane + side * (f64::from(k) * step));
        let centre =
            self.cheapest(lane, bends, size, |knot| vec![Curve::arc(a, knot, b)], &[from, to]);
        let curve = self.trim(Curve::arc(a, centre, b), Some(from), Some(to));
        Route { curves: vec![curve], label: Rect { centre, size } }
    }

    /// A knot near the middle of the ends, with a line to each.
    fn junction(&mut self, ends: &[usize], size: Point) -> Route {
        let centres: Vec<Point> = ends.iter().map(|&end| self.nodes[end].centre).collect();
        let middle = self.clear_of(ends[0], Point::mean(centres.iter().copied()), size);
        let around = |ring: i32| {
            (0..12).map(move |k| {
                middle + Point::towards(f64::from(k) * TAU / 12.0) * f64::from(ring * 12)
            })
        };
        let lines = |knot: Point| -> Vec<Curve> {
            centres.iter().map(|&end| Curve::arc(knot, knot.lerp(end, 0.5), end)).collect()
        };
        let away = (middle - centres[0]).unit();
        let further = (0..6).map(|k| middle + away * f64::from(k * 12));
        let centre =
            self.cheapest(middle, further.chain((1..8).flat_map(around)), size, lines, ends);
        let curves = lines(centre).into_iter().zip(ends);
        let curves = curves.map(|(line, &end)| self.trim(line, None, Some(end))).collect();
        Route { curves, label: Rect { centre, size } }
    }

    /// Moves a knot straight away from a node until it has room. In a ring, that is inward.
    fn clear_of(&self, node: usize, knot: Point, size: Point) -> Point {
        let node = self.nodes[node];
        let (apart, away) = (knot - node.centre, (knot - node.centre).unit());
        let room = Rect { size: node.size + size, ..node }.grown(node.size.y * 0.55);
        node.centre + away * apart.length().max(room.clearance(away) / 2.0)
    }

    fn self_loop(&mut self, node: usize, size: Point) -> Route {
        let (out, rect) = (self.free_direction(node), self.nodes[node]);
        let reach = rect.reach(out) + rect.size.y * 0.6;
        // The middle of this curve lies three quarters of the way to its control points.
        let (far, aside) = (rect.centre + out * (reach / 0.75), out.normal() * reach * 0.8);
        let curve = Curve([rect.centre, far + aside, far - aside, rect.centre]);
        let gap = if self.style.quiet { 10.0 } else { 2.0 };
        let centre = curve.at(0.5) + out * (Rect { centre: far, size }.reach(out) + gap);
        let curves = vec![self.trim(curve, Some(node), Some(node))];
        Route { curves, label: Rect { centre, size } }
    }

    /// The knot that strays least from `ideal`, counting what its label and its lines run into.
    fn cheapest(
        &self,
        ideal: Point,
        knots: impl Iterator<Item = Point>,
        size: Point,
        lines: impl Fn(Point) -> Vec<Curve>,
        ends: &[usize],
    ) -> Point {
        let (mut best, mut least_cost) = (ideal, f64::INFINITY);
        for centre in knots {
            let mut cost = (centre - ideal).length();
            if cost >= least_cost {
                continue;
            }
            let label = Rect { centre, size }.grown(3.0);
            let under =
                |boxes: &[Rect]| boxes.iter().filter(|each| each.overlaps(label)).count() as f64;
            cost += under(self.nodes) * THROUGH_A_NODE + under(&self.labels) * OVER_A_LABEL;
            let crossed: usize =
                lines(centre).into_iter().map(|line| self.crossed(line, ends)).sum();
            cost += crossed as f64 * THROUGH_A_NODE;
            if cost < least_cost {
                (best, least_cost) = (centre, cost);
            }
        }
        best
    }

    /// How many nodes, other than `ends`, the curve runs through.
    fn crossed(&self, curve: Curve, ends: &[usize]) -> usize {
        let points = curve.samples().map(|point| point.grown(6.0));
        let hull = Rect::around(points);
        let hit =
            |node: &Rect| node.overlaps(hull) && points.iter().any(|point| node.overlaps(*point));
        self.nodes.iter().enumerate().filter(|(i, node)| hit(node) && !ends.contains(i)).count()
    }

    /// The part of the curve that lies outside the nodes at its ends.
    fn trim(&mut self, curve: Curve, from: Option<usize>, to: Option<usize>) -> Curve {
        // Bisects for the parameter at which the curve leaves the node.
        let mut border = |node: usize, mut inside: f64, mut outside: f64| {
            for _ in 0..14 {
                let t = (inside + outside) / 2.0;
                if self.style.covers(self.nodes[node], curve.at(t)) {
                    inside = t;
                } else {
                    outside = t;
                }
            }
            self.taken[node].push((curve.at(outside) - self.nodes[node].centre).angle());
            outside
        };
        let middle = if from.is_some() { 0.5 } else { 0.0 };
        let s = from.map_or(0.0, |node| border(node, 0.0, middle));
        curve.between(s, to.map_or(1.0, |node| border(node, 1.0, middle)))
    }
}
