//! A figure as SVG. The style sheet gives it its colours.

use maud::{Markup, Render, html};

use super::figure::{Figure, Link, Node};
use super::geometry::{Curve, Point, Rect};
use super::layout;
use super::routes::{Route, Router};
use super::style::{LINE_HEIGHT, Style, lines, shortened, width};

/// Nodes, and ends of links, past which a drawing would show nothing and take long.
pub const MOST_NODES: usize = 1_000;
const MOST_ENDS: usize = 6_000;

impl Render for Figure {
    fn render(&self) -> Markup {
        let ends: usize = self.links.iter().map(|link| link.ends.len()).sum();
        if self.nodes.len() > MOST_NODES || ends > MOST_ENDS {
            return html! { p.undrawn { (self.description) ": too large to draw." } };
        }
        let style = Style::of(self);
        let spacing = style.spacing(self);
        let centres = layout::place(self.nodes.len(), &self.links, spacing);
        let boxes: Vec<Rect> =
            centres.into_iter().map(|centre| Rect { centre, size: spacing.node }).collect();
        let mut router = Router::new(&boxes, style);
        let routes = router.route(&self.links);
        let text = |(i, node): (usize, &Node)| match style.dots {
            true => router.beside(i, Point::new(width(node.widest, 6.2), 12.0)),
            false => boxes[i],
        };
        let texts: Vec<Rect> = self.nodes.iter().enumerate().map(text).collect();
        let drawn = boxes.iter().chain(&texts).copied().chain(routes.iter().map(|r| r.label));
        let curves =
            routes.iter().flat_map(|route| &route.curves).flat_map(|curve| curve.samples());
        let view = Rect::around(drawn.chain(curves)).grown(14.0);
        let size = view.size * if self.has_captions() && !style.dots { 1.2 } else { 1.0 };
        html! {
            svg.figure.dots[style.dots].quiet[style.quiet] role="img" aria-label=(self.description)
                viewBox={ (view.low()) " " (view.size) } width=(pixels(size.x)) height=(pixels(size.y)) {
                @for (link, route) in self.links.iter().zip(&routes) { (draw_link(link, route, style)) }
                @for (i, node) in self.nodes.iter().enumerate() {
                    g class={ "node " (node.class) } data-tone=(node.tone) transform=(at(boxes[i].centre)) {
                        title { (node.title) }
                        @if style.dots {
                            (dot(node, i, spacing.node, texts[i].centre - boxes[i].centre))
                        } @else {
                            (card(node, spacing.node))
                        }
                    }
                }
            }
        }
    }
}

fn card(node: &Node, size: Point) -> Markup {
    let (captioned, lines) = (!node.caption.is_empty(), lines(node));
    let top = if captioned { 8.0 } else { 0.0 }
        - lines.len().saturating_sub(1) as f64 * LINE_HEIGHT / 2.0;
    html! {
        rect.shape x=(pixels(-size.x / 2.0)) y=(pixels(-size.y / 2.0)) width=(pixels(size.x))
            height=(pixels(size.y)) rx=(if captioned { 10 } else { 16 }) {}
        @if captioned { text.caption y=(pixels(top - 18.0)) { (shortened(&node.caption)) } }
        @for (i, (class, line)) in lines.iter().enumerate() {
            text class=(class) y=(pixels(top + i as f64 * LINE_HEIGHT)) { (line) }
        }
    }
}

fn dot(node: &Node, number: usize, size: Point, text: Point) -> Markup {
    let line = node.details.first().filter(|_| node.text.is_empty()).unwrap_or(&node.text);
    html! {
        circle.shape r=(pixels(size.x / 2.0)) {}
        text.caption { (number) }
        text.text transform=(at(text)) { (shortened(line)) }
    }
}

fn draw_link(link: &Link, route: &Route, style: Style) -> Markup {
    let Rect { centre, size } = route.label;
    html! {
        g class=(link.class) {
            title { (link.title) }
            path.line d={ @for curve in &route.curves { (curve) } } {}
            @if let [curve] = route.curves[..] {
                path.head d=(head(curve, if style.quiet { 7.0 } else { 9.0 })) {}
            } @else {
                rect.knot x=(pixels(centre.x - size.x / 2.0)) y=(pixels(centre.y - size.y / 2.0))
                    width=(pixels(size.x)) height=(pixels(size.y)) rx="8" {}
            }
            text.label transform=(at(centre)) { (shortened(&link.label)) }
        }
    }
}

/// The arrowhead at the end of a curve.
fn head(Curve([.., before, tip]): Curve, length: f64) -> String {
    let back = (before - tip).unit() * length;
    let side = back.normal() * 0.42;
    format!("M{tip}L{}L{}Z", tip + back + side, tip + back - side)
}

fn at(point: Point) -> String {
    format!("translate({point})")
}

fn pixels(value: f64) -> String {
    format!("{value:.1}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_figure(random: &mut fastrand::Rng) -> Figure {
        let size = random.usize(0..24);
        let caption = if random.bool() { "C" } else { "" };
        let node = |_| {
            let text = "é ".repeat(random.usize(0..40));
            let (caption, title) = (caption.to_owned(), String::new());
            let details = vec![text.clone(); random.usize(0..16)];
            Node { caption, title, widest: text.len(), text, details, tone: 0, class: "" }
        };
        let nodes = (0..size).map(node).collect();
        let count = random.usize(0..=2 * size);
        let link = |_| {
            let ends = (0..random.usize(1..4)).map(|_| random.usize(..size)).collect();
            Link {
                label: "I".into(),
                title: String::new(),
                ends,
                kind: random.usize(..3),
                class: "link",
            }
        };
        Figure { description: String::new(), nodes, links: (0..count).map(link).collect() }
    }

    #[test]
    fn any_figure_is_drawn_whole_at_finite_places() {
        for seed in 0..300 {
            let figure = random_figure(&mut fastrand::Rng::with_seed(seed));
            let svg = figure.render().into_string();
            assert_eq!(svg.matches(r#"class="node "#).count(), figure.nodes.len(), "seed {seed}");
            assert_eq!(svg.matches(r#"class="link""#).count(), figure.links.len(), "seed {seed}");
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "seed {seed}");
        }
    }
}
