//! Each shape looks like itself, and nodes never touch.

use super::*;

const SPACING: Spacing = Spacing {
    node: Point::new(30.0, 30.0),
    edge: 60.0,
    tree: Point::new(50.0, 70.0),
    row: 16,
    flatten: 1.0,
};

fn link(kind: usize, ends: &[usize]) -> Link {
    Link { label: String::new(), title: String::new(), ends: ends.to_vec(), kind, class: "link" }
}

fn ring(nodes: std::ops::Range<usize>, kind: usize) -> Vec<Link> {
    let next = |node: usize| if node + 1 == nodes.end { nodes.start } else { node + 1 };
    nodes.clone().map(|node| link(kind, &[node, next(node)])).collect()
}

/// The complete binary tree on 15 nodes, of which 7 to 14 are leaves.
fn binary_tree() -> Vec<Link> {
    (0..7).map(|node| link(0, &[node, 2 * node + 1, 2 * node + 2])).collect()
}

fn apart(nodes: usize, links: &[Link]) -> Vec<Point> {
    let centres = place(nodes, links, SPACING);
    let boxes: Vec<Rect> =
        centres.iter().map(|&centre| Rect { centre, size: SPACING.node }).collect();
    for (i, a) in boxes.iter().enumerate() {
        assert!(a.centre.length().is_finite());
        assert!(boxes[..i].iter().all(|b| !a.overlaps(*b)), "node {i} of {nodes} touches another");
    }
    centres
}

fn assert_round(points: &[Point], centre: Point) {
    let radius = (points[0] - centre).length();
    assert!(points.iter().all(|&point| ((point - centre).length() - radius).abs() < 1e-6));
}

#[test]
fn a_ring_is_a_circle_with_neighbours_side_by_side() {
    for n in [3, 4, 41, 401] {
        let points = apart(n, &ring(0..n, 0));
        assert_round(&points, Point::mean(points.iter().copied()));
        assert!((0..n).all(|i| (points[i] - points[(i + 1) % n]).length() < SPACING.edge * 1.1));
    }
}

#[test]
fn a_hub_is_in_the_middle_of_its_star_or_wheel() {
    let spokes = || (1..9).map(|node| link(0, &[0, node]));
    for links in [spokes().collect::<Vec<_>>(), spokes().chain(ring(1..9, 1)).collect()] {
        let points = apart(9, &links);
        assert_round(&points[1..], points[0]);
    }
}

#[test]
fn a_tree_has_its_levels_whatever_links_its_leaves() {
    let back_to_root = (7..15).map(|leaf| link(0, &[leaf, 0])).collect();
    for extra in [Vec::new(), ring(7..15, 1), back_to_root] {
        let points = apart(15, &binary_tree().into_iter().chain(extra).collect::<Vec<_>>());
        for child in 1..15 {
            assert_eq!(points[child].y - points[(child - 1) / 2].y, SPACING.tree.y);
        }
    }
}

#[test]
fn a_node_that_is_only_in_the_ring_of_leaves_stands_among_them() {
    let points = apart(16, &binary_tree().into_iter().chain(ring(7..16, 1)).collect::<Vec<_>>());
    assert_eq!(points[15].y, points[7].y);
    assert_eq!(points[15].y - points[0].y, 3.0 * SPACING.tree.y);
}

#[test]
fn a_ring_with_tails_is_no_tree() {
    let tails = [link(1, &[3, 20]), link(1, &[9, 21])];
    let points = apart(22, &ring(0..20, 0).into_iter().chain(tails).collect::<Vec<_>>());
    let centre = Point::mean(points[..20].iter().copied());
    let radii = || points[..20].iter().map(|&point| (point - centre).length());
    assert!(radii().fold(0.0, f64::max) < 1.2 * radii().fold(f64::MAX, f64::min));
}

#[test]
fn a_grid_and_loose_pieces_leave_room_for_every_node() {
    let across = (0..20).filter(|node| node % 5 < 4).map(|node| link(0, &[node, node + 1]));
    let down = (0..15).map(|node| link(0, &[node, node + 5]));
    let links: Vec<Link> = across.chain(down).chain(ring(20..25, 0)).collect();
    assert_eq!(apart(60, &links), place(60, &links, SPACING));
}
